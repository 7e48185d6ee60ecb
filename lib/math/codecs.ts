/** Numbers as the bytes of a pixel, and back. Bytes are whole numbers from 0 to 255. */
import { DrawlistError } from '../errors.js';
import { show } from '../wording.js';
import { clamp } from './scalars.js';

/** A gl-matrix vector, an array or a typed array. */
type Bytes = { [index: number]: number };

const FLOAT24_STEPS = 2 ** 24;

function isWholeBelow(value: number, end: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < end;
}

function byteAt(bytes: Readonly<Bytes>, index: number): number {
  const byte = bytes?.[index];
  if (isWholeBelow(byte, 256)) return byte;
  const reason = `byte ${index} must be a whole number from 0 to 255, got ${show(byte)}`;
  throw new DrawlistError('out-of-range', reason);
}

function encodeUint<Out extends Bytes>(count: number, out: Out, x: number): Out {
  const end = 256 ** count;
  if (!isWholeBelow(x, end)) {
    const reason = `a uint${8 * count} must be a whole number from 0 to ${end - 1}, got ${show(x)}`;
    throw new DrawlistError('out-of-range', reason);
  }
  for (let i = 0; i < count; i++) out[i] = (x >>> (8 * i)) & 0xff;
  return out;
}

function decodeUint(count: number, bytes: Readonly<Bytes>): number {
  // Multiplied, since a shift would turn the top bit into a sign.
  let value = 0;
  for (let i = count - 1; i >= 0; i--) value = value * 256 + byteAt(bytes, i);
  return value;
}

/** Sets `out` to the three bytes of `x`, low byte first: 250285 gives 173, 209, 3. */
export function encodeUint24ToRgb8<Out extends Bytes>(out: Out, x: number): Out {
  return encodeUint(3, out, x);
}

/** The number in the first three bytes, low byte first. */
export function decodeUint24FromRgb8(bytes: Readonly<Bytes>): number {
  return decodeUint(3, bytes);
}

/** Sets `out` to the four bytes of `x`, low byte first. */
export function encodeUint32ToRgba8<Out extends Bytes>(out: Out, x: number): Out {
  return encodeUint(4, out, x);
}

/** The unsigned number in the first four bytes, low byte first. */
export function decodeUint32FromRgba8(bytes: Readonly<Bytes>): number {
  return decodeUint(4, bytes);
}

/**
 * Sets `out` to the first 24 bits after the point of `x`, high byte first. `x` is clamped to the
 * range from 0 to 1, and 1 gives 255, 255, 255.
 */
export function encodeFloat24x1ToUint8x3<Out extends Bytes>(out: Out, x: number): Out {
  if (typeof x !== 'number' || Number.isNaN(x)) {
    throw new DrawlistError('invalid-value', `a float24 must be a number, got ${show(x)}`);
  }
  const steps = clamp(Math.floor(x * FLOAT24_STEPS), 0, FLOAT24_STEPS - 1);
  out[0] = steps >>> 16;
  out[1] = (steps >>> 8) & 0xff;
  out[2] = steps & 0xff;
  return out;
}

/** The fraction in the first three bytes, high byte first: from 0 to 1 - 2^-24. */
export function decodeFloat24x1FromUint8x3(bytes: Readonly<Bytes>): number {
  return ((byteAt(bytes, 0) << 16) | (byteAt(bytes, 1) << 8) | byteAt(bytes, 2)) / FLOAT24_STEPS;
}
