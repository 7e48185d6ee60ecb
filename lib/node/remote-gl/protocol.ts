/** What a worker thread and the process that holds its contexts say to each other. */
import type { ErrorCode } from '../../errors.js';
import type { HeadlessContextOptions } from '../webgl-context.js';

/** An object of the other process: a context, an extension, a buffer and so on. */
export interface Reference {
  readonly remote: number;
}

/** A reference, with what it takes to stand in for the object. */
export interface Description extends Reference {
  readonly fields: Readonly<Record<string, unknown>>;
  readonly methods: readonly string[];
}

export type Call = readonly [target: number, method: string, args: readonly unknown[]];

export type Request =
  | { readonly kind: 'open'; readonly settings: HeadlessContextOptions }
  | { readonly kind: 'close'; readonly context: number }
  /** The answer is the last call's. The objects in `dropped` are never named again. */
  | { readonly kind: 'calls'; readonly calls: readonly Call[]; readonly dropped: readonly number[] }
  | { readonly kind: 'exit' };

export type Answer =
  | { readonly value: unknown }
  | { readonly code: ErrorCode; readonly reason: string }
  /** How the process ended. It is the last answer. */
  | { readonly ended: string };

export function isReference(value: unknown): value is Reference {
  return typeof value === 'object' && value !== null && 'remote' in value;
}
