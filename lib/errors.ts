import { printable } from './printable.js';

/** Every error code. Codes are stable: programs and tests may rely on them, unlike on messages. */
export const ERROR_CODES = [
  'unknown-key',
  'invalid-value',
  'shader-syntax',
  'shader-type',
  'shader-link',
  'shader-module',
  'shader-driver',
  'uniform-unknown',
  'uniform-missing',
  'uniform-type',
  'attribute-unknown',
  'attribute-missing',
  'attribute-type',
  'out-of-range',
  'misplaced-command',
  'feedback-loop',
  'incomplete-framebuffer',
  'target-mismatch',
  'two-sizes',
  'unsupported',
  'limit',
  'texture-load',
  'backend-unavailable',
  'device',
  'out-of-memory',
  'context-lost',
  'destroyed',
  'no-pixels',
  'file',
  'image',
  'trace-invalid',
  'trace-version',
  'golden-missing',
  'golden-mismatch',
  'config',
] as const;

/** The stable name of a kind of error. */
export type ErrorCode = (typeof ERROR_CODES)[number];

/** Where in a shader's source an error lies. Lines and columns count from 1. */
export interface SourceLocation {
  /** `'vertex'`, `'fragment'` or `'wgsl'`. */
  readonly stage: string;
  /** The shader module that holds the line, when it is not the user's own source. */
  readonly module?: string;
  /** The included file that holds the line, relative to the shader's file or to `node_modules`. */
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  /** The text of that line. A very long one is cut around the column. */
  readonly text: string;
}

/** What an error carries beside its code and its text. */
export interface ErrorDetails {
  readonly place?: string;
  readonly location?: SourceLocation;
  readonly feature?: string;
  readonly cause?: unknown;
}

/** The one error that drawlist throws. It prints as `DrawlistError [code]: place: reason`. */
export class DrawlistError extends Error {
  /** The stable kind of the error. */
  readonly code: ErrorCode;
  /** What is wrong and how to mend it: the message without its place. */
  readonly reason: string;
  /** The descriptor, command or file at fault, such as `pass "main" > draw 3 "bunny"`. */
  readonly place: string | undefined;
  /** The line at fault, for an error in a shader. */
  readonly location: SourceLocation | undefined;
  /** What the backend lacks, for the code `unsupported`. */
  readonly feature: string | undefined;

  constructor(code: ErrorCode, text: string, details: ErrorDetails = {}) {
    const { place, location, feature, cause } = details;
    const reason = printable(String(text));
    super(
      place ? `${printable(place)}: ${reason}` : reason,
      cause === undefined ? undefined : { cause },
    );
    this.code = code;
    this.reason = reason;
    this.place = place;
    this.location = location;
    this.feature = feature;
    this.stack = this.stack?.replace(/^\w*Error\b/, `${this.name} [${code}]`);
  }

  override get name(): string {
    return 'DrawlistError';
  }

  override toString(): string {
    return `${this.name} [${this.code}]: ${this.message}`;
  }
}

/** The same error, seen from further out: `place` goes in front of the place that it has. */
export function within(place: string, error: DrawlistError): DrawlistError {
  return new DrawlistError(error.code, error.reason, {
    place: error.place ? `${place} > ${error.place}` : place,
    location: error.location,
    feature: error.feature,
    cause: error.cause,
  });
}

/** Runs `work`, and gives any `DrawlistError` from it a place. */
export function at<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof DrawlistError ? within(place, error) : error;
  }
}

/** The same error with the stack of this call. Engines keep ten frames, and ours may fill them all. */
export function withNewStack<T>(error: T): T {
  return error instanceof DrawlistError
    ? (new DrawlistError(error.code, error.reason, error) as T)
    : error;
}

/** Runs `work` for an exported function, so that the stack of any `DrawlistError` reaches its caller. */
export function fromCaller<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw withNewStack(error);
  }
}
