/** Turns the records of a trace into their views, in order. */
import { INITIAL_STATE, type State } from '../../../descriptors/parameters/fields.js';
import { isReference, type DeclarationKind, type TraceRecord } from '../format/records.js';
import type {
  TracedBuffer,
  TracedDraw,
  TracedFramebuffer,
  TracedPass,
  TracedTexture,
} from './types.js';

interface Declared {
  shader: TracedDraw['shader'];
  buffer: TracedBuffer;
  texture: TracedTexture;
  framebuffer: TracedFramebuffer;
  vertices: Pick<TracedDraw, 'attributes' | 'indices'>;
  parameters: State;
}

const NO_VERTICES: Declared['vertices'] = { attributes: {}, indices: undefined };

function mapValues<From, To>(
  of: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(of).map(([name, value]) => [name, map(value)]));
}

export class Viewer {
  /** By reference: `texture 3`. */
  readonly #declared = new Map<string, unknown>();

  declare(record: TraceRecord<DeclarationKind>): void {
    this.#declared.set(`${record.kind} ${record.id}`, this.#declaration(record));
  }

  pass(record: TraceRecord<'pass'>, line: number, draws: readonly TracedDraw[]): TracedPass {
    const { label, clearColor = [0, 0, 0, 0], clearStencil = 0 } = record;
    const target = record.target ? this.#get('framebuffer', record.target) : null;
    const isForEach = clearColor && clearColor.some((one) => one === false || Array.isArray(one));
    const colors = isForEach ? clearColor : (target?.color ?? [null]).map(() => clearColor);
    const clearColors = this.#value(colors) as TracedPass['clearColors'];
    const clearDepth = this.#value(record.clearDepth ?? 1) as TracedPass['clearDepth'];
    return { kind: 'pass', label, line, target, clearColors, clearDepth, clearStencil, draws };
  }

  draw(record: TraceRecord<'draw'>, line: number, place: string): TracedDraw {
    const { label, topology = 'triangle-list', first = 0, count, instances = 1, indirect } = record;
    return {
      label,
      place,
      line,
      shader: this.#get('shader', record.shader),
      topology,
      first: indirect ? undefined : first,
      count,
      instances: indirect ? undefined : instances,
      ...(record.vertices ? this.#get('vertices', record.vertices) : NO_VERTICES),
      uniforms: this.uniforms(record),
      parameters: record.parameters ? this.#get('parameters', record.parameters) : INITIAL_STATE,
    };
  }

  uniforms(record: TraceRecord): TracedDraw['uniforms'] {
    return this.#value(('uniforms' in record && record.uniforms) || {}) as TracedDraw['uniforms'];
  }

  #get<Kind extends keyof Declared>(kind: Kind, id: number): Declared[Kind] {
    return this.#declared.get(`${kind} ${id}`) as Declared[Kind];
  }

  /** Always a copy, so that a test may sort or change it and leave the trace as it is. */
  #value(value: unknown): unknown {
    if (typeof value === 'string')
      return isReference(value) ? this.#declared.get(value) : Number(value);
    if (Array.isArray(value)) return value.map((item) => this.#value(item));
    if (typeof value !== 'object' || value === null) return value;
    return mapValues(value as Record<string, unknown>, (member) => this.#value(member));
  }

  #declaration(record: TraceRecord<DeclarationKind>): Declared[keyof Declared] | undefined {
    switch (record.kind) {
      case 'shader':
        return { label: record.label, defines: { ...record.defines } };
      case 'buffer':
        return { kind: 'buffer', label: record.label, byteLength: record.byteLength };
      case 'texture': {
        const { kind, label, width, height, depth = 1, format = 'rgba8unorm' } = record;
        return { kind, label, width, height, depth, format };
      }
      case 'framebuffer': {
        const { kind, label, depthStencil } = record;
        const color = (record.color ?? []).map(({ texture }) => this.#get('texture', texture));
        return {
          kind,
          label,
          color,
          depthStencil: depthStencil && this.#get('texture', depthStencil.texture),
        };
      }
      case 'vertices':
        return {
          attributes: mapValues(record.attributes ?? {}, (one) =>
            'constant' in one ? one.constant.map(Number) : this.#get('buffer', one.buffer),
          ),
          indices: record.indices && this.#get('buffer', record.indices.buffer),
        };
      case 'parameters':
        return { ...INITIAL_STATE, ...JSON.parse(JSON.stringify(record.values)) };
      default:
        return undefined;
    }
  }
}
