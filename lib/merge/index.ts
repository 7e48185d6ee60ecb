/**
 * All merging of draws happens here: a plan's runs go in, and a device's batches come out. Order is
 * kept, values arrive exactly, and the picture is the same with merging on and off.
 *
 * Draws that differ only in uniform values become instances (instancing.ts). Draws that also differ in
 * their ranges are joined, or become a multi-draw (ranges.ts).
 */
import type { Plan, Segment } from '../plan/plan.js';
import {
  drawCallsOf,
  unmerged,
  type Batch,
  type MergedShader,
  type MergeTarget,
  type Refusal,
} from './batch.js';
import { PassExplainer, type Explanation } from './explain.js';
import type { MergeContext } from './instancing.js';
import { mergeSegment } from './segment.js';

/** The merging of one backend. */
export class Merger {
  readonly #batches = new WeakMap<Segment, readonly Batch[]>();
  readonly #refusals = new WeakMap<MergedShader, string>();

  /** `target` is a function, since a device's capabilities may change after a loss. */
  constructor(
    private readonly target: () => MergeTarget,
    private readonly isOn: boolean,
  ) {}

  /** It may add to the segment's rows. A kept segment gives the same array again. */
  batchesOf(segment: Segment): readonly Batch[] {
    const known = this.#batches.get(segment);
    if (known) return known;
    const batches: Batch[] = [];
    const addAll = (more: readonly Batch[]): void => more.forEach((batch) => batches.push(batch));
    mergeSegment(segment.runs, this.#contextFor(segment), {
      single: (run) => batches.push(run),
      merged: (_runs, merged) => addAll(merged),
      unmerged: addAll,
    });
    this.#batches.set(segment, batches);
    return batches;
  }

  drawCallsOf(segments: readonly Segment[]): number {
    const target = this.target();
    return segments.reduce((sum, segment) => sum + drawCallsOf(this.batchesOf(segment), target), 0);
  }

  /** From now on, the draws that needed this shader take a call each. */
  refuse({ shader, reason }: Refusal, segments: readonly Segment[]): void {
    this.#refusals.set(shader, `with the uniforms that differ, ${reason}`);
    for (const segment of segments) {
      const batches = this.batchesOf(segment);
      if (!batches.some(({ merged }) => merged === shader)) continue;
      this.#batches.set(
        segment,
        batches.flatMap((batch) => (batch.merged === shader ? unmerged(batch) : batch)),
      );
    }
  }

  explain({ steps }: Plan): Explanation[] {
    return steps.flatMap((step) => {
      if (step.kind !== 'pass') return [];
      const explainer = new PassExplainer(step, this.target());
      for (const part of step.parts) {
        explainer.part = part;
        mergeSegment(part.segment.runs, this.#contextFor(part.segment), explainer);
      }
      return explainer.explanations;
    });
  }

  #contextFor({ rows }: Segment): MergeContext | undefined {
    return this.isOn ? { ...this.target(), rows, refusals: this.#refusals } : undefined;
  }
}
