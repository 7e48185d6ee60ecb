/** What a texture's `sampler` option takes. */
import * as z from 'zod/mini';
import { options, whole } from '../schema.js';
import { COMPARE_FUNCTIONS, type Sampler, defaultSampler } from './sampler.js';
import type { TextureFormat } from './formats.js';

const filter = z.optional(z.enum(['nearest', 'linear']));
const addressMode = z.optional(z.enum(['clamp-to-edge', 'repeat', 'mirror-repeat']));
const levelOfDetail = z.optional(z.number().check(z.gte(0)));

export const samplerSchema = options({
  /** The filter when a texel covers several pixels. */
  magFilter: filter,
  /** The filter when a pixel covers several texels. */
  minFilter: filter,
  /** The filter between mip levels. */
  mipmapFilter: filter,
  /** What lies beyond the left and right edges. Default `'clamp-to-edge'`. */
  addressModeU: addressMode,
  /** What lies beyond the bottom and top edges. Default `'clamp-to-edge'`. */
  addressModeV: addressMode,
  /** What lies beyond the first and last slices of a 3d texture. Default `'clamp-to-edge'`. */
  addressModeW: addressMode,
  /** The sharpest mip level in use. Default 0. */
  lodMinClamp: levelOfDetail,
  /** The coarsest mip level in use. Default 32. */
  lodMaxClamp: levelOfDetail,
  /** Makes a depth texture fit a shadow sampler. */
  compare: z.optional(z.enum(COMPARE_FUNCTIONS)),
  /** From 1, the default, to 16. Above 1 all filters must be linear. */
  maxAnisotropy: z.optional(whole(1, 16)),
});

/** How a texture is sampled. */
export type SamplerOptions = z.input<typeof samplerSchema>;

/** Only what differs from the default, so that another format brings its own defaults. */
export function chosenSampler({
  format,
  sampler,
}: {
  format: TextureFormat;
  sampler: Sampler;
}): SamplerOptions {
  const usual = defaultSampler(format, sampler.compare);
  const names = Object.keys(samplerSchema.shape) as (keyof Sampler)[];
  const chosen = names.filter((name) => sampler[name] !== usual[name]);
  return Object.fromEntries(chosen.map((name) => [name, sampler[name]]));
}
