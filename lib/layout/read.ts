/** Checks a tree of groups, and copies it into the solver's working form. */
import { at, DrawlistError } from '../errors.js';
import { isLeaf, parseChild, type GroupSettings, type Leaf } from './schema.js';
import { setNatural } from './tree.js';
import type { Axis, Group, Pinned, Rules, Track, Tree } from './tree.js';

const MAX_DEPTH = 100;
const MAX_BOXES = 1_000_000;

interface Reader {
  readonly tracks: Tree['tracks'];
  nextSlot: number;
}

/** Adds the boxes under `children` to `counted`, and refuses trees that are too large or endless. */
function countBoxes(children: readonly unknown[], counted: number, above: unknown[]): number {
  if (above.includes(children)) {
    const reason = 'a group contains itself; take it out of its own children';
    throw new DrawlistError('invalid-value', reason);
  }
  if (above.length === MAX_DEPTH) {
    const reason = `groups are nested more than ${MAX_DEPTH} deep; flatten some of them`;
    throw new DrawlistError('limit', reason);
  }
  let count = counted + children.length;
  if (count > MAX_BOXES) {
    const reason = `there are more than ${MAX_BOXES} children in all; split the layout`;
    throw new DrawlistError('limit', reason);
  }
  above.push(children);
  for (let index = 0; index < children.length; index++) {
    const inner = (children[index] as Partial<GroupSettings> | undefined)?.children;
    if (Array.isArray(inner)) count = countBoxes(inner, count, above);
  }
  above.pop();
  return count;
}

function storeAxis(track: Track, slot: number, size = 0, min = 0, max = Infinity, part = 0): void {
  track.min[slot] = min;
  track.max[slot] = Math.max(max, min);
  track.proportion[slot] = part;
  setNatural(track, slot, size);
}

function store(tracks: Tree['tracks'], slot: number, box: Leaf): void {
  storeAxis(tracks[0], slot, box.width, box.minWidth, box.maxWidth, box.fitWidthProportion);
  storeAxis(tracks[1], slot, box.height, box.minHeight, box.maxHeight, box.fitHeightProportion);
}

/** An excluded child keeps the size that it states, whatever its limits. */
function pin(tracks: Tree['tracks'], index: number, slot: number, box: Leaf): Pinned {
  if (box.width !== undefined) tracks[0].natural[slot] = box.width;
  if (box.height !== undefined) tracks[1].natural[slot] = box.height;
  return { index, slot, offset: [box.x ?? 0, box.y ?? 0] };
}

function rulesFor(settings: GroupSettings, axis: Axis, mainAxis: Axis): Rules {
  const { reverseX = false, reverseY = true, wrap = false } = settings;
  const { alignment = [0, 1], padding = [0, 0, 0, 0], spacing = [0, 0] } = settings;
  const fitting = axis === 0 ? settings.widthFitting : settings.heightFitting;
  return {
    sizedByContent: (axis === 0 ? settings.width : settings.height) === undefined,
    reverse: axis === 0 ? reverseX : reverseY,
    alignment: alignment[axis],
    paddingBefore: padding[axis],
    padding: padding[axis] + padding[axis + 2],
    spacing: spacing[axis],
    stretches: fitting === 'stretch' || fitting === 'both',
    shrinks: fitting === 'shrink' || (fitting === 'both' && !wrap),
    justify: (axis === mainAxis ? settings.justify : settings.justifyLines) ?? 'none',
  };
}

/** Apart from the loop over children, where a closure would cost every child an allocation. */
function readChild(child: unknown, index: number): Leaf | GroupSettings {
  return at(`children[${index}]`, () => parseChild(child));
}

function readNested(reader: Reader, settings: GroupSettings, slot: number, index: number): Group {
  return at(`children[${index}]`, () => readGroup(reader, settings, slot));
}

function readGroup(reader: Reader, settings: GroupSettings, ownSlot: number): Group {
  const { children, orientation, wrap = false } = settings;
  const from = reader.nextSlot;
  const end = from + children.length;
  reader.nextSlot = end;
  const excluded: Pinned[] = [];
  const nested: Group[] = [];
  for (let index = 0; index < children.length; index++) {
    const given = children[index];
    const child = isLeaf(given) ? given : readChild(given, index);
    // Members fill the group's slots from the front, and excluded children from the back.
    const slot = child.excludeFromLayout
      ? end - 1 - excluded.length
      : from + index - excluded.length;
    store(reader.tracks, slot, child);
    if (child.excludeFromLayout) excluded.push(pin(reader.tracks, index, slot, child));
    if ('children' in child) nested.push(readNested(reader, child as GroupSettings, slot, index));
  }
  const members = { from, to: end - excluded.length };
  const mainAxis = orientation === 'vertical' ? 1 : 0;
  const rules = [rulesFor(settings, 0, mainAxis), rulesFor(settings, 1, mainAxis)] as const;
  return { slot: ownSlot, members, excluded, nested, mainAxis, wrap, rules, lines: [members] };
}

/** How many slots a tree takes: one for each child at any depth, and one for the group itself. */
export function countSlots(settings: GroupSettings): number {
  return 1 + countBoxes(settings.children, 0, []);
}

/** The outermost group has slot 0, and is in its place already. */
export function readTree(settings: GroupSettings, tracks: Tree['tracks']): Tree {
  store(tracks, 0, settings);
  tracks[0].start[0] = settings.x ?? 0;
  tracks[1].start[0] = settings.y ?? 0;
  return { root: readGroup({ tracks, nextSlot: 1 }, settings, 0), tracks };
}
