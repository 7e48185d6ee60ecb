/** Lays the outlines of one or two traces side by side, and chooses what fits on the page. */
import type { DifferenceGroup } from '../../backends/recording/index.js';
import type { Node } from './outline.js';
import type { Change } from './report.js';

export interface Pair {
  readonly depth: number;
  /** One for each trace. */
  readonly nodes: readonly (Node | undefined)[];
  readonly change?: Change;
}

/** The differences say what was added and removed. All else then corresponds, in order. */
export function pairUp(
  [before, after]: readonly (readonly Node[])[],
  differences: readonly DifferenceGroup[],
): Pair[] {
  if (!after) return before.map((node) => ({ depth: node.depth, nodes: [node] }));
  const changesAt = (side: 'beforeLine' | 'afterLine'): Map<unknown, Change> =>
    new Map(
      differences.flatMap(({ commands, change }) => commands.map((one) => [one[side], change])),
    );
  const [inBefore, inAfter] = [changesAt('beforeLine'), changesAt('afterLine')];
  const pairs: Pair[] = [];
  for (let [left, right] = [0, 0]; left < before.length || right < after.length;) {
    const [a, b] = [before.at(left), after.at(right)];
    // Where depths differ, the deeper node belongs to a parent that the other side has left.
    const [depthA, depthB] = [a?.depth ?? -1, b?.depth ?? -1];
    if (depthA > depthB || (depthA === depthB && inBefore.get(a?.line) === 'removed')) {
      do
        pairs.push({
          depth: before[left].depth,
          nodes: [before[left], undefined],
          change: 'removed',
        });
      while (before[++left]?.depth > depthA);
    } else if (depthB > depthA || inAfter.get(b?.line) === 'added') {
      do
        pairs.push({
          depth: after[right].depth,
          nodes: [undefined, after[right]],
          change: 'added',
        });
      while (after[++right]?.depth > depthB);
    } else {
      const change = inBefore.get(a?.line);
      pairs.push({ depth: depthA, nodes: [before[left++], after[right++]], change });
    }
  }
  return pairs;
}

/** At most `most` items, evenly spread, with the last among them. */
export function spread<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  const at = (index: number): T => items[Math.ceil(((index + 1) * items.length) / most) - 1];
  return Array.from({ length: most }, (_, index) => at(index));
}

/**
 * About `most` rows, in order: those that differ, then frames and passes, then the first draws.
 * A row brings its parents along.
 */
export function mostTelling(pairs: readonly Pair[], most: number): readonly Pair[] {
  if (pairs.length <= most) return pairs;
  const kept = new Set<Pair>();
  const keep = (limit: number, wanted: (pair: Pair) => unknown): void => {
    const path: Pair[] = [];
    for (const pair of pairs) {
      if (kept.size >= limit) return;
      path[pair.depth] = pair;
      if (wanted(pair)) for (const one of path.slice(0, pair.depth + 1)) kept.add(one);
    }
  };
  keep(most / 2, ({ change }) => change);
  keep((most * 3) / 4, ({ depth }) => depth < 2);
  keep(most, () => true);
  return pairs.filter((pair) => kept.has(pair));
}

/** The rows to take a picture after: some passes, some that differ, and then draws evenly. */
export function worthPictures(pairs: readonly Pair[], most: number): Set<Pair> {
  const pictured = pairs.filter(
    ({ depth, nodes }) => depth > 0 && nodes.some((one) => one?.moment),
  );
  // A pass and its last draw share a picture, so they count once.
  const keyOf = ({ nodes }: Pair): string => nodes.map((one) => one?.moment).join();
  const chosen = new Map<string, Pair>();
  const add = (share: number, wanted: (pair: Pair) => unknown): void => {
    const fresh = pictured.filter((pair) => wanted(pair) && !chosen.has(keyOf(pair)));
    const distinct = [...new Map(fresh.map((pair) => [keyOf(pair), pair])).values()];
    const room = Math.ceil(share * (most - chosen.size));
    for (const pair of spread(distinct, room)) chosen.set(keyOf(pair), pair);
  };
  add(1 / 2, ({ depth }) => depth === 1);
  add(1 / 2, ({ change }) => change);
  add(1, () => true);
  return new Set(chosen.values());
}
