import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { options, whole } from '../schema.js';
import { FORMATS, type TextureFormat } from './formats.js';

/** In the order of their GL enums, from `NEVER`. */
// prettier-ignore
export const COMPARE_FUNCTIONS = [
  'never', 'less', 'equal', 'less-equal', 'greater', 'not-equal', 'greater-equal', 'always',
] as const;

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

/** How a texture is sampled, with every default filled in. */
export type Sampler = Readonly<
  Required<Omit<SamplerOptions, 'compare'>> & Pick<SamplerOptions, 'compare'>
>;

/** Linear wherever every device can filter the format. */
export function defaultSampler(format: TextureFormat, compare?: Sampler['compare']): Sampler {
  const { scalar, component, kind } = FORMATS[format];
  const unfiltered =
    scalar !== 'float' || component === '32float' || (kind === 'depth-stencil' && !compare);
  const filtering = unfiltered ? 'nearest' : 'linear';
  return {
    magFilter: filtering,
    minFilter: filtering,
    mipmapFilter: filtering,
    addressModeU: 'clamp-to-edge',
    addressModeV: 'clamp-to-edge',
    addressModeW: 'clamp-to-edge',
    lodMinClamp: 0,
    lodMaxClamp: 32,
    maxAnisotropy: 1,
  };
}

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

export function isFiltering({ magFilter, minFilter, mipmapFilter }: Sampler): boolean {
  return [magFilter, minFilter, mipmapFilter].includes('linear');
}

function samplerFault(sampler: Sampler, format: TextureFormat): string | undefined {
  const { scalar, depth } = FORMATS[format];
  const { magFilter, minFilter, mipmapFilter, compare } = sampler;
  if (compare && !depth) return `compare needs a depth format, got ${format}`;
  if (isFiltering(sampler) && (scalar !== 'float' || (depth && !compare))) {
    return `${format} cannot be filtered${depth ? ' without compare' : ''}; use "nearest"`;
  }
  if (sampler.maxAnisotropy > 1 && [magFilter, minFilter, mipmapFilter].includes('nearest')) {
    return 'maxAnisotropy needs all three filters to be "linear"';
  }
  if (sampler.lodMinClamp > sampler.lodMaxClamp) return 'lodMinClamp must not exceed lodMaxClamp';
  return undefined;
}

export function samplerFor(format: TextureFormat, given: SamplerOptions = {}): Sampler {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  const sampler = { ...defaultSampler(format, given.compare), ...Object.fromEntries(defined) };
  const fault = samplerFault(sampler, format);
  if (fault) throw new DrawlistError('invalid-value', `sampler: ${fault}`);
  return Object.freeze(sampler);
}

const keys = new WeakMap<Sampler, string>();

/** Equal for samplers of equal content. */
export function samplerKey(sampler: Sampler): string {
  let key = keys.get(sampler);
  if (key === undefined) keys.set(sampler, (key = Object.values(sampler).join()));
  return key;
}
