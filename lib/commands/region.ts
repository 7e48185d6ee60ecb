/** Images and boxes of texels, as commands and reads name them. */
import * as z from 'zod/mini';
import { FORMATS, type Extent } from '../descriptors/formats.js';
import { checkView } from '../descriptors/attachments.js';
import { levelExtent } from '../descriptors/texture-shape.js';
import type { Texture } from '../descriptors/texture.js';
import { DrawlistError } from '../errors.js';
import { options, whole, parse } from '../schema.js';
import type { AnyTexture } from '../descriptors/dynamic-texture.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import { valueSchema } from '../descriptors/value.js';

const count = z.optional(whole(0));

export const rectangleShape = {
  /** The left edge. Default 0. */
  x: count,
  /** The bottom edge. Default 0. */
  y: count,
  /** Default: up to the right edge. */
  width: count,
  /** Default: up to the top edge. */
  height: count,
};

export const imageShape = {
  /** A cube's face (0 to 5: +x -x +y -y +z -z), an array's layer or a 3d texture's slice. Default 0. */
  layer: count,
  /** The mip level. Default 0. */
  level: count,
};

export const regionSchema = options({
  ...rectangleShape,
  ...imageShape,
  /** How many layers. Default: 1 if `layer` is given, else all. */
  depth: count,
});

export type RegionOptions = Readonly<z.input<typeof regionSchema>>;

export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Region extends Rect, Extent {
  readonly layer: number;
  readonly level: number;
}

/** Fills in the defaults, and refuses a rectangle that leaves `whole`. */
export function rectWithin(size: Pick<Rect, 'width' | 'height'>, given: Partial<Rect> = {}): Rect {
  const { x = 0, y = 0 } = given;
  const { width = size.width - x, height = size.height - y } = given;
  if (width >= 0 && height >= 0 && x + width <= size.width && y + height <= size.height)
    return { x, y, width, height };
  const reason = `${width}x${height} at (${x}, ${y}) does not fit in ${size.width}x${size.height}; move it, or make it smaller`;
  throw new DrawlistError('out-of-range', reason);
}

function checkBlocks({ format }: Texture, { x, y, width, height }: Rect, level: Extent): void {
  const { blockWidth, blockHeight } = FORMATS[format];
  const fits = (start: number, length: number, block: number, edge: number): boolean =>
    start % block === 0 && (length % block === 0 || start + length === edge);
  if (fits(x, width, blockWidth, level.width) && fits(y, height, blockHeight, level.height)) return;
  const reason = `${format} is written in whole ${blockWidth}x${blockHeight} blocks, got ${width}x${height} at (${x}, ${y})`;
  throw new DrawlistError('out-of-range', reason);
}

export function regionWithin(texture: Texture, given: RegionOptions = {}): Region {
  const { layer = 0, level = 0 } = given;
  checkView({ texture, layer, level });
  const extent = levelExtent(texture, level);
  const rect = rectWithin(extent, given);
  checkBlocks(texture, rect, extent);
  const { depth = given.layer === undefined ? extent.depth : 1 } = given;
  if (layer + depth <= extent.depth) return { ...rect, layer, level, depth };
  throw new DrawlistError(
    'out-of-range',
    `${depth} layers from layer ${layer} do not fit in ${extent.depth}; lower depth`,
  );
}

export function isEmpty({ width, height, depth = 1 }: Rect & Partial<Extent>): boolean {
  return width * height * depth === 0;
}

/** A colour attachment by its number, or depth, or stencil. */
export const attachmentSchema = z.union([whole(0), z.enum(['depth', 'stencil'])]);
export type AttachmentName = z.input<typeof attachmentSchema>;

export const imageSchema = valueSchema<Framebuffer | AnyTexture>(
  'a framebuffer or a texture',
  'framebuffer',
  'texture',
  'dynamic-texture',
);

export function loadedImage(given: unknown, role: string): Framebuffer | Texture {
  const image = parse(imageSchema, given, role);
  return image.kind === 'dynamic-texture' ? image.texture : image;
}
