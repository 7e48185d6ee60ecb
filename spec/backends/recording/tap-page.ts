/** Runs in Chromium. */
import { draw, pass, texture } from 'drawlist';
import { createBackend } from 'drawlist/browser';
import {
  createRecordingBackend,
  parseTrace,
  replay,
  stringifyTrace,
  tap,
} from 'drawlist/recording';
import { textured } from '../../conformance/helpers.js';

/** Red beside green, in enough texels to be stored under a hash. */
const data = Uint8Array.from({ length: 16 * 16 * 4 }, (_, at) =>
  at % 4 === 3 || at % 4 === Number(at % 64 >= 32) ? 255 : 0,
);
const image = texture({ width: 16, height: 16, data });
const frame = pass({}, draw(textured, { uniforms: { image } }));

export function expectedText() {
  const backend = createRecordingBackend({ width: 2, height: 1 });
  backend.submit(frame);
  backend.release(image);
  return stringifyTrace(backend.trace());
}

export async function tapped(type: 'webgl1' | 'webgl2' | 'webgpu') {
  const start = (canvas: OffscreenCanvas) =>
    createBackend(
      type === 'webgpu'
        ? { canvas, type }
        : { canvas, type: 'webgl', version: type === 'webgl1' ? 1 : 2 },
    );
  const backend = tap(await start(new OffscreenCanvas(8, 1)));
  backend.canvas.width = 2;
  backend.submit(frame);
  backend.release(image);
  const direct = await backend.readPixels();
  const { capabilities } = backend;
  backend.destroy();

  const text = stringifyTrace(backend.trace());
  const fresh = await start(new OffscreenCanvas(2, 1));
  const replayed = await fresh.readPixels(replay(parseTrace(text), fresh).target);
  fresh.destroy();
  return { text, direct, replayed, capabilities };
}
