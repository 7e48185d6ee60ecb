/** The page. Its address, such as `#life/webgpu`, says which example plays on which backend. */
import type { SubmitResult } from 'drawlist';
import { EXAMPLES } from '../catalog.js';
import { play } from './player.js';
import { showSource } from './source.js';

const BACKENDS = [
  { name: 'webgl1', title: 'WebGL 1', options: { type: 'webgl', version: 1 } },
  { name: 'webgl2', title: 'WebGL 2', options: { type: 'webgl', version: 2 } },
  { name: 'webgpu', title: 'WebGPU', options: { type: 'webgpu' } },
] as const;

function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

function write(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function link(textContent: string, href: string, isCurrent: boolean): HTMLElement {
  const anchor = Object.assign(document.createElement('a'), { textContent, href });
  anchor.setAttribute('aria-current', String(isCurrent));
  return anchor;
}

function showCounts({ draws, drawCalls, pending }: SubmitResult): void {
  const waiting = pending > 0 ? ` · pending: ${pending}` : '';
  write('counts', `draws: ${draws} · draw calls: ${drawCalls}${waiting}`);
}

function showProblem(text: string): void {
  write('problem', text);
  byId('problem').hidden = !text;
  byId('stage').hidden = Boolean(text);
}

async function show(signal: AbortSignal): Promise<void> {
  const [exampleName, backendName] = location.hash.slice(1).split('/');
  const example = EXAMPLES.find(({ name }) => name === exampleName) ?? EXAMPLES[0];
  const backend = BACKENDS.find(({ name }) => name === backendName) ?? BACKENDS[1];

  byId('examples').replaceChildren(
    ...EXAMPLES.map((one) => link(one.title, `#${one.name}/${backend.name}`, one === example)),
  );
  byId('backends').replaceChildren(
    ...BACKENDS.map((one) => link(one.title, `#${example.name}/${one.name}`, one === backend)),
  );
  write('title', example.title);
  write('summary', example.summary);
  write('file', `examples/scenes/${example.name}.ts`);
  for (const id of ['counts', 'picked']) write(id, '');
  showProblem('');

  // A canvas keeps the kind of its first context, so each playback gets a new one.
  const canvas = document.createElement('canvas');
  byId('stage').replaceChildren(canvas);
  try {
    const response = await fetch(`scenes/${example.name}.ts`, { signal });
    showSource(byId('source'), await response.text());
    await play({
      scene: await example.load(),
      options: { ...backend.options, canvas },
      signal,
      onSubmit: showCounts,
      onPick: (description) => write('picked', description),
    });
  } catch (error) {
    if (signal.aborted) return;
    showProblem(`${backend.title} cannot show this example.\n${error}`);
  }
}

let shown: AbortController | undefined;

function navigate(): void {
  shown?.abort();
  shown = new AbortController();
  void show(shown.signal);
}

addEventListener('hashchange', navigate);
navigate();
