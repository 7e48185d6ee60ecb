import { DrawlistError } from '../errors.js';
import { parse } from '../schema.js';
import { show, suggest } from '../wording.js';
import { inputFor } from './attributes.js';
import { bind, findAttribute } from './binding.js';
import type { Buffer } from './buffer.js';
import type { Model } from './model.js';
import { codeOf, shaderSchema, type Shader } from './shader.js';
import { valueSchema } from './value.js';
import type { VertexArray } from './vertex-array.js';
import { joinFormat, type VertexFormat } from './vertex-formats.js';

/** How a shader input is fed, with everything deduced. `count` is how many elements the buffer holds. */
export type AttributeLayout = { readonly name: string; readonly location: number } & (
  | { readonly constant: readonly number[] }
  | {
      readonly buffer: Buffer;
      readonly format: VertexFormat;
      readonly offset: number;
      readonly stride: number;
      readonly divisor: number;
      readonly count: number;
    }
);

const sourceSchema = valueSchema<Model | VertexArray>(
  'a model or a vertex array',
  'model',
  'vertex-array',
);

/** How a model feeds one input of its shader, by name or location. Undefined if it does not. */
export function getAttribute(source: Model, key: string | number): AttributeLayout | undefined;
/** How a vertex array feeds one input of `shader`, by name or location. Undefined if it does not. */
export function getAttribute(
  source: VertexArray,
  key: string | number,
  shader: Shader,
): AttributeLayout | undefined;
export function getAttribute(
  source: Model | VertexArray,
  key: string | number,
  shader?: Shader,
): AttributeLayout | undefined {
  const isModel = parse(sourceSchema, source, 'getAttribute').kind === 'model';
  const of = source as Model;
  const inputs = codeOf(isModel ? of.shader : parse(shaderSchema, shader, 'getAttribute')).signature
    .attributes;
  const input = inputFor(inputs, String(key));
  if (!input) {
    const fix = suggest(
      String(key),
      inputs.map(({ name }) => name),
    );
    throw new DrawlistError(
      'attribute-unknown',
      `the shader has no attribute ${show(key)}; ${fix}`,
    );
  }
  const attribute = findAttribute(input, [
    source.attributes,
    of.vertexArray?.attributes,
    of.geometry?.attributes,
  ]);
  if (!attribute) return undefined;
  const { name, location } = input;
  const binding = bind(input, attribute);
  if (!binding.buffer) return { name, location, constant: binding.constant };
  const { buffer, component, size, offset, stride, divisor, count } = binding;
  return {
    name,
    location,
    buffer,
    format: joinFormat(component, size),
    offset,
    stride,
    divisor,
    count,
  };
}
