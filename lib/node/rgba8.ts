/** Any pixels as the 8-bit RGBA that a PNG file holds, and the two kinds of alpha. */
import { types } from 'node:util';
import * as z from 'zod/mini';
import {
  channelsOf,
  dataFormatSchema,
  storedFormatOf,
  toStoredChannels,
} from '../descriptors/data-formats.js';
import { isHalfArray, type TypedArray } from '../descriptors/data.js';
import { FORMATS } from '../descriptors/formats.js';
import { fromPacked } from '../descriptors/packed-texels.js';
import { withChannels, type Pixels, type PixelsLike } from '../descriptors/pixels.js';
import { DrawlistError } from '../errors.js';
import { parse, whole } from '../schema.js';
import { show } from '../wording.js';

export interface Rgba8 extends Pixels {
  readonly data: Uint8Array;
}

const pixelsSchema = z.object({
  width: whole(1),
  height: whole(1),
  format: dataFormatSchema,
  alpha: z.optional(z.enum(['straight', 'premultiplied'])),
});

/** The numbers of valid pixels: floats or bytes. */
export function samplesOf(pixels: PixelsLike): TypedArray {
  if (types.isPromise(pixels)) {
    throw new DrawlistError('invalid-value', 'the pixels are a promise; await it first');
  }
  const { width, height, format } = parse(pixelsSchema, pixels, 'pixels');
  const { component, depth, packed } = FORMATS[storedFormatOf(format)];
  const isFloat = depth || packed || component === '16float' || component === '32float';
  if (!isFloat && component !== '8unorm') {
    const reason = `PNG cannot hold ${format}; use an 8unorm, float or depth format`;
    throw new DrawlistError('image', reason);
  }
  const given = isHalfArray(pixels.data) ? Float32Array.from(pixels.data) : pixels.data;
  const data =
    packed && types.isUint32Array(given) ? fromPacked(storedFormatOf(format), given) : given;
  const length = width * height * channelsOf(format);
  const fits = isFloat
    ? types.isFloat32Array(data)
    : types.isUint8Array(data) || types.isUint8ClampedArray(data);
  if (fits && data.length === length) return data;
  const expected = `${isFloat ? 'Float32Array' : 'Uint8Array'}(${length})`;
  const reason = `data of ${width}x${height} ${format} must be ${expected}, got ${show(data)}`;
  throw new DrawlistError('invalid-value', reason);
}

const linearOf = (srgb: number): number =>
  srgb <= 0.04045 ? srgb / 12.92 : ((srgb + 0.055) / 1.055) ** 2.4;
const srgbOf = (linear: number): number =>
  linear <= 0.0031308 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055;

/**
 * Bytes from RGBA samples in which `one` is 1. `change` gives each colour of a translucent pixel
 * from that colour and its alpha. All is clamped to the range from 0 to 1, with NaN as 0.
 */
function toBytes(
  samples: TypedArray,
  one: number,
  change?: (color: number, alpha: number) => number,
): Uint8Array {
  const bytes = new Uint8ClampedArray(samples.length);
  if (one === 255) bytes.set(samples);
  else for (let at = 0; at < samples.length; at++) bytes[at] = samples[at] * 255;
  for (let at = 0; change && at < samples.length; at += 4) {
    const alpha = samples[at + 3] / one;
    if (!(alpha > 0 && alpha < 1)) continue;
    for (let color = at; color < at + 3; color++) {
      bytes[color] = Math.round(change(samples[color] / one, alpha) * 255);
    }
  }
  return new Uint8Array(bytes.buffer);
}

/** An sRGB target blends in linear light, so that is where its colours were multiplied. */
function inLight(
  { format }: PixelsLike,
  change: (color: number, alpha: number) => number,
): typeof change {
  return format.endsWith('srgb')
    ? (color, alpha) => srgbOf(change(linearOf(color), alpha))
    : change;
}

/** One channel becomes grey. With `straighten`, premultiplied colours are divided by their alpha. */
export function toRgba8(pixels: PixelsLike, straighten: boolean): Rgba8 {
  const samples = samplesOf(pixels);
  const { width, height, format, alpha } = pixels;
  const one = types.isFloat32Array(samples) ? 1 : 255;
  const { channels } = FORMATS[storedFormatOf(format)];
  const rgba = withChannels(toStoredChannels(format, samples, one), channels, 4, one);
  const divide = inLight(pixels, (color, by) => color / by);
  const data = toBytes(rgba, one, straighten && alpha === 'premultiplied' ? divide : undefined);
  if (channels === 1) {
    for (let red = 0; red < data.length; red += 4) data[red + 1] = data[red + 2] = data[red];
  }
  return { width, height, format: 'rgba8unorm', data };
}

/** The colours of a picture with straight alpha, multiplied by it. */
export function premultiplied(image: Rgba8): Rgba8 {
  return { ...image, data: toBytes(image.data, 255, (color, alpha) => color * alpha) };
}
