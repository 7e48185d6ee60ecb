/** Merges draws that read different ranges of the same buffers. */
import type { Run } from '../plan/plan.js';
import { drawsIn, type Batch, type Ranges } from './batch.js';
import { mergeRows, obstacleIn, type MergeContext } from './instancing.js';
import { isConstant, numericSlots, shareOneSetup } from './joint-rows.js';

const CORNERS: Readonly<Partial<Record<Run['topology'], number>>> = {
  'point-list': 1,
  'line-list': 2,
  'triangle-list': 3,
};

/** Within what every backend can rewrite as a list, and what WebGL 1 can count. */
const MAX_JOINED = 2 ** 24;
/** Fewer draws are not worth another shader. */
const MIN_DRAWS = 4;
/** A merged shader costs the GPU a little for each vertex, and saves the CPU a little for each draw. */
const MAX_MEAN_VERTICES = 8192;

function haveEqualValues(runs: readonly Run[], { rows }: MergeContext): boolean {
  const [{ setup }] = runs;
  const slots = shareOneSetup(runs) ? setup.own.slots : numericSlots(setup);
  return slots.every((slot) => isConstant(runs, slot, rows));
}

/** Whether one range from the start of `a` to the end of `b` gives the same primitives in the same order. */
function adjoin(a: Run, b: Run): boolean {
  const corners = CORNERS[a.topology];
  if (!corners || a.length !== 1 || b.length !== 1 || a.instances !== 1) return false;
  if (a.count % corners !== 0 || a.count + b.count > MAX_JOINED) return false;
  return a.first + a.count === b.first;
}

function joinAdjoining(runs: readonly Run[]): Run[] {
  const joined = [runs[0]];
  for (const run of runs.slice(1)) {
    const last = joined[joined.length - 1];
    if (!adjoin(last, run)) {
      joined.push(run);
      continue;
    }
    const hasLargestIndex = last.hasLargestIndex || run.hasLargestIndex;
    joined[joined.length - 1] = { ...last, count: last.count + run.count, hasLargestIndex };
  }
  return joined;
}

function rangesOf(runs: readonly Run[]): Ranges {
  const draws = drawsIn(runs);
  const [firsts, counts] = [new Int32Array(draws), new Int32Array(draws)];
  let draw = 0;
  for (let index = 0; index < runs.length; index++) {
    const { first, count, length } = runs[index];
    for (const end = draw + length; draw < end; draw++) {
      firsts[draw] = first;
      counts[draw] = count;
    }
  }
  return { firsts, counts };
}

/** WebGPU draws these from a list of indices that is made for one range. */
function isRewrittenOnWebGPU({ setup, input, topology }: Run): boolean {
  if (topology === 'triangle-fan' || topology === 'line-loop') return true;
  const hasFlat = setup.code.signature.varyings.some(({ flat, used }) => flat && used);
  return hasFlat || input.indices?.format === 'uint8';
}

function canMultiDraw(runs: readonly Run[], { rowIndex, capabilities }: MergeContext): boolean {
  if (!rowIndex || drawsIn(runs) < MIN_DRAWS || obstacleIn(runs[0], capabilities)) return false;
  if (rowIndex === 'first-instance' && isRewrittenOnWebGPU(runs[0])) return false;
  return !runs.some(({ hasLargestIndex }) => hasLargestIndex);
}

function mergeWithRows(runs: readonly Run[], context: MergeContext): Batch[] | undefined {
  const vertices = runs.reduce((sum, { count, length }) => sum + count * length, 0);
  if (vertices > MAX_MEAN_VERTICES * drawsIn(runs) || !canMultiDraw(runs, context))
    return undefined;
  const access = context.rowIndex === 'draw-id' ? 'draw-id' : 'attributes';
  const batch = mergeRows(runs, [access], context);
  return typeof batch === 'object' ? [{ ...batch, ranges: rangesOf(runs) }] : undefined;
}

/** For runs that differ only in their ranges and uniform values. Undefined if nothing is gained. */
export function mergeRanges(runs: readonly Run[], context: MergeContext): Batch[] | undefined {
  if (!haveEqualValues(runs, context)) return mergeWithRows(runs, context);
  const joined = joinAdjoining(runs);
  if (context.rowIndex === 'draw-id' && canMultiDraw(joined, context)) {
    return [{ ...joined[0], length: drawsIn(joined), ranges: rangesOf(joined) }];
  }
  return joined.length < runs.length ? joined : undefined;
}
