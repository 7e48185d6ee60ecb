/** Image files. They load and save upright, while row 0 of `Pixels` is the bottom. */
import { types } from 'node:util';
import * as z from 'zod/mini';
import { FORMATS, formatSchema } from '../descriptors/formats.js';
import { flipRows, withChannels, type Pixels } from '../descriptors/pixels.js';
import { at, DrawlistError } from '../errors.js';
import { parse, whole } from '../schema.js';
import { show } from '../wording.js';
import { decodeJpeg, isJpeg } from './codecs/jpeg.js';
import { upright } from './codecs/orientation.js';
import { decodePng, encodeRgba, isPng } from './codecs/png.js';
import { readBytes, toPath, writeAtomic, type FilePath } from './files.js';

const pixelsSchema = z.object({ width: whole(1), height: whole(1), format: formatSchema });

/** The samples as bytes, with floats clamped to the range from 0 to 1. */
function samplesOf({ width, height, format, data }: Pixels): Uint8Array {
  const { component, depth, channels } = FORMATS[format];
  const isFloat = depth || component === '16float' || component === '32float';
  if (!isFloat && component !== '8unorm') {
    const reason = `PNG cannot hold ${format}; use an 8unorm, float or depth format`;
    throw new DrawlistError('image', reason);
  }
  const length = width * height * channels;
  const fits = isFloat
    ? types.isFloat32Array(data)
    : types.isUint8Array(data) || types.isUint8ClampedArray(data);
  if (!fits || data.length !== length) {
    const expected = `${isFloat ? 'Float32Array' : 'Uint8Array'}(${length})`;
    const reason = `data of ${width}x${height} ${format} must be ${expected}, got ${show(data)}`;
    throw new DrawlistError('invalid-value', reason);
  }
  if (!isFloat) return new Uint8Array(data.buffer, data.byteOffset, length);
  const clamped = new Uint8ClampedArray(length);
  for (let index = 0; index < length; index++) clamped[index] = data[index] * 255;
  return new Uint8Array(clamped.buffer);
}

/**
 * The bytes of an 8-bit RGBA PNG file. One channel becomes grey, and two become red and green.
 * Float and depth values are clamped to the range from 0 to 1, with NaN as 0.
 */
export function encodePng(pixels: Pixels): Uint8Array {
  if (types.isPromise(pixels)) {
    throw new DrawlistError('invalid-value', 'the pixels are a promise; await it first');
  }
  const { width, height, format } = parse(pixelsSchema, pixels, 'pixels');
  const { channels } = FORMATS[format];
  const topFirst = flipRows(samplesOf(pixels), height);
  const data = withChannels(topFirst, channels, 4, 255) as Uint8Array;
  if (channels === 1) {
    for (let red = 0; red < data.length; red += 4) data[red + 1] = data[red + 2] = data[red];
  }
  return encodeRgba({ width, height, data });
}

/**
 * Saves pixels as an upright PNG file. It makes missing folders, and never leaves half a file.
 * One channel becomes grey; float and depth values are clamped to the range from 0 to 1.
 */
export async function writePng(file: FilePath, pixels: Pixels): Promise<void> {
  const path = toPath(file);
  const bytes = at(path, () => encodePng(pixels));
  writeAtomic(path, bytes);
}

/** The `rgba8unorm` pixels of the bytes of a PNG or JPEG file. */
export function decodeImage(contents: Uint8Array): Pixels {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  if (isPng(bytes)) return upright(decodePng(bytes));
  if (isJpeg(bytes)) return upright(decodeJpeg(bytes));
  const start = bytes.toString('latin1', 0, 24).replace(/[^ -~]/g, '.');
  const found = bytes.length === 0 ? 'it is empty' : `it starts with ${show(start)}`;
  throw new DrawlistError('image', `the file is not PNG or JPEG (${found}); convert it to one`);
}

/**
 * Loads a PNG or JPEG image from a path, a `file:` URL or the file's bytes, as `rgba8unorm` with
 * row 0 at the bottom. It follows the Exif orientation, and ignores gamma and colour profiles.
 * An image may have 32,768 pixels a side and 134,217,728 in all.
 */
export async function loadImage(source: FilePath | Uint8Array): Promise<Pixels> {
  if (types.isUint8Array(source)) return decodeImage(source);
  const bytes = readBytes(source);
  return at(toPath(source), () => decodeImage(bytes));
}
