import * as z from 'zod/mini';
import type { Pixels, PixelsLike } from '../descriptors/pixels.js';
import { at } from '../errors.js';
import { upright } from '../node/codecs/orientation.js';
import { decodePng, wasPremultiplied } from '../node/codecs/png.js';
import type { FilePath } from '../node/files.js';
import { encodePng } from '../node/images.js';
import { premultiplied, toRgba8, type Rgba8 } from '../node/rgba8.js';
import { options, parse, whole } from '../schema.js';
import { differingPixels } from './compare-images.js';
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

function compareImages(
  golden: Rgba8,
  actual: Rgba8,
  threshold: number,
  allowedPixels: number,
): Mismatch | undefined {
  const { count, marks } = differingPixels(golden, actual, threshold);
  const hasSameSize = sizeOf(golden) === sizeOf(actual);
  if (hasSameSize && count <= allowedPixels) return undefined;
  const summary = hasSameSize
    ? `${count} of ${golden.width * golden.height} pixels differ by more than ${threshold}, and ${allowedPixels} may`
    : `the golden picture is ${sizeOf(golden)}, but the actual one is ${sizeOf(actual)}`;
  return { summary, picture: encodePng(marks) };
}

/**
 * Checks pixels against the golden picture `name.png`. If they differ it throws `golden-mismatch`,
 * and leaves `name.actual.png` and `name.diff.png`. Floats are clamped and rounded to 8 bits first.
 */
export function matchImage(
  actual: PixelsLike,
  name: FilePath,
  given: MatchImageOptions = {},
): GoldenResult {
  const checked = parse(schema, given, 'matchImage');
  // The numbers stay as they were drawn: dividing by a low alpha would magnify rounding, and clamp.
  const drawn = at('matchImage', () => toRgba8(actual, false));
  const contents = encodePng(drawn);
  const compare: Candidate['compare'] = (golden, config) => {
    const { threshold = config['image.threshold'] } = checked;
    const { allowedPixels = config['image.allowedPixels'] } = checked;
    const stored = upright(decodePng(golden)) as Rgba8;
    if (actual.alpha !== 'premultiplied' || !wasPremultiplied(golden)) {
      return compareImages(stored, drawn, threshold, allowedPixels);
    }
    // The file is from writePng or `drawlist render`, so the actual goes the same way and back.
    const saved = toRgba8(actual, true);
    return compareImages(premultiplied(stored), premultiplied(saved), threshold, allowedPixels);
  };
  return matchGolden(name, { extension: '.png', contents, compare }, checked);
}
