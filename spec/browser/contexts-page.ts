/** The side of context-tests.ts that runs in a page or a worker. */
import { draw, framebuffer, pass } from 'drawlist';
import { createBackend } from 'drawlist/browser';
import { createWebGLBackend } from 'drawlist/webgl';
import { GREEN, picture, RED, solid } from '../conformance/helpers.js';

type Version = 1 | 2;

/** More than Chromium or WebKit allows a page. */
const MANY = 20;
const CORNER = { width: 1, height: 1 };

const fill = (color: number[]) => pass({}, draw(solid, { uniforms: { color } }));
const nextTask = () => new Promise((resolve) => setTimeout(resolve));

function newCanvas() {
  if (typeof document === 'undefined') return new OffscreenCanvas(2, 2);
  return Object.assign(document.createElement('canvas'), { width: 2, height: 2 });
}

function contextOf(canvas: ReturnType<typeof newCanvas>, version: Version, attributes = {}) {
  return canvas.getContext(version === 1 ? 'webgl' : 'webgl2', attributes) as WebGLRenderingContext;
}

/** Held, so that the collector cannot free their contexts. */
const usedCanvases: unknown[] = [];

function useOnce(version: Version, options = {}, canvas = newCanvas()) {
  const backend = createWebGLBackend({ canvas, version, ...options });
  backend.submit(fill(GREEN));
  backend.destroy();
  usedCanvases.push(canvas);
  return canvas;
}

const useMany = (version: Version) => Array.from({ length: MANY }, () => useOnce(version));

export async function outliveOthers(version: Version, again = false) {
  let losses = 0;
  const live = createWebGLBackend({ canvas: newCanvas(), version, onLoss: () => losses++ });
  const target = framebuffer(CORNER);
  live.submit(pass({ target, clearColor: RED }));
  const canvases = useMany(version);
  for (const canvas of again ? canvases : []) {
    useOnce(version, {}, canvas);
    const backend = createWebGLBackend({ canvas, version });
    await backend.finish();
    backend.destroy();
  }
  await nextTask();
  const pixels = await live.readPixels(target);
  live.destroy();
  return { losses, picture: picture(pixels) };
}

export async function reuseCanvas(version: Version, when: 'at once' | 'crowded out' | 'later') {
  const canvas = useOnce(version, { antialias: true });
  if (when !== 'at once') useMany(version);
  if (when === 'later') await nextTask().then(nextTask);
  let losses = 0;
  const options = { canvas, version, onLoss: () => losses++ };
  const backend =
    when === 'later'
      ? await createBackend({ type: 'webgl', ...options })
      : createWebGLBackend(options);
  const facts = () => [backend.capabilities.version, backend.size.width, backend.samples];
  const factsAtStart = facts();
  const { draws } = backend.submit(fill(RED));
  const pixels = await backend.readPixels();
  const factsAtEnd = facts();
  backend.destroy();
  return { factsAtStart, factsAtEnd, draws, losses, picture: picture(pixels) };
}

/** Whether each context is lost after a backend on it was destroyed, and many more came and went. */
export function spareOthersContexts(version: Version) {
  const likeOurs = { stencil: true, preserveDrawingBuffer: true };
  const given = contextOf(newCanvas(), version, likeOurs);
  createWebGLBackend({ gl: given, shared: false }).destroy();
  const shared = contextOf(useOnce(version, { shared: true }), version);
  const madeBefore = contextOf(newCanvas(), version);
  useOnce(version, {}, madeBefore.canvas);
  useMany(version);
  return [given, shared, madeBefore].map((gl) => gl.isContextLost());
}

/** What a canvas in the page shows after its backend was destroyed, and many hidden ones were too. */
export function keepShownPicture(version: Version) {
  const canvas = document.body.appendChild(newCanvas() as HTMLCanvasElement);
  useOnce(version, {}, canvas);
  useMany(version);
  const copy = document.createElement('canvas').getContext('2d')!;
  copy.drawImage(canvas, 0, 0);
  canvas.remove();
  return [...copy.getImageData(0, 0, 1, 1).data];
}
