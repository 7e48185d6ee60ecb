/** Constants, as the front end has folded them. WGSL never gets to fold, and so to refuse, one. */
import type { Constant, Variable } from '../tree.js';
import type { Scalar, ShaderType } from '../types.js';
import { listOf, type Module } from './module.js';

const INT_MIN = -(2 ** 31);

/** WGSL has no literal for these, and a constant expression that gives one is an error. */
function nonFinite(module: Module, value: number): string {
  const bits = Number.isNaN(value) ? '0x7fc00000u' : value > 0 ? '0x7f800000u' : '0xff800000u';
  const name = module.helper('fromBits', '(bits: u32) -> f32', () => [
    'return bitcast<f32>(bits);',
  ]);
  return `${name}(${bits})`;
}

function floatDigits(magnitude: number): string {
  if (Number.isInteger(magnitude)) return String(magnitude);
  const short = Number(magnitude.toPrecision(7));
  return Math.fround(short) === magnitude ? String(short) : magnitude.toPrecision(9);
}

export function scalarLiteral(module: Module, scalar: Scalar, value: number): string {
  switch (scalar) {
    case 'bool':
      return value ? 'true' : 'false';
    case 'uint':
      return `${value >>> 0}u`;
    case 'int':
      if ((value | 0) === INT_MIN) return `i32(${INT_MIN})`;
      return (value | 0) < 0 ? `(${value | 0}i)` : `${value | 0}i`;
    default: {
      if (!Number.isFinite(value)) return nonFinite(module, value);
      const digits = floatDigits(Math.abs(value));
      return value < 0 || Object.is(value, -0) ? `(-${digits}f)` : `${digits}f`;
    }
  }
}

export function literal(module: Module, whole: ShaderType, words: Constant): string {
  let next = 0;
  const part = (type: ShaderType): string => {
    if (type.kind === 'array') {
      return `${module.type(type)}(${listOf(type.length, () => part(type.element))})`;
    }
    if (type.kind === 'struct') {
      return `${module.type(type)}(${type.fields.map((field) => part(field.type)).join(', ')})`;
    }
    if (type.kind !== 'numeric') return '0i';
    const count = type.rows * type.columns;
    const list = listOf(count, () => scalarLiteral(module, type.scalar, words[next++]));
    return count === 1 ? list : `${module.type(type)}(${list})`;
  };
  return part(whole);
}

/** A `const` array or struct is written once, however often it is used. */
export function namedConstant(module: Module, variable: Variable, words: Constant): string {
  const { name, type } = variable;
  if (type.kind === 'numeric') return literal(module, type, words);
  if (!module.has(variable) && !words.every(Number.isFinite)) return literal(module, type, words);
  return module.once(variable, name, (own) => [`const ${own} = ${literal(module, type, words)};`]);
}
