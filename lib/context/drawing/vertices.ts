/** What a program reads from a vertex array, kept as models until either changes. */
import {
  model,
  type AttributeInput,
  type IndicesInput,
  type Model,
  type Topology,
} from '../../index.js';
import { invalidOperation } from '../errors.js';
import type { Linked } from '../programs/link.js';
import type { State } from '../state.js';
import type { BufferObject } from '../storage/buffer.js';
import {
  columnsOf,
  countOf,
  inputOf,
  isPointer,
  needsRepacking,
  type Column,
} from './attributes.js';

/** In the order of their GL enums. */
// prettier-ignore
export const TOPOLOGIES: readonly Topology[] = [
  'point-list', 'line-list', 'line-loop', 'line-strip', 'triangle-list', 'triangle-strip', 'triangle-fan',
];

const INDEX_FORMATS = { 1: 'uint8', 2: 'uint16', 4: 'uint32' } as const;

/** The bytes of an index, or 0 for a draw with none. */
export type IndexBytes = 0 | 1 | 2 | 4;

export class Vertices {
  readonly attributes: Readonly<Record<string, AttributeInput>>;
  /** With the indices. */
  readonly buffers: readonly BufferObject[];
  /** How many vertices and instances the buffers hold. */
  readonly vertexCount: number;
  readonly instanceCount: number;
  /** The buffers whose bytes it has copied. */
  readonly #copied: readonly BufferObject[];
  readonly #usesConstants: boolean;
  readonly #stamp: number;
  /** By topology and index format. */
  readonly #models: (Model | undefined)[] = [];

  constructor(
    private readonly gl: State,
    private readonly linked: Linked,
    readonly columns: readonly (readonly Column[])[],
    readonly indices: BufferObject | null,
  ) {
    const buffersOf = (all: readonly Column[]): BufferObject[] =>
      all.filter(isPointer).map((pointer) => pointer.buffer as BufferObject);
    const pointers = columns.flat().filter(isPointer);
    const counts = (isInstanced: boolean): number[] =>
      pointers
        .filter(({ divisor }) => divisor > 0 === isInstanced)
        .map((pointer) => countOf(pointer) * (pointer.divisor || 1));
    this.attributes = Object.fromEntries(
      linked.attributes.map((one, index) => [one.name, inputOf(one, columns[index])]),
    );
    this.buffers = [...new Set([...buffersOf(pointers), ...(indices ? [indices] : [])])];
    this.vertexCount = Math.min(...counts(false));
    this.instanceCount = Math.min(...counts(true));
    this.#copied = columns.filter(needsRepacking).flatMap(buffersOf);
    this.#usesConstants = pointers.length < columns.flat().length;
    this.#stamp = this.#currentStamp();
  }

  get isCurrent(): boolean {
    return this.#stamp === this.#currentStamp();
  }

  /** It has the counts of its first draw, so that draws like that one need no options. */
  modelFor(mode: number, indexBytes: IndexBytes, count: number, instances: number): Model {
    return (this.#models[mode * 5 + indexBytes] ??= this.modelWith(
      mode,
      indexBytes === 0
        ? undefined
        : { buffer: this.indices?.descriptor(), format: INDEX_FORMATS[indexBytes] },
      count,
      instances,
    ));
  }

  modelWith(
    mode: number,
    indices: IndicesInput | undefined,
    count: number,
    instances: number,
  ): Model {
    const { shader } = this.linked;
    const { attributes } = this;
    const topology = TOPOLOGIES[mode];
    return model({ label: shader.label, shader, attributes, indices, topology, count, instances });
  }

  /** Each counter only grows, so their sum changes whenever one does. */
  #currentStamp(): number {
    let stamp = this.#usesConstants ? this.gl.currentValuesRevision : 0;
    for (const buffer of this.buffers) stamp += buffer.allocation;
    for (const buffer of this.#copied) stamp += buffer.revision;
    return stamp;
  }
}

/** A program without vertex array objects sets the same few pointers again and again. */
const byLayout = new WeakMap<object, WeakMap<Linked, Map<string, Vertices>>>();
const MAX_LAYOUTS = 32;

function layoutKey(columns: readonly Column[], indices: BufferObject | null): string {
  const parts = columns.map((column) => {
    if (!isPointer(column)) return column.join();
    const { buffer, size, type, isNormalized, stride, offset, divisor } = column;
    return [buffer?.id, size, type, isNormalized, stride, offset, divisor].join();
  });
  return `${parts.join(';')};${indices?.id}`;
}

function findOrMake(gl: State, linked: Linked): Vertices {
  const { attributes, indices } = gl.vertexArray;
  const empty = attributes.findIndex(({ isEnabled, buffer }) => isEnabled && !buffer);
  if (empty >= 0) invalidOperation(`attribute ${empty} is enabled, but has no buffer`);
  const columns = linked.attributes.map((attribute) => columnsOf(gl, attribute));
  const owner = columns.flat().find(isPointer)?.buffer ?? linked;
  const byProgram = byLayout.get(owner) ?? new WeakMap();
  const known: Map<string, Vertices> = byProgram.get(linked) ?? new Map();
  byLayout.set(owner, byProgram.set(linked, known));
  const key = layoutKey(columns.flat(), indices);
  const found = known.get(key);
  if (found?.isCurrent) return found;
  if (known.size >= MAX_LAYOUTS) known.clear();
  const copies = columns.map((all) => all.map((one) => (isPointer(one) ? { ...one } : one)));
  const made = new Vertices(gl, linked, copies, indices);
  known.set(key, made);
  return made;
}

export function verticesFor(gl: State, linked: Linked): Vertices {
  const { vertexArray } = gl;
  const { revision } = vertexArray;
  const last = vertexArray.vertices.get(linked);
  if (last?.revision === revision && last.vertices.isCurrent) return last.vertices;
  const vertices = findOrMake(gl, linked);
  vertexArray.vertices.set(linked, { revision, vertices });
  return vertices;
}
