import { DrawlistError } from '../errors.js';
import { FORMATS, type TextureFormat } from './formats.js';
import type { SamplerOptions } from './sampler-options.js';

/** In the order of their GL enums, from `NEVER`. */
// prettier-ignore
export const COMPARE_FUNCTIONS = [
  'never', 'less', 'equal', 'less-equal', 'greater', 'not-equal', 'greater-equal', 'always',
] as const;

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
