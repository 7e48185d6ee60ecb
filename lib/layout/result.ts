/** Freezes a solved tree into boxes. */
import type { Axis, Group, Track, Tree } from './tree.js';

/** A rectangle, by its bottom left corner. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A solved group: its own box, and what is in it. */
export interface Layout extends Box {
  /** One for each child, in their order. That of a nested group has `boxes` and `bounds` too. */
  readonly boxes: readonly (Box & Partial<Layout>)[];
  /** The smallest box around the children that are not excluded. */
  readonly bounds: Box;
}

/** More than float error, and less than anything that was meant. */
const NOISE = 2 ** -24;

function settled(edge: number): number {
  const half = Math.floor(edge) + 0.5;
  return Math.abs(edge - half) < NOISE ? half : edge;
}

/**
 * Two sums for one edge, as in a group and in its neighbour, can differ in their last digits. On a
 * half pixel they would round apart, so edges that close to one are put on it.
 */
function settleHalfPixels({ start, size }: Track): void {
  for (let slot = 0; slot < start.length; slot++) {
    const end = start[slot] + size[slot];
    const low = settled(start[slot]);
    const high = settled(end);
    if (low === start[slot] && high === end) continue;
    const length = high - low;
    start[slot] = low;
    size[slot] = low + length < high ? length * (1 + Number.EPSILON) : length;
  }
}

/** With no children, a point where the alignment would put them. */
function extent(group: Group, axis: Axis, { start, size }: Track): [start: number, size: number] {
  const { from, to } = group.members;
  if (from === to) {
    const { paddingBefore, padding, alignment } = group.rules[axis];
    return [start[group.slot] + paddingBefore + (size[group.slot] - padding) * alignment, 0];
  }
  let low = Infinity;
  let high = -Infinity;
  for (let slot = from; slot < to; slot++) {
    low = Math.min(low, start[slot]);
    high = Math.max(high, start[slot] + size[slot]);
  }
  return [low, high - low];
}

function boxAt(xs: Track, ys: Track, slot: number): Box {
  return { x: xs.start[slot], y: ys.start[slot], width: xs.size[slot], height: ys.size[slot] };
}

function groupLayout(group: Group, xs: Track, ys: Track): Layout {
  const { members, excluded, nested } = group;
  const count = members.to - members.from + excluded.length;
  const boxes = new Array<Box>(count);
  let excludedSeen = 0;
  let nestedSeen = 0;
  for (let index = 0; index < count; index++) {
    const isExcluded = excludedSeen < excluded.length && excluded[excludedSeen].index === index;
    const slot = isExcluded ? excluded[excludedSeen++].slot : members.from + index - excludedSeen;
    const isGroup = nestedSeen < nested.length && nested[nestedSeen].slot === slot;
    boxes[index] = isGroup
      ? groupLayout(nested[nestedSeen++], xs, ys)
      : Object.freeze(boxAt(xs, ys, slot));
  }
  const [x, width] = extent(group, 0, xs);
  const [y, height] = extent(group, 1, ys);
  return Object.freeze({
    ...boxAt(xs, ys, group.slot),
    boxes: Object.freeze(boxes),
    bounds: Object.freeze({ x, y, width, height }),
  });
}

export function toLayout({ root, tracks }: Tree): Layout {
  tracks.forEach(settleHalfPixels);
  return groupLayout(root, ...tracks);
}
