/** Numbers as a trace holds them: short, exact as 32-bit floats, and all expressible in JSON. */

/** The numbers that JSON lacks, or that tools which rewrite JSON lose. */
export const NUMBER_WORDS = ['NaN', 'Infinity', '-Infinity', '-0'] as const;

export type TraceNumber = number | (typeof NUMBER_WORDS)[number];

const SMALLEST_NORMAL = 2 ** -126;

export function isTraceNumber(value: unknown): value is TraceNumber {
  return Number.isFinite(value) || NUMBER_WORDS.includes(value as never);
}

/** A 32-bit float times any of these is exact as a double. */
const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

/** Nine digits fit a small integer, and JavaScript writes no exponent for a size in this range. */
const [MIN_SHORT, MAX_SHORT] = [1e-3, 1e9];

/**
 * How many digits JavaScript writes after the point of a size, or -1 unless it is a short decimal.
 * Most numbers of a trace are, and they are much quicker to write with this than by the general search.
 */
export function decimalsOf(size: number): number {
  if (!(size < MAX_SHORT)) return -1;
  if (size === Math.floor(size)) return 0;
  if (size < MIN_SHORT) return -1;
  let decimals = 0;
  while (size * POWERS_OF_TEN[decimals + 1] < MAX_SHORT) decimals++;
  let digits = digitsOf(size, decimals);
  if (digits / POWERS_OF_TEN[decimals] !== size) return -1;
  for (; digits % 10 === 0; decimals--) digits = (digits / 10) | 0;
  return decimals;
}

/** The digits of a short decimal as an integer: 125 for 1.25. */
export function digitsOf(size: number, decimals: number): number {
  return Math.round(size * POWERS_OF_TEN[decimals]) | 0;
}

/** The fewest decimals, with six digits at least, that give back the size of a float that `isUsual`. */
export function decimalsOfUsual(size: number): number {
  let decimals = 0;
  while (size * POWERS_OF_TEN[decimals] < 1e5) decimals++;
  // Nine digits always do.
  while (Math.fround(digitsOf(size, decimals) / POWERS_OF_TEN[decimals]) !== size) decimals++;
  return decimals;
}

/** What `shortestOfAny` gives, with no text on the way, for a float that `isUsual`. */
function shortestOfUsual(float: number): number {
  const size = Math.abs(float);
  const decimals = decimalsOfUsual(size);
  const nearest = digitsOf(size, decimals) / POWERS_OF_TEN[decimals];
  return float < 0 ? -nearest : nearest;
}

export function isUsual(float: number): boolean {
  return Math.abs(float) >= 1e-4 && Math.abs(float) < 1e6;
}

function shortestOfAny(float: number): number {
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
  if (isInteger) return value;
  return isUsual(stored) ? shortestOfUsual(stored) : shortestOfAny(stored);
}

/** Most of a matrix often is. V8 would box the value for `Object.is(value, 0)`. */
export function isZeroOrOne(value: number): boolean {
  return value === 1 || (value === 0 && !Object.is(value, -0));
}

/** `encodeNumber` for each, in place. A usual float takes a way on which V8 need not box it. */
export function encodeNumbers(numbers: TraceNumber[]): TraceNumber[] {
  for (let at = 0; at < numbers.length; at++) {
    const value = numbers[at] as number;
    if (isZeroOrOne(value)) continue;
    if (isUsual(Math.fround(value))) numbers[at] = shortestOfUsual(Math.fround(value));
    else numbers[at] = encodeNumber(value);
  }
  return numbers;
}

/** For a setting that must stay finite, even if it is too large for a float32. */
export function encodeFinite(value: number): TraceNumber {
  return Number.isFinite(Math.fround(value)) ? encodeNumber(value) : value;
}
