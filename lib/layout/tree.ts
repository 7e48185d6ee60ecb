/** The solver's working form. It serves one call, and is changed in place. */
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

const COLUMNS = 6;

export function createTrack(
  slots: number,
  numbers: Float64Array = new Float64Array(COLUMNS * slots),
): Track {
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

/** The memory of the last call, until the collector wants it. Fresh memory is slow to get. */
let spare: WeakRef<Float64Array> | undefined;

/** Lends `work` a track for each axis. They hold old numbers, so it must write before it reads. */
export function withTracks<T>(slots: number, work: (tracks: Tree['tracks']) => T): T {
  const length = COLUMNS * slots;
  const kept = spare?.deref();
  // Doubled as it grows, since a weak reference holds on to each until the current task ends.
  const memory =
    kept && kept.length >= 2 * length
      ? kept
      : new Float64Array(2 * Math.max(length, kept?.length ?? 0));
  const reference = memory === kept ? spare : new WeakRef(memory);
  // A child's getter may start another layout, which must not share this memory.
  spare = undefined;
  try {
    return work([createTrack(slots, memory), createTrack(slots, memory.subarray(length))]);
  } finally {
    spare = reference;
  }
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
