/** IEEE 754 half floats. The library for them would add 1.4 kB to every bundle, gzipped. */

/** Half floats end at 65504, and this is halfway to the next step. */
const OVERFLOW = 65520;
const INFINITY = 0x7c00;
const NAN = 0x7e00;
const SIGN = 0x8000;
/** A double of this size has no fraction, so adding it rounds to a whole number, ties to even. */
const ROUNDER = 2 ** 52;

function bitsOfSize(size: number): number {
  if (size >= OVERFLOW) return INFINITY;
  // Counted from 2^-14. Subnormal numbers have the same step as those of exponent 0.
  const exponent = Math.max(31 - Math.clz32(size * 2 ** 14), 0);
  const steps = (size * 2 ** 24) / (1 << exponent) + ROUNDER - ROUNDER;
  return (exponent << 10) + steps;
}

export function toHalfBits(values: ArrayLike<number>): Uint16Array {
  const bits = new Uint16Array(values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const sign = value < 0 || Object.is(value, -0) ? SIGN : 0;
    bits[index] = Number.isNaN(value) ? NAN : sign | bitsOfSize(Math.abs(value));
  }
  return bits;
}

function sizeOfBits(bits: number): number {
  if (bits >= INFINITY) return bits === INFINITY ? Infinity : NaN;
  const exponent = Math.max((bits >> 10) - 1, 0);
  return ((bits - (exponent << 10)) * (1 << exponent)) / 2 ** 24;
}

export function fromHalfBits(bytes: ArrayBufferView): Float32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const values = new Float32Array(bytes.byteLength / 2);
  for (let index = 0; index < values.length; index++) {
    const bits = view.getUint16(index * 2, true);
    values[index] = (bits & SIGN ? -1 : 1) * sizeOfBits(bits & ~SIGN);
  }
  return values;
}
