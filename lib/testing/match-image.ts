import { existsSync } from 'node:fs';
import { types } from 'node:util';
import * as z from 'zod/mini';
import { channelsOf } from '../descriptors/data-formats.js';
import type { PixelsLike } from '../descriptors/pixels.js';
import { at, DrawlistError } from '../errors.js';
import { decodeExr, encodeExr } from '../node/codecs/exr.js';
import { upright } from '../node/codecs/orientation.js';
import { decodePng, wasPremultiplied } from '../node/codecs/png.js';
import { toPath, type FilePath } from '../node/files.js';
import { encodePng } from '../node/images.js';
import { premultiplied, samplesOf, toRgba8, type Rgba8 } from '../node/rgba8.js';
import { options, parse, whole } from '../schema.js';
import { compareFloats, defaultTolerance } from './compare-floats.js';
import { compareImages } from './compare-images.js';
import {
  goldenPath,
  goldenShape,
  matchGolden,
  type Candidate,
  type GoldenResult,
} from './golden.js';

const notNegative = z.optional(z.number().check(z.gte(0)));

const schema = options({
  /** How far two pixels may differ to the eye, from 0 to 1. Default: the configuration's `image.threshold`. */
  threshold: z.optional(z.number().check(z.gte(0), z.lte(1))),
  /** In place of `threshold`: by how many levels in 255 any channel may differ, alpha included. */
  levels: z.optional(whole(0, 255)),
  /** For an EXR file: how far any number may differ. The default suits the format. */
  absoluteTolerance: notNegative,
  /** For an EXR file: how much further, as a share of the golden number. The default suits the format. */
  relativeTolerance: notNegative,
  /** How many pixels may differ by more. Default: the configuration's `image.allowedPixels`. */
  allowedPixels: z.optional(whole(0)),
  ...goldenShape,
});

/** What `matchImage` takes. */
export type MatchImageOptions = z.input<typeof schema>;

/** How far a channel may differ under `toMatchImage`. Drivers round blending and filtering differently. */
const STRICT_LEVELS = 3;

const hasFloatTolerance = (given: MatchImageOptions): boolean =>
  (given.absoluteTolerance ?? given.relativeTolerance) !== undefined;
const hasByteTolerance = (given: MatchImageOptions): boolean =>
  (given.levels ?? given.threshold) !== undefined;
const holdsFloats = (pixels: PixelsLike): boolean => types.isFloat32Array(samplesOf(pixels));

function asPng(actual: PixelsLike, given: MatchImageOptions): Candidate {
  if (hasFloatTolerance(given)) {
    const reason =
      'absoluteTolerance and relativeTolerance need float or depth pixels, and a name that ends in ".exr"; for a PNG file use levels';
    throw new DrawlistError('invalid-value', reason);
  }
  if (given.levels !== undefined && given.threshold !== undefined) {
    throw new DrawlistError('invalid-value', 'levels and threshold are two measures; give one');
  }
  // The numbers stay as they were drawn: dividing by a low alpha would magnify rounding, and clamp.
  const drawn = toRgba8(actual, false);
  const compare: Candidate['compare'] = (golden, config) => {
    const { threshold = config['image.threshold'], levels } = given;
    const { allowedPixels = config['image.allowedPixels'] } = given;
    const tolerance = { threshold, levels, allowedPixels };
    const stored = upright(decodePng(golden)) as Rgba8;
    if (actual.alpha !== 'premultiplied' || !wasPremultiplied(golden)) {
      return compareImages(stored, drawn, tolerance);
    }
    // The file is from writePng or `drawlist render`, so the actual goes the same way and back.
    const saved = toRgba8(actual, true);
    return compareImages(premultiplied(stored), premultiplied(saved), tolerance);
  };
  return { extension: '.png', contents: () => encodePng(drawn), compare };
}

function asExr(actual: PixelsLike, given: MatchImageOptions): Candidate {
  if (hasByteTolerance(given)) {
    const reason =
      'levels and threshold are for PNG files; for an EXR file use absoluteTolerance and relativeTolerance';
    throw new DrawlistError('invalid-value', reason);
  }
  const { width, height, format } = actual;
  const data = samplesOf(actual) as Float32Array;
  const drawn = { width, height, channels: channelsOf(format), data };
  const defaults = defaultTolerance(format);
  const absolute = given.absoluteTolerance ?? defaults.absolute;
  const relative = given.relativeTolerance ?? defaults.relative;
  const compare: Candidate['compare'] = (golden, config) => {
    const { allowedPixels = config['image.allowedPixels'] } = given;
    return compareFloats(decodeExr(golden), drawn, { absolute, relative }, allowedPixels);
  };
  return { extension: '.exr', contents: () => encodeExr(drawn), compare };
}

/**
 * Checks pixels against the golden picture `name.png`. If they differ it throws `golden-mismatch`,
 * and leaves `name.actual.png` and `name.diff.png`. Floats and depth are kept whole under a name
 * that ends in `.exr`, and are otherwise clamped and rounded to 8 bits.
 */
export function matchImage(
  actual: PixelsLike,
  name: FilePath,
  given: MatchImageOptions = {},
): GoldenResult {
  const checked = parse(schema, given, 'matchImage');
  // Version 0.1 stored the name `sky.exr` as sky.exr.png, and such a file still counts.
  const isExr =
    at('matchImage', () => holdsFloats(actual)) &&
    toPath(name).endsWith('.exr') &&
    !existsSync(goldenPath(name, '.png', checked));
  const candidate = at('matchImage', () => (isExr ? asExr : asPng)(actual, checked));
  return matchGolden(name, candidate, checked);
}

/** `matchImage` with the defaults of `toMatchImage`: floats go to an EXR file, and bytes are held to a few levels. */
export function matchImageStrictly(
  actual: PixelsLike,
  name: FilePath,
  given: MatchImageOptions,
): GoldenResult {
  const checked = parse(schema, given, 'toMatchImage');
  const isStored = (extension: string): boolean => existsSync(goldenPath(name, extension, checked));
  const mayBeExr =
    at('toMatchImage', () => holdsFloats(actual)) &&
    !toPath(name).endsWith('.png') &&
    !hasByteTolerance(checked);
  // An 8-bit golden of floats stays in use, unless the test asks for floats.
  const isExr = mayBeExr && (hasFloatTolerance(checked) || isStored('.exr') || !isStored('.png'));
  const levels = hasByteTolerance(checked) ? checked.levels : STRICT_LEVELS;
  const candidate = at('toMatchImage', () =>
    isExr ? asExr(actual, checked) : asPng(actual, { ...checked, levels }),
  );
  return matchGolden(name, candidate, checked);
}
