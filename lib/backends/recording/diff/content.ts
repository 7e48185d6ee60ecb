/** A record with no numbers of other records in it: each stands for its content, defaults filled in. */
import type { TypedArray } from '../../../descriptors/data.js';
import { INITIAL_STATE } from '../../../descriptors/parameters/fields.js';
import { defaultSampler } from '../../../descriptors/sampler.js';
import { codeOf } from '../../../descriptors/shader.js';
import { typeOfFormat, valuesOf, type DataType } from '../format/data.js';
import { mapParts } from '../format/parts.js';
import {
  type DataRecord,
  type DeclarationKind,
  type RecordKind,
  type TraceRecord,
} from '../format/records.js';
import { Declarations } from '../read/declarations.js';

export type Fields = Record<string, unknown>;

/** Gives equal content equal numbers, in both traces. */
export class Keys {
  readonly #keys = new Map<string, number>();

  of(content: unknown): number {
    const text = JSON.stringify(content);
    let key = this.#keys.get(text);
    if (key === undefined) this.#keys.set(text, (key = this.#keys.size));
    return key;
  }
}

/** The content of a declaration, which many commands may share. */
export class Shared {
  constructor(
    readonly kind: RecordKind,
    readonly fields: Fields,
    readonly key: number,
    /** For a buffer, texture or query, the first record with its storage: `texture 3`. */
    readonly storage?: string,
  ) {}

  toJSON(): string {
    return `#${this.key}`;
  }
}

/** The numbers of a buffer or texture. They are worked out only if they must be looked at. */
export class Numbers {
  constructor(
    readonly record: DataRecord,
    readonly type: DataType,
    readonly stored: () => TypedArray,
    /** In a hash trace only the length of `stored` is true. */
    readonly isHashOnly: boolean,
  ) {}

  values(): TypedArray {
    return valuesOf(this.stored(), this.type);
  }

  toJSON(): DataRecord {
    return this.record;
  }
}

/** Lines of a shader. */
export class Text {
  constructor(readonly lines: readonly string[]) {}
}

/** A value that no tolerance applies to, among others that it does. */
export class Exact {
  constructor(readonly value: unknown) {}
}

type UniformReader = (value: unknown, name: string) => unknown;

const WHOLE = { x: 0, y: 0 };
const IMAGE = { layer: 0, level: 0 };
const REGION = { ...WHOLE, ...IMAGE, depth: 1 };

function mapValues(of: object | undefined, map: (value: never, name: string) => unknown): Fields {
  const entries = Object.entries(of ?? {});
  return Object.fromEntries(entries.map(([name, value]) => [name, map(value as never, name)]));
}

const textOf = (lines: readonly string[] | undefined): Text | undefined => lines && new Text(lines);

export class Contents {
  /** Declarations that nothing has referred to so far, with their lines. */
  readonly unused = new Map<Shared, number>();
  readonly #keys: Keys;
  readonly #known = new Declarations();
  readonly #shared = new Map<string, Shared>();
  readonly #noParameters: Shared;
  readonly #readPart = (part: unknown): unknown => this.#value(part);
  /** For each shader, what spells out one of its uniforms. */
  readonly #uniformReaders = new Map<number, UniformReader>();
  #surface: Shared | undefined;

  constructor(keys: Keys) {
    this.#keys = keys;
    this.#noParameters = this.#share('parameters', INITIAL_STATE);
  }

  declare(record: TraceRecord<DeclarationKind | 'data' | 'surface'>, line: number): void {
    if (record.kind === 'data') return this.#known.addData(record);
    if (record.kind === 'surface') {
      const { width, height, samples = 1 } = record;
      this.#surface = this.#share('surface', { width, height, samples });
      return;
    }
    this.#known.add(record);
    const { kind, id, storage = id, ...given } = record as typeof record & { storage?: number };
    const fields = kind === 'parameters' ? this.of(record) : { ...given, ...this.of(record) };
    const isStored = kind === 'buffer' || kind === 'texture' || kind === 'query';
    const shared = this.#share(kind, fields, isStored ? `${kind} ${storage}` : undefined);
    this.#shared.set(`${kind} ${id}`, shared);
    this.unused.set(shared, line);
  }

