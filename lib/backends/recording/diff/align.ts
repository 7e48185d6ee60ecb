/** Lines two sequences up, in time that grows about linearly however much they differ. */
import { diffArrays } from 'diff';

/** Two items that correspond, or one that the other side lacks. */
export type Pair<T> = readonly [before: T | undefined, after: T | undefined];

export type Likeness<T> = (before: T, after: T) => boolean;

/** The places of items that correspond, rising on both sides. */
type Matches = [before: number, after: number][];

type Matcher<T> = (before: readonly T[], after: readonly T[]) => Matches;

/** Matches the alike items at the start and at the end. */
function atEnds<T>(alike: Likeness<T>): Matcher<T> {
  return (before, after) => {
    const most = Math.min(before.length, after.length);
    const matches: Matches = [];
    while (matches.length < most && alike(before[matches.length], after[matches.length]))
      matches.push([matches.length, matches.length]);
    let tail = 0;
    while (matches.length + tail < most && alike(before.at(-1 - tail)!, after.at(-1 - tail)!))
      tail++;
    for (; tail > 0; tail--) matches.push([before.length - tail, after.length - tail]);
    return matches;
  };
}

/** The longest run of matches that rises on the second side too, by patience sorting. */
function longestRising(matches: Matches): Matches {
  const tops: number[] = [];
  const previous = matches.map((match, index) => {
    const place = match[1];
    let high = tops.length;
    // Most matches are in order already, and need no search.
    let low = high > 0 && matches[tops[high - 1]][1] < place ? high : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (matches[tops[middle]][1] < place) low = middle + 1;
      else high = middle;
    }
    tops[low] = index;
    return tops[low - 1];
  });
  const rising: Matches = [];
  for (let at = tops.at(-1); at !== undefined; at = previous[at]) rising.push(matches[at]);
  return rising.reverse();
}

/** Matches the items whose key stands once on each side. They cut long sequences into short ones. */
function byUniqueKey<T>(keyOf: (item: T) => unknown): Matcher<T> {
  return (before, after) => {
    const places = new Map<unknown, number>();
    const repeated = new Set<unknown>();
    for (let at = 0; at < after.length; at++) {
      const { size } = places;
      if (places.set(keyOf(after[at]), at).size === size) repeated.add(keyOf(after[at]));
    }
    for (const key of repeated) places.delete(key);
    const others = before.map((item) => places.get(keyOf(item)) ?? -1);
    const claims = new Uint32Array(after.length);
    for (const other of others) if (other >= 0) claims[other]++;
    const matches: Matches = [];
    others.forEach((other, at) => {
      if (other >= 0 && claims[other] === 1) matches.push([at, other]);
    });
    return longestRising(matches);
  };
}

/** Myers' algorithm costs the square of the edits, so it may try a few times the root of the length. */
function byFewestEdits<T>(alike: Likeness<T>): Matcher<T> {
  return (before, after) => {
    const maxEditLength = 32 + 2 * Math.ceil(Math.sqrt(before.length + after.length));
    const changes = diffArrays(before as T[], after as T[], { comparator: alike, maxEditLength });
    const matches: Matches = [];
    let [left, right] = [0, 0];
    for (const { added, removed, count } of changes ?? []) {
      for (let step = 0; step < count; step++) {
        if (added) right++;
        else if (removed) left++;
        else matches.push([left++, right++]);
      }
    }
    return matches;
  };
}

/** When there are too many edits to search: matches the items that are alike where they stand. */
function inPlace<T>(alike: Likeness<T>): Matcher<T> {
  return (before, after) =>
    before.flatMap((item, at): Matches =>
      at < after.length && alike(item, after[at]) ? [[at, at]] : [],
    );
}

/**
 * Pairs the items that are `same`. In the gaps that remain it pairs those that pass each of the
 * `weaker` tests in turn. Items with equal keys must be the same.
 */
export function align<T>(
  before: readonly T[],
  after: readonly T[],
  keyOf: (item: T) => unknown,
  [same, ...weaker]: readonly Likeness<T>[],
): Pair<T>[] {
  const matchers = [
    atEnds(same),
    byUniqueKey(keyOf),
    byFewestEdits(same),
    ...weaker.flatMap((alike) => [atEnds(alike), byFewestEdits(alike), inPlace(alike)]),
  ];
  const pairs: Pair<T>[] = [];
  const fill = (left: readonly T[], right: readonly T[], level: number): void => {
    if (level === matchers.length || left.length === 0 || right.length === 0) {
      for (const item of left) pairs.push([item, undefined]);
      for (const item of right) pairs.push([undefined, item]);
      return;
    }
    let [leftStart, rightStart] = [0, 0];
    for (const [leftAt, rightAt] of matchers[level](left, right)) {
      if (leftAt > leftStart || rightAt > rightStart)
        fill(left.slice(leftStart, leftAt), right.slice(rightStart, rightAt), level + 1);
      pairs.push([left[leftAt], right[rightAt]]);
      leftStart = leftAt + 1;
      rightStart = rightAt + 1;
    }
    fill(left.slice(leftStart), right.slice(rightStart), level + 1);
  };
  fill(before, after, 0);
  return pairs;
}
