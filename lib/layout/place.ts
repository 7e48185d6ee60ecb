/** Gives sized boxes their places. */
import { span, type Rules, type Run, type Track } from './tree.js';

/** The part of one shared-out gap that goes at each end of a line. */
const END_GAP = { 'space-between': 0, 'space-around': 0.5, 'space-evenly': 1 } as const;

/** Where the first of `count` boxes starts, and the gap between each two. */
export function spread(free: number, count: number, rules: Rules): { lead: number; gap: number } {
  const { justify, alignment, spacing } = rules;
  const endGap = justify === 'none' ? undefined : END_GAP[justify];
  const gaps = endGap === undefined || count === 0 ? 0 : count - 1 + 2 * endGap;
  if (free <= 0 || gaps === 0) return { lead: free * alignment, gap: spacing };
  return { lead: (free / gaps) * (endGap ?? 0), gap: spacing + free / gaps };
}

/** Places boxes one after another. With no gap, each starts at exactly the end of the last. */
export function placeAlong(
  track: Track,
  run: Run,
  start: number,
  room: number,
  rules: Rules,
): void {
  const count = run.to - run.from;
  const { lead, gap } = spread(room - span(track.size, run, rules.spacing), count, rules);
  let cursor = start + lead;
  for (let step = 0; step < count; step++) {
    const slot = rules.reverse ? run.to - 1 - step : run.from + step;
    track.start[slot] = cursor;
    cursor = cursor + track.size[slot] + gap;
  }
}

/** Aligns each box by itself within `room`. */
export function placeAcross(
  track: Track,
  run: Run,
  start: number,
  room: number,
  rules: Rules,
): void {
  for (let slot = run.from; slot < run.to; slot++) {
    track.start[slot] = start + (room - track.size[slot]) * rules.alignment;
  }
}