  /** The fields of a record that have defaults or that refer to others, spelled out. */
  of(record: TraceRecord): Fields {
    switch (record.kind) {
      case 'module':
      case 'shader':
        return this.#code(record);
      case 'buffer':
        return { data: this.#numbers(record.data, record.type) };
      case 'texture':
        return this.#texture(record);
      case 'framebuffer': {
        const attach = (one: object): Fields => this.#linked({ ...IMAGE, ...one });
        const { color = [], depthStencil } = record;
        return { color: color.map(attach), depthStencil: depthStencil && attach(depthStencil) };
      }
      case 'vertices':
        return {
          attributes: mapValues(record.attributes, (one: object) =>
            'constant' in one ? one : this.#linked({ offset: 0, divisor: 0, ...one }),
          ),
          indices: this.#range(record.indices),
        };
      case 'parameters':
        return { ...INITIAL_STATE, ...record.values };
      case 'submit':
        return { pending: record.pending ?? 0 };
      case 'release':
        return { resources: this.#value(record.resources) };
      case 'pass': {
        const { target, clearColor = [0, 0, 0, 0], clearDepth = 1, clearStencil = 0 } = record;
        const drawnTo = this.#get('framebuffer', target) ?? this.#surface;
        const timer = this.#get('query', record.timer);
        const emptyQueries = this.#queries(record.emptyQueries);
        return { target: drawnTo, clearColor, clearDepth, clearStencil, timer, emptyQueries };
      }
      case 'draw': {
        const { topology = 'triangle-list', first = 0, instances = 1 } = record;
        const parameters = this.#get('parameters', record.parameters) ?? this.#noParameters;
        const queries = this.#queries(record.queries);
        return { topology, first, instances, parameters, queries, ...this.#bound(record) };
      }
      case 'writeBuffer':
        return {
          buffer: this.#get('buffer', record.buffer),
          byteOffset: record.byteOffset ?? 0,
          data: this.#numbers(record.data, record.type),
        };
      case 'writeTexture': {
        const { format } = this.#known.get('texture', record.texture);
        return {
          texture: this.#get('texture', record.texture),
          region: { ...REGION, ...record.region },
          data: this.#numbers(record.data, typeOfFormat(format)),
        };
      }
      case 'copyBuffer': {
        const { sourceOffset = 0, targetOffset = 0 } = record;
        return { ...this.#ends('buffer', record), sourceOffset, targetOffset };
      }
      case 'copyTexture': {
        const regions = { from: { ...REGION, ...record.from }, to: { ...REGION, ...record.to } };
        return { ...this.#ends('texture', record), ...regions };
      }
      case 'blit': {
        const { attachment = 0, filter = 'nearest', flipX = false, flipY = false } = record;
        const [source, target = this.#surface] = this.#value([
          record.source,
          record.target,
        ]) as Shared[];
        const rectangles = { from: { ...WHOLE, ...record.from }, to: { ...WHOLE, ...record.to } };
        return { source, target, attachment, filter, flipX, flipY, ...rectangles };
      }
      case 'invalidate':
        return {
          target: this.#get('framebuffer', record.target),
          region: { ...WHOLE, ...record.region },
        };
      case 'transform':
        return {
          ...this.#bound(record),
          outputs: mapValues(record.outputs, (one) => this.#range(one)),
        };
      case 'dispatch':
        return this.#bound(record);
      case 'query':
      case 'data':
      case 'surface':
        return {};
    }
  }

  uniformsOf({ shader, uniforms = {} }: TraceRecord<'draw' | 'transform' | 'dispatch'>): Fields {
    let reader = this.#uniformReaders.get(shader);
    if (!reader) this.#uniformReaders.set(shader, (reader = this.#uniformReader(shader)));
    return mapParts(uniforms, reader) as Fields;
  }

  #share(kind: RecordKind, fields: Fields, storage?: string): Shared {
    return new Shared(kind, fields, this.#keys.of([kind, fields]), storage);
  }

  #find(reference: string): Shared | undefined {
    const shared = this.#shared.get(reference);
    if (shared && this.unused.size > 0) this.unused.delete(shared);
    return shared;
  }

  #get(kind: DeclarationKind, id: number | undefined): Shared | undefined {
    return id === undefined ? undefined : this.#find(`${kind} ${id}`);
  }

  #queries(ids: readonly number[] | undefined): unknown[] | undefined {
    return ids?.map((id) => this.#get('query', id));
  }

  #ends(kind: DeclarationKind, { source, target }: { source: number; target: number }): Fields {
    return { source: this.#get(kind, source), target: this.#get(kind, target) };
  }

  #linked(fields: Fields): Fields {
    return mapValues(fields, (value, name) => {
      if (name === 'multisampled') return this.#get('texture', value);
      return name === 'buffer' || name === 'texture' ? this.#get(name, value) : value;
    });
  }

  #range(range: object | undefined): Fields | undefined {
    return range && this.#linked({ offset: 0, ...range });
  }

  #numbers(data: DataRecord | undefined, type: DataType = 'uint8'): Numbers | undefined {
    return data === undefined
      ? undefined
      : new Numbers(data, type, () => this.#known.data(data, type), this.#known.lacks(data));
  }

  #value(value: unknown): unknown {
    if (typeof value === 'string') return this.#find(value) ?? value;
    return typeof value === 'object' && value !== null ? mapParts(value, this.#readPart) : value;
  }

  #code(record: TraceRecord<'module' | 'shader'>): Fields {
    const modules = (ids: number[] = []): unknown[] => ids.map((id) => this.#get('module', id));
    const { vertex, fragment, defines = {} } = record;
    const both = { defines, vertex: textOf(vertex), fragment: textOf(fragment) };
    if (record.kind === 'shader') {
      const { replace = [], wgsl } = record;
      return { ...both, modules: modules(record.modules), replace, wgsl: textOf(wgsl) };
    }
    const { dependencies, source, inject } = record;
    const texts = { source: textOf(source), inject: mapValues(inject, textOf) };
    return { ...both, dependencies: modules(dependencies), ...texts };
  }

  #texture(record: TraceRecord<'texture'>): Fields {
    const { depth = 1, dimension = '2d', format = 'rgba8unorm', samples = 1 } = record;
    const { sampler, data, mipmaps = false } = record;
    const texels = (level: DataRecord | undefined): unknown =>
      this.#numbers(level, typeOfFormat(format));
    return {
      depth,
      dimension,
      format,
      samples,
      sampler: { ...defaultSampler(format, sampler?.compare), ...sampler },
      data: texels(data),
      mipmaps: Array.isArray(mipmaps) ? mipmaps.map(texels) : mipmaps,
    };
  }

  #bound(record: TraceRecord<'draw' | 'transform' | 'dispatch'>): Fields {
    return {
      shader: this.#get('shader', record.shader),
      vertices: 'vertices' in record ? this.#get('vertices', record.vertices) : undefined,
      indirect: 'indirect' in record ? this.#range(record.indirect) : undefined,
      uniforms: this.uniformsOf(record),
    };
  }

  #uniformReader(shader: number): UniformReader {
    const { byName } = codeOf(this.#known.get('shader', shader)).table;
    const floats = [...byName].filter(([, slot]) => slot.scalars.includes('float'));
    const hasFloats = new Set(floats.map(([name]) => name));
    const vectors = floats.filter(([, { form }]) => form === 'floats');
    const hasOnlyFloats = new Set(vectors.map(([name]) => name));
    return (value, name) => {
      if (typeof value === 'string') return this.#value(value);
      if (hasOnlyFloats.has(name)) return value;
      return hasFloats.has(name) ? this.#value(value) : new Exact(this.#value(value));
    };
  }
}
