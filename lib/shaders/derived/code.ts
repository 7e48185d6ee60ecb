/**
 * Short ways to write the code of derived shaders. It is built as nodes and not parsed from text,
 * so that a bundle of precompiled shaders needs no parser.
 */
import { assignment, binary, construct, literal, reference, select } from '../front/nodes.js';
import type { BinaryOperator, Expression, Position, Statement, Variable } from '../tree.js';
import { numeric, type NumericType, type ShaderType } from '../types.js';

export const INT = /* @__PURE__ */ numeric('int');
export const FLOAT = /* @__PURE__ */ numeric('float');
export const VEC2 = /* @__PURE__ */ numeric('float', 2);
export const VEC4 = /* @__PURE__ */ numeric('float', 4);

/** A plain number stands for a literal, with the scalar type of what it is used with. */
type Operand = Expression | number;

function beside(other: Expression, operand: Operand): Expression {
  if (typeof operand !== 'number') return operand;
  return literal((other.type as NumericType).scalar, operand, other.at);
}

function apply(operator: BinaryOperator, left: Expression, right: Operand): Expression {
  return binary(operator, left, beside(left, right), left.at);
}

export const add = (left: Expression, right: Operand): Expression => apply('+', left, right);
export const subtract = (left: Expression, right: Operand): Expression => apply('-', left, right);
export const multiply = (left: Expression, right: Operand): Expression => apply('*', left, right);
export const divide = (left: Expression, right: Operand): Expression => apply('/', left, right);
export const remainder = (left: Expression, right: Operand): Expression => apply('%', left, right);

/** `vector.xy`. */
export function swizzle(vector: Expression, letters: string): Expression {
  return select(vector, letters, vector.at);
}

/** A constructor: `vec2(x, y)`. */
export function make(type: ShaderType, ...parts: readonly Operand[]): Expression {
  const first = parts[0] as Expression;
  const args = parts.map((part) => beside(first, part));
  return construct(type, args, first.at);
}

/** A call of a built-in function whose result has the given type. */
export function builtin(name: string, type: ShaderType, ...args: Expression[]): Expression {
  return { kind: 'builtin', type, at: args[0].at, name, args };
}

/** The statements of a function. */
export class Body {
  readonly statements: Statement[] = [];

  constructor(private readonly at: Position) {}

  run(expression: Expression): void {
    this.statements.push({ kind: 'expression', at: this.at, expression });
  }

  assign(target: Expression, value: Operand): void {
    this.run(assignment(target, beside(target, value), this.at));
  }

  local(name: string, value: Expression): Expression {
    const variable: Variable = { name, type: value.type, storage: 'local', at: this.at };
    this.statements.push({ kind: 'declare', at: this.at, variable, value });
    return reference(variable);
  }
}
