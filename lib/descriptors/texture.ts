import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { options, parse, whole } from '../schema.js';
import type { Dimension } from '../shaders/types.js';
import {
  dataFormatSchema,
  storedFormatOf,
  toStoredChannels,
  type DataFormat,
} from './data-formats.js';
import { checkIntact, type TypedArray } from './data.js';
import { byteLengthOf, FORMATS, type Extent, type TextureFormat } from './formats.js';
import { flipRows } from './pixels.js';
import { samplerFor, samplerSchema, type Sampler } from './sampler.js';
import { checkTexelCount, textureDataSchema, toTexels, type Texels } from './texels.js';
import { labelSchema, newStorage, placeOf, seal, type Storage } from './value.js';

export const sizeSchema = whole(1);

export const textureShape = {
  /** Names the texture in errors, traces and the memory register. */
  label: labelSchema,
  /** In texels. A picture in `data` brings its own. */
  width: z.optional(sizeSchema),
  /** In texels. A picture in `data` brings its own, and a 1d texture's is 1. */
  height: z.optional(sizeSchema),
  /** The slices of a 3d texture or the layers of an array. Each cube counts 6: +x -x +y -y +z -z. */
  depth: z.optional(sizeSchema),
  /** Default `'2d'`. */
  dimension: z.optional(z.enum(['1d', '2d', '3d', '2d-array', 'cube', 'cube-array'])),
  /** By WebGPU's name. Default `'rgba8unorm'`. Data of `'rgb8unorm'`, `'bgra8unorm'` and the like is stored as RGBA. */
  format: z.optional(dataFormatSchema),
  /** The first contents, bottom row first. Without them every byte is 0. */
  data: z.optional(z.nullable(textureDataSchema)),
  /**
   * `true` generates mip levels, and again whenever level 0 changes. `'manual'` leaves them to your
   * writes and passes. An array gives the data of every level from 1 on.
   */
  mipmaps: z.optional(z.union([z.boolean(), z.literal('manual'), z.array(textureDataSchema)])),
  /** Turns `data` upside down, for rows that are given top first. */
  flipY: z.optional(z.boolean()),
  /** How shaders sample it, in WebGPU's words. */
  sampler: z.optional(samplerSchema),
  /** `false` keeps a typed array without copying it. It must then never change. */
  copy: z.optional(z.boolean()),
};

const schema = options(textureShape);

/** What `texture` takes. */
export type TextureOptions = z.input<typeof schema>;

/** An image on the GPU, with the way that it is sampled. */
export interface Texture extends Extent {
  readonly kind: 'texture';
  readonly label?: string;
  readonly storage: Storage;
  readonly dimension: Dimension;
  readonly format: TextureFormat;
  /** The format that `writeTexture` takes numbers in, where it is not `format`. */
  readonly dataFormat?: DataFormat;
  /** The first contents of level 0, as stored. */
  readonly data?: TypedArray;
  readonly mipmaps: boolean | 'manual' | readonly TypedArray[];
  readonly sampler: Sampler;
  /** Above 1 only for the attachments of a multisampled framebuffer. */
  readonly samples: number;
}

type Shape = Extent & Pick<Texture, 'dimension'>;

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

function fitted(texels: Texels, extent: Extent, flipY = false): TypedArray {
  const { format, data, width = extent.width, height = extent.height } = texels;
  if (width !== extent.width || height !== extent.height) {
    const reason = `the picture is ${width}x${height}, but ${extent.width}x${extent.height} is needed here`;
    throw new DrawlistError('invalid-value', reason);
  }
  checkTexelCount(format, data, extent);
  const stored = toStoredChannels(format, data);
  if (!flipY) return stored;
  const { kind } = FORMATS[storedFormatOf(format)];
  if (kind !== 'compressed') return flipRows(stored, height, extent.depth);
  throw new DrawlistError(
    'invalid-value',
    `${format} cannot be flipped; flip it before compressing`,
  );
}

function givenLevels(given: TextureOptions, shape: Shape, format: DataFormat): Texture['mipmaps'] {
  const { mipmaps = false, flipY, copy } = given;
  if (!Array.isArray(mipmaps)) return mipmaps;
  const needed = levelCount({ ...shape, mipmaps }) - 1;
  if (mipmaps.length !== needed) {
    const reason = `mipmaps must hold the ${needed} levels after level 0, down to 1x1, got ${mipmaps.length}`;
    throw new DrawlistError('invalid-value', reason);
  }
  const levels = mipmaps.map((data, index) =>
    at(`mipmaps[${index}]`, () =>
      fitted(toTexels(data, format, copy), levelExtent(shape, index + 1), flipY),
    ),
  );
  return Object.freeze(levels);
}

function build(given: TextureOptions): Texture {
  const { label, dimension = '2d', data, flipY, copy } = given;
  const texels = data ? toTexels(data, given.format, copy) : undefined;
  const dataFormat = texels?.format ?? given.format ?? 'rgba8unorm';
  const format = storedFormatOf(dataFormat);
  const width = given.width ?? texels?.width;
  const height = given.height ?? texels?.height ?? (dimension === '1d' ? 1 : undefined);
  if (!width || !height) {
    throw new DrawlistError('invalid-value', 'give a width and a height, or data that has them');
  }
  const depth = given.depth ?? texels?.depth ?? (dimension.startsWith('cube') ? 6 : 1);
  const shape = { width, height, depth, dimension };
  return checkedTexture({
    kind: 'texture',
    label,
    storage: newStorage(),
    ...shape,
    format,
    dataFormat: dataFormat === format ? undefined : dataFormat,
    data:
      texels &&
      (FORMATS[format].kind === 'depth-stencil' ? texels.data : fitted(texels, shape, flipY)),
    mipmaps: givenLevels(given, shape, dataFormat),
    sampler: samplerFor(format, given.sampler),
    samples: 1,
  });
}

/** Describes a texture. Each call names storage of its own. */
export function texture(given: TextureOptions): Texture {
  return at(placeOf('texture', given), () => build(parse(schema, given)));
}
