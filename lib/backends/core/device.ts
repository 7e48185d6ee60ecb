/**
 * The seam between the shared core and a GPU API. The core (`backendOn` in index.ts) validates, merges,
 * accounts for memory and decides lifetimes. A device only translates, and may trust all that it is given.
 *
 * A submit calls, inside one `session`: `prepare`; `createBuffer` and `createTexture` for whatever
 * is not resident; and then `execute` and `generateMipmaps` in list order.
 */
import type { Capabilities } from '../../plan/capabilities.js';
import type { Contents } from '../../plan/contents.js';
import type { DeviceStep, PassStep, Segment } from '../../plan/plan.js';
import type { Rect } from '../../commands/region.js';
import type { Buffer } from '../../descriptors/buffer.js';
import type { TypedArray } from '../../descriptors/data.js';
import type { TextureView } from '../../descriptors/framebuffer.js';
import type { Texture } from '../../descriptors/texture.js';
import { DrawlistError } from '../../errors.js';
import type { Batch, MergeSupport, Refusal } from '../../merge/batch.js';
import type { BuiltInType } from './backend.js';
import type { Cache, Dependency } from './cache.js';

/** Checking one allocation for failure has a cost, which is paid only from this many bytes on. */
export const LARGE_ALLOCATION = 2 ** 22;

/** A buffer or texture on the GPU. A reallocation gives a new one. */
export interface Resident<Handle> extends Dependency {
  /** Unique among a backend's allocations, for cache keys. */
  readonly serial: number;
  readonly handle: Handle;
}

/** The canvas, or what stands in for it. It has one rgba8unorm attachment and depth24plus-stencil8. */
export interface Surface {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
}

/** For an error from compiling a batch: the refusal of its merged shader, if it is that. Any other is thrown. */
export function refusalOf({ merged }: Batch, error: unknown): Refusal {
  const isLimit = error instanceof DrawlistError && ['shader-driver', 'limit'].includes(error.code);
  if (!merged || !isLimit) throw error;
  return { shader: merged, reason: error.reason.split('\n')[0] };
}

/** What the GPU found out about one pass. */
export interface Measurement {
  /** For each of the pass's `spans`, a number that is 0 only if no sample passed. */
  readonly samples: readonly number[];
  /** Undefined if the pass has no timer, or the GPU's clock was disturbed. */
  readonly milliseconds: number | undefined;
}

/** What the core offers a device. */
export interface Host<BufferHandle, TextureHandle> {
  /** For a buffer or texture of the submit or read under way, but not during `prepare`. */
  buffer(descriptor: Buffer): Resident<BufferHandle>;
  texture(descriptor: Texture): Resident<TextureHandle>;
  /** What a buffer holds. During `execute`, that includes the step's own write. */
  contents(buffer: Buffer): Contents;
  /** Tells the core all the bytes of a buffer that a shader wrote, if the device has come to know them. */
  learn(buffer: Buffer, bytes: Uint8Array): void;
  /**
   * A segment's draw calls. Its rows are final before `prepare`.
   * A kept segment gives the same array again, until `prepare` has refused one of its shaders.
   */
  batches(segment: Segment): readonly Batch[];
  /** A cache that the core ages with each submit, and empties on loss and on destroy. */
  cache<Key, Item>(
    dispose?: (item: Item) => void,
    bytesOf?: (item: Item) => number,
  ): Cache<Key, Item>;
  /** Reports a compiled shader for `debugShaders`: the generated text, and the driver's messages. */
  compiled(
    label: string | undefined,
    sources: Readonly<Record<string, string>>,
    messages: readonly string[],
  ): void;
  /** The generated text to add to a `shader-driver` error, which `debugShaders: 'never'` leaves out. */
  listing(sources: Readonly<Record<string, string>>): string;
  /** Takes the results of a pass that has queries or a timer. Call it while the pass is executed. */
  measured(step: PassStep, measuring: Promise<Measurement>): void;
  /** Reports that an allocation turned out to have failed, so that its next use tries again. */
  unallocated(descriptor: Buffer | Texture, handle: BufferHandle | TextureHandle): void;
  /** Reports an error that turned up after its submit. The next submit, read or `finish` throws it. */
  failed(error: DrawlistError): void;
  /**
   * Reports that the context or device is lost. The core forgets all storage, empties the caches,
   * rejects the reads under way, and holds submits back until `restored`.
   */
  lost(reason: string): void;
  /** Reports that the device works again, or with an error that it never will. */
  restored(error?: DrawlistError): void;
}

export interface Device<BufferHandle, TextureHandle, Type extends string = BuiltInType> {
  readonly type: Type;
  /** May be a new object after `restored`. */
  readonly capabilities: Capabilities;
  readonly mergeSupport?: MergeSupport;
  /** As it is now: a canvas may have been resized by its owner, also to 0 by 0. */
  surface(): Surface;
  /** To another size, within `maxTextureSize`. */
  resize(width: number, height: number): void;
  /** Reports a loss that has happened and not been announced yet. It is called before each session. */
  poll?(): void;
  /** Brackets each submit and the start of each read. Afterwards all work has been handed to the GPU. */
  session<T>(work: () => T): T;
  /**
   * Compiles what the steps need, and throws for what it cannot do. Nothing visible may change.
   * It stops at a merged shader that the driver refuses, and is then called again with other batches.
   */
  prepare(steps: readonly DeviceStep[]): Refusal | undefined;
  /**
   * Runs `work`, in which `prepare` only starts what is slow to compile. Gives a promise of the end of
   * that, which never rejects, or nothing if all was compiled already. The next `prepare` finds the errors.
   */
  inBackground?(work: () => void): Promise<unknown> | undefined;
  /** `contents.bytes` are known. All of them are 0 if `contents.initial` and the descriptor has no data. */
  createBuffer(descriptor: Buffer, contents: Contents): BufferHandle;
  /** With the descriptor's data in each level that has some, and elsewhere 0, or 1 for depth. The core asks for mipmaps. */
  createTexture(descriptor: Texture): TextureHandle;
  /** These two may be called outside a session, and after a loss. */
  destroyBuffer(handle: BufferHandle): void;
  destroyTexture(handle: TextureHandle): void;
  /** Writes, copies and transforms of nothing never get here. */
  execute(step: DeviceStep): void;
  generateMipmaps(texture: Texture): void;
  /**
   * Starts a read of a colour format with the ability "render", or with `null` of the surface. The
   * rectangle is not empty. Gives tightly packed rows, bottom first, in the format's channels: a
   * Float32Array for float formats, else the format's own class.
   */
  readPixels(view: TextureView | null, rect: Rect): Promise<TypedArray>;
  /** Starts a read of a range that is not empty, at any alignment. */
  readBuffer(buffer: Buffer, byteOffset: number, byteLength: number): Promise<Uint8Array>;
  /** These two give the same at once, if the API can wait for the GPU. */
  readPixelsSync?(view: TextureView | null, rect: Rect): TypedArray;
  readBufferSync?(buffer: Buffer, byteOffset: number, byteLength: number): Uint8Array;
  /** Resolves when the GPU has done all work so far, and its errors have gone to `failed`. */
  finish(): Promise<void>;
  /** Comes after all storage has been destroyed and all caches emptied. */
  destroy(): void;
}

export type AnyDevice = Device<unknown, unknown, string>;
