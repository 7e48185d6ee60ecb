/** Chooses how a batch's vertices are fed, and makes the call that draws them. */
import type { Batch } from '../../commands/optimise.js';
import { hasEqualVertices } from '../../commands/resolve/vertex-input.js';
import { TOPOLOGIES } from '../../descriptors/vertex-formats.js';
import type { Link } from './link.js';
import type { GlProgram } from './programs.js';
import type { Unrolled } from './unrolling.js';
import type { Pointer } from './vertex-state.js';
import type { Feed, Range, Vertices } from './vertices.js';

export interface Fed {
  readonly feed: Feed;
  readonly range: Range;
  /** WebGL 1 refuses instances whose vertices are all alike, so each is drawn as one vertex. */
  readonly isFlattened: boolean;
}

function withoutDivisors(feed: Feed): Feed {
  const pointers = feed.pointers.map((pointer) => ({ ...pointer, divisor: 0 }));
  return { ...feed, hasDivisor: false, pointers };
}

export function feedBatch(
  { isWebGL2 }: Link,
  vertices: Vertices,
  { setup, instanced, length }: Batch,
  { glsl: { vertexIdLocation, instanceIdLocation } }: GlProgram,
  rowPointers: readonly Pointer[],
): Fed {
  const extra = [...rowPointers];
  if (instanced?.indexLocation !== undefined)
    extra.push(vertices.counter(instanced.indexLocation, length, 1));
  if (vertexIdLocation !== undefined)
    extra.push(vertices.counter(vertexIdLocation, vertices.vertexCount(setup), 0));
  if (instanceIdLocation !== undefined)
    extra.push(vertices.counter(instanceIdLocation, instanced ? length : setup.instances, 1));
  const stepping = vertices.lookUp(
    setup.input,
    extra,
    extra.map(({ location }) => location).join(),
  );
  const isInstanced = instanced !== undefined || setup.instances > 1 || stepping.hasDivisor;
  const isFlattened = !isWebGL2 && isInstanced && hasEqualVertices(setup.code, setup.input);
  const feed = isFlattened ? withoutDivisors(stepping) : stepping;
  return { feed, range: vertices.rangeOf(setup, feed), isFlattened };
}

export function feedUnrolled(vertices: Vertices, { setup, length }: Batch, copies: Unrolled): Fed {
  const mode = TOPOLOGIES.indexOf(setup.topology);
  const count = length * copies.corners;
  return {
    feed: vertices.replacing(setup.input, copies.pointers),
    range: { mode, first: 0, count, indexType: undefined, indices: null },
    isFlattened: false,
  };
}

export function drawVertices({ gl, calls }: Link, fed: Fed, instances: number): void {
  const { mode, first, count, indexType } = fed.range;
  if (fed.isFlattened) {
    // A line or triangle whose vertices are all alike covers nothing.
    if (mode === gl.POINTS) gl.drawArrays(mode, 0, instances);
  } else if (instances === 1 && !fed.feed.hasDivisor) {
    if (indexType === undefined) gl.drawArrays(mode, first, count);
    else gl.drawElements(mode, count, indexType, first);
  } else if (indexType === undefined) {
    calls.drawArraysInstanced?.(mode, first, count, instances);
  } else {
    calls.drawElementsInstanced?.(mode, count, indexType, first, instances);
  }
}
