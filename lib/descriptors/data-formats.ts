/**
 * Formats that only data has: three channels, or blue first. Builders convert such data to RGBA,
 * so backends and traces never see these names.
 */
import { custom } from '../schema.js';
import type { TypedArray } from './data.js';
import { FORMAT_WORDS, FORMATS, type FormatInfo, type TextureFormat } from './formats.js';
import { withChannels } from './pixels.js';

/** The format of data: that of a texture, or one that is stored as RGBA. */
export type DataFormat =
  | TextureFormat
  | `rgb${NonNullable<FormatInfo['component']> | '8unorm-srgb'}`
  | `bgr${'' | 'a'}8unorm${'' | '-srgb'}`;

/** The number 1 as it is stored, where that is not 1. */
const ONES: Readonly<Record<string, number>> = { '8unorm': 255, '8snorm': 127, '16float': 0x3c00 };

export function storedFormatOf(format: DataFormat): TextureFormat {
  return format.replace(/^(rgb(?=8|16|32)|bgra?(?=8unorm))/, 'rgba') as TextureFormat;
}

export function isDataFormat(value: unknown): value is DataFormat {
  return typeof value === 'string' && Object.hasOwn(FORMATS, storedFormatOf(value as DataFormat));
}

export const dataFormatSchema = custom<DataFormat>(
  `${FORMAT_WORDS}; data may also be rgb, bgr8unorm or bgra8unorm`,
  isDataFormat,
);

/** Whether it has three channels, and is stored with four. */
export function gainsAlpha(format: DataFormat): boolean {
  return /^(rgb|bgr)(8|16|32)/.test(format);
}

export function channelsOf(format: DataFormat): number {
  return gainsAlpha(format) ? 3 : FORMATS[storedFormatOf(format)].channels;
}

export function storedOne(format: TextureFormat): number {
  return ONES[FORMATS[format].component ?? ''] ?? 1;
}

function withRedFirst(format: DataFormat, data: TypedArray): TypedArray {
  if (!format.startsWith('bgr')) return data;
  const swapped = new Uint8Array(data);
  const channels = channelsOf(format);
  for (let at = 0; at + 2 < data.length; at += channels) {
    swapped[at] = data[at + 2];
    swapped[at + 2] = data[at];
  }
  return swapped;
}

/** Data of `format` as its texture stores it. `one` is the alpha of data that has none. */
export function toStoredChannels(
  format: DataFormat,
  data: TypedArray,
  one = storedOne(storedFormatOf(format)),
): TypedArray {
  const ordered = withRedFirst(format, data);
  return gainsAlpha(format) ? withChannels(ordered, 3, 4, one) : ordered;
}

/** The reverse of `toStoredChannels`. */
export function fromStoredChannels(format: DataFormat, data: TypedArray): TypedArray {
  return withRedFirst(format, gainsAlpha(format) ? withChannels(data, 4, 3, 0) : data);
}
