/** Image files. They load and save upright, while row 0 of `Pixels` is the bottom. */
import { types } from 'node:util';
import * as z from 'zod/mini';
import { bytesOf, checkIntact, tagOf } from '../descriptors/data.js';
import { flipRows, type Pixels, type PixelsLike } from '../descriptors/pixels.js';
import { at, DrawlistError, within } from '../errors.js';
import { options, parse } from '../schema.js';
import { show } from '../wording.js';
import type { StoredImage } from './codecs/image.js';
import { decodeJpeg, isJpeg } from './codecs/jpeg.js';
import { upright } from './codecs/orientation.js';
import { decodePng, encodeRgba, isPng } from './codecs/png.js';
import { decodeWebp, isWebp } from './codecs/webp.js';
import { readBytes, toPath, writeAtomic, type FilePath } from './files.js';
import { toRgba8 } from './rgba8.js';
import type { Widened } from '../descriptors/inference/widened.js';

/**
 * The bytes of an 8-bit RGBA PNG file. Premultiplied colours are divided by their alpha, as PNG
 * demands. One channel becomes grey. Floats are clamped to the range from 0 to 1, with NaN as 0.
 */
export function encodePng<Use extends string = 'call'>(
  pixels: Widened<Use, Pixels, PixelsLike>,
): Uint8Array;
export function encodePng(pixels: PixelsLike): Uint8Array {
  const { width, height, data } = toRgba8(pixels, true);
  const topFirst = flipRows(data, height) as Uint8Array;
  return encodeRgba({ width, height, data: topFirst }, pixels.alpha === 'premultiplied');
}

/** Saves what `encodePng` gives. It makes missing folders, and never leaves half a file. */
export function writePng<Use extends string = 'call'>(
  file: FilePath,
  pixels: Widened<Use, Pixels, PixelsLike>,
): Promise<void>;
export async function writePng(file: FilePath, pixels: PixelsLike): Promise<void> {
  const path = toPath(file);
  const bytes = at(path, () => encodePng(pixels));
  writeAtomic(path, bytes);
}

const loadSchema = options({
  /** `'rgba32float'` keeps all 16 bits of a PNG, as numbers from 0 to 1. Default `'rgba8unorm'`. */
  format: z.optional(z.enum(['rgba8unorm', 'rgba32float'])),
});

/** What `loadImage` takes. */
export type LoadImageOptions = z.input<typeof loadSchema>;

type ImageSource = FilePath | ArrayBufferLike | ArrayBufferView | Blob;

async function decode(bytes: Buffer, keep16Bits: boolean): Promise<StoredImage> {
  if (isPng(bytes)) return decodePng(bytes, keep16Bits);
  if (isJpeg(bytes)) return decodeJpeg(bytes);
  if (isWebp(bytes)) return decodeWebp(bytes);
  const start = bytes.toString('latin1', 0, 24).replace(/[^ -~]/g, '.');
  const found = bytes.length === 0 ? 'it is empty' : `it starts with ${show(start)}`;
  const reason = `the file is not PNG, JPEG or WebP (${found}); convert it to one`;
  throw new DrawlistError('image', reason);
}

function asFloats(pixels: Pixels): Pixels {
  const largest = 2 ** (8 * pixels.data.BYTES_PER_ELEMENT) - 1;
  const data = new Float32Array(pixels.data);
  for (let index = 0; index < data.length; index++) data[index] /= largest;
  return { ...pixels, format: 'rgba32float', data };
}

async function pixelsOf(bytes: Buffer, { format }: LoadImageOptions): Promise<Pixels> {
  const isFloat = format === 'rgba32float';
  const pixels = upright(await decode(bytes, isFloat));
  return isFloat ? asFloats(pixels) : pixels;
}

const isBlob = (value: unknown): value is Blob => ['Blob', 'File'].includes(tagOf(value) ?? '');

/**
 * Loads a PNG, JPEG or WebP image from a path, a `file:` URL or the file's bytes, with row 0 at the
 * bottom. It follows the Exif orientation, and ignores gamma and colour profiles.
 * An image may have 32,768 pixels a side and 134,217,728 in all.
 */
export function loadImage(source: ImageSource, given?: LoadImageOptions): Promise<Pixels>;
/** Loads a PNG, JPEG or WebP image as `rgba8unorm`. This form fits `paths.map(loadImage)`. */
export function loadImage(source: ImageSource): Promise<Pixels>;
export async function loadImage(source: ImageSource, given: unknown = {}): Promise<Pixels> {
  const checked = parse(loadSchema, typeof given === 'number' ? {} : given, 'loadImage');
  const contents = isBlob(source) ? await source.arrayBuffer() : source;
  if (ArrayBuffer.isView(contents) || types.isAnyArrayBuffer(contents)) {
    at('loadImage', () => checkIntact(contents as ArrayBuffer));
    // A copy, since the caller may reuse the memory while a decoder loads.
    return pixelsOf(Buffer.from(bytesOf(contents as ArrayBuffer)), checked);
  }
  if (typeof contents !== 'string' && tagOf(contents) !== 'URL') {
    const reason = `give a path, a file: URL, a Blob or a file's bytes, got ${show(contents)}`;
    throw new DrawlistError('invalid-value', reason, { place: 'loadImage' });
  }
  return pixelsOf(readBytes(contents), checked).catch((error: unknown) => {
    throw error instanceof DrawlistError ? within(toPath(contents), error) : error;
  });
}
