/** GLSL's functions on single numbers. */

/** 1 / 256: the weight of one byte against the next higher. */
export const one256ths: number = 1 / 256;

/** `x`, kept from `min` to `max`. */
export function clamp(x: number, min: number, max: number): number {
  return Math.min(Math.max(x, min), max);
}

/** `from` at 0 and `to` at 1, both exactly, on a straight line that goes on beyond them. */
export function mix(from: number, to: number, amount: number): number {
  return from * (1 - amount) + to * amount;
}

/** -1, 0 or 1. Unlike `Math.sign` it never gives -0. */
export function sign(x: number): number {
  return x === 0 ? 0 : Math.sign(x);
}

/** What follows the point, with its sign: `fract(-1.25)` is -0.25, where GLSL gives 0.75. */
export function fract(x: number): number {
  return x - Math.trunc(x);
}
