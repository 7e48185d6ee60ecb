/** GL errors. A call throws one before it changes anything, and the binding turns it into a flag. */
import { DrawlistError, type ErrorCode } from '../index.js';
import { GL, nameOf } from './constants.js';

/** It is no `Error`, since programs may cause thousands, and a stack is slow to make. */
export class GlError {
  constructor(
    readonly code: number,
    readonly reason: string,
  ) {}
}

export function invalidEnum(what: string, value: number): never {
  throw new GlError(GL.INVALID_ENUM, `${what} cannot be ${nameOf(value)} here`);
}

export function invalidValue(reason: string): never {
  throw new GlError(GL.INVALID_VALUE, reason);
}

export function invalidOperation(reason: string): never {
  throw new GlError(GL.INVALID_OPERATION, reason);
}

export function checkEnum(what: string, value: number, allowed: readonly number[]): void {
  if (!allowed.includes(value)) invalidEnum(what, value);
}

export function checkNotNegative(what: string, ...values: number[]): void {
  const negative = values.find((value) => value < 0);
  if (negative !== undefined) invalidValue(`${what} must not be negative, got ${negative}`);
}

export function checkIndex(what: string, index: number, count: number): void {
  if (index < 0 || index >= count) invalidValue(`${what} must be below ${count}, got ${index}`);
}

/** For valid WebGL that cannot be done. It is thrown to the program, with or without `strict`. */
export function unsupported(feature: string, reason: string): never {
  throw new DrawlistError('unsupported', reason, { feature });
}

const CODES: Readonly<Record<number, ErrorCode>> = {
  [GL.INVALID_FRAMEBUFFER_OPERATION]: 'incomplete-framebuffer',
  [GL.OUT_OF_MEMORY]: 'out-of-memory',
};

/** What `strict` throws. */
export function toDrawlistError({ code, reason }: GlError, call: string): DrawlistError {
  const text = `${nameOf(code)}: ${reason}`;
  return new DrawlistError(CODES[code] ?? 'invalid-value', text, { place: `gl.${call}` });
}
