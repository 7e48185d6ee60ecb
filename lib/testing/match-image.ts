import pixelmatch from 'pixelmatch';
import * as z from 'zod/mini';
import type { Pixels } from '../descriptors/pixels.js';
import { at } from '../errors.js';
import type { FilePath } from '../node/files.js';
import { decodeImage, encodePng } from '../node/images.js';
import { options, parse, whole } from '../schema.js';
import {
  goldenShape,
  matchGolden,
  type Candidate,
  type GoldenResult,
  type Mismatch,
} from './golden.js';

const schema = options({
  /** How far two pixels may differ, from 0 to 1. Default: the configuration's `image.threshold`. */
  threshold: z.optional(z.number().check(z.gte(0), z.lte(1))),
  /** How many pixels may differ by more. Default: the configuration's `image.allowedPixels`. */
  allowedPixels: z.optional(whole(0)),
  ...goldenShape,
});

/** What `matchImage` takes. */
export type MatchImageOptions = z.input<typeof schema>;

const sizeOf = ({ width, height }: Pixels): string => `${width}x${height}`;

/** The picture at the bottom left of a larger, transparent one. */
function padded(image: Pixels, width: number, height: number): Uint8Array {
  const data = new Uint8Array(width * height * 4);
  const rowLength = image.width * 4;
  for (let row = 0; row < image.height; row++)
    data.set(image.data.subarray(row * rowLength, (row + 1) * rowLength), row * width * 4);
  return data;
}

function compareImages(
  golden: Pixels,
  actual: Pixels,
  threshold: number,
  allowedPixels: number,
): Mismatch | undefined {
  const width = Math.max(golden.width, actual.width);
  const height = Math.max(golden.height, actual.height);
  const data = new Uint8Array(width * height * 4);
  const [before, after] = [golden, actual].map((image) => padded(image, width, height));
  // pixelmatch would overlook what it takes for antialiasing, which is also how a thin line looks.
  const count = pixelmatch(before, after, data, width, height, { threshold, includeAA: true });
  const hasSameSize = sizeOf(golden) === sizeOf(actual);
  if (hasSameSize && count <= allowedPixels) return undefined;
  const summary = hasSameSize
    ? `${count} of ${width * height} pixels differ by more than ${threshold}, and ${allowedPixels} may`
    : `the golden picture is ${sizeOf(golden)}, but the actual one is ${sizeOf(actual)}`;
  return { summary, picture: encodePng({ width, height, format: 'rgba8unorm', data }) };
}

/**
 * Checks pixels against the golden picture `name.png`. If they differ it throws `golden-mismatch`,
 * and leaves `name.actual.png` and `name.diff.png`. Floats are compared as `writePng` saves them.
 */
export function matchImage(
  actual: Pixels,
  name: FilePath,
  given: MatchImageOptions = {},
): GoldenResult {
  const checked = parse(schema, given, 'matchImage');
  const contents = at('matchImage', () => encodePng(actual));
  const compare: Candidate['compare'] = (golden, config) => {
    const { threshold = config['image.threshold'] } = checked;
    const { allowedPixels = config['image.allowedPixels'] } = checked;
    return compareImages(decodeImage(golden), decodeImage(contents), threshold, allowedPixels);
  };
  return matchGolden(name, { extension: '.png', contents, compare }, checked);
}
