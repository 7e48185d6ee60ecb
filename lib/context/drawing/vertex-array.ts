import { GlObject } from '../binding/objects.js';
import { GL } from '../constants.js';
import type { Linked } from '../programs/link.js';
import type { BufferObject } from '../storage/buffer.js';
import type { Vertices } from './vertices.js';

/** The four numbers of an attribute whose array is off. Its class is its type. */
export type CurrentValue = Float32Array | Int32Array | Uint32Array;

const initialPointer = () => ({
  isEnabled: false,
  buffer: null as BufferObject | null,
  size: 4,
  type: GL.FLOAT as number,
  isNormalized: false,
  isInteger: false,
  stride: 0,
  offset: 0,
  divisor: 0,
});

export type Pointer = ReturnType<typeof initialPointer>;

export class VertexArrayObject extends GlObject {
  static readonly interfaceName = 'WebGLVertexArrayObject';
  readonly attributes = Array.from({ length: this.gl.limits.MAX_VERTEX_ATTRIBS }, initialPointer);
  indices: BufferObject | null = null;
  /** Counts the changes of `attributes` and `indices`. */
  revision = 0;
  /** What each program last made of it. */
  readonly vertices = new WeakMap<Linked, { revision: number; vertices: Vertices }>();

  change(index: number, changes: Partial<Pointer>): void {
    const pointer = this.attributes[index];
    for (const key in changes)
      if (pointer[key as keyof Pointer] !== changes[key as keyof Pointer]) this.revision++;
    Object.assign(pointer, changes);
  }

  setIndices(buffer: BufferObject | null): void {
    if (buffer !== this.indices) this.revision++;
    this.indices = buffer;
  }

  uses(buffer: BufferObject): boolean {
    return this.indices === buffer || this.attributes.some((one) => one.buffer === buffer);
  }
}
