/** A material's pictures as textures, on any backend. */
import { texture, type SamplerOptions, type Texture } from '../../index.js';
import type { GltfMap } from '../material.js';
import { memo } from '../memo.js';
import { resample, type Picture, type Resampling } from '../resample.js';
import type { Support } from '../support.js';

type Bytes = Picture<Uint8Array>;

const USUAL_SAMPLER = {
  magFilter: 'linear',
  minFilter: 'linear',
  mipmapFilter: 'linear',
  addressModeU: 'repeat',
  addressModeV: 'repeat',
} as const satisfies SamplerOptions;

/**
 * A small picture is seen magnified, where any error in filtering shows. So one that the GPU cannot
 * filter rightly is first enlarged here: up to this many times, but not past this size.
 */
const [MOST_ENLARGEMENT, ENLARGED_SIDE] = [16, 256];

const powerOfTwoFrom = (side: number): number => 2 ** Math.ceil(Math.log2(side));
const isPowerOfTwo = (side: number): boolean => powerOfTwoFrom(side) === side;

function enlarged(side: number): number {
  if (side === 1) return 1;
  return Math.max(side, Math.min(side * MOST_ENLARGEMENT, ENLARGED_SIDE));
}

/** Levels 1 and up, averaged in linear light. */
function mipLevels(top: Bytes, resampling: Resampling): Uint8Array[] {
  const levels: Uint8Array[] = [];
  for (let level = top; level.width > 1 || level.height > 1; ) {
    const [width, height] = [level.width, level.height].map((side) => Math.max(1, side >> 1));
    level = resample(level, width, height, resampling);
    levels.push(level.data);
  }
  return levels;
}

function build(map: GltfMap, isSrgb: boolean, support: Support, label: string): Texture {
  const { mipmaps = true } = map;
  const image = map.image as Bytes;
  const sampler = { ...USUAL_SAMPLER, ...map.sampler };
  const addressModes = [sampler.addressModeU, sampler.addressModeV] as const;
  const isBlocky = sampler.magFilter === 'nearest';
  const resampling = { isSrgb, isBlocky, addressModes };

  const sides = [image.width, image.height];
  const wraps = addressModes.some((mode) => mode !== 'clamp-to-edge');
  const needsPowerOfTwo = !support.anySize && (mipmaps || wraps);
  const isDecodedLate = isSrgb && !support.srgb;
  const isInexact = (needsPowerOfTwo && !sides.every(isPowerOfTwo)) || (isDecodedLate && !isBlocky);
  const [width, height] = sides
    .map((side) => (isInexact ? enlarged(side) : side))
    .map((side) => (needsPowerOfTwo ? powerOfTwoFrom(side) : side))
    .map((side) => Math.min(side, support.maxTextureSize));
  const isSame = width === image.width && height === image.height;
  const top = isSame ? image : resample(image, width, height, resampling);

  return texture({
    label,
    width,
    height,
    format: isSrgb && support.srgb ? 'rgba8unorm-srgb' : 'rgba8unorm',
    data: top.data,
    mipmaps: mipmaps && isDecodedLate ? mipLevels(top, resampling) : mipmaps,
    sampler,
    copy: false,
  });
}

const textures = memo<Texture>();

/** Maps that sample one picture in one way share a texture, which has the label of the first. */
export function textureOf(map: GltfMap, isSrgb: boolean, support: Support, label: string): Texture {
  const { srgb, anySize, maxTextureSize } = support;
  const sampler = { ...USUAL_SAMPLER, ...map.sampler };
  const key = JSON.stringify([sampler, map.mipmaps ?? true, isSrgb, srgb, anySize, maxTextureSize]);
  return textures(map.image, key, () => build(map, isSrgb, support, label));
}
