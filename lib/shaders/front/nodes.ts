/** Builds expressions: each builder checks its operands' types, and folds constants. */
import { plural, show, suggest } from '../../wording.js';
import { failType } from '../diagnostics.js';
import type { BinaryOperator, Constant, Expression, Position, Variable } from '../tree.js';
import {
  arrayOf,
  numeric,
  sameType,
  type NumericType,
  type Scalar,
  type ShaderType,
} from '../types.js';
import { foldBinary, foldConstruct, isMatrixProduct, toScalar, type Value } from './fold.js';
import { checkLimit } from './limits.js';
import { measure } from './measure.js';

const COMPONENT_SETS = ['xyzw', 'rgba', 'stpq'];

const isInteger = ({ scalar }: NumericType): boolean => scalar === 'int' || scalar === 'uint';

export function isIntegerScalar(type: ShaderType): boolean {
  return type === numeric('int') || type === numeric('uint');
}

export function allConstant(nodes: readonly Expression[]): nodes is (Expression & Value)[] {
  return nodes.every((node) => node.constant);
}

/** How to turn a value into one of another kind of scalar, as the end of a message. */
/* @__ADVICE__ */
export function conversionHint(value: Expression, scalar: Scalar): string {
  const { type, constant } = value;
  if (type.kind !== 'numeric' || type.scalar === scalar || type.columns > 1) return '';
  const suffix = { float: '.0', uint: 'u', int: '', bool: undefined }[scalar];
  const isWhole = value.kind === 'literal' && type.scalar !== 'bool' && constant![0] % 1 === 0;
  const fix =
    isWhole && suffix !== undefined
      ? `${constant![0]}${suffix}`
      : `${numeric(scalar, type.rows).name}(...)`;
  return `; GLSL ES converts nothing by itself, so write ${fix}`;
}

/** Throws unless `value` has the type that `what` needs. */
export function expectType(value: Expression, type: ShaderType, what: string): void {
  if (sameType(value.type, type)) return;
  let hint = '';
  if (type.kind === 'numeric' && value.type.kind === 'numeric') {
    const sameShape = type.rows === value.type.rows && type.columns === value.type.columns;
    hint = sameShape ? conversionHint(value, type.scalar) : `; convert it with ${type.name}(...)`;
  }
  failType(`${what} must be ${type.name}, got ${value.type.name}${hint}`, value.at);
}

export function literal(scalar: Scalar, value: number, at: Position): Expression {
  return { kind: 'literal', type: numeric(scalar), constant: [toScalar(scalar, value)], at };
}

export function reference(variable: Variable, at = variable.at): Expression {
  return { kind: 'variable', type: variable.type, constant: variable.constant, at, variable };
}

export function unary(
  operator: '+' | '-' | '!' | '~',
  operand: Expression,
  at: Position,
): Expression {
  const { type } = operand;
  if (operator === '!') expectType(operand, numeric('bool'), 'the operand of !');
  if (
    type.kind !== 'numeric' ||
    (operator === '~' ? !isInteger(type) : operator !== '!' && type.scalar === 'bool')
  ) {
    failType(`${operator} cannot take ${type.name}`, at);
  }
  const constant = operand.constant?.map((x) =>
    toScalar(type.scalar, { '+': x, '-': -x, '!': 1 - x, '~': ~x }[operator]),
  );
  return { kind: 'unary', type, constant, at, operator, operand };
}

function numericResult(
  operator: BinaryOperator,
  left: NumericType,
  right: NumericType,
): NumericType | undefined {
  const bool = numeric('bool');
  if (operator === '&&' || operator === '||' || operator === '^^') {
    return left === bool && right === bool ? bool : undefined;
  }
  if (operator === '<<' || operator === '>>') {
    const fits = right.rows === 1 || right.rows === left.rows;
    return fits && isInteger(left) && isInteger(right) ? left : undefined;
  }
  if (left.scalar !== right.scalar || left.scalar === 'bool') return undefined;
  if ('<>'.includes(operator[0])) return left.rows === 1 && right.rows === 1 ? bool : undefined;
  if ('%&|^'.includes(operator) && !isInteger(left)) return undefined;
  if (operator === '*' && isMatrixProduct(left, right)) {
    const isVector = left.columns === 1;
    if ((isVector ? left.rows : left.columns) !== right.rows) return undefined;
    return isVector ? numeric('float', right.columns) : numeric('float', left.rows, right.columns);
  }
  if (left.rows === 1) return right;
  return right.rows === 1 || left === right ? left : undefined;
}

