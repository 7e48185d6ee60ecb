/** Numbers as a trace holds them: short, exact as 32-bit floats, and all expressible in JSON. */

/** The numbers that JSON lacks, or that tools which rewrite JSON lose. */
export const NUMBER_WORDS = ['NaN', 'Infinity', '-Infinity', '-0'] as const;

export type TraceNumber = number | (typeof NUMBER_WORDS)[number];

const SMALLEST_NORMAL = 2 ** -126;

export function isTraceNumber(value: unknown): value is TraceNumber {
  return Number.isFinite(value) || NUMBER_WORDS.includes(value as never);
}

function shortest(float: number): number {
  const size = Math.abs(float);
  // The floats below a power of two lie closer than those above, so its range is off centre.
  const isPowerOfTwo = 2 ** Math.round(Math.log2(size)) === size;
  // A normal float keeps any 6 digits, so 6 also finds what is shorter, with zeros at its end.
  for (let digits = size < SMALLEST_NORMAL ? 1 : 6; digits < 9; digits++) {
    const nearest = Number(float.toPrecision(digits));
    if (Math.fround(nearest) === float) return nearest;
    if (!isPowerOfTwo) continue;
    const above = Number((float * (1 + 2 ** -26)).toPrecision(digits));
    if (Math.fround(above) === float) return above;
  }
  return Number(float.toPrecision(9));
}

/** A 32-bit integer as it is, and any other number with the fewest digits that give the same float32. */
export function encodeNumber(value: number): TraceNumber {
  const isInteger = Number.isInteger(value) && Math.abs(value) <= 2 ** 32;
  const stored = isInteger ? value : Math.fround(value);
  if (Object.is(stored, -0)) return '-0';
  if (!Number.isFinite(stored)) return String(stored) as TraceNumber;
  return isInteger ? value : shortest(stored);
}

/** For a setting that must stay finite, even if it is too large for a float32. */
export function encodeFinite(value: number): TraceNumber {
  return Number.isFinite(Math.fround(value)) ? encodeNumber(value) : value;
}
