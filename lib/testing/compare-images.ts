/** Compares two 8-bit pictures, and shows where they differ. */
import pixelmatch from 'pixelmatch';
import { encodePng } from '../node/images.js';
import type { Rgba8 } from '../node/rgba8.js';
import { plural } from '../wording.js';
import { maskOf, sizeOf, summaryOf, type Samples } from './differences.js';
import type { Mismatch } from './golden.js';

/** With `levels`, that is the measure and `threshold` plays no part. */
export interface ByteTolerance {
  readonly levels?: number;
  readonly threshold: number;
  readonly allowedPixels: number;
}

const MARK = [255, 0, 0, 255];

/** The picture at the bottom left of a larger, transparent one. */
function padded(image: Rgba8, width: number, height: number): Samples & { data: Uint8Array } {
  const data = new Uint8Array(width * height * 4);
  const rowLength = image.width * 4;
  for (let row = 0; row < image.height; row++)
    data.set(image.data.subarray(row * rowLength, (row + 1) * rowLength), row * width * 4);
  return { width, height, channels: 4, data };
}

function opaque(data: Uint8Array): Uint8Array {
  const copy = data.slice();
  for (let alpha = 3; alpha < copy.length; alpha += 4) copy[alpha] = 255;
  return copy;
}

/**
 * pixelmatch compares pixels as they look on a background, where a low alpha hides any colour and a
 * colour like the background hides any alpha. So colour and alpha are also compared each alone.
 */
function perceivedMask(
  before: Uint8Array,
  after: Uint8Array,
  { width, height }: Samples,
  threshold: number,
): Uint8Array {
  const marks = new Uint8Array(before.length);
  // pixelmatch would overlook what it takes for antialiasing, which is also how a thin line looks.
  const settings = { threshold, includeAA: true, diffMask: true };
  pixelmatch(before, after, marks, width, height, settings);
  pixelmatch(opaque(before), opaque(after), marks, width, height, settings);
  return new Uint8Array(width * height).map((_, pixel) => {
    const alpha = pixel * 4 + 3;
    return Number(marks[alpha] > 0 || Math.abs(before[alpha] - after[alpha]) > threshold * 255);
  });
}

/** A pale grey copy of an RGBA picture, with the pixels of `mask` in red. */
export function marked(
  { width, height, data: source }: Pick<Rgba8, 'width' | 'height' | 'data'>,
  mask: Uint8Array,
): Rgba8 {
  const data = new Uint8Array(source.length);
  pixelmatch(source, source, data, width, height);
  for (let pixel = 0; pixel < mask.length; pixel++) if (mask[pixel]) data.set(MARK, pixel * 4);
  return { width, height, format: 'rgba8unorm', data };
}

export function compareImages(
  golden: Rgba8,
  actual: Rgba8,
  { levels, threshold, allowedPixels }: ByteTolerance,
): Mismatch | undefined {
  const width = Math.max(golden.width, actual.width);
  const height = Math.max(golden.height, actual.height);
  const [before, after] = [golden, actual].map((image) => padded(image, width, height));
  const mask =
    levels === undefined
      ? perceivedMask(before.data, after.data, before, threshold)
      : maskOf(before, after, (one, other) => Math.abs(one - other) > levels);
  const tolerance = levels === undefined ? `${threshold}` : `${plural(levels, 'level')} in 255`;
  const summary =
    sizeOf(golden) === sizeOf(actual)
      ? summaryOf(before, after, mask, { tolerance, allowedPixels })
      : `the golden picture is ${sizeOf(golden)}, but the actual one is ${sizeOf(actual)}`;
  return summary === undefined ? undefined : { summary, picture: encodePng(marked(before, mask)) };
}