/* @__ADVICE__ */
function operatorHint(operator: BinaryOperator, left: Expression, right: Expression): string {
  if (left.type.kind !== 'numeric' || right.type.kind !== 'numeric') return '';
  const [a, b] = [left.type.scalar, right.type.scalar];
  if (operator === '%' && (a === 'float' || b === 'float')) return '; for floats, use mod(x, y)';
  if (a === b) {
    const compares = /^[<>]=?$/.test(operator);
    return compares ? '; compare vectors with lessThan() and its kin' : '';
  }
  const convertsLeft = b === 'float' || (a !== 'float' && left.kind === 'literal');
  return convertsLeft ? conversionHint(left, b) : conversionHint(right, a);
}

export function binary(
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  at: Position,
): Expression {
  let type: NumericType | undefined;
  let constant: Constant | undefined;
  if (operator === '==' || operator === '!=') {
    if (sameType(left.type, right.type) && isValue(left.type)) type = numeric('bool');
    const equal = right.constant && left.constant?.every((x, i) => x === right.constant![i]);
    if (equal !== undefined) constant = [Number(equal === (operator === '=='))];
  } else if (left.type.kind === 'numeric' && right.type.kind === 'numeric') {
    type = numericResult(operator, left.type, right.type);
    if (type && left.constant && right.constant) {
      constant = foldBinary(operator, left as Value, right as Value, type);
    }
  }
  if (!type) {
    const hint = operatorHint(operator, left, right);
    failType(`${operator} cannot take ${left.type.name} and ${right.type.name}${hint}`, at);
  }
  return { kind: 'binary', type, constant, at, operator, left, right };
}

/** Whether values of a type can be copied and compared. */
export function isValue(type: ShaderType): boolean {
  return type.kind === 'numeric' || (type.kind !== 'void' && measure(type).samplers === 0);
}

export function assignment(
  target: Expression,
  value: Expression,
  at: Position,
  operator?: BinaryOperator,
): Expression {
  const result = operator ? binary(operator, target, value, at) : value;
  expectType(result, target.type, 'the assigned value');
  return { kind: 'assign', type: target.type, at, operator, target, value };
}

export function ternary(
  condition: Expression,
  whenTrue: Expression,
  whenFalse: Expression,
  at: Position,
): Expression {
  const { type } = whenTrue;
  expectType(condition, numeric('bool'), 'a condition');
  expectType(whenFalse, type, 'the second branch of ?:, like the first,');
  if (measure(type).samplers > 0) failType('?: cannot choose a sampler; use if and else', at);
  const constant = allConstant([condition, whenTrue, whenFalse])
    ? (condition.constant![0] ? whenTrue : whenFalse).constant
    : undefined;
  return { kind: 'ternary', type, constant, at, condition, whenTrue, whenFalse };
}

function checkComponents(type: NumericType, args: readonly Expression[], at: Position): void {
  const wanted = type.rows * type.columns;
  let given = 0;
  for (const { type: part, at: partAt } of args) {
    if (part.kind !== 'numeric') failType(`${type.name}() cannot take ${part.name}`, partAt);
    if (given >= wanted) {
      failType(`${type.name}() takes ${plural(wanted, 'component')}; remove this one`, partAt);
    }
    if (type.columns > 1 && part.columns > 1) {
      if (args.length === 1) return;
      failType(`${type.name}() takes a matrix only as its one argument`, partAt);
    }
    given += part.rows * part.columns;
  }
  if (given < wanted && given !== 1) {
    failType(`${type.name}() takes ${plural(wanted, 'component')}, got ${given}`, at);
  }
}

