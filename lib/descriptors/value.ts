/** What descriptors and commands share: they are frozen, and only builders make them. */
import * as z from 'zod/mini';
import { custom, isPlainObject } from '../schema.js';
import { named } from '../wording.js';

/** The mark of a checked value. A look-alike object, made by spreading or cloning, lacks it. */
export class Value {}

/** The method by which a value tells Node's `console.log` what to print in its place. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** Freezes checked fields into a value, leaving out those that are undefined. */
export function seal<T extends { readonly kind: string }>(fields: T): T {
  const value = new Value() as Record<string, unknown>;
  for (const key in fields) {
    if (fields[key] !== undefined) value[key] = fields[key];
  }
  return Object.freeze(value) as T;
}

/** The kind of a value that a builder made, and undefined for all else. */
export function kindOf(value: unknown): string | undefined {
  return value instanceof Value ? (value as { kind: string }).kind : undefined;
}

/** How to get from a value of one kind to a value of another. */
const CONVERSIONS: readonly (readonly [from: string, to: string, fix: string])[] = [
  ['framebuffer', 'texture', 'give its .color[0]'],
  ['effect-chain', 'texture', 'give its .texture'],
  ['texture-transform', 'texture', 'give its .target'],
  ['texture', 'framebuffer', 'wrap it in framebuffer({ color: [texture] })'],
  ['dynamic-texture', 'framebuffer', 'wrap its .texture in framebuffer({ color: [texture] })'],
  ['shader', 'model', 'wrap it in model({ shader, attributes })'],
  ['vertex-array', 'model', 'wrap it in model({ shader, vertexArray })'],
  ['draw', 'model', 'give its .model'],
  ['model', 'shader', 'give its .shader'],
];

/** How to make one of the `wanted` kinds from a value of another kind. */
/* @__ADVICE__ */
export function conversionTo(wanted: readonly string[], value: unknown): string | undefined {
  if (value instanceof Promise) return 'await it';
  return CONVERSIONS.find(([from, to]) => from === kindOf(value) && wanted.includes(to))?.[2];
}

/** A schema for values of the given kinds. */
export function valueSchema<T>(expected: string, ...kinds: string[]): z.ZodMiniCustom<T, T> {
  return custom<T>(
    expected,
    (value) => kinds.includes(kindOf(value) ?? ''),
    (value) => conversionTo(kinds, value),
  );
}

export const labelSchema = z.optional(z.string());

/** `texture "wood"`, from options that have not been checked yet. */
export function placeOf(kind: string, given: unknown): string {
  return named(
    kind,
    isPlainObject(given) && typeof given.label === 'string' ? given.label : undefined,
  );
}

/** The identity of GPU memory. Descriptors with the same storage name the same contents. */
export interface Storage {
  readonly id: number;
}

let lastStorageId = 0;

export function newStorage(): Storage {
  return Object.freeze({ id: ++lastStorageId });
}

const inlineValues = new WeakSet<object>();

/** Marks what a descriptor made for itself from plain data. Releasing the descriptor frees it. */
export function markInline<T extends object>(value: T): T {
  inlineValues.add(value);
  return value;
}

export function isInline(value: object): boolean {
  return inlineValues.has(value);
}
