/** Whether numbers are equal within a tolerance. */
import { Shared, type Fields } from './content.js';

/** With no tolerance, -0 differs from 0. NaN equals NaN. */
export function isClose(before: number, after: number, tolerance: number): boolean {
  return Object.is(before, after) || (tolerance > 0 && Math.abs(before - after) <= tolerance);
}

function isCloseNumber(before: unknown, after: unknown, tolerance: number): boolean {
  if (typeof before !== 'number' || typeof after !== 'number') return false;
  return Math.abs(before - after) <= tolerance;
}

function isCloseVector(before: unknown, after: unknown, tolerance: number): boolean {
  if (!Array.isArray(before) || !Array.isArray(after) || before.length !== after.length)
    return false;
  for (let at = 0; at < before.length; at++) {
    if (!isCloseNumber(before[at], after[at], tolerance)) return false;
  }
  return true;
}

/**
 * A short cut for the uniforms of most draws: true if both hold only floats, vectors and matrices that are
 * close, and resources that are `same`, under the same names. False says nothing, so the full comparison must follow.
 */
export function areCloseUniforms(
  before: Fields,
  after: Fields,
  tolerance: number,
  same: (before: Shared, after: Shared) => boolean,
): boolean {
  let names = 0;
  for (const name in before) {
    const value = before[name];
    const other = after[name];
    const isAlike =
      value instanceof Shared
        ? other instanceof Shared && same(value, other)
        : isCloseVector(value, other, tolerance) || isCloseNumber(value, other, tolerance);
    if (!isAlike) return false;
    names++;
  }
  for (const _ in after) names--;
  return names === 0;
}
