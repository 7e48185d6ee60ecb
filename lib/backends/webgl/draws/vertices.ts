/** Feeds a program's attributes and indices. */
import { indexRange } from '../../../plan/contents.js';
import type { Run, VertexInput } from '../../../plan/plan.js';
import { buffersOf } from '../../../plan/checks/vertex-input.js';
import type { BufferBinding, ConstantBinding } from '../../../descriptors/binding.js';
import { componentBytes, TOPOLOGIES, type Topology } from '../../../descriptors/vertex-formats.js';
import type { Cache } from '../../core/cache.js';
import { listIndices, listIndicesKey, listTopologyOf } from '../../core/indices.js';
import { Point } from '../context/bindings.js';
import { dataBuffer, indexBuffer, knownContents, type FillIndices } from '../storage/buffers.js';
import type { GlContext } from '../context/gl-context.js';
import { floatPointer, VertexState, type Pointer } from './vertex-state.js';

const TYPES = {
  float32: 'FLOAT',
  float16: 'HALF_FLOAT',
  uint8: 'UNSIGNED_BYTE',
  unorm8: 'UNSIGNED_BYTE',
  sint8: 'BYTE',
  snorm8: 'BYTE',
  uint16: 'UNSIGNED_SHORT',
  unorm16: 'UNSIGNED_SHORT',
  sint16: 'SHORT',
  snorm16: 'SHORT',
  uint32: 'UNSIGNED_INT',
  sint32: 'INT',
} as const;

export const MODES = Object.fromEntries(TOPOLOGIES.map((name, mode) => [name, mode])) as Record<
  Topology,
  number
>;

type Constant = Float32Array | Int32Array | Uint32Array;

/** The arguments of a draw call. `first` is in bytes if there are indices. */
export interface Range {
  readonly mode: number;
  readonly first: number;
  readonly count: number;
  readonly indexType: number | undefined;
  readonly indices: WebGLBuffer | null;
}

/** All that `use` needs, looked up once for the draws that share it. */
export interface Feed {
  readonly state: VertexState;
  readonly pointers: readonly Pointer[];
  readonly constants: readonly (readonly [Point<Constant>, Constant])[];
  /** Some WebGL 1 contexts heed divisors only in instanced calls. */
  readonly hasDivisor: boolean;
  readonly indexType: number | undefined;
  /** Vertex or index n starts at `indexOffset + n * indexBytes`, in the unit that draw calls take. */
  readonly indexOffset: number;
  readonly indexBytes: number;
  /** These two are set by `feedOf`: the index buffer, and after how many writes it was found up to date. */
  indices: WebGLBuffer | null;
  checkedAt: number;
}

/** A vertex array object, or the context's own attributes, with the feed that an input has there. */
interface CachedArray {
  readonly state: VertexState;
  feed?: Feed;
}

export class Vertices {
  readonly #context: GlContext;
  readonly #arrays: Cache<string, CachedArray>;
  readonly #usesObjects: boolean;
  readonly #lists: Cache<string, { buffer: WebGLBuffer; count: number; type: number }>;
  readonly #counters: Cache<number, WebGLBuffer>;
  readonly #constants: Point<Constant>[] = [];
  /** The context's own attributes, for when there are no vertex array objects. */
  readonly #own: VertexState;
  #writes = 1;
  #isAdopted = false;

