/** Pictures in memory, and the conversions between their layouts. */
import { isPlainObject } from '../schema.js';
import type { DataFormat } from './data-formats.js';
import { arrayClassOf, type ArrayClass, type HalfArray, type TypedArray } from './data.js';
import type { TextureFormat } from './formats.js';

/** A picture in memory. Rows are tightly packed, and row 0 is the bottom. */
export interface Pixels {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** A read of three channels has a name such as `rgb32float`, which is taken wherever pixels are. */
  readonly format: TextureFormat;
  /** A `Float32Array` for float, packed and depth formats, else the format's own integer type. */
  readonly data: TypedArray;
  /**
   * Whether the colours have been multiplied by alpha, which saving undoes. Default `'straight'`.
   * A read of the canvas sets it if any pixel is translucent.
   */
  readonly alpha?: 'straight' | 'premultiplied';
}

/** What is taken as `Pixels`: also RGB and BGR data, and half floats. */
export interface PixelsLike extends Omit<Pixels, 'format' | 'data'> {
  /** The channels of `data`, and their type. */
  readonly format: DataFormat;
  /** Tightly packed rows, the bottom one first. */
  readonly data: TypedArray | HalfArray;
}

export function isPixels(value: unknown): value is PixelsLike {
  return isPlainObject(value) && 'width' in value && 'height' in value && 'data' in value;
}

function likeOf(data: TypedArray, length: number): TypedArray {
  return new (arrayClassOf(data) as ArrayClass)(length);
}

/** A copy with the rows of each of its `layers` in reverse order. */
export function flipRows(data: TypedArray, height: number, layers = 1): TypedArray {
  const flipped = likeOf(data, data.length);
  const rowLength = data.length / (height * layers);
  for (let row = 0; row < height * layers; row++) {
    const mirrored = row + height - 1 - 2 * (row % height);
    flipped.set(data.subarray(row * rowLength, (row + 1) * rowLength), mirrored * rowLength);
  }
  return flipped;
}

/** Drops channels, or adds them as GPUs do: 0 for green and blue, and `one` for alpha. */
export function withChannels(data: TypedArray, from: number, to: number, one: number): TypedArray {
  if (from === to) return data;
  const texels = data.length / from;
  const result = likeOf(data, texels * to);
  const kept = Math.min(from, to);
  for (let texel = 0; texel < texels; texel++) {
    for (let channel = 0; channel < kept; channel++) {
      result[texel * to + channel] = data[texel * from + channel];
    }
    if (to === 4) result[texel * 4 + 3] = one;
  }
  return result;
}
