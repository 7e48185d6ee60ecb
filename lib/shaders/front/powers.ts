/**
 * GLSL leaves `pow` undefined for a negative base, and drivers give NaN or lose the sign. Published
 * shaders rely on it all the same, so a constant whole exponent gets the result of arithmetic.
 */
import type { Constant, Expression, FunctionNode, Position, Variable } from '../tree.js';
import { binary, reference } from './nodes.js';
import type { Parser } from './parser.js';

const isOdd = (exponent: number): boolean => Math.abs(exponent % 2) === 1;

/** The driver's `pow` still works out the magnitude, so a positive base gives the driver's bits. */
export function wholePower(
  p: Parser,
  base: Expression,
  exponents: Constant,
  at: Position,
): Expression {
  const { type } = base;
  const builtin = (name: string, ...args: Expression[]): Expression => {
    return { kind: 'builtin', type, at, name, args };
  };
  const perExponent = (value: (exponent: number) => number): Expression => {
    return { kind: 'literal', type, constant: exponents.map(value), at };
  };
  const magnitude = (x: Expression): Expression => {
    let size = builtin('abs', x);
    // This keeps clear of pow(0, 0), which is undefined too.
    if (exponents.includes(0))
      size = binary(
        '+',
        size,
        perExponent((y) => Number(y === 0)),
        at,
      );
    return builtin(
      'pow',
      size,
      perExponent((y) => y),
    );
  };
  if (!exponents.some(isOdd)) return magnitude(base);

  // The base is needed twice, and a function evaluates it once.
  const parameter: Variable = { name: 'x', type, storage: 'parameter', direction: 'in', at };
  const x = reference(parameter);
  const signIfNegative = perExponent((y) => (isOdd(y) ? -1 : 1));
  const [zero, one] = [perExponent(() => 0), perExponent(() => 1)];
  const sign = builtin('mix', signIfNegative, one, builtin('step', zero, x));
  const callee: FunctionNode = {
    name: 'oddPower',
    returns: type,
    parameters: [parameter],
    body: [{ kind: 'return', at, value: binary('*', magnitude(x), sign, at) }],
    at,
  };
  p.defined.add(callee);
  return { kind: 'call', type, at, callee, args: [base] };
}
