/** Tells a user why draws were or were not merged. */
import type { PassStep, Run, Segment } from '../plan/plan.js';
import { runPlace } from '../plan/places.js';
import { drawCallsOf, drawsIn, type MergeSupport } from './batch.js';
import { difference, sameRange } from './compare.js';
import type { Explainer } from './segment.js';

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

const NO_MULTI_DRAW = 'their ranges differ, and this backend has no multi-draw for them';

/** `merge` merges a segment again, and tells its explainer what becomes of each stretch. */
export function explainPass(
  step: PassStep,
  support: MergeSupport,
  merge: (segment: Segment, explain: Explainer) => void,
): Explanation[] {
  const explanations: Explanation[] = [];
  let previous: { run: Run; span: number | undefined } | undefined;
  for (const part of step.parts) {
    merge(part.segment, (runs, batches, obstacle) => {
      const drawCalls = drawCallsOf(batches, support);
      const within = obstacle ?? (drawCalls > 1 ? NO_MULTI_DRAW : undefined);
      const isQueryEdge = part.span !== previous?.span;
      const reason = within ?? (previous && boundaryBetween(previous.run, runs[0], isQueryEdge));
      const place = runPlace(step, part, runs[0]);
      explanations.push({ place, draws: drawsIn(runs), drawCalls, ...(reason && { reason }) });
      previous = { run: runs[runs.length - 1], span: part.span };
    });
  }
  return explanations;
}
