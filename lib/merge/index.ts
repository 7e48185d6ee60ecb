/**
 * All merging of draws happens here: a plan's runs go in, and a device's batches come out. Order is
 * kept, values arrive exactly, and the picture is the same with merging on and off.
 *
 * Draws that differ only in uniform values become instances (instancing.ts). Draws that also differ in
 * their ranges are joined, or become a multi-draw (ranges.ts).
 */
import type { Plan, Segment } from '../plan/plan.js';
import { drawCallsOf, unmerged } from './batch.js';
import type { Batch, MergedShader, MergeTarget, Refusal } from './batch.js';
import { explainPass, type Explanation } from './explain.js';
import { mergeSegment, type Explainer } from './segment.js';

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
    const batches = this.#batches.get(segment) ?? this.#merge(segment);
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
      const apart = batches.flatMap((batch) => (batch.merged === shader ? unmerged(batch) : batch));
      this.#batches.set(segment, apart);
    }
  }

  explain({ steps }: Plan): Explanation[] {
    const passes = steps.filter((step) => step.kind === 'pass');
    return passes.flatMap((step) => explainPass(step, this.target(), this.#merge));
  }

  readonly #merge = ({ runs, rows }: Segment, explain?: Explainer): Batch[] => {
    const context = this.isOn ? { ...this.target(), rows, refusals: this.#refusals } : undefined;
    return mergeSegment(runs, context, explain);
  };
}
