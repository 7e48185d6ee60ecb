/** Compares two pictures of floats, and shows them so that a person can see how they differ. */
import { encodeNumber } from '../backends/recording/format/numbers.js';
import { storedFormatOf, type DataFormat } from '../descriptors/data-formats.js';
import { FORMATS } from '../descriptors/formats.js';
import type { FloatImage } from '../node/codecs/exr.js';
import { encodePng } from '../node/images.js';
import type { Rgba8 } from '../node/rgba8.js';
import { plural } from '../wording.js';
import { marked } from './compare-images.js';
import { distance, maskOf, sizeOf, summaryOf } from './differences.js';
import type { Mismatch } from './golden.js';

/** A number may be off by `absolute`, plus `relative` times the size of the golden one. */
export interface FloatTolerance {
  readonly absolute: number;
  readonly relative: number;
}

type Range = readonly [black: number, white: number];

/** The most numbers that are sorted to find a picture's range. */
const MAX_SAMPLED = 2 ** 16;
const GAP = 4;
const NOT_FINITE = [255, 0, 255, 255];

/** Two steps of a 16-bit format, and the rounding of some tens of operations in 24 or 32 bits. */
export function defaultTolerance(format: DataFormat): FloatTolerance {
  const { depth, component } = FORMATS[storedFormatOf(format)];
  if (format === 'depth16unorm') return { absolute: 4e-5, relative: 0 };
  if (depth) return { absolute: 1e-6, relative: 0 };
  return { absolute: 1e-6, relative: component === '16float' ? 2e-3 : 1e-5 };
}

/** The range of the colours, less the hundredth at each end, so that one highlight hides nothing. */
function rangeOf(images: readonly FloatImage[]): Range {
  const values: number[] = [];
  for (const { width, height, channels, data } of images) {
    const step = Math.ceil(data.length / MAX_SAMPLED);
    for (let pixel = 0; pixel < width * height; pixel += step) {
      const colors = data.subarray(pixel * channels, pixel * channels + Math.min(channels, 3));
      values.push(...colors.filter(Number.isFinite));
    }
  }
  // Each value counts once, or the background would crowd out a small object.
  const sorted = Float32Array.from(new Set(values)).sort();
  const [least = 0] = sorted;
  if (sorted.length < 2) return [Math.min(0, least), Math.max(1, least)];
  const skipped = Math.floor(sorted.length / 100);
  return [sorted[skipped], sorted[sorted.length - 1 - skipped]];
}

/** Opaque, with one channel as grey. */
function visible({ width, height, channels, data }: FloatImage, [black, white]: Range): Rgba8 {
  const bytes = new Uint8ClampedArray(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    bytes[pixel * 4 + 3] = 255;
    for (let color = 0; color < (channels === 2 ? 2 : 3); color++) {
      const value = data[pixel * channels + (channels === 1 ? 0 : color)];
      if (!Number.isFinite(value)) {
        bytes.set(NOT_FINITE, pixel * 4);
        break;
      }
      bytes[pixel * 4 + color] = (255 * (value - black)) / (white - black);
    }
  }
  return { width, height, format: 'rgba8unorm', data: new Uint8Array(bytes.buffer) };
}

function sideBySide(panels: readonly Rgba8[]): Rgba8 {
  const width = panels.reduce((sum, panel) => sum + panel.width + GAP, -GAP);
  const height = Math.max(...panels.map((panel) => panel.height));
  const data = new Uint8Array(width * height * 4);
  let left = 0;
  for (const panel of panels) {
    const rowLength = panel.width * 4;
    for (let y = 0; y < panel.height; y++) {
      data.set(panel.data.subarray(y * rowLength, (y + 1) * rowLength), (y * width + left) * 4);
    }
    left += panel.width + GAP;
  }
  return { width, height, format: 'rgba8unorm', data };
}

function mismatchOf(summary: string, images: readonly FloatImage[], mask?: Uint8Array): Mismatch {
  const range = rangeOf(images);
  const panels = images.map((image) => visible(image, range));
  if (mask) panels.push(marked(panels[0], mask));
  const [black, white] = range.map(encodeNumber);
  const key = `the difference picture shows golden, then actual, with ${black} as black and ${white} as white`;
  return { summary: `${summary}\n  ${key}`, picture: encodePng(sideBySide(panels)) };
}

const shapeOf = (image: FloatImage): string =>
  `${sizeOf(image)} with ${plural(image.channels, 'channel')}`;

export function compareFloats(
  golden: FloatImage,
  actual: FloatImage,
  { absolute, relative }: FloatTolerance,
  allowedPixels: number,
): Mismatch | undefined {
  if (shapeOf(golden) !== shapeOf(actual)) {
    const summary = `the golden picture is ${shapeOf(golden)}, but the actual one is ${shapeOf(actual)}`;
    return mismatchOf(summary, [golden, actual]);
  }
  const mask = maskOf(golden, actual, (expected, found) => {
    const apart = distance(expected, found);
    return apart === Infinity || apart > absolute + relative * Math.abs(expected);
  });
  const tolerance = relative > 0 ? `${absolute} plus ${relative} of their value` : `${absolute}`;
  const summary = summaryOf(golden, actual, mask, { tolerance, allowedPixels });
  return summary === undefined ? undefined : mismatchOf(summary, [golden, actual], mask);
}
