/** Solves a tree one axis at a time: sizes of content go up, then room comes down. */
import { fitAcross, fitAlong } from './fit.js';
import { breakLines, lineTrack } from './lines.js';
import { placeAcross, placeAlong, spread } from './place.js';
import {
  greatest,
  setNatural,
  span,
  type Axis,
  type Group,
  type Track,
  type Tree,
} from './tree.js';

/** Along the main axis all children in one line; across it, the lines as they are broken now. */
function contentSize(group: Group, axis: Axis, { natural }: Track): number {
  const { spacing } = group.rules[axis];
  if (axis === group.mainAxis) return span(natural, group.members, spacing);
  return group.lines.reduce((sum, line) => sum + spacing + greatest(natural, line), -spacing);
}

function measure(group: Group, axis: Axis, track: Track): void {
  for (const inner of group.nested) measure(inner, axis, track);
  const { sizedByContent, padding } = group.rules[axis];
  if (sizedByContent) setNatural(track, group.slot, contentSize(group, axis, track) + padding);
}

function arrangeAcross(group: Group, axis: Axis, track: Track, start: number, room: number): void {
  const { lines, members } = group;
  const rules = group.rules[axis];
  if (lines.length === 1) {
    fitAcross(track, members, room, rules);
    const thickness = greatest(track.size, members);
    placeAcross(track, members, start + spread(room - thickness, 1, rules).lead, thickness, rules);
    return;
  }
  const bands = lineTrack(track, lines, group.rules[group.mainAxis].reverse);
  const everyLine = { from: 0, to: lines.length };
  fitAlong(bands, everyLine, room, rules);
  placeAlong(bands, everyLine, start, room, rules);
  lines.forEach((line, index) => {
    fitAcross(track, line, bands.size[index], rules);
    placeAcross(track, line, bands.start[index], bands.size[index], rules);
  });
}

/** Sizes and places everything inside a group whose own box is settled on this axis. */
function arrange(group: Group, axis: Axis, track: Track, mayBreak: boolean): void {
  const rules = group.rules[axis];
  const edge = track.start[group.slot];
  const start = edge + rules.paddingBefore;
  const room = track.size[group.slot] - rules.padding;
  if (axis === group.mainAxis) {
    if (group.wrap && mayBreak) group.lines = breakLines(track, group.members, room, rules);
    for (const line of group.lines) {
      fitAlong(track, line, room, rules);
      placeAlong(track, line, start, room, rules);
    }
  } else {
    arrangeAcross(group, axis, track, start, room);
  }
  for (const { slot, offset } of group.excluded) {
    track.start[slot] = edge + offset[axis];
    track.size[slot] = track.natural[slot];
  }
  for (const inner of group.nested) arrange(inner, axis, track, mayBreak);
}

function solveAxis({ root, tracks }: Tree, axis: Axis, mayBreak: boolean): void {
  const track = tracks[axis];
  measure(root, axis, track);
  track.size[root.slot] = track.natural[root.slot];
  arrange(root, axis, track, mayBreak);
}

function hasBrokenColumn(group: Group): boolean {
  return (group.mainAxis === 1 && group.lines.length > 1) || group.nested.some(hasBrokenColumn);
}

/**
 * Widths come first, so that a wrapped row is as high as its lines at the width that it really
 * gets. Columns break only once heights are known, which changes widths, so they need a second
 * round. They keep their breaks in it: both axes must end up with the same lines.
 */
export function solve(tree: Tree): void {
  solveAxis(tree, 0, true);
  solveAxis(tree, 1, true);
  if (!hasBrokenColumn(tree.root)) return;
  solveAxis(tree, 0, true);
  if (tree.root.nested.length > 0) solveAxis(tree, 1, false);
}
