/** What a range of indices reaches, and the restart of primitives. */
import { GL } from '../constants.js';
import type { Texels, TexelsClass } from '../formats/layouts.js';
import type { BufferObject } from '../storage/buffer.js';

export interface IndexRange {
  readonly bytes: 1 | 2 | 4;
  readonly first: number;
  readonly count: number;
}

interface Scan extends IndexRange {
  /** The largest index below the type's largest, or -1. */
  readonly max: number;
  readonly hasLargest: boolean;
}

const CLASSES: Record<number, TexelsClass> = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };
const MAX_SCANS = 16_384;

export const largestIndex = (bytes: number): number => 2 ** (8 * bytes) - 1;

export function indicesIn(buffer: BufferObject, { bytes, first, count }: IndexRange): Texels {
  const all = buffer.bytes();
  return new CLASSES[bytes](all.buffer, all.byteOffset + first * bytes, count);
}

/** For each buffer, by where they start. */
const scans = new WeakMap<BufferObject, { revision: number; byFirst: Map<number, Scan> }>();

export function scan(buffer: BufferObject, bytes: 1 | 2 | 4, first: number, count: number): Scan {
  let known = scans.get(buffer);
  if (known?.revision !== buffer.revision || known.byFirst.size >= MAX_SCANS)
    scans.set(buffer, (known = { revision: buffer.revision, byFirst: new Map() }));
  const last = known.byFirst.get(first);
  if (last?.bytes === bytes && last.count === count) return last;
  const indices = indicesIn(buffer, { bytes, first, count });
  const largest = largestIndex(bytes);
  let [max, hasLargest] = [-1, false];
  for (let at = 0; at < count; at++) {
    if (indices[at] === largest) hasLargest = true;
    else if (indices[at] > max) max = indices[at];
  }
  const found = { bytes, first, count, max, hasLargest };
  known.byFirst.set(first, found);
  return found;
}

/** The vertices in each primitive of a list. */
export const LIST_SIZES: Readonly<Record<number, number | undefined>> = {
  [GL.POINTS]: 1,
  [GL.LINES]: 2,
  [GL.TRIANGLES]: 3,
};

/** WebGL 2 restarts lists too, which drops the primitive under way. */
export function withoutRestarts(indices: Texels, largest: number, size: number): number[] {
  const kept: number[] = [];
  for (const index of indices) {
    if (index === largest) kept.length -= kept.length % size;
    else kept.push(index);
  }
  return kept;
}
