/** What the gallery's two pages share. */
import type { SubmitResult } from 'drawlist';

export const BACKENDS = [
  { name: 'webgl1', title: 'WebGL 1', options: { type: 'webgl', version: 1 } },
  { name: 'webgl2', title: 'WebGL 2', options: { type: 'webgl', version: 2 } },
  { name: 'webgpu', title: 'WebGPU', options: { type: 'webgpu' } },
] as const;

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

export function write(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function link(textContent: string, href: string, isCurrent: boolean): HTMLElement {
  const anchor = Object.assign(document.createElement('a'), { textContent, href });
  anchor.setAttribute('aria-current', String(isCurrent));
  return anchor;
}

export function showCounts({ draws, drawCalls, pending }: SubmitResult): void {
  const waiting = pending > 0 ? ` · pending: ${pending}` : '';
  write('counts', `draws: ${draws} · draw calls: ${drawCalls}${waiting}`);
}

export function showProblem(text: string): void {
  write('problem', text);
  byId('problem').hidden = !text;
  byId('stage').hidden = Boolean(text);
}

/** Calls `show` now and whenever the address changes. The signal tells the call before to stop. */
export function onNavigation(show: (signal: AbortSignal) => Promise<void>): void {
  let shown: AbortController | undefined;
  const navigate = (): void => {
    shown?.abort();
    shown = new AbortController();
    void show(shown.signal);
  };
  addEventListener('hashchange', navigate);
  navigate();
}
