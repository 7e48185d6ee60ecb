/** Works out operators and constructors on constants, in 32 bits as a GPU would. */
import type { BinaryOperator, Constant } from '../tree.js';
import type { NumericType, Scalar } from '../types.js';

/** A constant with its shape. */
export interface Value {
  readonly type: NumericType;
  readonly constant: Constant;
}

/** A number as a component of that kind: rounded, truncated or wrapped. */
export function toScalar(scalar: Scalar, value: number): number {
  if (scalar === 'float') return Math.fround(value);
  if (scalar === 'bool') return Number(value !== 0);
  return scalar === 'int' ? value | 0 : value >>> 0;
}

type Operation = (a: number, b: number, scalar: Scalar) => number | boolean;

const OPERATIONS: Readonly<Record<BinaryOperator, Operation>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b, scalar) => (scalar === 'float' ? a * b : Math.imul(a, b)),
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a << b,
  '>>': (a, b, scalar) => (scalar === 'int' ? a >> b : a >>> b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '&&': (a, b) => !!a && !!b,
  '||': (a, b) => !!a || !!b,
  '^^': (a, b) => !a !== !b,
};

export function foldScalars(
  operator: BinaryOperator,
  scalar: Scalar,
  a: number,
  b: number,
): number {
  return toScalar(scalar, Number(OPERATIONS[operator](a, b, scalar)));
}

/** `[make(0), make(1), ...]`. */
export function times<T>(count: number, make: (index: number) => T): T[] {
  const result: T[] = [];
  for (let index = 0; index < count; index++) result.push(make(index));
  return result;
}

/** The components of a matrix, column by column. */
export function matrixOf(
  { rows, columns }: NumericType,
  entry: (column: number, row: number) => number,
): number[] {
  return times(rows * columns, (index) => entry(Math.floor(index / rows), index % rows));
}

/** A component of a vector, or a scalar that stands for all of them. */
export function componentOf(constant: Constant, index: number): number {
  return constant[constant.length === 1 ? 0 : index];
}

export function dot(a: Constant, b: Constant): number {
  return a.reduce((sum, value, index) => sum + value * b[index], 0);
}

/** Whether `*` between these is the product of linear algebra. */
export function isMatrixProduct(left: NumericType, right: NumericType): boolean {
  return left.rows > 1 && right.rows > 1 && left.columns + right.columns > 2;
}

function product(left: Value, right: Value, type: NumericType): Constant {
  const inner = right.type.rows;
  // A vector on the left is one row.
  const rows = left.constant.length / inner;
  return times(type.rows * type.columns, (index) => {
    const row = times(inner, (k) => left.constant[k * rows + (index % rows)]);
    return Math.fround(dot(row, right.constant.slice(Math.floor(index / rows) * inner)));
  });
}

export function foldBinary(
  operator: BinaryOperator,
  left: Value,
  right: Value,
  type: NumericType,
): Constant {
  if (operator === '*' && isMatrixProduct(left.type, right.type)) return product(left, right, type);
  return times(type.rows * type.columns, (index) => {
    const [a, b] = [componentOf(left.constant, index), componentOf(right.constant, index)];
    return foldScalars(operator, left.type.scalar, a, b);
  });
}

export function foldConstruct(type: NumericType, args: readonly Value[]): Constant {
  const given = args.flatMap(({ constant }) => constant).map((v) => toScalar(type.scalar, v));
  const from = args[0].type;
  if (type.columns > 1 && given.length === 1) {
    return matrixOf(type, (column, row) => (column === row ? given[0] : 0));
  }
  if (type.columns > 1 && from.columns > 1) {
    return matrixOf(type, (column, row) =>
      column < from.columns && row < from.rows
        ? given[column * from.rows + row]
        : Number(column === row),
    );
  }
  return times(type.rows * type.columns, (index) => componentOf(given, index));
}
