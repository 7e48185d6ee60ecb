import * as z from 'zod/mini';
import { backendShape, canvasSchema, type BackendExtras } from '../backends/core/backend.js';
import { canvasShape } from '../backends/core/canvas-options.js';
import { choose, typeShape, type ChosenBackend } from '../backends/core/choose.js';
import { options, parse } from '../schema.js';

const schema = options({
  ...typeShape,
  /** An HTML or offscreen canvas that has no context yet. Passes without a target draw to it. */
  canvas: canvasSchema,
  /** For WebGL: its version. Default: 2 if the browser has it, else 1. */
  version: z.optional(z.literal([1, 2])),
  /** Multisamples the canvas. Default `false`. */
  antialias: z.optional(z.boolean()),
  ...canvasShape,
  ...backendShape,
});

/** What `createBackend` takes. */
export type BrowserBackendOptions = z.input<typeof schema>;

/** A backend that draws to a canvas. */
export interface CanvasBackend extends ChosenBackend {
  readonly canvas: HTMLCanvasElement | OffscreenCanvas;
}

/** Starts a backend on a canvas, in a page or a worker. It loads the code of only the backends that it tries. */
export async function createBackend(
  given: BrowserBackendOptions,
): Promise<CanvasBackend & BackendExtras> {
  const { type, canvas, version, opaque, keepContents, ...settings } = parse(
    schema,
    given,
    'createBackend',
  );
  const onCanvas = { ...settings, canvas, opaque, keepContents };
  const size = { width: Math.max(1, canvas.width), height: Math.max(1, canvas.height) };
  const starters = {
    webgl: async () =>
      (await import('../backends/webgl/index.js')).createWebGLBackend({ ...onCanvas, version }),
    webgpu: async () => (await import('../backends/webgpu/index.js')).createWebGPUBackend(onCanvas),
    recording: async () =>
      (await import('../backends/recording/backend.js')).createRecordingBackend({
        ...settings,
        ...size,
      }),
  };
  return Object.assign(await choose(starters, type), { canvas });
}
