/** Works out built-in functions on constants (GLSL ES 3.00, chapter 8). */
import type { Constant } from '../tree.js';
import type { NumericType } from '../types.js';
import { componentOf, dot, matrixOf, times, toScalar, type Value } from './fold.js';

type PerComponent = (...args: number[]) => number | boolean;
type Whole = (args: Constant[], type: NumericType) => Constant;

const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);
const length = (v: Constant): number => Math.hypot(...v);
const scale = (v: Constant, factor: number): Constant => v.map((x) => x * factor);
const minus = (a: Constant, b: Constant): Constant => a.map((x, index) => x - b[index]);
const floatToBits = (x: number): number => new Uint32Array(Float32Array.of(x).buffer)[0];
const bitsToFloat = (x: number): number => new Float32Array(Uint32Array.of(x).buffer)[0];

function roundEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

function toHalf(x: number): number {
  if (Number.isNaN(x)) return 0x7e00;
  const size = Math.abs(x);
  const exponent = clamp(Math.floor(Math.log2(size)), -14, 16);
  const bits = (exponent + 14) * 1024 + roundEven(size * 2 ** (10 - exponent));
  return ((floatToBits(x) >>> 16) & 0x8000) | Math.min(bits, 0x7c00);
}

function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = (exponent ? fraction + 1024 : fraction * 2) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction ? NaN : Infinity;
  return bits & 0x8000 ? -size : size;
}

/** The determinant of what is left of a square matrix without one column and one row, signed. */
function cofactor(matrix: Constant, column: number, row: number): number {
  const size = Math.sqrt(matrix.length);
  const rest = matrix.filter((_, i) => Math.floor(i / size) !== column && i % size !== row);
  return ((column + row) % 2 ? -1 : 1) * determinant(rest);
}

function determinant(matrix: Constant): number {
  if (matrix.length === 1) return matrix[0];
  const cofactors = times(Math.sqrt(matrix.length), (row) => cofactor(matrix, 0, row));
  return dot(cofactors, matrix);
}

function pack(encode: (x: number) => number): Whole {
  return ([[low, high]]) => [(encode(low) & 0xffff) | (encode(high) << 16)];
}

function unpack(decode: (bits: number) => number): Whole {
  return ([[bits]]) => [decode(bits & 0xffff), decode(bits >>> 16)];
}

/** A function that is in neither table is the one of that name in `Math`. */
const PER_COMPONENT: Readonly<Record<string, PerComponent>> = {
  radians: (x) => (x * Math.PI) / 180,
  degrees: (x) => (x * 180) / Math.PI,
  atan: (y, x) => (x === undefined ? Math.atan(y) : Math.atan2(y, x)),
  exp2: (x) => 2 ** x,
  inversesqrt: (x) => 1 / Math.sqrt(x),
  round: roundEven,
  roundEven,
  fract: (x) => x - Math.floor(x),
  mod: (x, y) => x - y * Math.floor(Math.fround(x / y)),
  clamp,
  mix: (x, y, a) => (a === 0 ? x : a === 1 ? y : x * (1 - a) + y * a),
  step: (edge, x) => x >= edge,
  smoothstep: (low, high, x) => {
    const t = clamp((x - low) / (high - low), 0, 1);
    return t * t * (3 - 2 * t);
  },
  isnan: Number.isNaN,
  isinf: (x) => Math.abs(x) === Infinity,
  floatBitsToInt: floatToBits,
  floatBitsToUint: floatToBits,
  intBitsToFloat: bitsToFloat,
  uintBitsToFloat: bitsToFloat,
  matrixCompMult: (a, b) => a * b,
  lessThan: (a, b) => a < b,
  lessThanEqual: (a, b) => a <= b,
  greaterThan: (a, b) => a > b,
  greaterThanEqual: (a, b) => a >= b,
  equal: (a, b) => a === b,
  notEqual: (a, b) => a !== b,
  not: (x) => !x,
  dFdx: () => 0,
  dFdy: () => 0,
  fwidth: () => 0,
};

const WHOLE: Readonly<Record<string, Whole>> = {
  length: ([v]) => [length(v)],
  distance: ([a, b]) => [length(minus(a, b))],
  dot: ([a, b]) => [dot(a, b)],
  cross: ([a, b]) =>
    times(3, (i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]),
  normalize: ([v]) => scale(v, 1 / length(v)),
  faceforward: ([n, i, reference]) => scale(n, dot(reference, i) < 0 ? 1 : -1),
  reflect: ([i, n]) => minus(i, scale(n, 2 * dot(n, i))),
  refract: ([i, n, [eta]]) => {
    const k = 1 - eta * eta * (1 - dot(n, i) ** 2);
    return k < 0 ? i.map(() => 0) : minus(scale(i, eta), scale(n, eta * dot(n, i) + Math.sqrt(k)));
  },
  outerProduct: ([a, b], type) => matrixOf(type, (column, row) => a[row] * b[column]),
  transpose: ([m], type) => matrixOf(type, (column, row) => m[row * type.columns + column]),
  determinant: ([m]) => [determinant(m)],
  inverse: ([m], type) =>
    matrixOf(type, (column, row) => cofactor(m, row, column) / determinant(m)),
  any: ([v]) => [Number(v.includes(1))],
  all: ([v]) => [Number(!v.includes(0))],
  packSnorm2x16: /* @__PURE__ */ pack((x) => roundEven(clamp(x, -1, 1) * 32767)),
  packUnorm2x16: /* @__PURE__ */ pack((x) => roundEven(clamp(x, 0, 1) * 65535)),
  packHalf2x16: /* @__PURE__ */ pack(toHalf),
  unpackSnorm2x16: /* @__PURE__ */ unpack((bits) => Math.max(((bits << 16) >> 16) / 32767, -1)),
  unpackUnorm2x16: /* @__PURE__ */ unpack((bits) => bits / 65535),
  unpackHalf2x16: /* @__PURE__ */ unpack(fromHalf),
};

/** The result of a built-in function that takes no sampler and writes to no argument. */
export function foldBuiltin(name: string, args: readonly Value[], type: NumericType): Constant {
  const constants = args.map(({ constant }) => constant);
  const each = PER_COMPONENT[name] ?? (Math[name as keyof Math] as PerComponent);
  const result =
    WHOLE[name]?.(constants, type) ??
    times(type.rows * type.columns, (i) => each(...constants.map((v) => componentOf(v, i))));
  return result.map((value) => toScalar(type.scalar, Number(value)));
}
