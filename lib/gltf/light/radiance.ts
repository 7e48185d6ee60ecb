/** Reads Radiance's picture format (.hdr), whose pixels are three bytes and a shared exponent. */
import { DrawlistError } from '../../index.js';
import { shown } from '../checks.js';
import type { Picture } from '../resample.js';

const MAX_PIXELS = 2 ** 25;
const MAX_HEADER_BYTES = 2 ** 16;
const RESOLUTION = /\n\r?\n([+-])Y +(\d+) +([+-])X +(\d+) *\r?\n/;
/** A byte above this starts a run. */
const LONGEST_LITERAL = 128;
/** The exponent of a mantissa that counts in steps of 1. */
export const EXPONENT_BIAS = 136;

interface Header {
  readonly width: number;
  readonly height: number;
  /** The byte at which the pixels start. */
  readonly start: number;
  readonly isTopFirst: boolean;
  readonly isRightFirst: boolean;
}

function damaged(fault: string): DrawlistError {
  return new DrawlistError('image', `the .hdr file is damaged (${fault}); get or export it again`);
}

function readHeader(bytes: Uint8Array): Header {
  const text = new TextDecoder('latin1').decode(bytes.subarray(0, MAX_HEADER_BYTES));
  if (!text.startsWith('#?')) {
    const found = text === '' ? 'it is empty' : `it starts with ${shown(text.slice(0, 16))}`;
    throw new DrawlistError(
      'image',
      `it is not a Radiance .hdr file (${found}); convert it to one`,
    );
  }
  const match = RESOLUTION.exec(text);
  if (!match) throw damaged('its header has no size like "-Y 512 +X 1024"');
  const [, format = '32-bit_rle_rgbe'] = /^FORMAT=\s*(\S+)/m.exec(text.slice(0, match.index)) ?? [];
  if (format !== '32-bit_rle_rgbe') {
    throw new DrawlistError('image', `its format is ${shown(format)}; save it as RGBE`);
  }
  const [height, width] = [Number(match[2]), Number(match[4])];
  if (width * height === 0) throw damaged(`its size is ${width}x${height}`);
  if (width * height > MAX_PIXELS) {
    const reason = `it is ${width}x${height}, and the limit is ${MAX_PIXELS} pixels; scale it down`;
    throw new DrawlistError('limit', reason);
  }
  const start = match.index + match[0].length;
  return { width, height, start, isTopFirst: match[1] === '-', isRightFirst: match[3] === '-' };
}

/** Each channel by itself, as runs and literal bytes. */
function readChannelRuns(row: Uint8Array, next: () => number): void {
  for (let channel = 0; channel < 4; channel++) {
    for (let at = channel; at < row.length;) {
      const code = next();
      const count = code > LONGEST_LITERAL ? code - LONGEST_LITERAL : code;
      const end = at + 4 * count;
      if (count === 0 || end - channel > row.length) throw damaged('a run does not fit its row');
      const repeated = code > LONGEST_LITERAL ? next() : undefined;
      for (; at < end; at += 4) row[at] = repeated ?? next();
    }
  }
}

/** Whole pixels, of which 1, 1, 1, n repeats the one before. */
function readPixelRuns(row: Uint8Array, next: () => number): void {
  for (let at = 0, scale = 1; at < row.length;) {
    for (let channel = 0; channel < 4; channel++) row[at + channel] = next();
    if (at === 0 || row[at] !== 1 || row[at + 1] !== 1 || row[at + 2] !== 1) {
      [at, scale] = [at + 4, 1];
      continue;
    }
    const end = at + 4 * scale * row[at + 3];
    if (!(end <= row.length)) throw damaged('a run does not fit its row');
    for (; at < end; at++) row[at] = row[at - 4];
    scale *= 256;
  }
}

/** Gives linear RGBA, bottom row first. */
export function decodeRadiance(bytes: Uint8Array): Picture<Float32Array> {
  const { width, height, start, isTopFirst, isRightFirst } = readHeader(bytes);
  const data = new Float32Array(width * height * 4);
  const row = new Uint8Array(width * 4);
  const steps = Array.from(
    { length: 256 },
    (_, exponent) => exponent && 2 ** (exponent - EXPONENT_BIAS),
  );
  let at = start;
  const next = (): number => {
    if (at >= bytes.length) throw damaged('it is cut off');
    return bytes[at++];
  };
  for (let line = 0; line < height; line++) {
    const hasMark = bytes[at] === 2 && bytes[at + 1] === 2 && bytes[at + 2] < 128;
    if (hasMark && bytes[at + 2] * 256 + bytes[at + 3] === width) {
      at += 4;
      readChannelRuns(row, next);
    } else {
      readPixelRuns(row, next);
    }
    const rowStart = (isTopFirst ? height - 1 - line : line) * width;
    for (let x = 0; x < width; x++) {
      const to = 4 * (rowStart + (isRightFirst ? width - 1 - x : x));
      for (let channel = 0; channel < 3; channel++) {
        data[to + channel] = row[4 * x + channel] * steps[row[4 * x + 3]];
      }
    }
  }
  return { width, height, data };
}
