/**
 * The WebGPU backend. It only translates the core's plans, keeping GL's conventions:
 *
 * - Every image is stored bottom row first. Vertex shaders flip y, pipelines flip the winding, and a
 *   canvas is shown a flipped copy.
 * - `prepare` compiles and refuses; `execute` records into one command buffer, with one arena for
 *   all uniforms. Kept lists become bundles with memory of their own.
 * - Every call to the device lies in an error scope, and no global of WebGPU is assumed.
 */
import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { callback, custom, options, parse } from '../../schema.js';
import {
  backendShape,
  DEFAULT_SURFACE,
  surfaceShape,
  type Backend,
  type BackendExtras,
} from '../core/backend.js';
import { canvasShape } from '../core/canvas-options.js';
import { backendOn } from '../core/index.js';
import { requestDevice } from './capabilities.js';
import { createDevice } from './device.js';
import type { GpuHost } from './gpu.js';
import { canvasContext, type Canvas } from './storage/surface.js';

type RequestAdapter = () => Promise<GPUAdapter | null>;

const having = <T>(expected: string, method: string): z.ZodMiniOptional<z.ZodMiniCustom<T, T>> =>
  z.optional(custom<T>(expected, (value) => typeof Object(value)[method] === 'function'));

const schema = options({
  /** The device to draw with. It stays yours: `destroy` leaves it alive. Default: one of the backend's own. */
  device: having<GPUDevice>('a GPUDevice', 'createCommandEncoder'),
  /** Gives a new adapter for the backend's own device, and again after each loss. Default: `navigator.gpu`'s. */
  requestAdapter: callback<RequestAdapter>(),
  /** What passes without a target draw to. The backend follows its size. */
  canvas: having<Canvas>('an HTML or offscreen canvas', 'getContext'),
  ...surfaceShape,
  /** Multisamples the canvas, or the backend's own surface. Default `false`. */
  antialias: z.optional(z.boolean()),
  ...canvasShape,
  /** Called at the end of `destroy`, to let go of what `requestAdapter` took. */
  onDestroy: callback<() => void>(),
  ...backendShape,
});

/** How to make a WebGPU backend. */
export type WebGPUBackendOptions = z.input<typeof schema>;

function unavailable(reason: string, cause?: unknown): DrawlistError {
  return new DrawlistError('backend-unavailable', reason, { cause });
}

async function browserAdapter(): Promise<GPUAdapter | null> {
  const gpu = globalThis.navigator?.gpu;
  if (gpu) return gpu.requestAdapter();
  throw unavailable(
    "there is no navigator.gpu; in a browser, WebGPU needs https or localhost; in Node, use createBackend from 'drawlist/node'",
  );
}

async function ownDevice(requestAdapter: RequestAdapter): Promise<GPUDevice> {
  try {
    const adapter = await requestAdapter();
    if (adapter) return await requestDevice(adapter);
  } catch (cause) {
    if (cause instanceof DrawlistError) throw cause;
    throw unavailable(
      `WebGPU gave no device (${cause}); destroy unused backends, or use WebGL`,
      cause,
    );
  }
  throw unavailable('WebGPU has no adapter for this GPU; update its driver, or use WebGL');
}

/** Browsers from before that mode have neither the feature nor the limit. */
function isCompatibilityMode({ features, limits }: GPUDevice): boolean {
  return 'maxStorageBuffersInVertexStage' in limits && !features.has('core-features-and-limits');
}

/** Makes a backend that draws with WebGPU, on a given device or on one of its own. */
export async function createWebGPUBackend(
  given: WebGPUBackendOptions = {},
): Promise<Backend & BackendExtras> {
  const checked = parse(schema, given, 'createWebGPUBackend');
  const { canvas, requestAdapter = browserAdapter, antialias, opaque = false, onDestroy } = checked;
  const { width = DEFAULT_SURFACE.width, height = DEFAULT_SURFACE.height } = checked;
  if (canvas && (checked.width ?? checked.height) !== undefined) {
    const reason = 'a canvas has its own size; set canvas.width and canvas.height instead';
    throw new DrawlistError('invalid-value', reason, { place: 'createWebGPUBackend' });
  }
  if (checked.device && isCompatibilityMode(checked.device)) {
    throw unavailable(
      'the device is in WebGPU\'s compatibility mode; request it with the feature "core-features-and-limits", or use WebGL',
    );
  }
  const replace = (): Promise<GPUDevice> => ownDevice(requestAdapter);
  const owned = !checked.device;
  // The device comes first: a canvas that has given a WebGPU context can never give a WebGL one.
  const device = checked.device ?? (await replace());
  try {
    const context = canvas && canvasContext(canvas);
    const surface = {
      size: canvas ?? { width, height },
      samples: antialias ? 4 : 1,
      opaque,
      context,
    };
    return backendOn(
      (host: GpuHost) => createDevice(host, { device, owned, replace, onDestroy, ...surface }),
      checked,
    );
  } catch (error) {
    if (owned) device.destroy();
    throw error;
  }
}
