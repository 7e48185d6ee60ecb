/** Operators over operands that are already evaluated. */
import type { BinaryOperator, Constant } from '../tree.js';
import { numeric, type NumericType, type ShaderType } from '../types.js';
import { fieldName, listOf, numericName, vectorName, type Module } from './module.js';
import type { Writer } from './writer.js';

/** A text that only reads, and needs no parentheses around it. */
export interface Operand<Type = ShaderType> {
  readonly text: string;
  readonly type: Type;
  /** Set only where the text is a literal. */
  readonly constant?: Constant;
}

export type Numeric = Operand<NumericType>;

/** A scalar as a vector of `rows`. A vector stays as it is. */
export function splat({ text, type }: Numeric, rows: number): string {
  return type.rows === rows ? text : `${vectorName(type.scalar, rows)}(${text})`;
}

function equal(module: Module, type: ShaderType, a: string, b: string): string {
  if (type.kind === 'numeric' && type.columns === 1) {
    return type.rows === 1 ? `(${a} == ${b})` : `all(${a} == ${b})`;
  }
  const name = module.type(type);
  const helper = module.helper('equal', `(a: ${name}, b: ${name}) -> bool`, () => {
    const check = (part: ShaderType, access: string): string =>
      `if !${equal(module, part, `a${access}`, `b${access}`)} { return false; }`;
    if (type.kind === 'struct') {
      const checks = type.fields.map((field) =>
        check(field.type, `.${fieldName(type, field.name)}`),
      );
      return [...checks, 'return true;'];
    }
    const { rows, columns } = type as NumericType;
    const [count, part] =
      type.kind === 'array' ? [type.length, type.element] : [columns, numeric('float', rows)];
    return [`for (var i = 0; i < ${count}; i++) {`, check(part, '[i]'), '}', 'return true;'];
  });
  return `${helper}(${a}, ${b})`;
}

const COLUMN_WISE: Partial<Record<BinaryOperator, string>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
};

/** Applies an operator to each component of a matrix. Either operand may be a scalar. */
export function columnWise(
  module: Module,
  operator: BinaryOperator,
  a: Numeric,
  b: Numeric,
): string {
  const type = a.type.columns > 1 ? a.type : b.type;
  const result = numericName(type);
  const signature = `(a: ${numericName(a.type)}, b: ${numericName(b.type)}) -> ${result}`;
  const helper = module.helper(COLUMN_WISE[operator] as string, signature, () => {
    const column = (name: string, operand: Numeric, at: number): string =>
      operand.type.columns > 1 ? `${name}[${at}]` : name;
    const columns = listOf(
      type.columns,
      (at) => `${column('a', a, at)} ${operator} ${column('b', b, at)}`,
    );
    return [`return ${result}(${columns});`];
  });
  return `${helper}(${a.text}, ${b.text})`;
}

/** A shift counts modulo 32, as WGSL does at run time; it refuses larger constants. */
function shiftCount({ text, type, constant }: Numeric, rows: number): string {
  const unsigned = vectorName('uint', rows);
  if (constant) return `${unsigned}(${constant.map((count) => `${count & 31}u`).join(', ')})`;
  return splat(
    { text: `${vectorName('uint', type.rows)}(${text})`, type: numeric('uint', type.rows) },
    rows,
  );
}

/** Every binary operator but `&&` and `||`. */
export function binary(
  out: Writer,
  operator: BinaryOperator,
  left: Operand,
  right: Operand,
): string {
  if (operator === '==') return equal(out.module, left.type, left.text, right.text);
  if (operator === '!=') return `(!${equal(out.module, left.type, left.text, right.text)})`;
  const a = left as Numeric;
  const b = right as Numeric;
  const rows = Math.max(a.type.rows, b.type.rows);
  switch (operator) {
    case '^^':
      return `(${a.text} != ${b.text})`;
    case '<<':
    case '>>':
      return `(${a.text} ${operator} ${shiftCount(b, rows)})`;
    case '&':
    case '|':
    case '^':
      return `(${splat(a, rows)} ${operator} ${splat(b, rows)})`;
  }
  const hasMatrix = a.type.columns > 1 || b.type.columns > 1;
  if (hasMatrix && operator !== '*' && (operator === '/' || a.type !== b.type)) {
    return columnWise(out.module, operator, a, b);
  }
  const byZero = (operator === '/' || operator === '%') && b.constant?.includes(0);
  return `(${a.text} ${operator} ${byZero ? out.temporary(b.text) : b.text})`;
}

export function unary(operator: '+' | '-' | '!' | '~', { text, type }: Numeric): string {
  if (operator === '+') return text;
  if (operator === '-' && type.scalar === 'uint') return `(0u - ${text})`;
  if (operator === '-' && type.columns > 1) return `(${text} * -1f)`;
  return `(${operator}${text})`;
}
