/** A cache of what is bound where. On a shared context it also puts back what other code had bound. */
import { isWebGL2, type GL, type OptionalCalls } from './versions.js';

const UNKNOWN = Symbol('unknown');
const VERTEX_ARRAY_BINDING = 0x85b5;

/** One binding point. */
export class Point<Bound> {
  #bound: Bound | typeof UNKNOWN = UNKNOWN;
  readonly #bindings: Bindings;
  readonly #read: () => Bound;
  readonly #write: (bound: Bound) => void;

  constructor(bindings: Bindings, read: () => Bound, write: (bound: Bound) => void) {
    this.#bindings = bindings;
    this.#read = read;
    this.#write = write;
    bindings.points.push(this);
  }

  set(bound: Bound): void {
    if (bound === this.#bound) return;
    if (this.#bound === UNKNOWN && this.#bindings.isShared) {
      const theirs = this.#read();
      this.#bindings.undoLater(() => {
        this.#write(theirs);
        this.forget();
      });
    }
    this.#write(bound);
    this.#bound = bound;
  }

  forget(): void {
    this.#bound = UNKNOWN;
  }

  /** Unbinds what this backend bound, and leaves alone a point that it has not used. */
  clear(this: Point<Bound | null>): void {
    if (this.#bound !== UNKNOWN) this.set(null);
  }
}

function memoised<Bound>(
  create: (key: number) => Point<Bound>,
): ((key: number) => Point<Bound>) & { all: Map<number, Point<Bound>> } {
  const all = new Map<number, Point<Bound>>();
  const pointOf = (key: number): Point<Bound> => {
    let point = all.get(key);
    if (!point) all.set(key, (point = create(key)));
    return point;
  };
  return Object.assign(pointOf, { all });
}

/** The query that tells what is bound to a target, where its name is not the target's with `_BINDING`. */
const TEXTURE_QUERIES: Readonly<Record<number, number>> = {
  0x0de1: 0x8069,
  0x8513: 0x8514,
  0x806f: 0x806a,
  0x8c1a: 0x8c1d,
};

interface ProvokingVertex {
  readonly FIRST_VERTEX_CONVENTION_WEBGL: number;
  readonly LAST_VERTEX_CONVENTION_WEBGL: number;
  readonly PROVOKING_VERTEX_WEBGL: number;
  provokingVertexWEBGL(convention: number): void;
}

type BufferTarget =
  | 'ARRAY_BUFFER'
  | 'COPY_READ_BUFFER'
  | 'COPY_WRITE_BUFFER'
  | 'PIXEL_PACK_BUFFER'
  | 'PIXEL_UNPACK_BUFFER'
  | 'UNIFORM_BUFFER';

export class Bindings {
  readonly isShared: boolean;
  readonly points: { forget(): void }[] = [];
  readonly program: Point<WebGLProgram | null>;
  readonly vertexArray: Point<WebGLVertexArrayObject | null>;
  readonly renderbuffer: Point<WebGLRenderbuffer | null>;
  readonly drawFramebuffer: Point<WebGLFramebuffer | null>;
  /** The same point as `drawFramebuffer` on WebGL 1. */
  readonly readFramebuffer: Point<WebGLFramebuffer | null>;
  readonly transformFeedback: Point<WebGLTransformFeedback | null>;
  /** Whether flat varyings come from a primitive's first vertex, where the context lets us choose. */
  readonly firstVertexProvokes: Point<boolean> | undefined;
  readonly activeTexture: Point<number>;
  readonly buffers: Readonly<Record<BufferTarget, Point<WebGLBuffer | null>>>;
  readonly sampler: (unit: number) => Point<WebGLSampler | null>;
  readonly #uniformBuffers: ReturnType<typeof memoised<WebGLBuffer | null>>;
  readonly #textures: (key: number) => Point<WebGLTexture | null>;
  readonly #gl: GL;
  #undo: (() => void)[] = [];

