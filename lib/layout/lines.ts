/** Breaks a group's children into lines, and treats those lines as boxes. */
import { createTrack, greatest, type Rules, type Run, type Track } from './tree.js';

/** An exact fit does not break, even if its sum comes out a few last digits too large. */
const FIT_SLACK = 1e-10;

/** A line ends before the child that overflows it, or after that child if it can shrink. */
export function breakLines({ natural }: Track, members: Run, room: number, rules: Rules): Run[] {
  const full = room + Math.abs(room) * FIT_SLACK;
  const lines: Run[] = [];
  let from = members.from;
  let used = natural[from];
  for (let slot = from + 1; slot < members.to; slot++) {
    const withNext = used + rules.spacing + natural[slot];
    if ((rules.shrinks ? used : withNext) > full) {
      lines.push({ from, to: slot });
      from = slot;
      used = natural[slot];
    } else {
      used = withNext;
    }
  }
  lines.push({ from, to: members.to });
  return lines;
}

/** Of equally thick children, the one nearest to the origin. */
function thickest({ natural }: Track, { from, to }: Run, reverse: boolean): number {
  let best = from;
  for (let slot = from + 1; slot < to; slot++) {
    if (reverse ? natural[slot] >= natural[best] : natural[slot] > natural[best]) best = slot;
  }
  return best;
}

/**
 * One slot for each line, across the main axis. A line is fitted as its thickest child would be,
 * but stops at the greatest minimum in it: any thinner, and that child would overlap the next line.
 */
export function lineTrack(track: Track, lines: readonly Run[], reverse: boolean): Track {
  const result = createTrack(lines.length);
  lines.forEach((line, index) => {
    const slot = thickest(track, line, reverse);
    result.natural[index] = track.natural[slot];
    result.max[index] = track.max[slot];
    result.proportion[index] = track.proportion[slot];
    result.min[index] = greatest(track.min, line);
  });
  return result;
}
