/** Freezes a solved tree into boxes. */
import type { Axis, Group, Track, Tree } from './tree.js';

/** A rectangle, by its bottom left corner. */
export interface Box {
  /** The left edge. */
  readonly x: number;
  /** The bottom edge. */
  readonly y: number;
  /** From the left edge to the right one. */
  readonly width: number;
  /** From the bottom edge to the top one. */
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

/**
 * Built field by field on purpose. Once V8 has seen a literal's objects outlive a collection, as in
 * any large layout, it puts them all in its old generation, where they cost far more to free.
 */
function boxAt(xs: Track, ys: Track, slot: number): Box {
  const box = {} as Record<keyof Box, number>;
  box.x = xs.start[slot];
  box.y = ys.start[slot];
  box.width = xs.size[slot];
  box.height = ys.size[slot];
  return box;
}

/** One array that grew old while it was filled would keep all its boxes alive past their use. */
const CHUNK = 4096;

function childBoxes({ members, excluded, nested }: Group, xs: Track, ys: Track): Box[] {
  const count = members.to - members.from + excluded.length;
  const chunks: Box[][] = [];
  let excludedSeen = 0;
  let nestedSeen = 0;
  for (let index = 0; index < count; index++) {
    if (index % CHUNK === 0) chunks.push([]);
    const isExcluded = excludedSeen < excluded.length && excluded[excludedSeen].index === index;
    const slot = isExcluded ? excluded[excludedSeen++].slot : members.from + index - excludedSeen;
    const isGroup = nestedSeen < nested.length && nested[nestedSeen].slot === slot;
    const box = isGroup ? groupLayout(nested[nestedSeen++], xs, ys) : boxAt(xs, ys, slot);
    chunks[chunks.length - 1].push(Object.freeze(box));
  }
  return ([] as Box[]).concat(...chunks);
}

function groupLayout(group: Group, xs: Track, ys: Track): Layout {
  const [x, width] = extent(group, 0, xs);
  const [y, height] = extent(group, 1, ys);
  return Object.assign(boxAt(xs, ys, group.slot), {
    boxes: Object.freeze(childBoxes(group, xs, ys)),
    bounds: Object.freeze({ x, y, width, height }),
  });
}

export function toLayout({ root, tracks }: Tree): Layout {
  tracks.forEach(settleHalfPixels);
  return Object.freeze(groupLayout(root, ...tracks));
}
