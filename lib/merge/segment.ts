/** Finds the neighbouring runs of a segment that can be drawn together, and chooses how. Order is kept. */
import type { Run } from '../plan/plan.js';
import type { Batch } from './batch.js';
import { difference, drawsNothing, sameRange } from './compare.js';
import { mergeAsInstances, type MergeContext } from './instancing.js';
import { mergeRanges } from './ranges.js';

/** Takes the outcome for each stretch of runs, in order. */
export interface Outcomes {
  /** One draw, with nothing beside it to merge with. This is the common case in a real scene. */
  single(run: Run): void;
  merged(runs: readonly Run[], batches: readonly Batch[]): void;
  unmerged(runs: readonly Run[], reason: string): void;
}

/** So many draws of one range are better off as instances than as a part of a multi-draw. */
const MIN_INSTANCES = 16;

class SegmentMerger {
  /** Without a context, merging is off. */
  constructor(
    private readonly context: MergeContext | undefined,
    private readonly outcomes: Outcomes,
  ) {}

  /** For runs that differ only in their ranges and uniform values. */
  mergeAlike(runs: readonly Run[]): void {
    let [mixedFrom, from] = [0, 0];
    let draws = 0;
    for (let end = 1; end <= runs.length; end++) {
      draws += runs[end - 1].length;
      if (end < runs.length && sameRange(runs[from], runs[end])) continue;
      if (draws >= MIN_INSTANCES) {
        this.#mergeMixed(runs.slice(mixedFrom, from));
        this.#mergeOneRange(runs.slice(from, end));
        mixedFrom = end;
      }
      from = end;
      draws = 0;
    }
    this.#mergeMixed(runs.slice(mixedFrom));
  }

  #mergeMixed(runs: readonly Run[]): void {
    const { context } = this;
    const hasSeveralRanges = runs.some((run) => !sameRange(run, runs[0]));
    const batches = hasSeveralRanges && context && mergeRanges(runs, context);
    if (batches) return this.outcomes.merged(runs, batches);
    for (let from = 0, end = 1; end <= runs.length; end++) {
      if (end < runs.length && sameRange(runs[from], runs[end])) continue;
      if (end - from === 1 && runs[from].length === 1) this.outcomes.single(runs[from]);
      else this.#mergeOneRange(runs.slice(from, end));
      from = end;
    }
  }

  #mergeOneRange(runs: readonly Run[]): void {
    const batch = this.context ? mergeAsInstances(runs, this.context) : 'optimize is false';
    if (typeof batch === 'string') this.outcomes.unmerged(runs, batch);
    else this.outcomes.merged(runs, [batch]);
  }
}

/** Draws that cannot change a pixel are left out, also with no `context`, when nothing is merged. */
export function mergeSegment(
  all: readonly Run[],
  context: MergeContext | undefined,
  outcomes: Outcomes,
): void {
  const merger = new SegmentMerger(context, outcomes);
  const runs = all.some(drawsNothing) ? all.filter((run) => !drawsNothing(run)) : all;
  for (let from = 0, end = 1; end <= runs.length; end++) {
    if (end < runs.length && !difference(runs[from], runs[end])) continue;
    if (end - from === 1 && runs[from].length === 1) outcomes.single(runs[from]);
    else merger.mergeAlike(runs.slice(from, end));
    from = end;
  }
}
