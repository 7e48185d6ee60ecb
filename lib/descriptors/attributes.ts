/** Attributes and indices: the many ways to give them, and the one form that descriptors keep. */
import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { byName, custom, isPlainObject, options, parse, whole } from '../schema.js';
import type { AttributeInfo } from '../shaders/program.js';
import { show, suggest } from '../wording.js';
import { bufferOf, bufferSchema, type Buffer } from './buffer.js';
import {
  arrayClassOf,
  dataSchema,
  fromNumbers,
  isData,
  isTypedArray,
  type ArrayClass,
  type Data,
} from './data.js';
import { toHalfBits } from './halves.js';
import { kindOf, markInline } from './value.js';
import {
  COMPONENT_CLASSES,
  componentOf,
  SCALAR_COMPONENTS,
  splitFormat,
  vertexFormatSchema,
  type IndexFormat,
  type VertexFormat,
} from './vertex-formats.js';

const sourceShape = {
  /** Numbers for a buffer of its own. */
  data: z.optional(dataSchema),
  /** A buffer, which others may share. */
  buffer: z.optional(bufferSchema),
  /** The byte at which the first element starts. */
  offset: z.optional(whole(0)),
  /** `false` keeps a typed array without copying it. It must then never change. */
  copy: z.optional(z.boolean()),
};

const accessorSchema = options({
  ...sourceShape,
  /** Such as `'float32x3'` or `'unorm8x4'`; for a matrix, one column. Default: the data's type, the shader's size. */
  format: z.optional(vertexFormatSchema),
  /** Bytes from one element to the next. Default: tightly packed. */
  stride: z.optional(whole(0, 2048)),
  /** 0, the default, steps with each vertex; n steps after every n instances. */
  divisor: z.optional(whole(0)),
});

const constantSchema = options({
  /** One value for every vertex. */
  constant: z.union([
    z.number(),
    custom<ArrayLike<number>>(
      'an array of numbers',
      (value) => Array.isArray(value) || isTypedArray(value),
    ),
  ]),
});

const indexSchema = options({
  ...sourceShape,
  /** Default: the data's type. */
  format: z.optional(z.enum(['uint8', 'uint16', 'uint32'])),
});

/** Numbers, a buffer, either of those with a layout, or one constant value. */
export type AttributeInput =
  Data | Buffer | z.input<typeof accessorSchema> | z.input<typeof constantSchema>;

/** Whole numbers, a buffer of them, or either of those with a format and an offset. */
export type IndicesInput = Data | Buffer | z.input<typeof indexSchema>;

export interface BufferAttribute {
  readonly buffer: Buffer;
  readonly format?: VertexFormat;
  readonly offset?: number;
  readonly stride?: number;
  readonly divisor?: number;
}

export type Attribute = BufferAttribute | { readonly constant: readonly number[] };

/** By the name of a shader input, or by its location. */
export type Attributes = Readonly<Record<string, Attribute>>;

export interface Indices {
  readonly buffer: Buffer;
  readonly format: IndexFormat;
  readonly offset: number;
}

export const attributesSchema = z.optional(byName<AttributeInput>());
export const indicesSchema = z.optional(z.custom<IndicesInput>());

function spelledOut(given: unknown): unknown {
  if (isData(given)) return { data: given };
  if (kindOf(given) === 'buffer') return { buffer: given };
  if (isPlainObject(given)) return given;
  const forms = 'an array, a typed array, a buffer, or an object with data or buffer';
  throw new DrawlistError('invalid-value', `must be ${forms}, got ${show(given)}`);
}

function sourceBuffer(
  source: { data?: Data; buffer?: Buffer },
  make: (data: Data) => Buffer,
): Buffer {
  if (source.buffer && !source.data) return source.buffer;
  if (source.data && !source.buffer) return markInline(make(source.data));
  throw new DrawlistError('invalid-value', 'give either data or buffer');
}

