/** What a trace has declared so far, as descriptors again. */
import type { AttributeInput, IndicesInput } from '../../../descriptors/attributes.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import { viewAs, type TypedArray } from '../../../descriptors/data.js';
import type { Framebuffer } from '../../../descriptors/framebuffer.js';
import { FIELD_NAMES } from '../../../descriptors/parameters/fields.js';
import { listedFields } from '../../../descriptors/parameters/attachments.js';
import { copyParameters } from '../../../descriptors/parameters/copies.js';
import type { RenderParameters } from '../../../descriptors/parameters/settings.js';
import { query, type Query } from '../../../descriptors/query.js';
import type { Shader } from '../../../descriptors/shader.js';
import type { Texture } from '../../../descriptors/texture.js';
import { COMPONENT_CLASSES } from '../../../descriptors/vertex-formats.js';
import { isPlainObject, parse } from '../../../schema.js';
import type { ShaderModule } from '../../../shaders/modules/module.js';
import { show, suggest } from '../../../wording.js';
import { fromBase64, fromReadable, hashOf, type DataType } from '../format/data.js';
import { checkLimit } from '../format/limits.js';
import {
  accessorSchema,
  constantSchema,
  type DataRecord,
  type DeclarationKind,
  type Reference,
  type TraceRecord,
} from '../format/records.js';
import { invalid } from '../trace.js';
import { toBuffer, toFramebuffer, toTexture } from './resources.js';
import { toModule, toShader } from './shaders.js';

export interface Vertices {
  readonly attributes: Readonly<Record<string, AttributeInput>>;
  readonly indices: IndicesInput | undefined;
  readonly buffers: readonly Buffer[];
}

interface Descriptors {
  module: ShaderModule;
  shader: Shader;
  buffer: Buffer;
  texture: Texture;
  framebuffer: Framebuffer;
  vertices: Vertices;
  parameters: RenderParameters;
  query: Query;
}

function toVertices(record: TraceRecord<'vertices'>, known: Declarations): Vertices {
  const buffers: Buffer[] = [];
  const withBuffer = <T extends { buffer: number }>(
    of: T,
  ): Omit<T, 'buffer'> & { buffer: Buffer } => {
    const buffer = known.get('buffer', of.buffer);
    buffers.push(buffer);
    return { ...of, buffer };
  };
  const attributes = Object.entries(record.attributes ?? {}).map(([name, given]) => {
    const place = `attribute ${show(name)}`;
    if (isPlainObject(given) && 'constant' in given)
      return [name, { constant: parse(constantSchema, given, place).constant.map(Number) }];
    return [name, withBuffer(parse(accessorSchema, given, place))];
  });
  const indices = record.indices && withBuffer(record.indices);
  return { attributes: Object.fromEntries(attributes), indices, buffers };
}

/** A trace names single fields only, though users may also write groups and GL enums. */
function toParameters({ values }: TraceRecord<'parameters'>): RenderParameters {
  const unknown = Object.keys(values).find((name) => !FIELD_NAMES.includes(name as never));
  if (unknown !== undefined)
    throw invalid(`unknown parameter ${show(unknown)}; ${suggest(unknown, FIELD_NAMES)}`);
  const listed = listedFields(values).find((name) => name.startsWith('blend'));
  if (listed && !Array.isArray(values.blend))
    throw invalid(`${listed} is a list, so blend must be one too`);
  return copyParameters(values);
}

const BUILDERS: {
  readonly [Kind in DeclarationKind]: (
    record: TraceRecord<Kind>,
    known: Declarations,
  ) => Descriptors[Kind];
} = {
  module: toModule,
  shader: toShader,
  buffer: toBuffer,
  texture: toTexture,
  framebuffer: toFramebuffer,
  vertices: toVertices,
  parameters: toParameters,
  query: ({ label, type }) => query({ label, type }),
};

export class Declarations {
  /** By reference: `"texture 3"`. */
  readonly resources = new Map<Reference, Buffer | Texture | Framebuffer>();
  readonly #byKind = new Map<DeclarationKind, unknown[]>();
  readonly #data = new Map<string, Uint8Array>();
  readonly #lacking = new Set<string>();
  #zeros = new Uint8Array(0);
  #shaderText = 0;

  add(record: TraceRecord<DeclarationKind>): void {
    const { kind, id } = record;
    const all = this.#byKind.get(kind) ?? [];
    if (id !== all.length + 1)
      throw invalid(
        `this is ${kind} ${id}, but ${kind} ${all.length + 1} comes next; a line is missing or doubled`,
      );
    const built = BUILDERS[kind](record as never, this);
    all.push(built);
    this.#byKind.set(kind, all);
    if (kind === 'buffer' || kind === 'texture' || kind === 'framebuffer')
      this.resources.set(`${kind} ${id}`, built as Buffer | Texture | Framebuffer);
  }

  addData({ hash, base64, byteLength }: TraceRecord<'data'>): void {
    if ((base64 === undefined) === (byteLength === undefined))
      throw invalid('a data record has either base64 or byteLength');
    if (base64 === undefined) {
      this.#data.set(hash, this.#standIn(byteLength as number));
      this.#lacking.add(hash);
      return;
    }
    const bytes = fromBase64(base64);
    if (!bytes || hashOf(bytes) !== hash) {
      const fault = bytes ? 'does not have its hash' : 'is not base64';
      throw invalid(`the data ${fault}, so it is corrupt; restore the file, or record it again`);
    }
    this.#data.set(hash, bytes);
  }

  /** Whether data is only a stand-in of the right size. */
  lacks(given: DataRecord): boolean {
    return typeof given === 'string' && this.#lacking.has(given);
  }

  get<Kind extends DeclarationKind>(kind: Kind, id: number): Descriptors[Kind] {
    const found = this.#byKind.get(kind)?.[id - 1];
    if (found) return found as Descriptors[Kind];
    throw invalid(`no earlier line declares ${kind} ${id}; a line is missing`);
  }

  /** In the order of their numbers. */
  get queries(): readonly Query[] {
    return (this.#byKind.get('query') ?? []) as Query[];
  }

  find(reference: Reference): Buffer | Texture | Framebuffer {
    const found = this.resources.get(reference);
    if (found) return found;
    throw invalid(`no earlier line declares ${reference}; a line is missing`);
  }

  /** Stored data is never copied, so naming it many times costs nothing. */
  data(given: DataRecord, type: DataType): TypedArray {
    if (typeof given !== 'string') return fromReadable(given, type);
    const bytes = this.#data.get(given);
    if (!bytes) throw invalid(`no earlier line holds the data ${given}; a line is missing`);
    const Class = COMPONENT_CLASSES[type];
    if (bytes.length % Class.BYTES_PER_ELEMENT === 0) return viewAs(Class, bytes);
    throw invalid(`the data has ${bytes.length} bytes, which is no whole number of ${type}`);
  }

  countShaderText(length: number): void {
    checkLimit('shaderText', (this.#shaderText += length));
  }

  /** Zeros in place of data that a hash trace lacks. All share one array, whose pages stay untouched. */
  #standIn(byteLength: number): Uint8Array {
    if (byteLength > this.#zeros.length)
      this.#zeros = new Uint8Array(2 ** Math.ceil(Math.log2(byteLength)));
    return this.#zeros.subarray(0, byteLength);
  }
}
