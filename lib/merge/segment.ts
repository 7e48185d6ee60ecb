/** Finds the neighbouring runs of a segment that can be drawn together, and chooses how. Order is kept. */
import type { Run } from '../plan/plan.js';
import { drawsIn, type Batch } from './batch.js';
import { difference, drawsNothing, sameRange } from './compare.js';
import { mergeAsInstances, type MergeContext } from './instancing.js';
import { mergeRanges } from './ranges.js';

/** Takes each stretch of runs in order, with its batches, and any reason why they are not one. */
export type Explainer = (runs: readonly Run[], batches: readonly Batch[], reason?: string) => void;

/** So many draws of one range are better off as instances than as a part of a multi-draw. */
const MIN_INSTANCES = 16;

const areAlike = (a: Run, b: Run): boolean => difference(a, b) === undefined;

/** Where the stretch of runs that match the one at `from` ends. */
function endOf(runs: readonly Run[], from: number, matches: typeof sameRange): number {
  let end = from + 1;
  while (end < runs.length && matches(runs[from], runs[end])) end++;
  return end;
}

class SegmentMerger {
  readonly batches: Batch[] = [];

  /** Without a context, merging is off. */
  constructor(
    private readonly context: MergeContext | undefined,
    private readonly explain: Explainer | undefined,
  ) {}

  /** One draw, with nothing beside it to merge with. This is the common case in a real scene. */
  addAlone(run: Run): void {
    this.batches.push(run);
    this.explain?.([run], [run]);
  }

  /** For runs that differ only in their ranges and uniform values. */
  addAlike(runs: readonly Run[]): void {
    let mixedFrom = 0;
    for (let from = 0, end; from < runs.length; from = end) {
      end = endOf(runs, from, sameRange);
      if (drawsIn(runs, from, end) < MIN_INSTANCES) continue;
      this.#addMixed(runs.slice(mixedFrom, from));
      this.#addOneRange(runs.slice(from, end));
      mixedFrom = end;
    }
    this.#addMixed(runs.slice(mixedFrom));
  }

  #addMixed(runs: readonly Run[]): void {
    const hasSeveralRanges = endOf(runs, 0, sameRange) < runs.length;
    const batches = hasSeveralRanges && this.context && mergeRanges(runs, this.context);
    if (batches) return this.#add(runs, batches);
    for (let from = 0, end; from < runs.length; from = end) {
      end = endOf(runs, from, sameRange);
      if (drawsIn(runs, from, end) === 1) this.addAlone(runs[from]);
      else this.#addOneRange(runs.slice(from, end));
    }
  }

  #addOneRange(runs: readonly Run[]): void {
    const batch = this.context ? mergeAsInstances(runs, this.context) : 'optimize is false';
    if (typeof batch === 'string') this.#add(runs, runs, batch);
    else this.#add(runs, [batch]);
  }

  #add(runs: readonly Run[], batches: readonly Batch[], reason?: string): void {
    for (const batch of batches) this.batches.push(batch);
    this.explain?.(runs, batches, reason);
  }
}

/** Draws that cannot change a pixel are left out, also with no `context`, when nothing is merged. */
export function mergeSegment(
  all: readonly Run[],
  context: MergeContext | undefined,
  explain?: Explainer,
): Batch[] {
  const merger = new SegmentMerger(context, explain);
  const runs = all.some(drawsNothing) ? all.filter((run) => !drawsNothing(run)) : all;
  for (let from = 0, end; from < runs.length; from = end) {
    end = endOf(runs, from, areAlike);
    if (drawsIn(runs, from, end) === 1) merger.addAlone(runs[from]);
    else merger.addAlike(runs.slice(from, end));
  }
  return merger.batches;
}