  constructor(gl: GL, calls: OptionalCalls, isShared: boolean) {
    this.#gl = gl;
    this.isShared = isShared;
    const point = <Bound>(query: number, write: (bound: Bound) => void): Point<Bound> =>
      new Point(this, () => gl.getParameter(query), write);
    const framebuffer = (target: number, query: number): Point<WebGLFramebuffer | null> =>
      point(query, (bound) => gl.bindFramebuffer(target, bound));
    const buffer = (target: BufferTarget): Point<WebGLBuffer | null> =>
      point(gl[`${target}_BINDING`], (bound) => gl.bindBuffer(gl[target], bound));
    const modern = isWebGL2(gl);
    this.program = point(gl.CURRENT_PROGRAM, (bound) => gl.useProgram(bound));
    this.vertexArray = point(VERTEX_ARRAY_BINDING, (bound) => calls.bindVertexArray?.(bound));
    this.renderbuffer = point(gl.RENDERBUFFER_BINDING, (bound) =>
      gl.bindRenderbuffer(gl.RENDERBUFFER, bound),
    );
    this.drawFramebuffer = framebuffer(
      modern ? gl.DRAW_FRAMEBUFFER : gl.FRAMEBUFFER,
      gl.FRAMEBUFFER_BINDING,
    );
    this.readFramebuffer = modern
      ? framebuffer(gl.READ_FRAMEBUFFER, gl.READ_FRAMEBUFFER_BINDING)
      : this.drawFramebuffer;
    this.transformFeedback = point(gl.TRANSFORM_FEEDBACK_BINDING, (bound) =>
      gl.bindTransformFeedback(gl.TRANSFORM_FEEDBACK, bound),
    );
    this.firstVertexProvokes = modern ? this.#provokingPoint() : undefined;
    this.activeTexture = point(gl.ACTIVE_TEXTURE, (bound) => gl.activeTexture(bound));
    const targets = [
      'ARRAY_BUFFER',
      'COPY_READ_BUFFER',
      'COPY_WRITE_BUFFER',
      'PIXEL_PACK_BUFFER',
      'PIXEL_UNPACK_BUFFER',
      'UNIFORM_BUFFER',
    ] as const;
    this.buffers = Object.fromEntries(
      targets.map((target) => [target, buffer(target)]),
    ) as Bindings['buffers'];
    this.sampler = memoised(
      (unit) =>
        new Point(
          this,
          () => this.#onUnit(unit, gl.SAMPLER_BINDING),
          (bound) => gl.bindSampler(unit, bound),
        ),
    );
    this.#textures = memoised((key) => this.#texturePoint(key >> 16, key & 0xffff));
    this.#uniformBuffers = memoised((index) => this.#uniformPoint(index));
  }

  texture(unit: number, target: number): Point<WebGLTexture | null> {
    return this.#textures((unit << 16) | target);
  }

  /** Binds a texture so that calls such as `texImage2D` reach it. */
  select(target: number, texture: WebGLTexture, unit = 0): void {
    this.texture(unit, target).set(texture);
    this.activeTexture.set(this.#gl.TEXTURE0 + unit);
  }

  bindUniformBuffer(index: number, buffer: WebGLBuffer): void {
    // Binding to an index binds to the general point too, which its cache must know.
    this.buffers.UNIFORM_BUFFER.set(buffer);
    this.#uniformBuffers(index).set(buffer);
  }

  /** A buffer that transform feedback writes may be bound nowhere else. */
  unbindBuffers(): void {
    for (const point of [...this.#uniformBuffers.all.values(), ...Object.values(this.buffers)])
      point.clear();
  }

  undoLater(undo: () => void): void {
    this.#undo.push(undo);
  }

  /** Ends a session. Last first, since putting one thing back may rely on a point that was taken earlier. */
  restore(): void {
    while (this.#undo.length > 0) this.#undo.pop()?.();
  }

  #provokingPoint(): Point<boolean> | undefined {
    const extension: ProvokingVertex | null = this.#gl.getExtension('WEBGL_provoking_vertex');
    if (!extension) return undefined;
    const { FIRST_VERTEX_CONVENTION_WEBGL: first, LAST_VERTEX_CONVENTION_WEBGL: last } = extension;
    return new Point(
      this,
      () => this.#gl.getParameter(extension.PROVOKING_VERTEX_WEBGL) === first,
      (isFirst) => extension.provokingVertexWEBGL(isFirst ? first : last),
    );
  }

  #onUnit<Bound>(unit: number, query: number): Bound {
    this.activeTexture.set(this.#gl.TEXTURE0 + unit);
    return this.#gl.getParameter(query);
  }

  #texturePoint(unit: number, target: number): Point<WebGLTexture | null> {
    const write = (bound: WebGLTexture | null): void => {
      this.activeTexture.set(this.#gl.TEXTURE0 + unit);
      this.#gl.bindTexture(target, bound);
    };
    return new Point(this, () => this.#onUnit(unit, TEXTURE_QUERIES[target]), write);
  }

  #uniformPoint(index: number): Point<WebGLBuffer | null> {
    const gl = this.#gl;
    let theirs: { buffer: WebGLBuffer | null; start: number; size: number } | undefined;
    const read = (): WebGLBuffer | null => {
      const [buffer, start, size] = [
        gl.UNIFORM_BUFFER_BINDING,
        gl.UNIFORM_BUFFER_START,
        gl.UNIFORM_BUFFER_SIZE,
      ].map((query) => gl.getIndexedParameter(query, index));
      theirs = { buffer, start, size };
      return buffer;
    };
    return new Point(this, read, (bound) => {
      if (bound && bound === theirs?.buffer && theirs.size > 0)
        gl.bindBufferRange(gl.UNIFORM_BUFFER, index, bound, theirs.start, theirs.size);
      else gl.bindBufferBase(gl.UNIFORM_BUFFER, index, bound);
    });
  }
}
