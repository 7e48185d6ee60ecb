/**
 * Mesa starts its vertex pipeline anew for each instance, which costs more than a tiny mesh does. So
 * where a merged shader takes its whole row from a texture, it draws many copies of the mesh as plain
 * vertices. The copies serve every run of that mesh.
 */
import { buffersOf } from '../../../plan/checks/vertex-input.js';
import type { BufferBinding } from '../../../descriptors/binding.js';
import { viewAs } from '../../../descriptors/data.js';
import type { Batch, MergedShader } from '../../../merge/batch.js';
import type { Cache } from '../../core/cache.js';
import { listIndices } from '../../core/indices.js';
import type { GlContext } from '../context/gl-context.js';
import { floatPointer, type Pointer } from './vertex-state.js';

const MIN_INSTANCES = 32;
const MAX_WORDS = 2 ** 23;

export interface Unrolled {
  readonly buffer: WebGLBuffer;
  readonly pointers: readonly Pointer[];
  /** The vertices of each copy. */
  readonly corners: number;
  readonly bytes: number;
}

/** The numbers of one location. */
interface Stream {
  readonly location: number;
  readonly size: number;
  fill(into: Float32Array, corners: Uint32Array): void;
}

function meshStreams({ host }: GlContext, binding: BufferBinding): Stream[] {
  const { input, buffer, size, offset, stride } = binding;
  const floats = viewAs(Float32Array, host.contents(buffer).bytes as Uint8Array);
  return Array.from({ length: input.type.columns }, (_, column) => ({
    location: input.location + column,
    size,
    fill(into, corners) {
      corners.forEach((vertex, corner) => {
        const from = (offset + vertex * stride) / 4 + column * size;
        into.set(floats.subarray(from, from + size), corner * size);
      });
      for (let done = corners.length * size; done < into.length; done *= 2)
        into.copyWithin(done, 0, done);
    },
  }));
}

function countCopies(into: Float32Array, { length }: Uint32Array): void {
  for (let at = 0; at < into.length; at++) into[at] = Math.floor(at / length);
}

function unroll(
  context: GlContext,
  batch: Batch,
  { indexLocation }: MergedShader,
  copies: number,
): Unrolled {
  const { gl, host, bindings } = context;
  const { input } = batch;
  const corners = listIndices(batch, input.indices && host.contents(input.indices.buffer));
  const vertices = corners.length * copies;
  const streams = input.bindings.flatMap((one) => (one.buffer ? meshStreams(context, one) : []));
  if (indexLocation !== undefined)
    streams.push({ location: indexLocation, size: 1, fill: countCopies });
  const floats = new Float32Array(streams.reduce((sum, { size }) => sum + size * vertices, 0));
  const buffer = gl.createBuffer();
  const pointers: Pointer[] = [];
  let start = 0;
  for (const { location, size, fill } of streams) {
    fill(floats.subarray(start, start + size * vertices), corners);
    pointers.push({ ...floatPointer(location, buffer, size), offset: start * 4 });
    start += size * vertices;
  }
  bindings.buffers.ARRAY_BUFFER.set(buffer);
  gl.bufferData(gl.ARRAY_BUFFER, floats, gl.STATIC_DRAW);
  return { buffer, pointers, corners: corners.length, bytes: floats.byteLength };
}

/** A mesh that commands write to would have to be copied again and again. */
function canCopy({ host }: GlContext, { input, count }: Batch, copies: number): boolean {
  const columns = input.bindings.reduce((sum, binding) => sum + binding.input.type.columns, 0);
  return (
    copies * count * (4 * columns + 1) <= MAX_WORDS &&
    buffersOf(input).every((buffer) => host.contents(buffer).initial)
  );
}

export class Unrollings {
  readonly #context: GlContext;
  readonly #cache: Cache<string, Unrolled>;

  constructor(context: GlContext) {
    this.#context = context;
    this.#cache = context.host.cache(
      ({ buffer }) => context.gl.deleteBuffer(buffer),
      ({ bytes }) => bytes,
    );
  }

  /** Undefined if the batch is better drawn as instances. */
  find(batch: Batch): Unrolled | undefined {
    const { merged, length } = batch;
    if (!merged?.fetchesAll || length < MIN_INSTANCES) return undefined;
    const context = this.#context;
    const copies = 2 ** Math.ceil(Math.log2(length));
    if (!canCopy(context, batch, copies)) return undefined;
    const { input, topology, first, count } = batch;
    return this.#cache.obtain(
      `${copies} ${merged.indexLocation} ${topology} ${first} ${count} ${input.key}`,
      () => unroll(context, batch, merged, copies),
      buffersOf(input).map((buffer) => context.host.buffer(buffer)),
    );
  }
}
