/** Draws a scene in a page: on the browser's own context, or through drawlist on one of its backends. */
import { interceptCanvases } from 'drawlist/context';
import { createWebGLBackend } from 'drawlist/webgl';
import { createWebGPUBackend } from 'drawlist/webgpu';
import { SIDE, type Scenes } from './scene.js';

export type Way = 'native' | 'webgl2' | 'webgpu';

function readNative(canvas: HTMLCanvasElement) {
  const gl = (canvas.getContext('webgl2') ?? canvas.getContext('webgl'))!;
  const data = new Uint8Array(SIDE * SIDE * 4);
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  gl.readPixels(0, 0, SIDE, SIDE, gl.RGBA, gl.UNSIGNED_BYTE, data);
  return data;
}

export async function drawScene(scene: Scenes[string], way: Way) {
  const given = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
  document.body.replaceChildren(given);
  const shown = () => document.querySelector('canvas')!;
  if (way === 'native') {
    await scene(given);
    return readNative(shown());
  }
  // A WebGPU backend must be there beforehand, and an engine may make its own canvas.
  const webgpu = way === 'webgpu' && (await createWebGPUBackend({ width: SIDE, height: SIDE }));
  const backends = new Map();
  const undo = interceptCanvases(
    (canvas) => {
      backends.set(canvas, (canvas === shown() && webgpu) || createWebGLBackend({ canvas }));
      return backends.get(canvas);
    },
    { strict: true },
  );
  try {
    await scene(given);
    const backend = backends.get(shown());
    if (!backend.type.startsWith(way.slice(0, 5))) throw new Error(`it drew on ${backend.type}`);
    (shown().getContext('webgl2') ?? shown().getContext('webgl'))!.flush();
    return (await backend.readPixels()).data;
  } finally {
    undo();
    for (const backend of backends.values()) backend.destroy();
  }
}
