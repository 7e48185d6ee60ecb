/** Stretches or shrinks a run of boxes to the room that it has. */
import { span, type Rules, type Run, type Track } from './tree.js';

/** A smaller weight counts as none: dividing by it could overflow. */
const MIN_WEIGHT = 1e-12;

/** A change of `amount` in all, towards `limit`: `direction` is 1 to stretch and -1 to shrink. */
interface Change {
  readonly amount: number;
  readonly direction: 1 | -1;
  readonly limit: Float64Array;
  readonly reverse: boolean;
}

/** Writes each box's weight to `size`: its part p of the proportions, or 1 - p in a shrink. */
function weigh({ proportion, size }: Track, run: Run, { direction }: Change): void {
  const total = span(proportion, run, 0);
  for (let slot = run.from; slot < run.to; slot++) {
    const part = proportion[slot] / total;
    const weight = total === 0 ? 1 : direction > 0 ? part : 1 - part;
    size[slot] = weight < MIN_WEIGHT ? 0 : weight;
  }
}

/**
 * The change for each unit of weight at which the boxes, each stopping at its limit, make up the
 * whole amount; Infinity if they cannot. This is Newton's method on a concave function of straight
 * pieces, so it ends exactly, and after a few rounds.
 */
function changePerWeight({ natural, size: weights }: Track, run: Run, change: Change): number {
  const { amount, limit } = change;
  for (let level = 0; ;) {
    let left = amount;
    let freeWeight = 0;
    for (let slot = run.from; slot < run.to; slot++) {
      const room = Math.abs(limit[slot] - natural[slot]);
      if (room <= level * weights[slot]) left -= room;
      else freeWeight += weights[slot];
    }
    if (freeWeight === 0) return Infinity;
    if (left / freeWeight <= level) return level;
    level = left / freeWeight;
  }
}

function moved(natural: number, by: number, direction: 1 | -1, limit: number): number {
  return direction > 0 ? Math.min(natural + by, limit) : Math.max(natural - by, limit);
}

/**
 * The order in which boxes of no weight take what is left. It is PlayCanvas's: lowest limit first,
 * beginning after the last box with a weight. Those that it passes over come last.
 */
function weightlessInTurn(weights: Float64Array, run: Run, change: Change): number[] {
  if (!weights.subarray(run.from, run.to).includes(0)) return [];
  const { limit, reverse } = change;
  const slots = Array.from({ length: run.to - run.from }, (_, step) => run.from + step);
  if (reverse) slots.reverse();
  slots.sort((a, b) => (limit[a] === limit[b] ? 0 : limit[a] - limit[b]));
  const first = slots.findLastIndex((slot) => weights[slot] > 0) + 1;
  return [...slots.slice(first), ...slots.slice(0, first)].filter((slot) => weights[slot] === 0);
}

/** Takes every box with a weight to its limit, and leaves the rest of the change to the others. */
function spill({ natural, size }: Track, run: Run, change: Change): void {
  const { direction, limit } = change;
  const weightless = weightlessInTurn(size, run, change);
  let left = change.amount;
  for (let slot = run.from; slot < run.to; slot++) {
    size[slot] = size[slot] === 0 ? natural[slot] : limit[slot];
    left -= Math.abs(size[slot] - natural[slot]);
  }
  for (const slot of weightless) {
    if (left <= 0) return;
    size[slot] = moved(natural[slot], left, direction, limit[slot]);
    left -= Math.abs(size[slot] - natural[slot]);
  }
}

/** Sizes boxes that lie one after another in `room`. */
export function fitAlong(track: Track, run: Run, room: number, rules: Rules): void {
  const { natural, size } = track;
  const surplus = room - span(natural, run, rules.spacing);
  if (surplus === 0 || !(surplus > 0 ? rules.stretches : rules.shrinks)) {
    for (let slot = run.from; slot < run.to; slot++) size[slot] = natural[slot];
    return;
  }
  const direction = surplus > 0 ? 1 : -1;
  const limit = surplus > 0 ? track.max : track.min;
  const change: Change = { amount: Math.abs(surplus), direction, limit, reverse: rules.reverse };
  weigh(track, run, change);
  const level = changePerWeight(track, run, change);
  if (level === Infinity) return spill(track, run, change);
  for (let slot = run.from; slot < run.to; slot++) {
    size[slot] = moved(natural[slot], level * size[slot], direction, limit[slot]);
  }
}

/** Sizes boxes that lie side by side, each with all of `room` to itself. */
export function fitAcross(track: Track, run: Run, room: number, rules: Rules): void {
  const { natural, min, max, size } = track;
  for (let slot = run.from; slot < run.to; slot++) {
    const fits = natural[slot] < room ? rules.stretches : rules.shrinks;
    size[slot] = fits ? Math.min(Math.max(room, min[slot]), max[slot]) : natural[slot];
  }
}
