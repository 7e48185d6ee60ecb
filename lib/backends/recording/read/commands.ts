/** Commands from their records. */
import type { BetweenPasses } from '../../../commands/command.js';
import type { Transform } from '../../../commands/compute.js';
import { copyTexture } from '../../../commands/copies.js';
import {
  blit,
  copyBuffer,
  dispatch,
  invalidate,
  sealWrite,
  transform,
} from '../../../plan/builders.js';
import { draw, type Draw, type Indirect } from '../../../commands/draw.js';
import { pass, type Pass, type PassOptions } from '../../../commands/pass.js';
import type { WriteBuffer, WriteTexture } from '../../../commands/writes.js';
import { bufferTransform } from '../../../descriptors/buffer-transform.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import { model, type Model } from '../../../descriptors/model.js';
import type { Texture } from '../../../descriptors/texture.js';
import type { Uniforms } from '../../../descriptors/uniforms/values.js';
import { parse } from '../../../schema.js';
import { show } from '../../../wording.js';
import { typeOfFormat } from '../format/data.js';
import { LikeDraws } from '../format/like-draws.js';
import { mapParts } from '../format/parts.js';
import {
  isReference,
  rangeSchema,
  type RangeRecord,
  type Reference,
  type TraceRecord,
} from '../format/records.js';
import { invalid } from '../trace.js';
import { Allocations } from './allocations.js';
import { Declarations, type Vertices } from './declarations.js';
import { queryOf } from './queries.js';

const NO_VERTICES: Vertices = { attributes: {}, indices: undefined, buffers: [] };

export class CommandReader {
  readonly known = new Declarations();
  readonly allocations = new Allocations();
  /** The references to textures that have been met since the latest pass began. */
  readonly textures = new Set<Reference>();
  /** Draws that differ only in their uniforms and ranges share a model, so backends may merge them. */
  readonly #models = new Map<string, Model>();

  readonly #modelsOfPass = new LikeDraws<Model>();

  readonly #readPart = (part: unknown): unknown => this.#value(part);

  /** A pass without its draws. */
  pass({ label, target, clearColor, clearDepth, clearStencil, timer }: TraceRecord<'pass'>): Pass {
    // A release may have come between, so the next draw must note its buffers again.
    this.#modelsOfPass.clear();
    this.textures.clear();
    return pass({
      label,
      target: target ? this.allocations.use(this.known.get('framebuffer', target)) : undefined,
      clearColor: this.#value(clearColor) as PassOptions['clearColor'],
      clearDepth: this.#value(clearDepth) as PassOptions['clearDepth'],
      clearStencil,
      timer: timer ? queryOf(this.known, timer, 'timer') : undefined,
    });
  }

