/** A changed vector or matrix in one line. */
import type { Change } from './compare.js';
import { plainValue, scalarText } from './wording.js';

const MAX_SHOWN = 4;

function listText(numbers: readonly unknown[], from: number, to: number): string {
  return `[${numbers.slice(from, to).map(scalarText).join(', ')}]`;
}

/** What follows the path: `[1]: 0.5 -> 0.25`, or `[12..14]: [0, 0, 0] -> [1, 2, 3]`. */
export function vectorText(change: Change, items: readonly number[]): string {
  const [before, after] = [change.before, change.after].map(plainValue) as number[][];
  const [first, last] = [items[0], items[items.length - 1]];
  if (first === last)
    return `[${first}]: ${scalarText(before[first])} -> ${scalarText(after[first])}`;
  const isShort = before.length <= MAX_SHOWN;
  const [from, to] = isShort ? [0, before.length] : [first, Math.min(last + 1, first + MAX_SHOWN)];
  const range = isShort ? '' : `[${from}..${to - 1}]`;
  const values = `${range}: ${listText(before, from, to)} -> ${listText(after, from, to)}`;
  if (last < to) return values;
  const largest = items.reduce((most, at) => Math.max(most, Math.abs(after[at] - before[at])), 0);
  return `${values}; ${items.length} of ${before.length} numbers differ, by up to ${Number(largest.toPrecision(3))}`;
}
