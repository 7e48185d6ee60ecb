/**
 * The author's buffers. WebGL lets no buffer hold both indices and other data, so a descriptor gets
 * a copy for each way in which it is used. The core knows all their bytes.
 */
import type { Buffer } from '../../descriptors/buffer.js';
import { bytesOf, uploadable, type TypedArray } from '../../descriptors/data.js';
import type { Cache } from '../core/cache.js';
import type { Context } from './context.js';
import type { BufferUsage } from './interface.js';

export type BufferCopies = Map<BufferUsage, unknown>;

/** A buffer that the adapter filled, such as a rewritten list of indices. */
export interface DerivedBuffer {
  readonly own: unknown;
  readonly byteLength: number;
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

/** WebGPU moves only whole words, and no API takes resizable memory. */
function inWholeWords(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const length = Math.max(4, roundUp(bytes.length, 4));
  if (length === bytes.length) return uploadable(bytes);
  const padded = new Uint8Array(length);
  padded.set(bytes);
  return padded;
}

export class Buffers {
  readonly #context: Context;
  readonly #derived: Cache<string, DerivedBuffer>;

  constructor(context: Context) {
    this.#context = context;
    this.#derived = context.host.cache(
      ({ own }) => context.device.destroyBuffer?.(own),
      ({ byteLength }) => byteLength,
    );
  }

  bytesOf(buffer: Buffer): Uint8Array<ArrayBuffer> {
    return this.#context.host.contents(buffer).bytes as Uint8Array<ArrayBuffer>;
  }

  /** The author's handle for one use of a buffer. */
  obtain(buffer: Buffer, usage: BufferUsage): unknown {
    const { device, host } = this.#context;
    const copies = host.buffer(buffer).handle;
    if (!copies.has(usage))
      copies.set(usage, device.createBuffer(inWholeWords(this.bytesOf(buffer)), usage));
    return copies.get(usage);
  }

  /** `key` stands for the data, which is made only if the cache lacks it. */
  derive(key: string, usage: BufferUsage, make: () => TypedArray): DerivedBuffer {
    return this.#derived.obtain(key, () => {
      const bytes = bytesOf(make());
      const own = this.#context.device.createBuffer(inWholeWords(bytes), usage);
      return { own, byteLength: bytes.length };
    });
  }

  /** Sends a range that the core has just changed. */
  update(buffer: Buffer, byteOffset: number, byteLength: number): void {
    const { device, host } = this.#context;
    const copies = host.buffer(buffer).handle;
    const start = byteOffset - (byteOffset % 4);
    const end = roundUp(byteOffset + byteLength, 4);
    const data = inWholeWords(this.bytesOf(buffer).subarray(start, end));
    try {
      for (const own of copies.values()) device.writeBuffer(own, data, start);
    } catch (error) {
      // The copies no longer hold what the core knows, so their next use makes them again.
      this.destroy(copies);
      throw error;
    }
  }

  destroy(copies: BufferCopies): void {
    for (const own of copies.values()) this.#context.device.destroyBuffer?.(own);
    copies.clear();
  }
}
