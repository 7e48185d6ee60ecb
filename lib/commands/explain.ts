/** Tells a user why draws were or were not merged. */
import type { Capabilities } from './capabilities.js';
import { difference, forEachStretch, merge } from './optimise.js';
import type { PassStep, Plan, Setup } from './plan.js';
import { drawPlace } from './resolve/segments.js';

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

function explainPass(
  { place, parts }: PassStep,
  capabilities: Capabilities,
  merging: boolean,
): Explanation[] {
  const explanations: Explanation[] = [];
  let previous: Setup | undefined;
  for (const { segment, firstDraw } of parts) {
    forEachStretch(segment, (stretch) => {
      const [{ setup, index }] = stretch;
      const draws = stretch.reduce((sum, run) => sum + run.length, 0);
      const merged =
        draws > 1 && (merging ? merge(stretch, segment.rows, capabilities) : 'optimize is false');
      const apart = previous && difference(previous, setup);
      const boundary = apart
        ? `it differs from the draw before it in its ${apart}`
        : previous && 'a list starts or ends before it';
      const reason = typeof merged === 'string' ? merged : boundary;
      explanations.push({
        place: `${place} > ${drawPlace(firstDraw + index, setup.label)}`,
        draws,
        drawCalls: typeof merged === 'string' ? draws : 1,
        ...(reason ? { reason } : {}),
      });
      previous = setup;
    });
  }
  return explanations;
}

export function explain(
  { steps }: Plan,
  capabilities: Capabilities,
  merging: boolean,
): Explanation[] {
  return steps.flatMap((step) =>
    step.kind === 'pass' ? explainPass(step, capabilities, merging) : [],
  );
}
