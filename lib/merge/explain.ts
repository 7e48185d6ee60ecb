/** Tells a user why draws were or were not merged. */
import type { Part, PassStep, Run } from '../plan/plan.js';
import { runPlace } from '../plan/places.js';
import { drawCallsOf, drawsIn, type Batch, type MergeSupport } from './batch.js';
import { difference, sameRange } from './compare.js';
import type { Outcomes } from './segment.js';

/** A stretch of draws, and why it takes the calls that it does. Warnings follow, with no draws. */
export interface Explanation {
  /** Of its first draw. */
  readonly place: string;
  readonly draws: number;
  readonly drawCalls: number;
  /** Why its draws are not one call, or else why it is not one with the stretch before it. */
  readonly reason?: string;
  /** What is accepted here, and yet is most likely a mistake. */
  readonly warning?: string;
}

function boundaryBetween(previous: Run, next: Run, isQueryEdge: boolean): string {
  const apart =
    difference(previous, next) ?? (sameRange(previous, next) ? undefined : 'topology or range');
  return apart
    ? `it differs from the draw before it in its ${apart}`
    : `${isQueryEdge ? 'an occlusion query' : 'a list'} starts or ends before it`;
}

/** Notes the outcomes of one pass. */
export class PassExplainer implements Outcomes {
  readonly explanations: Explanation[] = [];
  /** The part whose outcomes come next. */
  part!: Part;
  #previous: Run | undefined;
  #previousSpan: number | undefined;

  constructor(
    private readonly step: PassStep,
    private readonly support: MergeSupport,
  ) {}

  single(run: Run): void {
    this.#add([run], 1);
  }

  merged(runs: readonly Run[], batches: readonly Batch[]): void {
    const drawCalls = drawCallsOf(batches, this.support);
    const reason = 'their ranges differ, and this backend has no multi-draw for them';
    this.#add(runs, drawCalls, drawCalls > 1 ? reason : undefined);
  }

  unmerged(runs: readonly Run[], reason: string): void {
    this.#add(runs, drawsIn(runs), reason);
  }

  #add(runs: readonly Run[], drawCalls: number, own?: string): void {
    const isQueryEdge = this.part.span !== this.#previousSpan;
    const reason = own ?? (this.#previous && boundaryBetween(this.#previous, runs[0], isQueryEdge));
    const place = runPlace(this.step, this.part, runs[0]);
    this.explanations.push({
      place,
      draws: drawsIn(runs),
      drawCalls,
      ...(reason ? { reason } : {}),
    });
    this.#previous = runs.at(-1);
    this.#previousSpan = this.part.span;
  }
}
