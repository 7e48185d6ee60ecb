/** All that belongs to one `GPUDevice`. After a loss, a new one takes its place. */
import type { Capabilities } from '../../plan/capabilities.js';
import type { Storage } from '../../descriptors/value.js';
import type { DrawlistError } from '../../errors.js';
import type { Cache, Dependency } from '../core/cache.js';
import type { Host } from '../core/device.js';
import { Arena } from './storage/arena.js';
import type { BundleSet } from './draws/bundles.js';
import { capabilitiesOf } from './capabilities.js';
import { ErrorScopes } from './errors.js';
import { isSwiftShader } from './draws/swiftshader.js';
import type { GroupLayout, CompiledShader } from './pipelines/compiled-shaders.js';
import type { VertexLayout } from './pipelines/vertex-layout.js';
import type { Pipeline } from './pipelines/pipelines.js';

export interface TextureHandle {
  /** Replaced when it first needs storage usage. */
  texture: GPUTexture;
  readonly views: Map<string, GPUTextureView>;
}

export type GpuHost = Host<GPUBuffer, TextureHandle>;

/** A buffer that the backend worked out: rewritten indices, or constants to pull. */
export interface Derived extends Dependency {
  readonly serial: number;
  readonly handle: GPUBuffer;
  /** In words. */
  readonly length: number;
  free(): void;
}

export interface Caches {
  readonly shaders: Cache<string, CompiledShader>;
  readonly vertexLayouts: Cache<string, VertexLayout>;
  readonly layouts: Cache<string, GroupLayout>;
  readonly pipelines: Cache<string, Pipeline>;
  readonly samplers: Cache<string, GPUSampler>;
  readonly groups: Cache<string, GPUBindGroup>;
  readonly derived: Cache<string, Derived>;
  readonly bundles: Cache<string, BundleSet>;
}

export function createCaches(host: GpuHost): Caches {
  return {
    shaders: host.cache(),
    vertexLayouts: host.cache(),
    layouts: host.cache(),
    pipelines: host.cache(),
    samplers: host.cache(),
    groups: host.cache(),
    derived: host.cache(
      (derived: Derived) => derived.free(),
      ({ length }) => length * 4,
    ),
    bundles: host.cache(
      (bundles: BundleSet) => bundles.destroy(),
      ({ bytes }) => bytes,
    ),
  };
}

const MIN_ARENA_BYTES = 1 << 16;

export class Gpu {
  readonly capabilities: Capabilities;
  readonly errors: ErrorScopes;
  /** The uniforms of the submit under way. */
  readonly arena = new Arena(this, MIN_ARENA_BYTES);
  /** What the offset of a binding must be a multiple of. */
  readonly alignment: number;
  readonly isSwiftShader: boolean;
  /** The textures that a shader has bound as storage. */
  readonly storageTextures = new WeakSet<Storage>();
  /** Changes with each session. */
  sessionSerial = 0;
  /** While pipelines are made in the background: those that are not ready. */
  compiling: Promise<void>[] | undefined;
  lastError: DrawlistError | undefined;
  #serial = 0;
  #encoder: GPUCommandEncoder | undefined;
  #discarded: { destroy(): void }[] = [];
  readonly #helpers = new Map<string, unknown>();
  readonly #owned = new Set<{ destroy(): void }>();

  constructor(
    readonly device: GPUDevice,
    readonly host: GpuHost,
    readonly caches: Caches,
  ) {
    this.capabilities = capabilitiesOf(device);
    this.errors = new ErrorScopes(device, (error) => this.#failed(error));
    const { minUniformBufferOffsetAlignment, minStorageBufferOffsetAlignment } = device.limits;
    this.alignment = Math.max(minUniformBufferOffsetAlignment, minStorageBufferOffsetAlignment);
    this.isSwiftShader = isSwiftShader(device);
  }

  #failed(error: DrawlistError): void {
    this.lastError = error;
    if (error.code === 'out-of-memory') {
      // The allocation that failed may have been one of ours, which must not be used again.
      this.arena.destroy();
      this.caches.bundles.clear();
      this.caches.derived.clear();
    }
    this.host.failed(error);
  }

  nextSerial(): number {
    return ++this.#serial;
  }

  aligned(bytes: number): number {
    return Math.ceil(bytes / this.alignment) * this.alignment;
  }

  /** One of the few things that are kept for good: the backend's own pipelines, and kinds of target. */
  helper<T>(key: string, create: () => T): T {
    if (!this.#helpers.has(key)) this.#helpers.set(key, create());
    return this.#helpers.get(key) as T;
  }

  /** A helper that holds memory, which must not outlast the backend on a device that does. */
  ownedHelper<T extends { destroy(): void }>(key: string, create: () => T): T {
    const helper = this.helper(key, create);
    this.#owned.add(helper);
    return helper;
  }

  destroy(): void {
    this.arena.destroy();
    for (const helper of this.#owned) helper.destroy();
  }

  get encoder(): GPUCommandEncoder {
    return (this.#encoder ??= this.device.createCommandEncoder());
  }

  /** Whether there are commands that a write to the queue would overtake. */
  get isRecording(): boolean {
    return this.#encoder !== undefined;
  }

  /** Destroys something as soon as the commands that may use it have been submitted. */
  discard(thing: { destroy(): void }): void {
    if (this.#encoder) this.#discarded.push(thing);
    else thing.destroy();
  }

  #dropEncoder(): void {
    this.#encoder = undefined;
    for (const thing of this.#discarded.splice(0)) thing.destroy();
  }

  /** Submits what has been recorded. No pass may be open. */
  flush(): void {
    if (!this.#encoder) return;
    this.arena.upload();
    this.device.queue.submit([this.#encoder.finish()]);
    this.arena.recycle();
    this.#dropEncoder();
  }

  session<T>(work: () => T): T {
    this.sessionSerial = this.nextSerial();
    return this.errors.watch(() => {
      try {
        const result = work();
        this.flush();
        return result;
      } finally {
        // After an exception, what was recorded may be half a pass.
        this.arena.rewind();
        this.#dropEncoder();
      }
    });
  }
}
