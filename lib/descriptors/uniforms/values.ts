/** Uniform values as users give them. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { byName, isPlainObject } from '../../schema.js';
import type { IfStrict } from '../../shaders/inference/index.js';
import type { Buffer } from '../buffer.js';
import { isTypedArray, type TypedArray } from '../data.js';
import type { AnyTexture } from '../dynamic-texture.js';

type Marked<Value> = IfStrict<
  Value & {
    /** A mark that lets this type pass for any GLSL type. Its key is a symbol, which editors do not offer. */
    readonly [Symbol.species]?: never;
  },
  Value
>;

/**
 * A number or boolean; a flat array for a vector or matrix; an array of values; an object for a
 * struct or a block; a texture for a sampler; a buffer for a block or for storage.
 */
export type UniformValue =
  | Marked<number | boolean | TypedArray | ArrayLike<number> | AnyTexture | Buffer>
  | Marked<readonly UniformValue[] | Uniforms>;

/** Values by the names that the shader declares. `undefined` counts as not given. */
export interface Uniforms {
  readonly [name: string]: UniformValue | undefined;
}

export const uniformsSchema = z.optional(byName<UniformValue | undefined>());

export const NO_UNIFORMS: Uniforms = Object.freeze({});

const MAX_DEPTH = 32;
const MAX_PARTS = 1_000_000;
const BLANKS: readonly unknown[] = Array.from({ length: 16 }, () => null);

function copyObject(
  object: Record<string, unknown>,
  depth: number,
  budget: { parts: number },
): unknown {
  // Spreading makes even a key named __proto__ a plain property, but its result is slow to freeze.
  const copy = Object.hasOwn(object, '__proto__') ? { ...object } : {};
  for (const name of Object.keys(object)) {
    const value = object[name];
    copy[name] = typeof value === 'object' ? copyValue(value, depth + 1, budget) : value;
  }
  return Object.freeze(copy);
}

function copyValue(value: unknown, depth: number, budget: { parts: number }): unknown {
  if (depth > MAX_DEPTH || --budget.parts < 0) {
    const limits = `${MAX_DEPTH} levels or ${MAX_PARTS} parts`;
    throw new DrawlistError('limit', `uniform values exceed ${limits}; does one contain itself?`);
  }
  if (!Array.isArray(value) && !isTypedArray(value))
    return isPlainObject(value) ? copyObject(value, depth, budget) : value;
  // Pushing would leave room for 17 items in every vector.
  const items: unknown[] = BLANKS.slice(0, value.length);
  for (let index = 0; index < value.length; index++) {
    const item = value[index];
    items[index] = typeof item === 'object' ? copyValue(item, depth + 1, budget) : item;
  }
  return Object.freeze(items);
}

/** A deep, frozen copy. What is no uniform value stays as it is, for packing to refuse. */
export function copyUniforms(uniforms: Uniforms): Uniforms {
  return copyValue(uniforms, 0, { parts: MAX_PARTS }) as Uniforms;
}
