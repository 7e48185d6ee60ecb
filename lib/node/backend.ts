import { isMainThread } from 'node:worker_threads';
import * as z from 'zod/mini';
import {
  backendShape,
  DEFAULT_SURFACE,
  surfaceShape,
  type Backend,
  type BackendOptions,
  type BackendExtras,
} from '../backends/core/backend.js';
import { choose, typeShape, type ChosenBackend } from '../backends/core/choose.js';
import type { RecordingBackend } from '../backends/recording/index.js';
import { softwareContexts } from '../backends/webgl/context/driver.js';
import { DrawlistError } from '../errors.js';
import { options, parse } from '../schema.js';
import { drawsInSoftware } from './software-gl.js';
import { createHeadlessContext } from './webgl-context.js';
import { requestNodeAdapter, type NodeAdapterOptions } from './webgpu-device.js';

const schema = options({
  ...typeShape,
  ...surfaceShape,
  /** Multisamples the backend's own surface. headless-gl cannot. Default `false`. */
  antialias: z.optional(z.boolean()),
  /** For WebGPU: the ICD JSON file of the Vulkan driver to use. Default: a real GPU, else a software driver. */
  driver: z.optional(z.string()),
  /**
   * For WebGPU: draws on the CPU even if there is a GPU, so that pictures are the same on every
   * machine. `'best'` then never falls back to WebGL. Default `false`.
   */
  software: z.optional(z.boolean()),
  /** For WebGL: the Xvfb program to start when there is no X display. Default: the one on PATH. */
  xvfb: z.optional(z.string()),
  ...backendShape,
});

/** What `createBackend` takes. */
export type NodeBackendOptions = z.input<typeof schema>;

type Settings = BackendOptions & { readonly width: number; readonly height: number };

async function startWebGL(
  { width, height, ...settings }: Settings,
  antialias = false,
  xvfb?: string,
): Promise<Backend & BackendExtras> {
  if (antialias) {
    throw new DrawlistError('unsupported', 'headless-gl has no multisampling; WebGPU has it', {
      feature: 'multisample',
    });
  }
  const { createWebGLBackend } = await import('../backends/webgl/index.js');
  const createContext = isMainThread
    ? createHeadlessContext
    : (await import('./remote-gl/index.js')).createRemoteContext;
  const { gl, destroy } = await createContext({ width, height, xvfb });
  if (drawsInSoftware()) softwareContexts.add(gl);
  return createWebGLBackend({ ...settings, gl, shared: false, onDestroy: destroy });
}

async function startWebGPU(
  settings: Settings,
  antialias = false,
  wanted: NodeAdapterOptions = {},
): Promise<Backend & BackendExtras> {
  const { createWebGPUBackend } = await import('../backends/webgpu/index.js');
  let release: (() => void) | undefined;
  // It is asked again after each loss, and the adapter before is then done with.
  const requestAdapter = async (): Promise<GPUAdapter> => {
    const found = await requestNodeAdapter(wanted);
    release?.();
    release = found.release;
    return found.adapter;
  };
  const onDestroy = (): void => release?.();
  return createWebGPUBackend({ ...settings, antialias, requestAdapter, onDestroy }).catch(
    (error: unknown) => {
      onDestroy();
      throw error;
    },
  );
}

/** Starts the backend that records a trace. It needs no GPU. */
export function createBackend(
  given: NodeBackendOptions & { type: 'recording' },
): Promise<RecordingBackend & ChosenBackend & BackendExtras>;
/** Starts a backend with no window: WebGL 1 on headless-gl, or WebGPU on Dawn. */
export function createBackend(given?: NodeBackendOptions): Promise<ChosenBackend & BackendExtras>;
export async function createBackend(
  given: NodeBackendOptions = {},
): Promise<ChosenBackend & BackendExtras> {
  const {
    type = 'best',
    antialias,
    driver,
    software,
    xvfb,
    ...others
  } = parse(schema, given, 'createBackend');
  const { width = DEFAULT_SURFACE.width, height = DEFAULT_SURFACE.height } = others;
  const settings = { ...others, width, height };
  const starters = {
    webgl: () => startWebGL(settings, antialias, xvfb),
    webgpu: () => startWebGPU(settings, antialias, { driver, software }),
    recording: async () =>
      (await import('../backends/recording/backend.js')).createRecordingBackend({
        ...settings,
        antialias,
      }),
  };
  return choose(starters, software && type === 'best' ? 'webgpu' : type);
}
