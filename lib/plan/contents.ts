/**
 * The CPU's knowledge of what buffers hold. It lets indices be checked before a draw, and lets a
 * backend convert, read and restore buffers without asking the GPU.
 */
import type { Indices } from '../descriptors/attributes.js';
import type { Buffer } from '../descriptors/buffer.js';
import { bytesOf, checkIntact, viewAs, type TypedArray } from '../descriptors/data.js';
import type { Storage } from '../descriptors/value.js';
import { COMPONENT_CLASSES } from '../descriptors/vertex-formats.js';
import { effectsOf } from './effects.js';
import type { Step } from './plan.js';

export interface IndexRange {
  /** The largest index but for the format's own largest value, or -1. */
  readonly max: number;
  readonly hasLargest: boolean;
}

/** One version of a buffer. Every write makes a new one, so `version` can key a cache. */
export interface Contents {
  readonly version: number;
  /** Whether it is the descriptor's own data. */
  readonly initial: boolean;
  /** All the buffer's bytes, or undefined once a shader has written to it. Later versions may reuse the memory. */
  readonly bytes: Uint8Array<ArrayBuffer> | undefined;
  readonly ranges: Map<string, IndexRange>;
}

let lastVersion = 0;
const initialContents = new WeakMap<Storage, Contents>();

function known(bytes: Contents['bytes']): Contents {
  return { version: ++lastVersion, initial: false, bytes, ranges: new Map() };
}

function paddedBytes({ data, byteLength }: Buffer): Uint8Array<ArrayBuffer> {
  checkIntact(data);
  if (data?.byteLength === byteLength) return bytesOf(data);
  const bytes = new Uint8Array(byteLength);
  if (data) bytes.set(bytesOf(data));
  return bytes;
}

function initialOf(buffer: Buffer): Contents {
  let contents = initialContents.get(buffer.storage);
  if (contents) return contents;
  const { data, byteLength } = buffer;
  contents = {
    ...known(undefined),
    initial: true,
    // Not kept: a large, empty buffer should cost the CPU nothing.
    get bytes() {
      return paddedBytes({ data, byteLength } as Buffer);
    },
  };
  initialContents.set(buffer.storage, contents);
  return contents;
}

export class BufferContents {
  /** Made at the first write, which most lists never come to. */
  #written: WeakMap<Storage, Contents> | undefined;

  /** With a `base` it tries writes out, and leaves the base as it is. */
  constructor(private readonly base?: BufferContents) {}

  of(buffer: Buffer): Contents {
    return this.#written?.get(buffer.storage) ?? this.base?.of(buffer) ?? initialOf(buffer);
  }

  /** `bytes` is undefined where only the GPU knows them. */
  write(buffer: Buffer, byteOffset: number, bytes: Uint8Array | undefined): void {
    let whole: Contents['bytes'];
    if (bytes) {
      whole = this.#written?.get(buffer.storage)?.bytes ?? this.of(buffer).bytes?.slice();
      if (!whole && bytes.length === buffer.byteLength) whole = new Uint8Array(bytes.length);
      whole?.set(bytes, byteOffset);
    }
    (this.#written ??= new WeakMap()).set(buffer.storage, known(whole));
  }

  forget({ storage }: Pick<Buffer, 'storage'>): void {
    this.#written?.delete(storage);
  }

  apply(step: Step): void {
    if (step.kind === 'writeBuffer') {
      this.write(step.buffer, step.byteOffset, bytesOf(step.data));
    } else if (step.kind === 'copyBuffer') {
      const { source, sourceOffset, byteLength } = step;
      const bytes = this.of(source).bytes?.subarray(sourceOffset, sourceOffset + byteLength);
      this.write(step.target, step.targetOffset, bytes);
    } else {
      for (const resource of effectsOf(step).written) {
        if (resource.kind === 'buffer') this.write(resource, 0, undefined);
      }
    }
  }
}

/** The indices from `first` on, unless only the GPU knows them. */
export function indexValues(
  { bytes }: Contents,
  { format, offset }: Indices,
  first: number,
  count: number,
): TypedArray | undefined {
  const all = bytes && viewAs(COMPONENT_CLASSES[format], bytes.subarray(offset));
  return all?.subarray(first, first + count);
}

export function largestIndex({ format }: Indices): number {
  return 2 ** (8 * COMPONENT_CLASSES[format].BYTES_PER_ELEMENT) - 1;
}

const MAX_RANGES = 4096;

export function indexRange(
  contents: Contents,
  indices: Indices,
  first: number,
  count: number,
): IndexRange | undefined {
  const key = `${indices.format} ${indices.offset} ${first} ${count}`;
  const cached = contents.ranges.get(key);
  const values = cached ? undefined : indexValues(contents, indices, first, count);
  if (!values) return cached;
  const largest = largestIndex(indices);
  let [max, hasLargest] = [-1, false];
  for (let at = 0; at < values.length; at++) {
    if (values[at] === largest) hasLargest = true;
    else if (values[at] > max) max = values[at];
  }
  if (contents.ranges.size >= MAX_RANGES) contents.ranges.clear();
  contents.ranges.set(key, { max, hasLargest });
  return { max, hasLargest };
}
