/**
 * Keeps the contexts of destroyed backends from crowding out live ones.
 *
 * A browser allows a page only so many contexts, and past that it takes one away, though it may be
 * in use. Losing a context on purpose frees its place, but also blanks its canvas. So the context
 * of a destroyed backend stays until a new one needs the place.
 */
import type { Backend } from '../../core/backend.js';
import type { AnyContext } from './versions.js';

/** Chromium and WebKit allow 16, and Chromium 4 in a worker. The rest are left to other code. */
const MAX_CONTEXTS = { page: 12, worker: 3 };

/** What a backend must tell of its context, and cannot ask while that is lost. */
export type ContextFacts = Pick<Backend, 'capabilities' | 'samples'>;

interface Usage extends ContextFacts {
  /** The backends on it that are not destroyed. */
  backends: number;
  /** Whether it was made for a backend, and no other code is known to use it. */
  isOurs: boolean;
  /** Set while it is lost on purpose. It resolves once the browser will take a call to restore it. */
  released?: Promise<WEBGL_lose_context>;
  isRestoring?: boolean;
}

const usages = new WeakMap<AnyContext, Usage>();

/** Oldest first. Weak, because the collector frees a context along with its canvas. */
let contexts: WeakRef<AnyContext>[] = [];

const usageOf = (gl: AnyContext): Usage => usages.get(gl) as Usage;
const isInPage = (gl: AnyContext): boolean => 'isConnected' in gl.canvas && gl.canvas.isConnected;

/** A backend leaves no program in use, so one that is there belongs to other code. */
export function hasProgram(gl: AnyContext): boolean {
  return gl.getParameter(gl.CURRENT_PROGRAM) !== null;
}

function isSpare(gl: AnyContext): boolean {
  const { backends, isOurs } = usageOf(gl);
  return backends === 0 && isOurs && !gl.isContextLost() && !hasProgram(gl);
}

function release(gl: AnyContext): void {
  const extension = gl.getExtension('WEBGL_lose_context');
  if (!extension) return;
  const usage = usageOf(gl);
  usage.released = new Promise((resolve) => {
    const allowRestoring = (event: Event): void => {
      event.preventDefault();
      setTimeout(resolve, 0, extension);
    };
    gl.canvas.addEventListener('webglcontextlost', allowRestoring, { once: true });
  });
  const restored = (): void => {
    usage.isRestoring = false;
    usage.released = undefined;
  };
  gl.canvas.addEventListener('webglcontextrestored', restored, { once: true });
  extension.loseContext();
}

/**
 * A browser takes away the context that has been idle longest, and WebKit counts lost ones too.
 * This does the least that passes for work, in a framebuffer of its own, and changes no state.
 */
function markUsed(gl: AnyContext): void {
  const target = 'DRAW_FRAMEBUFFER' in gl ? gl.DRAW_FRAMEBUFFER : gl.FRAMEBUFFER;
  const boundFramebuffer = gl.getParameter(gl.FRAMEBUFFER_BINDING);
  const boundRenderbuffer = gl.getParameter(gl.RENDERBUFFER_BINDING);
  const [framebuffer, renderbuffer] = [gl.createFramebuffer(), gl.createRenderbuffer()];
  gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA4, 1, 1);
  gl.bindFramebuffer(target, framebuffer);
  gl.framebufferRenderbuffer(target, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, renderbuffer);
  gl.clear(gl.COLOR_BUFFER_BIT);
  gl.bindFramebuffer(target, boundFramebuffer);
  gl.bindRenderbuffer(gl.RENDERBUFFER, boundRenderbuffer);
  gl.deleteFramebuffer(framebuffer);
  gl.deleteRenderbuffer(renderbuffer);
  gl.flush();
}

/** Frees a place for a context on `canvas`, if it needs one. Canvases that nobody sees go first. */
export function makeRoomFor(canvas: unknown): void {
  contexts = contexts.filter((reference) => reference.deref());
  const active = contexts
    .map((reference) => reference.deref() as AnyContext)
    .filter((gl) => !gl.isContextLost() || usageOf(gl).isRestoring);
  if (active.some((gl) => gl.canvas === canvas)) return;
  const most = MAX_CONTEXTS[typeof document === 'object' ? 'page' : 'worker'];
  if (contexts.length < most) return;
  const spare = active.filter(isSpare).sort((a, b) => Number(isInPage(a)) - Number(isInPage(b)));
  spare.slice(0, Math.max(0, active.length + 1 - most)).forEach(release);
  const inUse = active.filter((gl) => !spare.includes(gl));
  [...spare, ...inUse].filter((gl) => !gl.isContextLost()).forEach(markUsed);
}

/** Counts a backend as a user of its context. Gives a function to call when it is destroyed. */
export function addBackend(gl: AnyContext, facts: ContextFacts, isOurs: boolean): () => void {
  const { capabilities, samples } = facts;
  if (!usages.has(gl)) {
    usages.set(gl, { capabilities, samples, backends: 0, isOurs });
    // headless-gl has no canvas, and no limit.
    if (typeof gl.canvas?.addEventListener === 'function') contexts.push(new WeakRef(gl));
  }
  const usage = usageOf(gl);
  usage.isOurs &&= isOurs;
  usage.backends++;
  return () => void usage.backends--;
}

export function isKnown(gl: AnyContext): boolean {
  return usages.has(gl);
}

/** If the context was released to make room: asks for it back, and gives what it could do. */
export function reclaim(gl: AnyContext): ContextFacts | undefined {
  const usage = usages.get(gl);
  void usage?.released?.then((extension) => {
    if (usage.backends === 0 || !usage.released || usage.isRestoring) return;
    makeRoomFor(gl.canvas);
    usage.isRestoring = true;
    extension.restoreContext();
  });
  return usage?.released && gl.isContextLost() ? usage : undefined;
}
