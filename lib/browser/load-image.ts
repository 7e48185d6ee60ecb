import * as z from 'zod/mini';
import { bytesOf, checkIntact, tagOf } from '../descriptors/data.js';
import type { Pixels } from '../descriptors/pixels.js';
import { at, DrawlistError } from '../errors.js';
import { options, parse } from '../schema.js';
import { show } from '../wording.js';
import { decodeRaster, decodeSvg } from './decode-image.js';
import { decodePng16 } from './png16.js';

const schema = options({
  /** `'rgba32float'` gives values from 0 to 1, and keeps all of a 16-bit PNG. Default `'rgba8unorm'`. */
  format: z.optional(z.enum(['rgba8unorm', 'rgba32float'])),
});

/** What `loadImage` takes after the file. */
export type LoadImageOptions = z.input<typeof schema>;

type ImageSource = string | URL | Blob | ArrayBufferLike | ArrayBufferView;

/** How files start, as Latin-1. An SVG may have a byte-order mark, and be UTF-16. */
/* oxlint-disable no-control-regex */
const SVG = /^[\xef\xbb\xbf\xfe\xff\0\s]*<(?!!doctype html|html)/i;
const PNG_16_BITS = /^.PNG.{20}\x10/s;
const EIGHT_BITS = /^(.PNG|\xff\xd8|RIFF|GIF|BM)/;
const START_BYTES = 256;

async function fetchFile(address: string | URL): Promise<Blob> {
  const failed = (why: unknown, cause?: unknown): DrawlistError =>
    new DrawlistError(
      'file',
      `cannot fetch it (${why}); check the address, and CORS if it has another origin`,
      { place: String(address), cause },
    );
  const response = await fetch(address).catch((cause: unknown) =>
    Promise.reject(failed(cause, cause)),
  );
  if (!response.ok) throw failed(`status ${response.status}`);
  return response.blob().catch((cause: unknown) => Promise.reject(failed(cause, cause)));
}

function toBlob(source: unknown): Blob {
  const tag = tagOf(source) ?? '';
  if (tag === 'Blob' || tag === 'File') return source as Blob;
  if (!ArrayBuffer.isView(source) && !tag.endsWith('ArrayBuffer')) {
    const reason = `give a URL, a Blob or a file's bytes, got ${show(source)}`;
    throw new DrawlistError('invalid-value', reason);
  }
  checkIntact(source as ArrayBuffer);
  // A copy, because a Blob takes neither shared nor resizable memory.
  return new Blob([bytesOf(source as ArrayBuffer).slice()]);
}

function asFloats(pixels: Pixels): Pixels {
  const data = new Float32Array(pixels.data).map((value) => value / 255);
  return { ...pixels, format: 'rgba32float', data };
}

async function decode(file: Blob, asFloat: boolean, place: string): Promise<Pixels> {
  const refuse = (reason: string, cause?: unknown): never => {
    throw new DrawlistError('image', reason, { place, cause });
  };
  const start = await file.slice(0, START_BYTES).arrayBuffer();
  const signature = String.fromCharCode(...new Uint8Array(start));
  const isSvg = SVG.test(signature);
  if (isSvg && typeof Image === 'undefined')
    refuse('a worker cannot decode SVG; load it in the page, and post the pixels');
  const wanted = isSvg
    ? 'an SVG that is well-formed XML, with its xmlns and in the encoding that it declares'
    : 'a PNG, a JPEG or another format that it knows';
  const pixels = await (isSvg ? decodeSvg(file) : decodeRaster(file)).catch((cause: unknown) =>
    refuse(`the browser cannot decode it; give ${wanted}`, cause),
  );
  if (!asFloat) return pixels;

  const fix = 'save it as a PNG without Exif data, or leave the format out';
  if (PNG_16_BITS.test(signature)) {
    return decodePng16(new Uint8Array(await file.arrayBuffer())).catch((cause: Error) =>
      refuse(`cannot read its 16 bits (${cause.message}); ${fix}`, cause),
    );
  }
  if (isSvg || EIGHT_BITS.test(signature)) return asFloats(pixels);
  return refuse(`it may hold more than the 8 bits that a browser gives; ${fix}`);
}

/** Loads any image that the browser can decode, upright, with its colours and alpha as they are stored. */
export function loadImage(source: ImageSource, given?: LoadImageOptions): Promise<Pixels>;
/** Loads an image as `rgba8unorm`. This form fits `urls.map(loadImage)`. */
export function loadImage(source: ImageSource): Promise<Pixels>;
export async function loadImage(source: ImageSource, given: unknown = {}): Promise<Pixels> {
  const { format } = parse(schema, typeof given === 'number' ? {} : given, 'loadImage');
  const isAddress = typeof source === 'string' || source instanceof URL;
  const file = isAddress ? await fetchFile(source) : at('loadImage', () => toBlob(source));
  return decode(file, format === 'rgba32float', isAddress ? String(source) : 'loadImage');
}