function toAttribute(given: unknown, label: string | undefined, input?: AttributeInfo): Attribute {
  if (isPlainObject(given) && 'constant' in given) {
    const { constant } = parse(constantSchema, given);
    const numbers = fromNumbers(Float64Array, typeof constant === 'number' ? [constant] : constant);
    return Object.freeze({ constant: Object.freeze([...numbers]) });
  }
  const { data, buffer, copy, ...layout } = parse(accessorSchema, spelledOut(given));
  const component = layout.format
    ? splitFormat(layout.format).component
    : SCALAR_COMPONENTS[input?.type.scalar ?? 'float'];
  const make = (numbers: Data): Buffer => {
    const areFloats = Array.isArray(numbers) || arrayClassOf(numbers)?.name.startsWith('Float');
    const halves =
      component === 'float16' &&
      areFloats &&
      toHalfBits(fromNumbers(Float64Array, numbers as number[]));
    return bufferOf(halves || numbers, COMPONENT_CLASSES[component], label, copy);
  };
  return Object.freeze({ buffer: sourceBuffer({ data, buffer }, make), ...layout });
}

/** The shader input that a key stands for: its name, or its location. */
export function inputFor(inputs: readonly AttributeInfo[], key: string): AttributeInfo | undefined {
  return inputs.find(({ name, location }) => name === key || String(location) === key);
}

/** Buffers that are made here take `label`. The shader's `inputs`, if known, give plain numbers their type. */
export function toAttributes(
  given: Readonly<Record<string, AttributeInput>>,
  label: string | undefined,
  inputs: readonly AttributeInfo[] = [],
): Attributes {
  const entries = Object.entries(given)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [
      key,
      at(`attribute ${show(key)}`, () => toAttribute(value, label, inputFor(inputs, key))),
    ]);
  return Object.freeze(Object.fromEntries(entries));
}

export function checkAttributeNames(
  attributes: Attributes,
  inputs: readonly AttributeInfo[],
): void {
  const unknown = Object.keys(attributes).find((key) => !inputFor(inputs, key));
  if (unknown === undefined) return;
  const fix = suggest(
    unknown,
    inputs.map(({ name }) => name),
  );
  throw new DrawlistError(
    'attribute-unknown',
    `the shader has no attribute ${show(unknown)}; ${fix}`,
  );
}

/** Plain numbers get 16 bits if they fit. 65535 does not: in a strip it would be a restart. */
function indexBuffer(
  data: Data,
  Class: ArrayClass | undefined,
  label?: string,
  copy?: boolean,
): Buffer {
  const Own = arrayClassOf(data);
  const isNumbers = Array.isArray(data) || (Own && !Own.name.startsWith('Uint'));
  if (!isNumbers) return bufferOf(data, Uint32Array, label, copy);
  const indices = fromNumbers(Class ?? Uint32Array, data as number[]);
  const narrow = !Class && indices.every((index) => index < 0xffff);
  return bufferOf(narrow ? new Uint16Array(indices) : indices, Uint32Array, label, false);
}

export function toIndices(
  given: IndicesInput | undefined,
  label: string | undefined,
): Indices | undefined {
  if (given === undefined) return undefined;
  return at('indices', () => {
    const source = parse(indexSchema, spelledOut(given));
    const Class = source.format && COMPONENT_CLASSES[source.format];
    const buffer = sourceBuffer(source, (data) => indexBuffer(data, Class, label, source.copy));
    const { format = componentOf(arrayClassOf(buffer.data)), offset = 0 } = source;
    if (format !== 'uint8' && format !== 'uint16' && format !== 'uint32') {
      const fix = 'fill it from a Uint16Array or Uint32Array, or give { buffer, format: "uint16" }';
      throw new DrawlistError(
        'attribute-type',
        `the buffer holds ${format ?? 'untyped'} data; ${fix}`,
      );
    }
    if (offset % COMPONENT_CLASSES[format].BYTES_PER_ELEMENT !== 0) {
      throw new DrawlistError(
        'attribute-type',
        `offset must be a whole number of ${format} indices, got ${offset} bytes`,
      );
    }
    return Object.freeze({ buffer, format, offset });
  });
}
