/** Applies the unpack modes to a texture write, once for all backends. */
import type { TypedArray } from '../descriptors/data.js';
import { FORMATS, type Extent, type TextureFormat } from '../descriptors/formats.js';
import { fromPacked, toPacked } from '../descriptors/packed-texels.js';
import type { State } from '../descriptors/parameters/fields.js';
import { flipRows } from '../descriptors/pixels.js';
import { fromHalfBits, toHalfBits } from '../descriptors/halves.js';
import { checkTexelCount } from '../descriptors/texels.js';
import { DrawlistError } from '../errors.js';

function selectsRows(state: State): boolean {
  const { unpackAlignment, unpackRowLength, unpackImageHeight } = state;
  const skipped = state.unpackSkipPixels + state.unpackSkipRows + state.unpackSkipImages;
  return unpackAlignment > 1 || unpackRowLength + unpackImageHeight + skipped > 0;
}

function gatherRows(
  format: TextureFormat,
  data: TypedArray,
  extent: Extent,
  state: State,
): TypedArray {
  const { width, height, depth } = extent;
  const { bytes, Class } = FORMATS[format];
  const { unpackAlignment, unpackSkipPixels, unpackSkipRows, unpackSkipImages } = state;
  const perTexel = bytes / Class.BYTES_PER_ELEMENT;
  const rowTexels = state.unpackRowLength || width;
  const imageRows = state.unpackImageHeight || height;
  const rowBytes = Math.ceil((rowTexels * bytes) / unpackAlignment) * unpackAlignment;
  const startOf = (layer: number, row: number): number => {
    const rows = (unpackSkipImages + layer) * imageRows + unpackSkipRows + row;
    return (rows * rowBytes) / Class.BYTES_PER_ELEMENT + unpackSkipPixels * perTexel;
  };
  const rowLength = width * perTexel;
  const needed = startOf(depth - 1, height - 1) + rowLength;
  if (data.length < needed || unpackSkipPixels + width > rowTexels) {
    const reason =
      `the unpack parameters read ${needed} numbers in rows of ${unpackSkipPixels + width} texels, ` +
      `but there are ${data.length} in rows of ${rowTexels}`;
    throw new DrawlistError('out-of-range', reason);
  }
  const tight = new Class(rowLength * height * depth);
  for (let row = 0; row < height * depth; row++) {
    const start = startOf(Math.floor(row / height), row % height);
    tight.set(data.subarray(start, start + rowLength), row * rowLength);
  }
  return tight;
}

function premultiply(format: TextureFormat, data: TypedArray): TypedArray {
  const { channels, component, scalar, packed } = FORMATS[format];
  if (channels < 4) return data;
  if (packed) return toPacked(format, premultiply('rgba32float', fromPacked(format, data)));
  if (scalar !== 'float' || component === '8snorm') {
    throw new DrawlistError(
      'invalid-value',
      `unpackPremultiplyAlpha does not apply to ${format}; turn it off`,
    );
  }
  const values = component === '16float' ? fromHalfBits(data) : data;
  const result = values.map((value, at) => {
    const alpha = values[at | 3];
    if (at % 4 === 3) return value;
    return component === '8unorm' ? Math.round((value * alpha) / 255) : value * alpha;
  });
  return component === '16float' ? toHalfBits(result) : result;
}

/** As in WebGL, the modes do not apply to compressed formats. */
export function unpackTexels(
  format: TextureFormat,
  data: TypedArray,
  extent: Extent,
  state: State,
): TypedArray {
  const applies =
    FORMATS[format].kind === 'color' && extent.width * extent.height * extent.depth > 0;
  let texels = applies && selectsRows(state) ? gatherRows(format, data, extent, state) : data;
  checkTexelCount(format, texels, extent);
  if (applies && state.unpackFlipY) texels = flipRows(texels, extent.height, extent.depth);
  return applies && state.unpackPremultiplyAlpha ? premultiply(format, texels) : texels;
}
