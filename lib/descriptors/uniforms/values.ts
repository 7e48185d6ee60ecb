/** Uniform values as users give them. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { byName, isPlainObject } from '../../schema.js';
import type { Buffer } from '../buffer.js';
import { isTypedArray, type TypedArray } from '../data.js';
import type { AnyTexture } from '../dynamic-texture.js';

/**
 * A number or boolean; a flat array for a vector or matrix; an array of values; an object for a
 * struct or a block; a texture for a sampler; a buffer for a block or for storage.
 */
export type UniformValue =
  | number
  | boolean
  | TypedArray
  | ArrayLike<number>
  | AnyTexture
  | Buffer
  | readonly UniformValue[]
  | Uniforms;

/** Values by the names that the shader declares. `undefined` counts as not given. */
export interface Uniforms {
  readonly [name: string]: UniformValue | undefined;
}

export const uniformsSchema = z.optional(byName<UniformValue | undefined>());

export const NO_UNIFORMS: Uniforms = Object.freeze({});

const MAX_DEPTH = 32;
const MAX_PARTS = 1_000_000;

/** A deep, frozen copy. What is no uniform value stays as it is, for packing to refuse. */
export function copyUniforms(uniforms: Uniforms): Uniforms {
  let parts = 0;
  const copy = (value: unknown, depth: number): unknown => {
    if (typeof value !== 'object') return value;
    if (depth > MAX_DEPTH || ++parts > MAX_PARTS) {
      const limits = `${MAX_DEPTH} levels or ${MAX_PARTS} parts`;
      throw new DrawlistError('limit', `uniform values exceed ${limits}; does one contain itself?`);
    }
    if (isTypedArray(value)) return Object.freeze([...value]);
    if (Array.isArray(value))
      return Object.freeze(Array.from(value, (item) => copy(item, depth + 1)));
    if (!isPlainObject(value)) return value;
    const entries = Object.entries(value).map(([name, item]) => [name, copy(item, depth + 1)]);
    return Object.freeze(Object.fromEntries(entries));
  };
  return copy(uniforms, 0) as Uniforms;
}
