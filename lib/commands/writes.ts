import * as z from 'zod/mini';
import { bufferSchema, type Buffer } from '../descriptors/buffer.js';
import { gainsAlpha, toStoredChannels } from '../descriptors/data-formats.js';
import {
  arrayClassOf,
  dataSchema,
  ownData,
  type Data,
  type TypedArray,
} from '../descriptors/data.js';
import {
  anyTextureSchema,
  loadedTexture,
  type AnyTexture,
} from '../descriptors/dynamic-texture.js';
import {
  checkTexelCount,
  textureDataSchema,
  toTexels,
  type TextureData,
} from '../descriptors/texels.js';
import type { Texture } from '../descriptors/texture.js';
import { seal } from '../descriptors/value.js';
import { at } from '../errors.js';
import { options, parse, whole } from '../schema.js';
import { named } from '../wording.js';
import { regionSchema, regionWithin, type RegionOptions } from './region.js';

export interface WriteBuffer {
  readonly kind: 'writeBuffer';
  readonly buffer: Buffer;
  readonly data: TypedArray | DataView;
  readonly byteOffset: number;
}

export interface WriteTexture {
  readonly kind: 'writeTexture';
  readonly texture: Texture;
  /** As the texture stores it. */
  readonly data: TypedArray;
  readonly region: RegionOptions;
}

const writeBufferSchema = options({ buffer: bufferSchema, data: dataSchema, byteOffset: whole(0) });

/** Writes to a buffer, between passes. Plain numbers take the type of the buffer's data, or else are floats. */
export function writeBuffer(buffer: Buffer, data: Data, byteOffset = 0): WriteBuffer {
  parse(writeBufferSchema, { buffer, data, byteOffset }, 'writeBuffer');
  const own = at(named('writeBuffer', buffer.label), () =>
    ownData(data, arrayClassOf(buffer.data) ?? Float32Array),
  );
  return seal<WriteBuffer>({ kind: 'writeBuffer', buffer, data: own, byteOffset });
}

const writeTextureSchema = options({
  texture: anyTextureSchema,
  data: textureDataSchema,
  region: z.optional(regionSchema),
});

/** Writes texels, bottom row first, between passes. Without a region it writes a picture's size, or all of level 0. */
export function writeTexture(
  texture: AnyTexture,
  data: TextureData,
  region?: RegionOptions,
): WriteTexture {
  const given = parse(writeTextureSchema, { texture, data, region }, 'writeTexture').region;
  return at(named('writeTexture', texture.label), () => {
    const loaded = loadedTexture(texture);
    const format = loaded.dataFormat ?? loaded.format;
    const { width, height, depth, data: texels } = toTexels(data, format);
    const size = width === undefined ? {} : { width, height, depth: depth ?? 1 };
    const written = Object.freeze({ ...size, ...given });
    // Alpha is added now, and the unpack modes are not known yet, so such rows must be tight.
    if (gainsAlpha(format)) checkTexelCount(format, texels, regionWithin(loaded, written));
    return seal<WriteTexture>({
      kind: 'writeTexture',
      texture: loaded,
      data: toStoredChannels(format, texels),
      region: written,
    });
  });
}
