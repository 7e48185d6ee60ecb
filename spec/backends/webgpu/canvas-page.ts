/** Draws red above half-transparent blue on canvases in Chromium, and tells what they show. */
import { draw, pass, type Backend } from 'drawlist';
import { createWebGPUBackend } from 'drawlist/webgpu';
import { RED, solid, TOP } from '../../conformance/helpers.js';

type Canvas = HTMLCanvasElement | OffscreenCanvas;

const frame = pass(
  { clearColor: [0, 0, 0.2, 0.2] },
  draw(solid, { uniforms: { rect: TOP, color: RED } }),
);

/** The top left and bottom right pixels, as a 2D canvas sees them: not premultiplied. */
function show(backend: Backend, canvas: Canvas) {
  backend.submit(frame);
  const { width, height } = canvas;
  const context = new OffscreenCanvas(width, height).getContext('2d', {
    willReadFrequently: true,
  })!;
  context.drawImage(canvas, 0, 0);
  const pixel = (x: number, y: number) => [...context.getImageData(x, y, 1, 1).data];
  return [...pixel(0, 0), ...pixel(width - 1, height - 1)];
}

export async function resized(offscreen: boolean, antialias: boolean) {
  const canvas = offscreen ? new OffscreenCanvas(4, 4) : document.createElement('canvas');
  const backend = await createWebGPUBackend({ canvas, antialias });
  const shown = [show(backend, canvas)];
  canvas.width = canvas.height = 0;
  backend.submit(frame);
  [canvas.width, canvas.height] = [3, 10];
  shown.push(show(backend, canvas));
  await backend.finish();
  backend.destroy();
  return shown;
}

export async function handedOver() {
  const canvas = new OffscreenCanvas(4, 4);
  const first = await createWebGPUBackend({ canvas });
  const second = await createWebGPUBackend({ canvas });
  const shown = [show(second, canvas), show(first, canvas)];
  first.destroy();
  shown.push(show(second, canvas));
  await second.finish();
  second.destroy();
  return shown;
}

export async function afterLoss() {
  const canvas = new OffscreenCanvas(4, 4);
  const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
  const backend = await createWebGPUBackend({ canvas, device });
  const shown = [show(backend, canvas)];
  device.destroy();
  await device.lost;
  await backend.finish();
  shown.push(show(backend, canvas));
  backend.destroy();
  return shown;
}
