/**
 * An environment is one picture with a row of square tiles. Tile n holds the panorama, as an
 * octahedron, blurred for roughness n / 6. The last tile holds the reflectance of the specular lobe.
 * A tile's outer texels lie on its edge, so filtering needs no border. `pbr-module.ts` reads this.
 */
import * as z from 'zod/mini';
import { texture, type Pixels, type Texture } from '../../index.js';
import { clamp } from '../../math/index.js';
import { valueThat } from '../checks.js';
import { keyedMemo } from '../memo.js';
import { resample, type Picture } from '../resample.js';
import { octahedronDirection, panoramaPlace, type Direction } from './directions.js';
import { blurred, lightTreeOf } from './prefilter.js';
import { EXPONENT_BIAS } from './radiance.js';
import { specularReflectance } from './reflectance.js';
import { studioPanorama } from './studio.js';

/** Light from all directions, from `loadEnvironment`. */
export interface Environment {
  readonly kind: 'environment';
  /** @internal */
  readonly tiles: Picture<Float32Array>;
}

export const ROUGHEST_TILE = 6;
export const REFLECTANCE_TILE = 7;
/**
 * Tiles halve, but each has this many texels more a side, so that the last are not too coarse. It
 * is odd, so that texels lie on the creases of the octahedron.
 */
export const TILE_EXTRA = 21;

const [LEAST_DETAIL, MOST_DETAIL] = [128, 512];
/** About the largest half float. */
const BRIGHTEST = 65000;
/** The cosine of the flattest angle of view that is worked out. */
const LEAST_FACING = 0.01;

export const panoramaSchema = valueThat<Pixels & Picture<Float32Array>>(
  'rgba32float pixels',
  ({ format, width, height, data }: Pixels) =>
    format === 'rgba32float' &&
    data?.BYTES_PER_ELEMENT === 4 &&
    data.length > 0 &&
    data.length === width * height * 4,
);

export const environmentSchema = z.optional(
  valueThat<Environment | 'studio' | 'none'>(
    '"studio", "none" or an environment from loadEnvironment()',
    (value?: Environment | string) =>
      typeof value === 'string'
        ? ['studio', 'none'].includes(value)
        : value?.kind === 'environment',
  ),
);

function sharp({ width, height, data }: Picture<Float32Array>, direction: Direction): number[] {
  const [u, v] = panoramaPlace(direction);
  const [x, y] = [u * width - 0.5 + width, clamp(v * height - 0.5, 0, height - 1)];
  const color = [0, 0, 0];
  for (let corner = 0; corner < 4; corner++) {
    const column = Math.floor(x) + (corner & 1);
    const row = Math.floor(y) + (corner >> 1);
    const weight = (1 - Math.abs(column - x)) * (1 - Math.abs(row - y));
    const texel = 4 * (Math.min(row, height - 1) * width + (column % width));
    for (let channel = 0; channel < 3; channel++) color[channel] += weight * data[texel + channel];
  }
  return color;
}

export function environmentOf(source: Picture<Float32Array>): Environment {
  const detail = clamp(2 ** Math.ceil(Math.log2(source.width / 2)), LEAST_DETAIL, MOST_DETAIL);
  const panorama = resample(source, 2 * detail, detail, {
    addressModes: ['repeat', 'clamp-to-edge'],
  });
  for (let at = 0; at < panorama.data.length; at++) {
    const value = panorama.data[at];
    if (!(value >= 0 && value < Infinity)) panorama.data[at] = value > 0 ? BRIGHTEST : 0;
  }
  const tree = lightTreeOf(panorama);

  function contentsOf(tile: number): (u: number, v: number) => number[] {
    if (tile === 0) return (u, v) => sharp(panorama, octahedronDirection(u, v));
    // Reflectance changes fastest at flat angles, so those get more texels.
    if (tile === REFLECTANCE_TILE)
      return (u, v) => specularReflectance(Math.max(u * u, LEAST_FACING), v);
    const lightFrom = blurred(tree, tile / ROUGHEST_TILE);
    return (u, v) => lightFrom(octahedronDirection(u, v));
  }

  const sides = Array.from(
    { length: REFLECTANCE_TILE + 1 },
    (_, tile) => (detail >> tile) + TILE_EXTRA,
  );
  const [width, height] = [sides.reduce((sum, side) => sum + side), sides[0]];
  const data = new Float32Array(width * height * 4);
  let left = 0;
  for (const [tile, side] of sides.entries()) {
    const colorAt = contentsOf(tile);
    for (let texel = 0; texel < side * side; texel++) {
      const [x, y] = [texel % side, Math.floor(texel / side)];
      const color = colorAt(x / (side - 1), y / (side - 1));
      for (let channel = 0; channel < color.length; channel++) {
        data[4 * (y * width + left + x) + channel] = Math.min(color[channel], BRIGHTEST);
      }
    }
    left += side;
  }
  return Object.freeze({ kind: 'environment', tiles: { width, height, data } });
}

let studio: Environment | undefined;

export function studioEnvironment(): Environment {
  return (studio ??= environmentOf(studioPanorama()));
}

/** Three bytes and their shared exponent, as in a Radiance file. */
function toRgbe(floats: Float32Array): Uint8Array {
  const bytes = new Uint8Array(floats.length);
  for (let at = 0; at < floats.length; at += 4) {
    const largest = Math.max(floats[at], floats[at + 1], floats[at + 2]);
    if (largest < 2 ** -32) continue;
    const exponent = Math.ceil(Math.log2(largest / 255));
    const scale = 2 ** -exponent;
    for (let channel = 0; channel < 3; channel++) {
      bytes[at + channel] = Math.round(floats[at + channel] * scale);
    }
    bytes[at + 3] = exponent + EXPONENT_BIAS;
  }
  return bytes;
}

const textures = keyedMemo<Texture>();

export function environmentTexture(environment: Environment, halfFloats: boolean): Texture {
  const { width, height, data } = environment.tiles;
  const shape = { label: 'environment', width, height };
  return textures(environment, String(halfFloats), () => {
    if (halfFloats) return texture({ ...shape, format: 'rgba16float', data });
    // Bytes with different exponents cannot be mixed, so the shader filters them itself.
    const sampler = { minFilter: 'nearest', magFilter: 'nearest' } as const;
    return texture({ ...shape, data: toRgbe(data), copy: false, sampler });
  });
}
