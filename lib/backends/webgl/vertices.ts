/** Feeds a program's attributes and indices. */
import { indexRange } from '../../commands/contents.js';
import type { Setup, VertexInput } from '../../commands/plan.js';
import { buffersOf } from '../../commands/resolve/vertex-input.js';
import type { BufferBinding, ConstantBinding } from '../../descriptors/binding.js';
import { componentBytes, TOPOLOGIES } from '../../descriptors/vertex-formats.js';
import type { Cache } from '../cache.js';
import { listIndices, listIndicesKey, listTopologyOf } from '../indices.js';
import { Point } from './bindings.js';
import { dataBuffer, indexBuffer, knownContents } from './buffers.js';
import type { Link } from './link.js';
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
}

export class Vertices {
  readonly #link: Link;
  readonly #arrays: Cache<string, VertexState> | undefined;
  readonly #lists: Cache<string, { buffer: WebGLBuffer; count: number; type: number }>;
  readonly #counters: Cache<number, WebGLBuffer>;
  readonly #constants: Point<Constant>[] = [];
  /** The context's own attributes, for when there are no vertex array objects. */
  readonly #own: VertexState;
  /** Within a session, models that read the same vertices share a feed, and so change nothing between them. */
  readonly #feeds = new Map<string, Feed>();
  #isAdopted = false;

  constructor(link: Link, usesObjects: boolean) {
    const { gl, host, calls } = link;
    this.#link = link;
    this.#own = new VertexState(link);
    this.#arrays =
      (usesObjects || link.isWebGL2) && calls.createVertexArray
        ? host.cache(({ object }) => calls.deleteVertexArray?.(object ?? null))
        : undefined;
    this.#lists = host.cache(
      ({ buffer }) => gl.deleteBuffer(buffer),
      ({ count }) => count * 4,
    );
    this.#counters = host.cache((buffer) => gl.deleteBuffer(buffer));
  }

  /** `extra` are the pointers that a variant or a polyfill adds, and `variant` tells their kinds apart. */
  lookUp(input: VertexInput, extra: readonly Pointer[], variant: string): Feed {
    if (extra.length > 0) return this.#feedOf(input, extra, variant);
    const feed = this.#feeds.get(input.key) ?? this.#feedOf(input, extra, variant);
    this.#feeds.set(input.key, feed);
    return feed;
  }

  /** A feed in which `pointers` take the place of all the input's buffers. */
  replacing({ bindings }: VertexInput, pointers: readonly Pointer[]): Feed {
    const constants = bindings.filter(({ buffer }) => !buffer);
    return this.#feedOf({ bindings: constants, indices: undefined, key: '' }, pointers, 'replaced');
  }

  startSession(): void {
    this.#feeds.clear();
  }

  #feedOf(input: VertexInput, extra: readonly Pointer[], variant: string): Feed {
    const pointers = input.bindings.flatMap((binding) =>
      binding.buffer ? this.#pointersOf(binding) : [],
    );
    const constants = input.bindings.flatMap((binding) =>
      binding.buffer ? [] : this.#constantsOf(binding),
    );
    pointers.push(...extra);
    return {
      state: this.#stateFor(input, variant),
      pointers,
      constants,
      hasDivisor: pointers.some(({ divisor }) => divisor > 0),
    };
  }

  use({ state, pointers, constants }: Feed, indices: WebGLBuffer | null): void {
    this.#select(state);
    state.setPointers(pointers);
    if (indices) state.setIndices(indices);
    for (const [point, value] of constants) point.set(value);
  }

  /** A float attribute that counts 0, 1, 2 and so on, at least up to `length`. */
  counter(location: number, length: number, divisor: number): Pointer {
    const { gl, bindings } = this.#link;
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
  vertexCount({ input: { indices }, first, count, hasLargestIndex, topology }: Setup): number {
    if (!indices) return first + count;
    if (hasLargestIndex && topology.endsWith('list'))
      return 2 ** (8 * componentBytes(indices.format));
    return (
      (indexRange(knownContents(this.#link, indices.buffer), indices, first, count)?.max ?? 0) + 1
    );
  }

  rangeOf(setup: Setup, { state }: Feed): Range {
    const { gl, isWebGL2, host } = this.#link;
    const { input, topology, first, count } = setup;
    const { indices } = input;
    const mode = TOPOLOGIES.indexOf(topology);
    if (!indices) return { mode, first, count, indexType: undefined, indices: null };
    const fill = (object: WebGLBuffer, data: ArrayBufferView): void => {
      this.#select(state);
      state.setIndices(object);
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, data, gl.STATIC_DRAW);
    };
    // WebGL 2 restarts at the largest index even in a list, and WebGL 1 not even in a strip.
    if (!setup.hasLargestIndex || topology.endsWith('list') !== isWebGL2) {
      const byte = indices.offset + first * componentBytes(indices.format);
      return {
        mode,
        first: byte,
        count,
        indexType: gl[TYPES[indices.format]],
        indices: indexBuffer(this.#link, indices.buffer, fill),
      };
    }
    const contents = host.contents(indices.buffer);
    const list = this.#lists.obtain(listIndicesKey(setup, contents), () => {
      const [buffer, values] = [gl.createBuffer(), listIndices(setup, contents)];
      const isNarrow = !isWebGL2 && indices.format !== 'uint32';
      fill(buffer, isNarrow ? new Uint16Array(values) : values);
      return { buffer, count: values.length, type: isNarrow ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT };
    });
    return {
      mode: TOPOLOGIES.indexOf(listTopologyOf(topology)),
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

  #select(state: VertexState): void {
    const { bindings, calls } = this.#link;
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

  #stateFor(input: VertexInput, variant: string): VertexState {
    const { host, calls } = this.#link;
    const key = `${variant} ${input.key}`;
    const create = (): VertexState => new VertexState(this.#link, calls.createVertexArray?.());
    return (
      this.#arrays?.get(key) ??
      this.#arrays?.set(
        key,
        create(),
        buffersOf(input).map((buffer) => host.buffer(buffer)),
      ) ??
      this.#own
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
    const { gl, isWebGL2 } = this.#link;
    const shared = {
      buffer: dataBuffer(this.#link, buffer),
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
    const Class = this.#link.isWebGL2 ? classes[input.type.scalar] : Float32Array;
    return Array.from({ length: input.type.columns }, (_, column) => [
      this.#constantPoint(input.location + column),
      new Class(constant.slice(column * 4, column * 4 + 4)),
    ]);
  }

  #constantPoint(location: number): Point<Constant> {
    const { gl, bindings } = this.#link;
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