  draw(record: TraceRecord<'draw'>): Draw {
    const { first, count, instances, indirect } = record;
    if (indirect ? (first ?? count ?? instances) !== undefined : count === undefined)
      throw invalid('a draw has a count, or else indirect with no first and no instances');
    const uniforms = this.#uniforms(record);
    const isPlain = first === undefined && !indirect;
    const models = this.#modelsOfPass;
    const drawn = draw(
      models.get(record) ?? models.set(record, this.#model(record)),
      isPlain ? { uniforms } : { uniforms, first, indirect: indirect && this.#range(indirect) },
    );
    if (drawn.packed.rejected.length > 0) throw drawn.packed.rejected[0].error;
    return drawn;
  }

  between(record: TraceRecord<BetweenPasses['kind']>): BetweenPasses {
    switch (record.kind) {
      // The two writes skip their builders, which would copy the data.
      case 'writeBuffer': {
        const { kind, byteOffset = 0 } = record;
        const data = this.known.data(record.data, record.type);
        return sealWrite<WriteBuffer>({
          kind,
          buffer: this.#buffer(record.buffer),
          data,
          byteOffset,
        });
      }
      case 'writeTexture': {
        const texture = this.#texture(record.texture);
        const data = this.known.data(record.data, typeOfFormat(texture.format));
        const region = Object.freeze({ depth: 1, ...record.region });
        return sealWrite<WriteTexture>({ kind: record.kind, texture, data, region });
      }
      case 'copyBuffer': {
        const { kind: _kind, source, target, ...range } = record;
        return copyBuffer(this.#buffer(source), this.#buffer(target), range);
      }
      case 'copyTexture': {
        const regions = { from: { depth: 1, ...record.from }, to: record.to };
        return copyTexture(this.#texture(record.source), this.#texture(record.target), regions);
      }
      case 'blit': {
        const { kind: _kind, source, target, ...others } = record;
        const image = (reference: Reference): Texture => this.#value(reference) as Texture;
        return blit(image(source), target ? image(target) : null, others);
      }
      case 'invalidate': {
        const target = this.allocations.use(this.known.get('framebuffer', record.target));
        return invalidate(target, { attachments: record.attachments, ...record.region });
      }
      case 'transform':
        return this.#transform(record);
      case 'dispatch':
        return dispatch(this.known.get('shader', record.shader), {
          label: record.label,
          workgroups: record.workgroups,
          indirect: record.indirect && this.#range(record.indirect),
          uniforms: this.#uniforms(record),
        });
    }
  }

  #buffer(id: number): Buffer {
    return this.allocations.use(this.known.get('buffer', id));
  }

  #texture(id: number): Texture {
    return this.allocations.use(this.known.get('texture', id));
  }

  #range({ buffer, offset = 0 }: RangeRecord): Indirect {
    return { buffer: this.#buffer(buffer), offset };
  }

  #vertices(id: number | undefined): Vertices {
    const vertices = id ? this.known.get('vertices', id) : NO_VERTICES;
    for (const buffer of vertices.buffers) this.allocations.use(buffer);
    return vertices;
  }

  #use(reference: Reference): unknown {
    const resource = this.allocations.use(this.known.find(reference));
    if (resource.kind === 'texture') this.textures.add(reference);
    return resource;
  }

  #value(value: unknown): unknown {
    if (typeof value === 'string') return isReference(value) ? this.#use(value) : Number(value);
    if (typeof value !== 'object' || value === null) return value;
    return mapParts(value, this.#readPart);
  }

  #uniforms({ uniforms = {} }: TraceRecord<'draw' | 'transform' | 'dispatch'>): Uniforms {
    return this.#value(uniforms) as Uniforms;
  }

  #model(record: TraceRecord<'draw'>): Model {
    const { label, vertices, parameters, topology, count, instances = 1 } = record;
    const { attributes, indices } = this.#vertices(vertices);
    const key = JSON.stringify([
      label,
      record.shader,
      vertices,
      parameters,
      topology,
      count,
      instances,
    ]);
    let found = this.#models.get(key);
    if (found) return found;
    const shader = this.known.get('shader', record.shader);
    if (shader.fragment === undefined && shader.wgsl === undefined && !shader.elementwise)
      throw invalid(`shader ${record.shader} has no fragment stage, so it cannot draw`);
    found = model({
      label,
      shader,
      attributes,
      indices,
      parameters: parameters ? this.known.get('parameters', parameters) : undefined,
      topology,
      count,
      instances,
    });
    this.#models.set(key, found);
    return found;
  }

  #transform(record: TraceRecord<'transform'>): Transform {
    const { vertex, fragment, wgsl, modules, defines, replace } = this.known.get(
      'shader',
      record.shader,
    );
    if (vertex === undefined || (fragment ?? wgsl) !== undefined)
      throw invalid(`a transform needs a vertex stage alone, unlike shader ${record.shader}`);
    const outputs = Object.entries(record.outputs).map(([name, given]) => {
      const { buffer, offset } = this.#range(parse(rangeSchema, given, `output ${show(name)}`));
      return [name, { buffer, byteOffset: offset }];
    });
    const built = bufferTransform({
      label: record.label,
      vertex,
      modules,
      defines,
      replace,
      inputs: this.#vertices(record.vertices).attributes,
      outputs: Object.fromEntries(outputs),
      uniforms: this.#uniforms(record),
      count: record.count,
    });
    return transform(built) as Transform;
  }
}
