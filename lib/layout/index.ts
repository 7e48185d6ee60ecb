/**
 * Rows, columns and grids of boxes, with no GPU in sight.
 *
 * `read.ts` checks a tree of groups and flattens it into one track of numbers for each axis.
 * `solve.ts` works on one axis at a time, and `result.ts` freezes the tracks into boxes. The origin
 * is at the bottom left, and every box is in the same coordinates, however deeply it is nested.
 */
import { at } from '../errors.js';
import { countSlots, readTree } from './read.js';
import { toLayout, type Layout } from './result.js';
import { parseGroup, type LayoutGroupOptions } from './schema.js';
import { solve } from './solve.js';
import { withTracks } from './tree.js';

export { allBoxes, boxAttribute, hitTest } from './boxes.js';
export type { BoxAttribute, Hit } from './boxes.js';
export type { Box, Layout } from './result.js';
export type { LayoutChild, LayoutGroupOptions } from './schema.js';

/**
 * Places `children` in a row, a column or wrapped lines, and gives one box for each, in their
 * order. A child with `children` of its own is a nested group, and its box has `boxes` too.
 */
export function layoutGroup(group: LayoutGroupOptions): Layout {
  return at('layoutGroup', () => {
    const settings = parseGroup(group);
    return withTracks(countSlots(settings), (tracks) => {
      const tree = readTree(settings, tracks);
      solve(tree);
      return toLayout(tree);
    });
  });
}
