/** What there is to do with solved boxes: list them, draw them and point at them. */
import { DrawlistError } from '../errors.js';
import { show } from '../wording.js';
import type { Box, Layout } from './result.js';

type Boxes = Layout['boxes'];

/** Boxes as a per-instance `vec4` of x, y, width and height, for a model's `attributes`. */
export interface BoxAttribute {
  readonly data: Float32Array;
  readonly format: 'float32x4';
  readonly divisor: 1;
}

/** The box under a point. */
export interface Hit {
  readonly box: Boxes[number];
  /** The index of the child at each level, from the outermost group inward. */
  readonly path: readonly number[];
}

function refuse(place: string, reason: string, value: unknown): never {
  throw new DrawlistError('invalid-value', `${reason}, got ${show(value)}`, { place });
}

function boxesOf(layout: Pick<Layout, 'boxes'>, place: string): Boxes {
  if (Array.isArray(layout?.boxes)) return layout.boxes;
  return refuse(place, 'the layout must be what layoutGroup returns', layout);
}

function withNested(boxes: Boxes): Boxes {
  return boxes.flatMap((box) => (box.boxes ? [box, ...withNested(box.boxes)] : box));
}

/** Every box inside a layout in the order to paint them: a nested group, then its children. */
export function allBoxes(layout: Pick<Layout, 'boxes'>): Boxes {
  return Object.freeze(withNested(boxesOf(layout, 'allBoxes')));
}

/** One instance for each box, so that a whole panel is one draw. */
export function boxAttribute(boxes: readonly Box[]): BoxAttribute {
  if (!Array.isArray(boxes)) {
    refuse('boxAttribute', 'boxes must be an array such as layout.boxes', boxes);
  }
  const data = new Float32Array(4 * boxes.length);
  for (let index = 0; index < boxes.length; index++) {
    const box = boxes[index];
    const values = [box?.x, box?.y, box?.width, box?.height];
    if (!values.every(Number.isFinite)) {
      refuse('boxAttribute', `boxes[${index}] must have a finite x, y, width and height`, values);
    }
    data.set(values, 4 * index);
  }
  return Object.freeze({ data, format: 'float32x4', divisor: 1 });
}

function topmost(boxes: Boxes, x: number, y: number): Hit | undefined {
  for (let index = boxes.length - 1; index >= 0; index--) {
    const box = boxes[index];
    const inside = x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
    if (!inside) continue;
    const inner = box.boxes && topmost(box.boxes, x, y);
    return { box: inner?.box ?? box, path: [index, ...(inner?.path ?? [])] };
  }
  return undefined;
}

/**
 * The innermost box at a point, or `undefined`. Later children lie on top, a nested group clips its
 * children, and a box owns its left and bottom edges but not its right and top ones.
 */
export function hitTest(layout: Pick<Layout, 'boxes'>, x: number, y: number): Hit | undefined {
  const boxes = boxesOf(layout, 'hitTest');
  if (![x, y].every(Number.isFinite)) refuse('hitTest', 'x and y must be finite numbers', [x, y]);
  return topmost(boxes, x, y);
}
