/** The solver's working form. It lives for one call, and is changed in place. */
import type { GroupSettings } from './schema.js';

/** 0 is x and 1 is y. */
export type Axis = 0 | 1;

/** Many boxes along one axis, each at its own slot. */
export interface Track {
  /** The size before fitting, within the limits. */
  readonly natural: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly proportion: Float64Array;
  /** The solution. */
  readonly size: Float64Array;
  readonly start: Float64Array;
}

/** The slots from `from` up to, but without, `to`. */
export interface Run {
  readonly from: number;
  readonly to: number;
}

/** How a group treats one axis. */
export interface Rules {
  readonly sizedByContent: boolean;
  readonly reverse: boolean;
  readonly alignment: number;
  readonly paddingBefore: number;
  /** Both sides together. */
  readonly padding: number;
  readonly spacing: number;
  readonly stretches: boolean;
  readonly shrinks: boolean;
  readonly justify: NonNullable<GroupSettings['justify']>;
}

export interface Group {
  /** The slot of the group's own box. */
  readonly slot: number;
  /** The children that take part, in their order. The slots of the excluded ones follow. */
  readonly members: Run;
  /** The excluded children, by their index among all children, in order. */
  readonly excluded: readonly Pinned[];
  readonly nested: readonly Group[];
  readonly mainAxis: Axis;
  readonly wrap: boolean;
  readonly rules: readonly [Rules, Rules];
  lines: readonly Run[];
}

/** An excluded child, and its place within its group. */
export interface Pinned {
  readonly index: number;
  readonly slot: number;
  readonly offset: readonly [number, number];
}

export interface Tree {
  readonly root: Group;
  readonly tracks: readonly [Track, Track];
}

export function createTrack(slots: number): Track {
  const numbers = new Float64Array(6 * slots);
  const column = (index: number): Float64Array =>
    numbers.subarray(index * slots, (index + 1) * slots);
  return {
    natural: column(0),
    min: column(1),
    max: column(2),
    proportion: column(3),
    size: column(4),
    start: column(5),
  };
}

/** Sets a slot's natural size to the nearest that its limits allow. */
export function setNatural(track: Track, slot: number, size: number): void {
  track.natural[slot] = Math.min(Math.max(size, track.min[slot]), track.max[slot]);
}

/** The sum of a run's values, with `gap` between each two. */
export function span(values: Float64Array, { from, to }: Run, gap: number): number {
  let sum = 0;
  for (let slot = from; slot < to; slot++) sum += values[slot];
  return sum + gap * Math.max(to - from - 1, 0);
}

/** The greatest of a run's values, or 0 if it is empty. */
export function greatest(values: Float64Array, { from, to }: Run): number {
  let most = 0;
  for (let slot = from; slot < to; slot++) most = Math.max(most, values[slot]);
  return most;
}
