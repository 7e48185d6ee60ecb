/** Chooses how a batch's vertices are fed, and makes the call that draws them. */
import { hasEqualVertices } from '../../../plan/checks/vertex-input.js';
import type { Batch, Ranges } from '../../../merge/batch.js';
import type { GlContext } from '../context/gl-context.js';
import type { GlProgram } from '../programs/programs.js';
import type { Unrolled } from './mesa.js';
import type { Pointer } from './vertex-state.js';
import { MODES, type Feed, type Range, type Vertices } from './vertices.js';

/** Vertices that need more than their input's own feed. */
export interface SpecialFeed {
  readonly feed: Feed;
  readonly range: Range;
  /** WebGL 1 refuses instances whose vertices are all alike, so each is drawn as one vertex. */
  readonly isFlattened: boolean;
}

function withoutDivisors(feed: Feed): Feed {
  const pointers = feed.pointers.map((pointer) => ({ ...pointer, divisor: 0 }));
  return { ...feed, hasDivisor: false, pointers };
}

/** Whether a plain batch needs `feedSpecial`: for rewritten indices, or for what WebGL 1 emulates. */
export function isSpecial({ isWebGL2 }: GlContext, batch: Batch, { glsl }: GlProgram): boolean {
  if (batch.hasLargestIndex) return true;
  if (isWebGL2) return false;
  const hasCounters = (glsl.vertexIdLocation ?? glsl.instanceIdLocation) !== undefined;
  return hasCounters || !batch.input.bindings.some((one) => one.buffer && one.divisor === 0);
}

export function feedSpecial(
  { isWebGL2 }: GlContext,
  vertices: Vertices,
  batch: Batch,
  { glsl: { vertexIdLocation, instanceIdLocation } }: GlProgram,
  rowPointers: readonly Pointer[],
): SpecialFeed {
  const { setup, input, merged, length, instances } = batch;
  const extra = [...rowPointers];
  if (merged?.indexLocation !== undefined)
    extra.push(vertices.counter(merged.indexLocation, length, 1));
  if (vertexIdLocation !== undefined)
    extra.push(vertices.counter(vertexIdLocation, vertices.vertexCount(batch), 0));
  if (instanceIdLocation !== undefined)
    extra.push(vertices.counter(instanceIdLocation, merged ? length : instances, 1));
  const stepping = vertices.lookUp(input, extra, extra.map(({ location }) => location).join());
  const isInstanced = merged !== undefined || instances > 1 || stepping.hasDivisor;
  const isFlattened = !isWebGL2 && isInstanced && hasEqualVertices(setup.code, input);
  const feed = isFlattened ? withoutDivisors(stepping) : stepping;
  return { feed, range: vertices.rangeOf(batch, feed), isFlattened };
}

export function feedUnrolled(
  vertices: Vertices,
  { input, topology, length }: Batch,
  copies: Unrolled,
): SpecialFeed {
  const mode = MODES[topology];
  const count = length * copies.corners;
  return {
    feed: vertices.replacing(input, copies.pointers),
    range: { mode, first: 0, count, indexType: undefined, indices: null },
    isFlattened: false,
  };
}

/** `first` is in bytes if there are indices. */
function drawRange(
  { gl, calls }: GlContext,
  feed: Feed,
  mode: number,
  indexType: number | undefined,
  first: number,
  count: number,
  instances: number,
): void {
  if (instances === 1 && !feed.hasDivisor) {
    if (indexType === undefined) gl.drawArrays(mode, first, count);
    else gl.drawElements(mode, count, indexType, first);
  } else if (indexType === undefined) {
    calls.drawArraysInstanced?.(mode, first, count, instances);
  } else {
    calls.drawElementsInstanced?.(mode, count, indexType, first, instances);
  }
}

function drawRanges(
  { multiDraw }: GlContext,
  { indexType, indexOffset, indexBytes }: Feed,
  mode: number,
  { firsts, counts }: Ranges,
): void {
  if (indexType === undefined)
    return multiDraw?.multiDrawArraysWEBGL(mode, firsts, 0, counts, 0, counts.length);
  const offsets = new Int32Array(firsts.length);
  for (let draw = 0; draw < firsts.length; draw++)
    offsets[draw] = indexOffset + firsts[draw] * indexBytes;
  multiDraw?.multiDrawElementsWEBGL(mode, counts, 0, indexType, offsets, 0, counts.length);
}

/** One call, for a batch's range or for all its ranges. */
export function drawBatch(context: GlContext, feed: Feed, batch: Batch): void {
  const mode = MODES[batch.topology];
  if (batch.ranges) return drawRanges(context, feed, mode, batch.ranges);
  const first = feed.indexOffset + batch.first * feed.indexBytes;
  drawRange(context, feed, mode, feed.indexType, first, batch.count, batch.instances);
}

export function drawSpecial(
  context: GlContext,
  { feed, range, isFlattened }: SpecialFeed,
  instances: number,
): void {
  const { mode, first, count, indexType } = range;
  if (!isFlattened) return drawRange(context, feed, mode, indexType, first, count, instances);
  // A line or triangle whose vertices are all alike covers nothing.
  if (mode === context.gl.POINTS) context.gl.drawArrays(mode, 0, instances);
}
