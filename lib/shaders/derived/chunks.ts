/** The ways in which the chunks of a draw's row reach the stages of a merged shader. */
import { literal } from '../front/nodes.js';
import type { Expression } from '../tree.js';
import { numeric, samplerType } from '../types.js';
import {
  add,
  builtin,
  divide,
  FLOAT,
  INT,
  make,
  multiply,
  remainder,
  subtract,
  swizzle,
  VEC2,
  VEC4,
} from './code.js';
import type { Extension } from './extend.js';

/** The vectors that hold chunks in one stage, by the chunk's number. */
export type Chunks = ReadonlyMap<number, Expression>;

const UVEC4 = /* @__PURE__ */ numeric('uint', 4);

function eachChunk(chunks: readonly number[], vector: (chunk: number) => Expression): Chunks {
  return new Map(chunks.map((chunk) => [chunk, vector(chunk)]));
}

/** Attributes, of raw bits or of floats. */
export function fromAttributes(
  vertex: Extension,
  fed: readonly { readonly chunk: number; readonly location: number }[],
  isBits: boolean,
): Chunks {
  const type = isBits ? UVEC4 : VEC4;
  return new Map(
    fed.map(({ chunk, location }) => [
      chunk,
      vertex.declare('input', `drawlist_chunk${chunk}`, type, { location }),
    ]),
  );
}

/** Texels of raw bits, in the row of `gl_DrawID`. Users cannot name that, since only WebGL has it. */
export function byDrawId(vertex: Extension, chunks: readonly number[]): Chunks {
  const drawId = vertex.builtin('gl_DrawID', INT);
  const rows = vertex.declare('uniform', 'drawlist_rows', samplerType('2d', 'uint'));
  const rowsInfo = vertex.declare('uniform', 'drawlist_rowsInfo', VEC4);
  const fetch = vertex.function('drawlist_fetch', { chunk: INT }, (body, chunk) => {
    const info = body.local('info', make(numeric('int', 4), rowsInfo));
    const [first, stride, width] = [...'xyz'].map((letter) => swizzle(info, letter));
    const texel = body.local('texel', add(add(first, multiply(drawId, stride)), chunk));
    const place = make(numeric('int', 2), remainder(texel, width), divide(texel, width));
    return builtin('texelFetch', UVEC4, rows, place, vertex.int(0));
  });
  return eachChunk(chunks, (chunk) =>
    vertex.define(`drawlist_chunk${chunk}`, fetch(vertex.int(chunk))),
  );
}

/** Flat varyings, which hand chunks of the vertex stage on to the fragment stage. */
export function throughVaryings(
  vertex: Extension,
  fragment: Extension,
  inVertex: Chunks,
  chunks: readonly number[],
): Chunks {
  return eachChunk(chunks, (chunk) => {
    const name = `drawlist_passed${chunk}`;
    const output = vertex.declare('output', name, UVEC4, { flat: true });
    vertex.main.assign(output, inVertex.get(chunk)!);
    return fragment.declare('input', name, UVEC4, { flat: true });
  });
}

/** Finds the texels of a float texture of rows, with nothing that WebGL 1 lacks. */
class Texels {
  readonly info: Expression;
  /** The column and row of a texel that may lie past the end of its row. */
  readonly wrap: (column: Expression, row: Expression) => Expression;

  constructor(stage: Extension) {
    this.info = stage.declare('uniform', 'drawlist_rowsInfo', VEC4);
    const width = swizzle(this.info, 'z');
    this.wrap = stage.function('wrap', { column: FLOAT, row: FLOAT }, (body, column, row) => {
      const rows = body.local('rows', builtin('floor', FLOAT, divide(add(column, 0.5), width)));
      return make(VEC2, subtract(column, multiply(rows, width)), add(row, rows));
    });
  }

  centre(column: Expression, row: Expression): Expression {
    return divide(add(this.wrap(column, row), 0.5), swizzle(this.info, 'zw'));
  }
}

function sampled(
  stage: Extension,
  prefix: string,
  chunks: readonly number[],
  centreOf: (chunk: number) => Expression,
): Chunks {
  if (chunks.length === 0) return new Map();
  const rows = stage.declare('uniform', 'drawlist_rows', samplerType('2d'));
  return eachChunk(chunks, (chunk) =>
    stage.define(prefix + chunk, builtin('texture', VEC4, rows, centreOf(chunk))),
  );
}

/** Texels of floats, in the row that an attribute numbers. */
export class RowTexture {
  readonly #texels: Texels;
  readonly #firstTexel: Expression;
  readonly #zero: Expression;

  constructor(
    private readonly vertex: Extension,
    indexLocation: number,
  ) {
    const index = vertex.declare('input', 'drawlist_index', FLOAT, { location: indexLocation });
    this.#texels = new Texels(vertex);
    const { info } = this.#texels;
    this.#firstTexel = add(swizzle(info, 'x'), multiply(index, swizzle(info, 'y')));
    this.#zero = literal('float', 0, vertex.at);
  }

  inVertex(chunks: readonly number[]): Chunks {
    return sampled(this.vertex, 'drawlist_chunk', chunks, (chunk) => this.#centreOf(chunk));
  }

  /**
   * One varying tells the fragment stage where to read. For up to two chunks it holds the centres of
   * their texels, far from any other. For more it holds a column and a row, which rounding makes exact.
   */
  inFragment(fragment: Extension, chunks: readonly number[]): Chunks {
    if (chunks.length === 0) return new Map();
    if (chunks.length <= 2) {
      const centres = chunks.map((chunk) => this.#centreOf(chunk));
      const place = this.#pass(fragment, make(numeric('float', chunks.length * 2), ...centres));
      return sampled(fragment, 'drawlist_passed', chunks, (chunk) =>
        swizzle(place, chunk === chunks[0] ? 'xy' : 'zw'),
      );
    }
    const place = this.#pass(fragment, this.#texels.wrap(this.#firstTexel, this.#zero));
    const texels = new Texels(fragment);
    const first = fragment.define('first', builtin('floor', VEC2, add(place, 0.5)));
    return sampled(fragment, 'drawlist_passed', chunks, (chunk) =>
      texels.centre(add(swizzle(first, 'x'), chunk), swizzle(first, 'y')),
    );
  }

  #centreOf(chunk: number): Expression {
    return this.#texels.centre(add(this.#firstTexel, chunk), this.#zero);
  }

  #pass(fragment: Extension, place: Expression): Expression {
    const { vertex } = this;
    vertex.main.assign(vertex.declare('output', 'drawlist_place', place.type), place);
    return fragment.declare('input', 'drawlist_place', place.type);
  }
}
