/** The attribute pointers of one vertex array object, or of the context itself. It sends only changes. */
import type { GlContext } from '../context/gl-context.js';

const DIVISOR = 0x88fe;
const FLOAT = 0x1406;

export interface Pointer {
  readonly location: number;
  readonly buffer: WebGLBuffer | null;
  readonly size: number;
  readonly type: number;
  readonly normalized: boolean;
  readonly integer: boolean;
  readonly stride: number;
  readonly offset: number;
  readonly divisor: number;
}

/** Tightly packed floats, which step with each vertex. */
export function floatPointer(location: number, buffer: WebGLBuffer, size: number): Pointer {
  const format = { size, type: FLOAT, normalized: false, integer: false };
  return { location, buffer, ...format, stride: size * 4, offset: 0, divisor: 0 };
}

function samePointer(a: Pointer, b: Pointer): boolean {
  const sameFormat =
    a.size === b.size &&
    a.type === b.type &&
    a.normalized === b.normalized &&
    a.integer === b.integer;
  return sameFormat && a.buffer === b.buffer && a.stride === b.stride && a.offset === b.offset;
}

export class VertexState {
  readonly object: WebGLVertexArrayObject | undefined;
  readonly #context: GlContext;
  /** By location. A pointer stays when its attribute is disabled, as it does in GL. */
  readonly #pointers: (Pointer | undefined)[] = [];
  #enabled: readonly Pointer[] = [];
  #indices: WebGLBuffer | null = null;

  constructor(context: GlContext, object?: WebGLVertexArrayObject) {
    this.#context = context;
    this.object = object;
  }

  /** Enables just these attributes. This state must be the one in use. */
  setPointers(pointers: readonly Pointer[]): void {
    if (pointers === this.#enabled) return;
    const { gl } = this.#context;
    const among = (some: readonly Pointer[], location: number): boolean =>
      some.some((one) => one.location === location);
    for (const { location } of this.#enabled) {
      if (!among(pointers, location)) gl.disableVertexAttribArray(location);
    }
    for (const pointer of pointers) {
      if (!among(this.#enabled, pointer.location)) gl.enableVertexAttribArray(pointer.location);
      this.#point(pointer);
    }
    this.#enabled = pointers;
  }

  setIndices(indices: WebGLBuffer | null): void {
    const { gl } = this.#context;
    if (indices !== this.#indices) gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices);
    this.#indices = indices;
  }

  /** Takes over the context's own attributes as other code left them. Gives a function that puts them back. */
  adopt(): () => void {
    const { gl, capabilities } = this.#context;
    const all = Array.from({ length: capabilities.limits.maxVertexAttributes }, (_, location) =>
      this.#read(location),
    );
    const enabled = all.filter(({ location }) =>
      gl.getVertexAttrib(location, gl.VERTEX_ATTRIB_ARRAY_ENABLED),
    );
    const indices: WebGLBuffer | null = gl.getParameter(gl.ELEMENT_ARRAY_BUFFER_BINDING);
    this.#pointers.splice(0, Infinity, ...all);
    [this.#enabled, this.#indices] = [enabled, indices];
    return () => {
      this.setPointers(enabled);
      for (const pointer of all) this.#point(pointer);
      this.setIndices(indices);
    };
  }

  #read(location: number): Pointer {
    const { gl, calls, isWebGL2 } = this.#context;
    const query = <T>(name: number): T => gl.getVertexAttrib(location, name);
    return {
      location,
      buffer: query(gl.VERTEX_ATTRIB_ARRAY_BUFFER_BINDING),
      size: query(gl.VERTEX_ATTRIB_ARRAY_SIZE),
      type: query(gl.VERTEX_ATTRIB_ARRAY_TYPE),
      normalized: Boolean(query(gl.VERTEX_ATTRIB_ARRAY_NORMALIZED)),
      integer: isWebGL2 && query(gl.VERTEX_ATTRIB_ARRAY_INTEGER),
      stride: query(gl.VERTEX_ATTRIB_ARRAY_STRIDE),
      offset: gl.getVertexAttribOffset(location, gl.VERTEX_ATTRIB_ARRAY_POINTER),
      divisor: (calls.vertexAttribDivisor && query<number>(DIVISOR)) ?? 0,
    };
  }

  #point(pointer: Pointer): void {
    const { gl, calls, bindings } = this.#context;
    const { location, buffer, size, type, normalized, stride, offset, divisor } = pointer;
    const before = this.#pointers[location];
    if (buffer && !(before && samePointer(before, pointer))) {
      bindings.buffers.ARRAY_BUFFER.set(buffer);
      if (pointer.integer) gl.vertexAttribIPointer(location, size, type, stride, offset);
      else gl.vertexAttribPointer(location, size, type, normalized, stride, offset);
    }
    if (divisor !== (before?.divisor ?? 0)) calls.vertexAttribDivisor?.(location, divisor);
    this.#pointers[location] = pointer;
  }
}
