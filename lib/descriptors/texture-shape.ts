/** Sizes and mip levels. Backends need these, and not the builder with its readers of pictures. */
import { DrawlistError } from '../errors.js';
import { whole } from '../schema.js';
import { checkIntact, type TypedArray } from './data.js';
import { byteLengthOf, FORMATS, type Extent } from './formats.js';
import { samplerFor } from './sampler.js';
import { newStorage, seal } from './value.js';
import type { Texture } from './texture.js';

export const sizeSchema = whole(1);

export type Shape = Extent & Pick<Texture, 'dimension'>;

export function levelCount(of: Shape & { readonly mipmaps: unknown }): number {
  if (!of.mipmaps) return 1;
  const longest = Math.max(of.width, of.height, of.dimension === '3d' ? of.depth : 1);
  return 32 - Math.clz32(longest);
}

export function levelExtent({ width, height, depth, dimension }: Shape, level: number): Extent {
  const halved = (size: number): number => Math.max(1, size >> level);
  return {
    width: halved(width),
    height: halved(height),
    depth: dimension === '3d' ? halved(depth) : depth,
  };
}

/** The first contents of a level, if the descriptor has them. */
export function levelData({ data, mipmaps }: Texture, level: number): TypedArray | undefined {
  if (level === 0) return data;
  return typeof mipmaps === 'object' ? mipmaps[level - 1] : undefined;
}

/** Refuses a texture whose data has lost its memory since it was built. */
export function checkLevelsIntact({ data, mipmaps }: Texture): void {
  checkIntact(data);
  if (typeof mipmaps === 'object') mipmaps.forEach(checkIntact);
}

/** The memory that a texture takes, with all its levels and samples. */
export function textureBytes(of: Texture): number {
  let bytes = 0;
  for (let level = 0; level < levelCount(of); level++) {
    bytes += byteLengthOf(of.format, levelExtent(of, level));
  }
  return bytes * of.samples;
}

function shapeFault({ width, height, depth, dimension }: Shape): string | undefined {
  if (dimension === '1d' && height !== 1) return `a 1d texture has a height of 1, got ${height}`;
  if ((dimension === '1d' || dimension === '2d') && depth !== 1) {
    return `a ${dimension} texture has a depth of 1, got ${depth}; set dimension to "3d", "2d-array" or "cube"`;
  }
  if (!dimension.startsWith('cube')) return undefined;
  if (width !== height) return `the faces of a cube must be square, got ${width}x${height}`;
  const fits = dimension === 'cube' ? depth === 6 : depth % 6 === 0;
  return fits ? undefined : `a ${dimension} has 6 layers for each cube, got a depth of ${depth}`;
}

function formatFault({
  format,
  width,
  height,
  dimension,
  mipmaps,
  data,
}: Texture): string | undefined {
  const { kind, scalar, blockWidth, blockHeight } = FORMATS[format];
  if (kind !== 'color' && (dimension === '1d' || dimension === '3d')) {
    return `a ${dimension} texture cannot be ${format}; use an uncompressed colour format`;
  }
  if (kind === 'depth-stencil' && data) return `${format} takes no data; fill it with a pass`;
  if (mipmaps === true && (kind !== 'color' || scalar !== 'float')) {
    return `mip levels of ${format} cannot be generated; give mipmaps as an array of levels, or "manual"`;
  }
  if (width % blockWidth !== 0 || height % blockHeight !== 0) {
    return `${format} needs a size in whole ${blockWidth}x${blockHeight} blocks, got ${width}x${height}`;
  }
  return undefined;
}

/** Seals a texture whose size, shape and format fit each other. */
export function checkedTexture(fields: Texture): Texture {
  const fault = shapeFault(fields) ?? formatFault(fields);
  if (fault) throw new DrawlistError('invalid-value', fault);
  return seal(fields);
}

/** A 2D texture with no data, for drawlist's own passes. */
export function emptyTexture(
  label: string,
  { width, height }: Pick<Extent, 'width' | 'height'>,
  format: Texture['format'],
): Texture {
  return checkedTexture({
    kind: 'texture',
    label,
    storage: newStorage(),
    width,
    height,
    depth: 1,
    dimension: '2d',
    format,
    mipmaps: false,
    sampler: samplerFor(format),
    samples: 1,
  });
}
