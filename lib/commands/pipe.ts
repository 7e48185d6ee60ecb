import { checkFunction } from './tree.js';

type Step<From, To> = (value: From) => To;

/** Passes a value through functions, left to right. */
export function pipe<A>(value: A): A;
export function pipe<A, B>(value: A, first: Step<A, B>): B;
export function pipe<A, B, C>(value: A, ...steps: [Step<A, B>, Step<B, C>]): C;
export function pipe<A, B, C, D>(value: A, ...steps: [Step<A, B>, Step<B, C>, Step<C, D>]): D;
export function pipe<A, B, C, D, E>(
  value: A,
  ...steps: [Step<A, B>, Step<B, C>, Step<C, D>, Step<D, E>]
): E;
export function pipe<A, B>(value: A, first: Step<A, B>, ...steps: Step<B, B>[]): B;
export function pipe<A>(value: A, ...steps: Step<A, A>[]): A;
export function pipe(value: unknown, ...steps: Step<never, unknown>[]): unknown {
  steps.forEach((step, index) => checkFunction(`pipe > step ${index}`, step));
  return steps.reduce((result, step) => step(result as never), value);
}
