/** The built-in functions, but for those that take a sampler and `modf`. */
import type { NumericType } from '../types.js';
import { listOf, numericName, vectorName, type Module } from './module.js';
import { columnWise, splat, type Numeric } from './operators.js';

type Translate = (args: readonly Numeric[], result: NumericType, module: Module) => string;

const call = (name: string, args: readonly Numeric[]): string =>
  `${name}(${args.map(({ text }) => text).join(', ')})`;

/** GLSL lets some arguments be scalars beside vectors. */
function widened(write: (...args: string[]) => string): Translate {
  return (args, { rows }) => write(...args.map((arg) => splat(arg, rows)));
}

/** A helper function whose parameters are `a`, `b` and `c`. */
function defined(name: string, body: (result: NumericType) => readonly string[]): Translate {
  return (args, result, module) => {
    const parameters = args.map(({ type }, at) => `${'abc'[at]}: ${numericName(type)}`).join(', ');
    const signature = `(${parameters}) -> ${numericName(result)}`;
    return call(
      module.helper(name, signature, () => body(result)),
      args,
    );
  };
}

/** WGSL has these for vectors only. */
function forScalars(name: string, scalar: Translate): Translate {
  return (args, result, module) =>
    args[0].type.rows === 1 ? scalar(args, result, module) : call(name, args);
}

const infix =
  (operator: string): Translate =>
  ([a, b]) =>
    `(${a.text} ${operator} ${b.text})`;

const bitcast: Translate = ([a], result) => `bitcast<${numericName(result)}>(${a.text})`;

/** Compares a float's bits, without the sign, with those of infinity. */
function comparedWithInfinity(operator: string): Translate {
  return ([a], { rows }) => {
    const bits = vectorName('uint', rows);
    const magnitude = `(bitcast<${bits}>(${a.text}) & ${bits}(0x7fffffffu))`;
    return `(${magnitude} ${operator} ${bits}(0x7f800000u))`;
  };
}

/** The adjugate over the determinant. */
function inverse(type: NumericType): string[] {
  const { rows: size } = type;
  const others = (skipped: number): number[] =>
    [0, 1, 2, 3].filter((at) => at < size && at !== skipped);
  const cofactor = (column: number, row: number): string => {
    const cells = others(column).flatMap((c) => others(row).map((r) => `a[${c}][${r}]`));
    const minor =
      size === 2 ? cells[0] : `determinant(mat${size - 1}x${size - 1}f(${cells.join(', ')}))`;
    return (column + row) % 2 ? `-${minor}` : minor;
  };
  const adjugate = listOf(size * size, (at) => cofactor(at % size, Math.floor(at / size)));
  return [`return ${numericName(type)}(${adjugate}) * (1f / determinant(a));`];
}

const RENAMED: Readonly<Record<string, string>> = {
  inversesqrt: 'inverseSqrt',
  roundEven: 'round',
  dFdx: 'dpdx',
  dFdy: 'dpdy',
  packSnorm2x16: 'pack2x16snorm',
  packUnorm2x16: 'pack2x16unorm',
  packHalf2x16: 'pack2x16float',
  unpackSnorm2x16: 'unpack2x16snorm',
  unpackUnorm2x16: 'unpack2x16unorm',
  unpackHalf2x16: 'unpack2x16float',
};

function translations(): Readonly<Record<string, Translate>> {
  return {
    atan: (args) => call(args.length === 2 ? 'atan2' : 'atan', args),
    mod: defined('mod', () => ['return a - b * floor(a / b);']),
    min: widened((a, b) => `min(${a}, ${b})`),
    max: widened((a, b) => `max(${a}, ${b})`),
    step: widened((edge, x) => `step(${edge}, ${x})`),
    // WGSL's own refuse constant bounds that are reversed or equal, which shaders do use.
    clamp: widened((x, low, high) => `min(max(${x}, ${low}), ${high})`),
    smoothstep: defined('smoothstep', () => [
      'let t = saturate((c - a) / (b - a));',
      'return t * t * (3f - 2f * t);',
    ]),
    mix: (args) => call(args[2].type.scalar === 'bool' ? 'select' : 'mix', args),
    isnan: comparedWithInfinity('>'),
    isinf: comparedWithInfinity('=='),
    floatBitsToInt: bitcast,
    floatBitsToUint: bitcast,
    intBitsToFloat: bitcast,
    uintBitsToFloat: bitcast,
    dot: forScalars('dot', infix('*')),
    normalize: forScalars('normalize', (args) => call('sign', args)),
    faceforward: forScalars(
      'faceForward',
      defined('faceforward', () => ['return select(-a, a, b * c < 0f);']),
    ),
    reflect: forScalars(
      'reflect',
      defined('reflect', () => ['return a - 2f * b * a * b;']),
    ),
    refract: forScalars(
      'refract',
      ([a, b, c]) => `refract(vec2f(${a.text}, 0f), vec2f(${b.text}, 0f), ${c.text}).x`,
    ),
    matrixCompMult: ([a, b], _, module) => columnWise(module, '*', a, b),
    outerProduct: defined('outerProduct', (type) => [
      `return ${numericName(type)}(${listOf(type.columns, (at) => `a * b[${at}]`)});`,
    ]),
    inverse: defined('inverse', inverse),
    lessThan: infix('<'),
    lessThanEqual: infix('<='),
    greaterThan: infix('>'),
    greaterThanEqual: infix('>='),
    equal: infix('=='),
    notEqual: infix('!='),
    not: ([a]) => `(!${a.text})`,
  };
}

const TRANSLATED = /* @__PURE__ */ translations();

/** A function that neither table has is the same in both languages. */
export function builtin(
  module: Module,
  name: string,
  args: readonly Numeric[],
  result: NumericType,
): string {
  return TRANSLATED[name]?.(args, result, module) ?? call(RENAMED[name] ?? name, args);
}
