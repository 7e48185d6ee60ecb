/** What `layoutGroup` takes. */
import * as z from 'zod/mini';
import { custom, options, parse } from '../schema.js';

/** Far beyond any screen, and small enough that no sum of lengths overflows. */
const MAX_LENGTH = 1e12;

function isBetween(value: unknown, min: number, max: number): boolean {
  return typeof value === 'number' && value >= min && value <= max;
}

const isLength = (value: unknown): boolean => isBetween(value, 0, MAX_LENGTH);
const isLimit = (value: unknown): boolean => isBetween(value, 0, Infinity);
const isPlace = (value: unknown): boolean => isBetween(value, -MAX_LENGTH, MAX_LENGTH);

/** An array or a gl-matrix vector of `count` numbers from 0 to `max`. */
function vector(
  expected: string,
  count: number,
  max: number,
): z.ZodMiniCustom<ArrayLike<number>, ArrayLike<number>> {
  return custom(expected, (value) => {
    if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return false;
    const items = value as ArrayLike<unknown>;
    return items.length === count && Array.from(items).every((item) => isBetween(item, 0, max));
  });
}

const createSchemas = () => {
  const length = z.optional(custom<number>('a number from 0 to 1e12', isLength));
  const limit = z.optional(custom<number>('a number of at least 0', isLimit));
  const place = z.optional(custom<number>('a number from -1e12 to 1e12', isPlace));
  const flag = z.optional(z.boolean());
  const fitting = z.optional(z.enum(['none', 'stretch', 'shrink', 'both']));
  const justify = z.optional(z.enum(['none', 'space-between', 'space-around', 'space-evenly']));
  const child = {
    /** The width before fitting. Default: 0, or for a group that of its content and padding. */
    width: length,
    /** The height before fitting. Default: 0, or for a group that of its content and padding. */
    height: length,
    /** Beats `maxWidth`. Default 0. */
    minWidth: length,
    /** Beats `maxHeight`. Default 0. */
    minHeight: length,
    /** Default: none. */
    maxWidth: limit,
    /** Default: none. */
    maxHeight: limit,
    /** A larger proportion gains more width in a stretch, and loses less in a shrink. Default 0. */
    fitWidthProportion: length,
    /** A larger proportion gains more height in a stretch, and loses less in a shrink. Default 0. */
    fitHeightProportion: length,
    /** The child takes no room, and keeps its own size and its `x` and `y`. Default false. */
    excludeFromLayout: flag,
    /** The left edge of the outermost group, or of an excluded child within its group. Default 0. */
    x: place,
    /** The bottom edge of the outermost group, or of an excluded child within its group. Default 0. */
    y: place,
  };
  const arrangement = {
    /** Whether children form a row or a column. Default `'horizontal'`. */
    orientation: z.optional(z.enum(['horizontal', 'vertical'])),
    /** Runs from right to left. Default false. */
    reverseX: flag,
    /** Runs from top to bottom. Default true. */
    reverseY: flag,
    /** Where content sits: `[0, 0]` is bottom left and `[1, 1]` top right. Default `[0, 1]`. */
    alignment: z.optional(vector('[x, y], each from 0 to 1', 2, 1)),
    /** Room kept inside the edges: `[left, bottom, right, top]`. Default none. */
    padding: z.optional(vector('[left, bottom, right, top], each from 0 to 1e12', 4, MAX_LENGTH)),
    /** Room between children: `[x, y]`. Default none. */
    spacing: z.optional(vector('[x, y], each from 0 to 1e12', 2, MAX_LENGTH)),
    /** Whether children's widths change to fit the group. Default `'none'`. */
    widthFitting: fitting,
    /** Whether children's heights change to fit the group. Default `'none'`. */
    heightFitting: fitting,
    /** Starts a new line when one is full, and makes `'both'` mean `'stretch'`. Default false. */
    wrap: flag,
    /** Shares a line's free space out among its children. Default `'none'`: alignment places them. */
    justify,
    /** Shares the free space across lines out among them. Default `'none'`. */
    justifyLines: justify,
  };
  // Children are checked one by one as the tree is read, so that it is walked without copies.
  const children = custom<readonly unknown[]>('an array', Array.isArray);
  const group = options({ ...child, ...arrangement, children });
  return { leaf: options(child), group, groupKeys: ['children', ...Object.keys(arrangement)] };
};

type Schemas = ReturnType<typeof createSchemas>;
let schemas: Schemas | undefined;

/** Made on first use, so that importing this module does no work. */
export function layoutSchemas(): Schemas {
  return (schemas ??= createSchemas());
}

/** A child with no children of its own. */
export type Leaf = z.output<Schemas['leaf']>;
/** A group whose children are yet to be checked. */
export type GroupSettings = z.output<Schemas['group']>;

/** A group: its size, how it arranges its children, and how it fits into a group around it. */
export interface LayoutGroupOptions extends Omit<GroupSettings, 'children'> {
  /** Boxes to place, and nested groups. */
  children: readonly LayoutChild[];
}

/** A box to place, or a nested group. */
export type LayoutChild = Leaf | LayoutGroupOptions;

export function parseGroup(value: unknown): GroupSettings {
  return parse(layoutSchemas().group, value);
}

/** Any key of a group makes a child one, so that a forgotten `children` is named as the fault. */
export function parseChild(value: unknown): Leaf | GroupSettings {
  const { leaf, groupKeys } = layoutSchemas();
  const isObject = typeof value === 'object' && value !== null;
  const isGroup = isObject && groupKeys.some((key) => key in value);
  return isGroup ? parseGroup(value) : parse(leaf, value);
}

function isLeafKey(key: string): boolean {
  switch (key) {
    case 'width':
    case 'height':
    case 'minWidth':
    case 'minHeight':
    case 'maxWidth':
    case 'maxHeight':
    case 'fitWidthProportion':
    case 'fitHeightProportion':
    case 'excludeFromLayout':
    case 'x':
    case 'y':
      return true;
    default:
      return false;
  }
}

/**
 * The leaf schema, written out: zod takes longer over a child than the whole layout does. All that
 * fails here goes to `parseChild`, and a spec holds the two equal.
 */
export function isLeaf(value: unknown): value is Leaf {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  for (const key in value) if (!isLeafKey(key)) return false;
  const leaf: Leaf = value;
  return (
    !('children' in leaf) &&
    (leaf.width === undefined || isLength(leaf.width)) &&
    (leaf.height === undefined || isLength(leaf.height)) &&
    (leaf.minWidth === undefined || isLength(leaf.minWidth)) &&
    (leaf.minHeight === undefined || isLength(leaf.minHeight)) &&
    (leaf.maxWidth === undefined || isLimit(leaf.maxWidth)) &&
    (leaf.maxHeight === undefined || isLimit(leaf.maxHeight)) &&
    (leaf.fitWidthProportion === undefined || isLength(leaf.fitWidthProportion)) &&
    (leaf.fitHeightProportion === undefined || isLength(leaf.fitHeightProportion)) &&
    (leaf.excludeFromLayout === undefined || typeof leaf.excludeFromLayout === 'boolean') &&
    (leaf.x === undefined || isPlace(leaf.x)) &&
    (leaf.y === undefined || isPlace(leaf.y))
  );
}
