import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { options, parse } from '../schema.js';
import type { Dimension } from '../shaders/types.js';
import {
  dataFormatSchema,
  storedFormatOf,
  toStoredChannels,
  type DataFormat,
} from './data-formats.js';
import type { TypedArray } from './data.js';
import { FORMATS, type Extent, type TextureFormat } from './formats.js';
import { flipRows } from './pixels.js';
import { samplerFor, type Sampler } from './sampler.js';
import { samplerSchema } from './sampler-options.js';
import { checkTexelCount, textureDataSchema, toTexels, type Texels } from './texels.js';
import { labelSchema, newStorage, placeOf, type Storage } from './value.js';
import {
  sizeSchema,
  type Shape,
  levelCount,
  levelExtent,
  checkedTexture,
} from './texture-shape.js';
import type { Widened } from './inference/widened.js';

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

/** Options whose `format` may also be one that is only for data. */
export type WithFormat<Options, Format> = Omit<Options, 'format'> & {
  /** By WebGPU's name. Default `'rgba8unorm'`. Data of `'rgb8unorm'`, `'bgra8unorm'` and the like is stored as RGBA. */
  format?: Format | undefined;
};

type Checked = z.output<typeof schema>;

/** What `texture` takes. `TextureOptions<DataFormat>` also has the formats that are only for data. */
export type TextureOptions<Format extends DataFormat = TextureFormat> = WithFormat<
  z.input<typeof schema>,
  Format
>;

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

function givenLevels(given: Checked, shape: Shape, format: DataFormat): Texture['mipmaps'] {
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

function build(given: Checked): Texture {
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
export function texture<Use extends string = 'call'>(
  given: TextureOptions<Widened<Use, TextureFormat, DataFormat>>,
): Texture {
  return at(placeOf('texture', given), () => build(parse(schema, given)));
}
