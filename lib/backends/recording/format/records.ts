/**
 * The records of a trace, one to a line. The order of the keys here is their order in a file.
 * These are the schemas of the latest version. Nothing may leave them, and version-1.ts pins what
 * version 1 has of them.
 */
import * as z from 'zod/mini';
import {
  attachmentSchema,
  imageShape,
  rectangleShape,
  regionSchema,
} from '../../../commands/region.js';
import { formatSchema } from '../../../descriptors/formats.js';
import { queryShape } from '../../../descriptors/query.js';
import { samplerSchema } from '../../../descriptors/sampler-options.js';
import { textureShape } from '../../../descriptors/texture.js';
import { labelSchema as label } from '../../../descriptors/value.js';
import { TOPOLOGIES, vertexFormatSchema } from '../../../descriptors/vertex-formats.js';
import { byName, custom, isPlainObject, options, whole } from '../../../schema.js';
import { definesByName } from '../../../shaders/modules/module.js';
import { DATA_TYPES } from './data.js';
import { isTraceNumber, type TraceNumber } from './numbers.js';

/** Names a record where several kinds may stand: `"texture 3"`. */
export type Reference = `${'buffer' | 'texture' | 'framebuffer'} ${number}`;

export type TraceValue =
  | TraceNumber
  | boolean
  | Reference
  | readonly TraceValue[]
  | { readonly [member: string]: TraceValue };

const MAX_VALUE_DEPTH = 40;

export function isReference(value: unknown): value is Reference {
  return typeof value === 'string' && /^(buffer|texture|framebuffer) [1-9]\d{0,8}$/.test(value);
}

function isValue(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null)
    return isTraceNumber(value) || typeof value === 'boolean' || isReference(value);
  if (depth >= MAX_VALUE_DEPTH) return false;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) {
      if (!Number.isFinite(value[at]) && !isValue(value[at], depth + 1)) return false;
    }
    return true;
  }
  for (const name in value) {
    if (!isValue((value as Record<string, unknown>)[name], depth + 1)) return false;
  }
  return true;
}

export function isUniforms(value: unknown): value is Readonly<Record<string, TraceValue>> {
  return isPlainObject(value) && isValue(value, 0);
}

/** An array that is checked in one go: zod would make an issue for each of a million bad items. */
function listOf<T>(items: string, test: (item: unknown) => boolean): z.ZodMiniType<T[]> {
  return custom<T[]>(`an array of ${items}`, (value) => Array.isArray(value) && value.every(test));
}

const isLine = (value: unknown): boolean => typeof value === 'string' && !/[\r\n]/.test(value);
const isText = (value: unknown): boolean => Array.isArray(value) && value.every(isLine);
const isPair = (value: unknown): boolean =>
  Array.isArray(value) && value.length === 2 && value.every((item) => typeof item === 'string');

const id = whole(1);
const ids = z.optional(listOf<number>('record numbers', Number.isInteger));
const count = z.optional(whole(0));
const flag = z.optional(z.boolean());
const number = custom<TraceNumber>('a number', isTraceNumber);
const numbers = listOf<TraceNumber>('numbers', isTraceNumber);
const text = z.optional(listOf<string>('lines of text', isLine));
const defines = z.optional(definesByName());
const reference = custom<Reference>('a reference such as "texture 1"', isReference);
const hash = custom<string>(
  '"sha256:" and 64 hexadecimal digits',
  (value) => typeof value === 'string' && /^sha256:[0-9a-f]{64}$/.test(value),
);
const data = z.union([numbers, hash]);
const type = z.enum(DATA_TYPES);
const uniforms = z.optional(
  custom<Readonly<Record<string, TraceValue>>>(
    'an object of numbers, booleans, references, and arrays and objects of those',
    isUniforms,
  ),
);
const rectangle = z.optional(options(rectangleShape));
const colorOrKeep = z.union([numbers, z.literal(false)]);
const attachment = options({ texture: id, ...imageShape, multisampled: z.optional(id) });
const samples = z.optional(whole(1, 64));

export const rangeSchema = options({ buffer: id, offset: count });
export const constantSchema = options({ constant: numbers });
export const accessorSchema = options({
  buffer: id,
  format: vertexFormatSchema,
  offset: count,
  stride: count,
  divisor: count,
});

export type RangeRecord = z.output<typeof rangeSchema>;
export type AttributeRecord = z.output<typeof accessorSchema | typeof constantSchema>;
export type AttachmentRecord = z.output<typeof attachment>;
export type DataRecord = z.output<typeof data>;

/** A short array of parts that have schemas of their own. */
function few<Item extends z.ZodMiniType>(item: Item): z.ZodMiniType<z.output<Item>[]> {
  const isShort = (value: unknown): boolean => Array.isArray(value) && value.length <= 32;
  return z.pipe(custom<z.input<Item>[]>('an array of at most 32', isShort), z.array(item));
}

