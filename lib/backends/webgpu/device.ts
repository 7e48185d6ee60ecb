/** The core's `Device` on WebGPU. It outlives each `GPUDevice`: after a loss it asks for another. */
import type { Resource } from '../../plan/plan.js';
import { textureBytes } from '../../descriptors/texture-shape.js';
import { DrawlistError } from '../../errors.js';
import { WEBGPU_MERGE_SUPPORT } from '../../merge/batch.js';
import { LARGE_ALLOCATION, type Device, type Surface } from '../core/device.js';
import { createBuffer } from './storage/buffers.js';
import { generateMipmaps } from './storage/full-screen.js';
import { createCaches, Gpu, type GpuHost, type TextureHandle } from './gpu.js';
import { inBackground } from './pipelines/pipelines.js';
import { readBytes, readTexels } from './storage/reads.js';
import { Steps } from './steps.js';
import { GpuSurface } from './storage/surface.js';
import { createTexture } from './storage/textures.js';

export interface DeviceSettings {
  readonly device: GPUDevice;
  /** Whether `device` is destroyed with the backend. Those from `replace` always are. */
  readonly owned: boolean;
  /** Gives a device in place of a lost one, or throws. */
  replace(): Promise<GPUDevice>;
  /** The canvas, or the size of what stands in for it. */
  readonly size: Pick<Surface, 'width' | 'height'>;
  readonly samples: number;
  readonly opaque: boolean;
  readonly context: GPUCanvasContext | undefined;
  readonly onDestroy: (() => void) | undefined;
}

/** A backend's interest in a device's loss. A given device may outlive any number of backends. */
const lossListeners = new WeakMap<GPUDevice, Set<(reason: string) => void>>();

/** Gives a function that ends the watch. */
function watchLoss(device: GPUDevice, listener: (reason: string) => void): () => void {
  const listeners = lossListeners.get(device) ?? new Set();
  if (!lossListeners.has(device)) announceLoss(device, listeners);
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function announceLoss(device: GPUDevice, listeners: Set<(reason: string) => void>): void {
  lossListeners.set(device, listeners);
  void device.lost.then(({ message, reason }) => {
    lossListeners.delete(device);
    for (const listener of listeners) listener(message.trim() || reason);
  });
}

export function createDevice(
  host: GpuHost,
  settings: DeviceSettings,
): Device<GPUBuffer, TextureHandle> {
  const caches = createCaches(host);
  let gpu: Gpu;
  let surface: GpuSurface;
  let steps: Steps;
  let unwatch: () => void;
  let { owned } = settings;
  let isDestroyed = false;

  function attach(device: GPUDevice): void {
    gpu = new Gpu(device, host, caches);
    surface = new GpuSurface(
      gpu,
      settings.size,
      settings.samples,
      settings.opaque,
      settings.context,
    );
    steps = new Steps(gpu, surface);
    unwatch = watchLoss(device, (reason) => void recover(reason));
  }

  async function recover(reason: string): Promise<void> {
    host.lost(reason);
    try {
      // The application may have destroyed the backend on hearing of the loss.
      const device = isDestroyed ? undefined : await settings.replace();
      if (isDestroyed || !device) return device?.destroy();
      owned = true;
      attach(device);
    } catch (cause) {
      const why = cause instanceof DrawlistError ? cause.reason : String(cause);
      const text = `the device was lost (${reason}), and no other could be had (${why}); create a new backend`;
      return host.restored(new DrawlistError('context-lost', text, { cause }));
    }
    host.restored();
  }

  /** A failed allocation gives an object that can never be used, so the core must let go of it. */
  function allocate<Handle extends GPUBuffer | TextureHandle>(
    resource: Resource,
    bytes: number,
    create: () => Handle,
  ): Handle {
    if (bytes < LARGE_ALLOCATION) return create();
    const handle: Handle = gpu.errors.watch(create, undefined, () =>
      host.unallocated(resource, handle),
    );
    return handle;
  }

  attach(settings.device);
  return {
    type: 'webgpu',
    get capabilities() {
      return gpu.capabilities;
    },
    mergeSupport: WEBGPU_MERGE_SUPPORT,
    surface: () => surface.describe(),
    resize: (width, height) => void Object.assign(settings.size, { width, height }),
    session: (work) =>
      gpu.session(() => {
        const result = work();
        surface.present();
        return result;
      }),
    prepare: (all) => steps.prepare(all),
    inBackground: (work) => inBackground(gpu, work),
    execute: (step) => steps.execute(step),
    createBuffer: (descriptor, contents) =>
      allocate(descriptor, descriptor.byteLength, () => createBuffer(gpu, descriptor, contents)),
    createTexture: (descriptor) =>
      allocate(descriptor, textureBytes(descriptor), () => createTexture(gpu, descriptor)),
    destroyBuffer: (buffer) => gpu.discard(buffer),
    destroyTexture: ({ texture }) => gpu.discard(texture),
    generateMipmaps: (texture) => generateMipmaps(gpu, texture),
    readPixels(view, rect) {
      const { texture } = view ? host.texture(view.texture).handle : surface.images().color;
      const { layer = 0, level = 0 } = view ?? {};
      return readTexels(gpu, texture, { ...rect, layer, level, depth: 1 });
    },
    readBuffer: (buffer, offset, length) =>
      readBytes(gpu, host.buffer(buffer).handle, offset, length),
    async finish() {
      // It rejects only for a lost device, which is reported on its own.
      await gpu.device.queue.onSubmittedWorkDone().catch(() => {});
      await gpu.errors.settled;
    },
    destroy() {
      isDestroyed = true;
      unwatch();
      surface.destroy();
      gpu.destroy();
      if (owned) gpu.device.destroy();
      settings.onDestroy?.();
    },
  };
}
