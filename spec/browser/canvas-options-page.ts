import { draw, pass } from 'drawlist';
import { createBackend } from 'drawlist/browser';
import { LEFT, RIGHT, solid } from '../conformance/helpers.js';

const KEEP = { clearColor: false, clearDepth: false } as const;

/** Two submits to a canvas of two pixels, on a blue page. Gives what the canvas then reads. */
export async function show(kind: string, options: object) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 2, height: 1 });
  document.body.style.background = '#00f';
  document.body.replaceChildren(canvas);
  const type = kind === 'webgpu' ? 'webgpu' : 'webgl';
  const backend = await createBackend({
    canvas,
    type,
    version: kind === 'webgl1' ? 1 : 2,
    ...options,
  });
  backend.submit(pass({}, draw(solid, { uniforms: { color: [1, 0, 0, 1], rect: LEFT } })));
  const emptied = draw(solid, { uniforms: { color: [0, 0, 0, 0], rect: RIGHT } });
  const byAlpha = draw(solid, {
    uniforms: { color: [0, 1, 0, 0], rect: RIGHT },
    parameters: { blendFunc: ['dst-alpha', 'zero'] },
  });
  backend.submit([pass(KEEP, emptied), pass(KEEP, byAlpha)]);
  return [...(await backend.readPixels(null)).data];
}
