/** The formats that pack the channels of a texel into one 32-bit word, red in the lowest bits. */
import { DrawlistError } from '../errors.js';
import type { TextureFormat } from './formats.js';

interface Packing {
  /** For each channel. */
  readonly bits: readonly number[];
  /** The largest finite value of any channel. */
  readonly max: number;
  encode(value: number, bits: number): number;
  decode(code: number, bits: number): number;
}

/** An unsigned float has five bits of exponent with this bias, and the rest are its fraction. */
const EXPONENT_BITS = 5;
const BIAS = 15;
const INFINITE_EXPONENT = 31;

/** It rounds to the nearest finite value. As in OpenGL, what is negative becomes 0. */
function encodeUfloat(value: number, bits: number): number {
  const steps = 1 << (bits - EXPONENT_BITS);
  const infinity = INFINITE_EXPONENT * steps;
  if (Number.isNaN(value)) return infinity + 1;
  if (value === Infinity) return infinity;
  if (value <= 0) return 0;
  const exponent = Math.max(Math.floor(Math.log2(value)), 1 - BIAS);
  // The leading 1 of the significand carries into the exponent, and a subnormal number has none.
  const code = (exponent + BIAS - 1) * steps + Math.round((value / 2 ** exponent) * steps);
  return Math.min(code, infinity - 1);
}

function decodeUfloat(code: number, bits: number): number {
  const steps = 1 << (bits - EXPONENT_BITS);
  const exponent = Math.floor(code / steps);
  const fraction = (code % steps) / steps;
  if (exponent === INFINITE_EXPONENT) return fraction === 0 ? Infinity : NaN;
  return exponent === 0 ? fraction * 2 ** (1 - BIAS) : (1 + fraction) * 2 ** (exponent - BIAS);
}

const PACKINGS: Partial<Record<TextureFormat, Packing>> = {
  rgb10a2unorm: {
    bits: [10, 10, 10, 2],
    max: 1,
    encode: (value, bits) => Math.round(Math.min(Math.max(value, 0), 1) * ((1 << bits) - 1)),
    decode: (code, bits) => code / ((1 << bits) - 1),
  },
  rg11b10ufloat: { bits: [11, 11, 10], max: 65024, encode: encodeUfloat, decode: decodeUfloat },
};

/** Plain numbers outside the format's range are most likely bytes or packed words. */
export function checkChannelRange(format: TextureFormat, values: Float64Array): void {
  const { max } = PACKINGS[format] as Packing;
  const outside = values.find((value) => !(value >= 0 && value <= max));
  if (outside === undefined) return;
  const reason = `plain numbers for ${format} are channels from 0 to ${max}, got ${outside}; give packed texels as a Uint32Array`;
  throw new DrawlistError('invalid-value', reason);
}

export function toPacked(format: TextureFormat, values: ArrayLike<number>): Uint32Array {
  const { bits, encode } = PACKINGS[format] as Packing;
  if (values.length % bits.length !== 0) {
    const reason = `${format} takes ${bits.length} numbers for each texel, got ${values.length}; give packed texels as a Uint32Array`;
    throw new DrawlistError('invalid-value', reason);
  }
  const words = new Uint32Array(values.length / bits.length);
  for (let texel = 0, at = 0; texel < words.length; texel++) {
    for (let channel = 0, shift = 0; channel < bits.length; shift += bits[channel++]) {
      words[texel] |= encode(values[at++], bits[channel]) << shift;
    }
  }
  return words;
}

export function fromPacked(format: TextureFormat, words: ArrayLike<number>): Float32Array {
  const { bits, decode } = PACKINGS[format] as Packing;
  const values = new Float32Array(words.length * bits.length);
  for (let texel = 0, at = 0; texel < words.length; texel++) {
    for (let channel = 0, shift = 0; channel < bits.length; shift += bits[channel++]) {
      const size = bits[channel];
      values[at++] = decode((words[texel] >>> shift) & ((1 << size) - 1), size);
    }
  }
  return values;
}