/** An array of length 0 takes its length from the arguments. */
export function construct(
  asked: ShaderType,
  args: readonly Expression[],
  at: Position,
): Expression {
  if (asked.kind === 'numeric') {
    checkComponents(asked, args, at);
    const constant = allConstant(args) ? foldConstruct(asked, args) : undefined;
    return { kind: 'construct', type: asked, constant, at, args };
  }
  const unsized = asked.kind === 'array' && asked.length === 0;
  const type = unsized ? arrayOf(asked.element, args.length || 1) : asked;
  if ((type.kind !== 'array' && type.kind !== 'struct') || !isValue(type)) {
    failType(`${type.name} has no constructor`, at);
  }
  const wanted = type.kind === 'array' ? type.length : type.fields.length;
  if (args.length !== wanted) {
    failType(`${type.name}() takes ${plural(wanted, 'argument')}, got ${args.length}`, at);
  }
  args.forEach((arg, position) => {
    const part = type.kind === 'array' ? type.element : type.fields[position].type;
    expectType(arg, part, `argument ${position + 1} of ${type.name}()`);
  });
  checkLimit('valueSize', measure(type).words, at);
  const constant = allConstant(args) ? args.flatMap((arg) => arg.constant) : undefined;
  return { kind: 'construct', type, constant, at, args };
}

/** A struct's field, or a vector's components. */
export function select(object: Expression, name: string, at: Position): Expression {
  const { type: whole } = object;
  if (whole.kind === 'struct') {
    const field = measure(whole).fields?.get(name);
    if (!field) {
      const names = whole.fields.map((known) => known.name);
      failType(`${whole.name} has no field ${show(name)}; ${suggest(name, names)}`, at);
    }
    const { type, start } = field;
    const constant = object.constant?.slice(start, start + measure(type).words);
    return { kind: 'field', type, constant, at, object, name };
  }
  if (whole.kind !== 'numeric' || whole.rows === 1 || whole.columns > 1) {
    failType(`${whole.name} has no field ${show(name)}; only structs and vectors have fields`, at);
  }
  const letters = COMPONENT_SETS.find((set) => set.includes(name[0])) ?? '';
  const components = Array.from(name, (letter) => letters.indexOf(letter));
  if (components.length > 4 || components.some((i) => i < 0 || i >= whole.rows)) {
    const sets = COMPONENT_SETS.map((set) => set.slice(0, whole.rows)).join(' or ');
    failType(`${whole.name} has no ${show(name)}; use up to 4 letters of ${sets}`, at);
  }
  const type = numeric(whole.scalar, components.length);
  const constant = object.constant && components.map((i) => object.constant![i]);
  return { kind: 'swizzle', type, constant, at, object, components };
}

/** How many elements, columns or components an index can choose from. */
export function lengthOf(type: ShaderType): number {
  if (type.kind === 'array') return type.length;
  if (type.kind !== 'numeric' || type.rows === 1) return 0;
  return type.columns > 1 ? type.columns : type.rows;
}

/** Throws unless `index` is an integer that, if it is constant, is below `length`. */
export function checkIndex(index: Expression, length: number, of: string): void {
  if (!isIntegerScalar(index.type)) expectType(index, numeric('int'), 'an index');
  const position = index.constant?.[0] ?? 0;
  if (position < 0 || position >= length) {
    failType(`an index into ${of} must be from 0 to ${length - 1}, got ${position}`, index.at);
  }
}

export function element(object: Expression, index: Expression, at: Position): Expression {
  const { type: whole } = object;
  if ((whole.kind !== 'array' && whole.kind !== 'numeric') || lengthOf(whole) === 0) {
    failType(`${whole.name} takes no index; only arrays, vectors and matrices do`, at);
  }
  checkIndex(index, lengthOf(whole), whole.name);
  const type =
    whole.kind === 'array'
      ? whole.element
      : numeric(whole.scalar, whole.columns > 1 ? whole.rows : 1);
  let constant: Constant | undefined;
  if (object.constant && index.constant) {
    const { words } = measure(type);
    constant = object.constant.slice(index.constant[0] * words, (index.constant[0] + 1) * words);
  }
  return { kind: 'index', type, constant, at, object, index };
}
