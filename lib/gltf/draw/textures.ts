/** A material's pictures as textures, on any backend. */
import { texture, type SamplerOptions, type Texture } from '../../index.js';
import type { GltfMap } from '../material.js';
import { keyedMemo } from '../memo.js';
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

export interface MapTexture {
  readonly texture: Texture;
  /**
   * Set if the GPU would filter the texture wrongly: it is sRGB that the shader decodes, or was
   * stretched to a power of two. This is its size before that, by which the shader magnifies it.
   */
  readonly ownSize?: readonly [number, number];
}

const powerOfTwoFrom = (side: number): number => 2 ** Math.ceil(Math.log2(side));

function resized(picture: Bytes, change: (side: number) => number, resampling: Resampling): Bytes {
  const [width, height] = [change(picture.width), change(picture.height)];
  const isSame = width === picture.width && height === picture.height;
  return isSame ? picture : resample(picture, width, height, resampling);
}

/** Levels 1 and up, averaged in linear light. */
function mipLevels(top: Bytes, resampling: Resampling): Uint8Array[] {
  const levels: Uint8Array[] = [];
  for (let level = top; level.width > 1 || level.height > 1;) {
    level = resized(level, (side) => Math.max(1, side >> 1), resampling);
    levels.push(level.data);
  }
  return levels;
}

function build(map: GltfMap, isSrgb: boolean, support: Support, label: string): MapTexture {
  const { mipmaps = true } = map;
  const sampler = { ...USUAL_SAMPLER, ...map.sampler };
  const addressModes = [sampler.addressModeU, sampler.addressModeV] as const;
  const resampling = { isSrgb, addressModes };
  const wraps = addressModes.some((mode) => mode !== 'clamp-to-edge');
  const needsPowerOfTwo = !support.anySize && (mipmaps || wraps);
  const isDecodedLate = isSrgb && !support.srgb;

  const own = resized(
    map.image as Bytes,
    (side) => Math.min(side, support.maxTextureSize),
    resampling,
  );
  // Texels are repeated and not mixed, so that the shader can still find each one.
  const top = needsPowerOfTwo
    ? resized(own, powerOfTwoFrom, { ...resampling, isBlocky: true })
    : own;
  return {
    texture: texture({
      label,
      width: top.width,
      height: top.height,
      format: isSrgb && support.srgb ? 'rgba8unorm-srgb' : 'rgba8unorm',
      data: top.data,
      mipmaps: mipmaps && isDecodedLate ? mipLevels(top, resampling) : mipmaps,
      sampler,
      copy: false,
    }),
    ownSize: isDecodedLate || top !== own ? [own.width, own.height] : undefined,
  };
}

const textures = keyedMemo<MapTexture>();

/** Maps that sample one picture in one way share a texture, which has the label of the first. */
export function textureOf(
  map: GltfMap,
  isSrgb: boolean,
  support: Support,
  label: string,
): MapTexture {
  const { srgb, anySize, maxTextureSize } = support;
  const sampler = { ...USUAL_SAMPLER, ...map.sampler };
  const key = JSON.stringify([sampler, map.mipmaps ?? true, isSrgb, srgb, anySize, maxTextureSize]);
  return textures(map.image, key, () => build(map, isSrgb, support, label));
}
