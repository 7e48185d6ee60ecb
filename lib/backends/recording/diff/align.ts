/** Lines two sequences up, in time that grows about linearly however much they differ. */
import { diffArrays } from 'diff';
import { UniqueKeys } from './unique-keys.js';

/** Two items that correspond, or one that the other side lacks. */
export type Pair<T> = readonly [before: T | undefined, after: T | undefined];

export type Likeness<T> = (before: T, after: T) => boolean;

/** For each item before, the place of the item after that corresponds, or `NONE`. The places rise. */
type Partners = Int32Array;

type Matcher<T> = (before: readonly T[], after: readonly T[]) => Partners;

const NONE = -1;

function noPartners({ length }: ArrayLike<unknown>): Partners {
  return new Int32Array(length).fill(NONE);
}

/** Matches the alike items at the start and at the end. */
function atEnds<T>(alike: Likeness<T>): Matcher<T> {
  return (before, after) => {
    const partners = noPartners(before);
    const most = Math.min(before.length, after.length);
    let start = 0;
    for (; start < most && alike(before[start], after[start]); start++) partners[start] = start;
    let [left, right] = [before.length - 1, after.length - 1];
    while (Math.min(left, right) >= start && alike(before[left], after[right]))
      partners[left--] = right--;
    return partners;
  };
}

/** Keeps the longest run of places that rises, by patience sorting. */
function longestRising(places: Partners): Partners {
  const tops = noPartners(places);
  let length = 0;
  const previous = noPartners(places);
  for (let at = 0; at < places.length; at++) {
    const place = places[at];
    if (place === NONE) continue;
    let high = length;
    // Most places are in order already, and need no search.
    let low = high > 0 && places[tops[high - 1]] < place ? high : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (places[tops[middle]] < place) low = middle + 1;
      else high = middle;
    }
    tops[low] = at;
    if (low === length) length++;
    if (low > 0) previous[at] = tops[low - 1];
  }
  const partners = noPartners(places);
  for (let at = tops[length - 1] ?? NONE; at !== NONE; at = previous[at]) partners[at] = places[at];
  return partners;
}

/** Matches the items whose key stands once on each side. They cut long sequences into short ones. */
function byUniqueKey<T>(keyOf: (item: T) => number): Matcher<T> {
  return (before, after) => {
    const unique = new UniqueKeys(after.length);
    for (let at = 0; at < after.length; at++) unique.add(keyOf(after[at]), at);
    const places = noPartners(before);
    const claims = new Uint32Array(after.length);
    for (let at = 0; at < before.length; at++) {
      places[at] = unique.placeOf(keyOf(before[at])) ?? NONE;
      if (places[at] !== NONE) claims[places[at]]++;
    }
    for (let at = 0; at < before.length; at++) {
      if (places[at] !== NONE && claims[places[at]] > 1) places[at] = NONE;
    }
    return longestRising(places);
  };
}

/** Myers' algorithm costs the square of the edits, so it may try a few times the root of the length. */
function byFewestEdits<T>(alike: Likeness<T>): Matcher<T> {
  return (before, after) => {
    const maxEditLength = 32 + 2 * Math.ceil(Math.sqrt(before.length + after.length));
    const changes = diffArrays(before as T[], after as T[], { comparator: alike, maxEditLength });
    const partners = noPartners(before);
    let [left, right] = [0, 0];
    for (const { added, removed, count } of changes ?? []) {
      for (let step = 0; step < count; step++) {
        if (added) right++;
        else if (removed) left++;
        else partners[left++] = right++;
      }
    }
    return partners;
  };
}

/** When there are too many edits to search: matches the items that are alike where they stand. */
function inPlace<T>(alike: Likeness<T>): Matcher<T> {
  return (before, after) =>
    Int32Array.from(before, (item, at) =>
      at < after.length && alike(item, after[at]) ? at : NONE,
    );
}

/**
 * Calls `visit` with each pair, in order. It pairs the items that are `same`. In the gaps that remain it pairs those that pass each of the
 * `weaker` tests in turn. Keys are integers, and items with equal keys must be the same.
 */
export function forEachPair<T>(
  before: readonly T[],
  after: readonly T[],
  keyOf: (item: T) => number,
  [same, ...weaker]: readonly Likeness<T>[],
  visit: (...pair: Pair<T>) => void,
): void {
  const matchers = [
    atEnds(same),
    byUniqueKey(keyOf),
    byFewestEdits(same),
    ...weaker.flatMap((alike) => [atEnds(alike), byFewestEdits(alike), inPlace(alike)]),
  ];

  const fill = (left: readonly T[], right: readonly T[], level: number): void => {
    if (level === matchers.length || left.length === 0 || right.length === 0) {
      for (const item of left) visit(item, undefined);
      for (const item of right) visit(undefined, item);
      return;
    }
    let [leftStart, rightStart] = [0, 0];
    const partners = matchers[level](left, right);
    for (let leftAt = 0; leftAt < partners.length; leftAt++) {
      const rightAt = partners[leftAt];
      if (rightAt === NONE) continue;
      if (leftAt > leftStart || rightAt > rightStart)
        fill(left.slice(leftStart, leftAt), right.slice(rightStart, rightAt), level + 1);
      visit(left[leftAt], right[rightAt]);
      leftStart = leftAt + 1;
      rightStart = rightAt + 1;
    }
    fill(left.slice(leftStart), right.slice(rightStart), level + 1);
  };
  fill(before, after, 0);
}

/** The pairs of `forEachPair`, for sequences that are short. */
export function align<T>(
  before: readonly T[],
  after: readonly T[],
  keyOf: (item: T) => number,
  tests: readonly Likeness<T>[],
): Pair<T>[] {
  const pairs: Pair<T>[] = [];
  forEachPair(before, after, keyOf, tests, (...pair) => pairs.push(pair));
  return pairs;
}