/** What commands refer to. Each kind is numbered from 1, in the order of first use. */
const DECLARATIONS = {
  module: {
    id,
    name: z.string(),
    dependencies: ids,
    defines,
    source: text,
    vertex: text,
    fragment: text,
    inject: z.optional(
      custom<Readonly<Record<string, string[]>>>(
        'an object of lines by hook',
        (value) => isPlainObject(value) && Object.values(value).every(isText),
      ),
    ),
  },
  shader: {
    id,
    label,
    modules: ids,
    defines,
    replace: z.optional(listOf<[string, string]>('pairs of texts', isPair)),
    elementwise: z.optional(
      options({ textureInputs: listOf<string>('names', isLine), varying: label }),
    ),
    vertex: text,
    fragment: text,
    wgsl: text,
  },
  buffer: {
    id,
    storage: z.optional(id),
    label,
    byteLength: whole(0),
    type: z.optional(type),
    data: z.optional(data),
  },
  texture: {
    id,
    storage: z.optional(id),
    label,
    width: whole(1),
    height: whole(1),
    depth: textureShape.depth,
    dimension: textureShape.dimension,
    format: z.optional(formatSchema),
    samples: z.optional(z.literal([1, 4])),
    sampler: z.optional(samplerSchema),
    data: z.optional(data),
    mipmaps: z.optional(z.union([z.boolean(), z.literal('manual'), few(data)])),
  },
  framebuffer: {
    id,
    label,
    color: z.optional(few(attachment)),
    depthStencil: z.optional(attachment),
  },
  vertices: {
    id,
    attributes: z.optional(byName<AttributeRecord>()),
    indices: z.optional(
      options({ buffer: id, format: z.enum(['uint8', 'uint16', 'uint32']), offset: count }),
    ),
  },
  parameters: { id, values: byName<unknown>() },
  query: { id, ...queryShape },
};

const COMMANDS = {
  pass: {
    label,
    target: z.optional(id),
    clearColor: z.optional(z.union([colorOrKeep, few(colorOrKeep)])),
    clearDepth: z.optional(z.union([number, z.literal(false)])),
    clearStencil: z.optional(z.union([whole(0, 255), z.literal(false)])),
    timer: z.optional(id),
    emptyQueries: ids,
  },
  draw: {
    label,
    shader: id,
    vertices: z.optional(id),
    parameters: z.optional(id),
    topology: z.optional(z.enum(TOPOLOGIES)),
    first: count,
    count,
    instances: count,
    indirect: z.optional(rangeSchema),
    queries: ids,
    uniforms,
  },
  writeBuffer: { buffer: id, byteOffset: count, type, data },
  writeTexture: { texture: id, region: z.optional(regionSchema), data },
  copyBuffer: {
    source: id,
    target: id,
    sourceOffset: count,
    targetOffset: count,
    byteLength: whole(0),
  },
  copyTexture: {
    source: id,
    target: id,
    from: z.optional(regionSchema),
    to: z.optional(options({ x: count, y: count, ...imageShape })),
  },
  blit: {
    source: reference,
    target: z.optional(reference),
    attachment: z.optional(attachmentSchema),
    from: rectangle,
    to: rectangle,
    filter: z.optional(z.enum(['nearest', 'linear'])),
    flipX: flag,
    flipY: flag,
  },
  invalidate: { target: id, attachments: few(attachmentSchema), region: rectangle },
  transform: {
    label,
    shader: id,
    vertices: z.optional(id),
    outputs: byName<RangeRecord>(),
    count: whole(0),
    uniforms,
  },
  dispatch: {
    label,
    shader: id,
    workgroups: z.optional(few(whole(0))),
    indirect: z.optional(rangeSchema),
    uniforms,
  },
};

const SHAPES = {
  data: { hash, base64: z.optional(z.string()), byteLength: z.optional(whole(1, 2 ** 31)) },
  surface: { width: whole(0, 32768), height: whole(0, 32768), samples },
  submit: { pending: count },
  release: { resources: listOf<Reference>('references such as "texture 1"', isReference) },
  ...DECLARATIONS,
  ...COMMANDS,
};

export type RecordKind = keyof typeof SHAPES;
export type DeclarationKind = keyof typeof DECLARATIONS;

/** The fields of one kind of record. */
export type FieldsOf<Kind extends RecordKind> = z.output<z.ZodMiniObject<(typeof SHAPES)[Kind]>>;

/** One line of a trace, as its JSON. */
export type TraceRecord<Kind extends RecordKind = RecordKind> = {
  [One in Kind]: Readonly<{ kind: One } & FieldsOf<One>>;
}[Kind];

export const RECORD_SCHEMAS: ReadonlyMap<string, z.ZodMiniType> = new Map(
  Object.entries(SHAPES).map(([kind, shape]) => [kind, options({ kind: z.string(), ...shape })]),
);

export function isDeclaration(record: TraceRecord): record is TraceRecord<DeclarationKind> {
  return Object.hasOwn(DECLARATIONS, record.kind);
}

/** Whether it stands for data that the trace does not hold. */
export function isHashOnly(
  record: TraceRecord,
): record is TraceRecord<'data'> & { base64: undefined } {
  return record.kind === 'data' && record.base64 === undefined;
}

/** A record with its keys in their fixed order, and without those that are undefined. */
export function recordOf<Kind extends RecordKind>(kind: Kind, fields: FieldsOf<Kind>): TraceRecord {
  const record: Record<string, unknown> = { kind };
  for (const key in SHAPES[kind]) {
    const value = (fields as Record<string, unknown>)[key];
    if (value !== undefined) record[key] = value;
  }
  return Object.freeze(record) as TraceRecord;
}
