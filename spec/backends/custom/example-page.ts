import { draw, pass, type Loss } from 'drawlist';
import { animationLoop } from 'drawlist/browser';
import createBackend from '../../../examples/backends/webgl2.js';
import { BLUE, picture, RED, solid, TOP } from '../../conformance/helpers.js';

const frame = pass({ clearColor: BLUE }, draw(solid, { uniforms: { color: RED, rect: TOP } }));
const newCanvas = () => Object.assign(document.createElement('canvas'), { width: 1, height: 2 });

/** What the page shows, as the browser's own 2D canvas sees it. */
function onScreen(canvas: HTMLCanvasElement) {
  const { width, height } = canvas;
  const copy = new OffscreenCanvas(width, height).getContext('2d')!;
  copy.drawImage(canvas, 0, 0);
  const { data } = copy.getImageData(0, 0, width, height);
  const topFirst = picture({ width, height, format: 'rgba8unorm', data: Uint8Array.from(data) });
  return topFirst.split(' ').toReversed().join(' ');
}

export async function showAndResize() {
  const canvas = newCanvas();
  const backend = await createBackend({ canvas });
  backend.submit(frame);
  const first = onScreen(canvas);
  canvas.width = 3;
  backend.submit(frame);
  return [first, onScreen(canvas)];
}

export async function animate() {
  const backend = await createBackend({ canvas: newCanvas() });
  await new Promise<void>((drawn) => {
    const loop = animationLoop(backend, () => {
      setTimeout(() => drawn(loop.stop()));
      return frame;
    });
  });
  return picture(await backend.readPixels());
}

export async function loseAndRestore() {
  const canvas = newCanvas();
  let onLoss!: (loss: Loss) => void;
  const lost = new Promise<Loss>((resolve) => (onLoss = resolve));
  const backend = await createBackend({ canvas, onLoss });
  const simulator = canvas.getContext('webgl2')!.getExtension('WEBGL_lose_context')!;
  backend.submit(frame);
  simulator.loseContext();
  const during = await backend.readPixels().catch((error) => error.code);
  await lost;
  backend.submit(frame);
  // The browser restores only after its event has been handled.
  setTimeout(() => simulator.restoreContext(), 100);
  return [during, picture(await backend.readPixels())];
}