  constructor(context: GlContext, usesObjects: boolean) {
    const { gl, host, calls } = context;
    this.#context = context;
    this.#own = new VertexState(context);
    this.#usesObjects = (usesObjects || context.isWebGL2) && calls.createVertexArray !== undefined;
    this.#arrays = host.cache(
      ({ state: { object } }) => object && calls.deleteVertexArray?.(object),
    );
    this.#lists = host.cache(
      ({ buffer }) => gl.deleteBuffer(buffer),
      ({ count }) => count * 4,
    );
    this.#counters = host.cache((buffer) => gl.deleteBuffer(buffer));
  }

  /** `extra` are the pointers that a derived shader or a polyfill adds, and `extraKey` tells their kinds apart. */
  lookUp(input: VertexInput, extra: readonly Pointer[], extraKey: string): Feed {
    const array = this.#arrayFor(input, extraKey);
    if (extra.length > 0) return this.#createFeed(input, extra, array.state);
    return (array.feed ??= this.#createFeed(input, extra, array.state));
  }

  /** An input's own feed, with its indices up to date. Models that read the same vertices share one. */
  feedOf(input: VertexInput): Feed {
    const feed = this.#arrays.get(input.key)?.feed ?? this.lookUp(input, [], '');
    if (feed.checkedAt === this.#writes) return feed;
    feed.checkedAt = this.#writes;
    if (input.indices)
      feed.indices = indexBuffer(this.#context, input.indices.buffer, (object, data) =>
        this.#fillIndices(feed, object, data),
      );
    return feed;
  }

  /** A feed in which `pointers` take the place of all the input's buffers. */
  replacing({ bindings }: VertexInput, pointers: readonly Pointer[]): Feed {
    const constants = bindings.filter(({ buffer }) => !buffer);
    const input = { bindings: constants, indices: undefined, key: '' };
    return this.#createFeed(input, pointers, this.#arrayFor(input, 'replaced').state);
  }

  /** For after a step that may have written to an index buffer. */
  distrustIndices(): void {
    this.#writes++;
  }

  #createFeed(input: VertexInput, extra: readonly Pointer[], state: VertexState): Feed {
    const { indices } = input;
    const pointers = input.bindings.flatMap((binding) =>
      binding.buffer ? this.#pointersOf(binding) : [],
    );
    const constants = input.bindings.flatMap((binding) =>
      binding.buffer ? [] : this.#constantsOf(binding),
    );
    pointers.push(...extra);
    return {
      state,
      pointers,
      constants,
      hasDivisor: pointers.some(({ divisor }) => divisor > 0),
      indexType: indices && this.#context.gl[TYPES[indices.format]],
      indexOffset: indices?.offset ?? 0,
      indexBytes: indices ? componentBytes(indices.format) : 1,
      indices: null,
      checkedAt: 0,
    };
  }

  use({ state, pointers, constants }: Feed, indices: WebGLBuffer | null): void {
    this.#select(state);
    state.setPointers(pointers);
    if (indices) state.setIndices(indices);
    for (let index = 0; index < constants.length; index++)
      constants[index][0].set(constants[index][1]);
  }

  /** A float attribute that counts 0, 1, 2 and so on, at least up to `length`. */
  counter(location: number, length: number, divisor: number): Pointer {
    const { gl, bindings } = this.#context;
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(length, 1024)));
    const buffer = this.#counters.obtain(capacity, () => {
      const made = gl.createBuffer();
      bindings.buffers.ARRAY_BUFFER.set(made);
      gl.bufferData(
        gl.ARRAY_BUFFER,
        new Float32Array(capacity).map((_, index) => index),
        gl.STATIC_DRAW,
      );
      return made;
    });
    return { ...floatPointer(location, buffer, 1), divisor };
  }

  /** One more than the largest vertex that a draw reads. */
  vertexCount({ input: { indices }, first, count, hasLargestIndex, topology }: Run): number {
    if (!indices) return first + count;
    if (hasLargestIndex && topology.endsWith('list'))
      return 2 ** (8 * componentBytes(indices.format));
    return (
      (indexRange(knownContents(this.#context, indices.buffer), indices, first, count)?.max ?? 0) +
      1
    );
  }

  rangeOf(run: Run, feed: Feed): Range {
    const { gl, isWebGL2, host } = this.#context;
    const { input, topology, first, count } = run;
    const { indices } = input;
    const mode = MODES[topology];
    if (!indices) return { mode, first, count, indexType: undefined, indices: null };
    const fill: FillIndices = (object, data) => this.#fillIndices(feed, object, data);
    // WebGL 2 restarts at the largest index even in a list, and WebGL 1 not even in a strip.
    if (!run.hasLargestIndex || topology.endsWith('list') !== isWebGL2) {
      const byte = indices.offset + first * componentBytes(indices.format);
      return {
        mode,
        first: byte,
        count,
        indexType: gl[TYPES[indices.format]],
        indices: indexBuffer(this.#context, indices.buffer, fill),
      };
    }
    const contents = host.contents(indices.buffer);
    const list = this.#lists.obtain(listIndicesKey(run, contents), () => {
      const [buffer, values] = [gl.createBuffer(), listIndices(run, contents)];
      const isNarrow = !isWebGL2 && indices.format !== 'uint32';
      fill(buffer, isNarrow ? new Uint16Array(values) : values);
      return { buffer, count: values.length, type: isNarrow ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT };
    });
    return {
      mode: MODES[listTopologyOf(topology)],
      first: 0,
      count: list.count,
      indexType: list.type,
      indices: list.buffer,
    };
  }

  /** For when another backend has used the context. */
  forget(): void {
    this.#isAdopted = false;
  }

  #fillIndices({ state }: Feed, object: WebGLBuffer, data: ArrayBufferView): void {
    const { gl } = this.#context;
    this.#select(state);
    state.setIndices(object);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, data, gl.STATIC_DRAW);
  }

  #select(state: VertexState): void {
    const { bindings, calls } = this.#context;
    if (calls.bindVertexArray) bindings.vertexArray.set(state.object ?? null);
    if (state.object) return;
    if (this.#isAdopted) return;
    this.#isAdopted = true;
    // Taken first, so that it is put back after the pointers, which need it.
    bindings.buffers.ARRAY_BUFFER.set(null);
    const putBack = state.adopt();
    if (!bindings.isShared) return;
    bindings.undoLater(() => {
      putBack();
      this.#isAdopted = false;
    });
  }

  #arrayFor(input: VertexInput, extraKey: string): CachedArray {
    const { host, calls } = this.#context;
    const key = extraKey ? `${extraKey} / ${input.key}` : input.key;
    const known = this.#arrays.get(key);
    if (known) return known;
    const state = this.#usesObjects
      ? new VertexState(this.#context, calls.createVertexArray?.())
      : this.#own;
    return this.#arrays.set(
      key,
      { state },
      buffersOf(input).map((buffer) => host.buffer(buffer)),
    );
  }

  #pointersOf({
    input,
    buffer,
    component,
    size,
    offset,
    stride,
    divisor,
  }: BufferBinding): Pointer[] {
    const { gl, isWebGL2 } = this.#context;
    const shared = {
      buffer: dataBuffer(this.#context, buffer),
      type: gl[TYPES[component]],
      normalized: component.includes('norm'),
      integer: isWebGL2 && input.type.scalar !== 'float',
    };
    const columnBytes = size * componentBytes(component);
    return Array.from({ length: input.type.columns }, (_, column) => {
      return {
        ...shared,
        location: input.location + column,
        size,
        stride,
        offset: offset + column * columnBytes,
        divisor,
      };
    });
  }

  #constantsOf({ input, constant }: ConstantBinding): [Point<Constant>, Constant][] {
    const classes = { float: Float32Array, int: Int32Array, uint: Uint32Array, bool: Uint32Array };
    const Class = this.#context.isWebGL2 ? classes[input.type.scalar] : Float32Array;
    return Array.from({ length: input.type.columns }, (_, column) => [
      this.#constantPoint(input.location + column),
      new Class(constant.slice(column * 4, column * 4 + 4)),
    ]);
  }

  #constantPoint(location: number): Point<Constant> {
    const { gl, bindings } = this.#context;
    const write = (value: Constant): void => {
      if (value instanceof Int32Array) gl.vertexAttribI4iv(location, value);
      else if (value instanceof Uint32Array) gl.vertexAttribI4uiv(location, value);
      else gl.vertexAttrib4f(location, value[0], value[1], value[2], value[3]);
    };
    return (this.#constants[location] ??= new Point(
      bindings,
      () => gl.getVertexAttrib(location, gl.CURRENT_VERTEX_ATTRIB),
      write,
    ));
  }
}
