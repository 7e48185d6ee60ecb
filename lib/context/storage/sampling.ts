/** Sampler state, and what a texture comes to under it. */
import type { SamplerOptions, Texture } from '../../index.js';
import { GlObject } from '../binding/objects.js';
import { GL } from '../constants.js';
import { isFilterable } from '../formats/rules.js';
import { isColor, scalarOf, type Scalar } from '../formats/table.js';
import type { State } from '../state.js';
import { levelsOf, type Image, type Store } from './stores.js';
import type { TextureObject } from './texture.js';

export const initialSampler = () => ({
  TEXTURE_MAG_FILTER: GL.LINEAR as number,
  TEXTURE_MIN_FILTER: GL.NEAREST_MIPMAP_LINEAR as number,
  TEXTURE_WRAP_S: GL.REPEAT as number,
  TEXTURE_WRAP_T: GL.REPEAT as number,
  TEXTURE_WRAP_R: GL.REPEAT as number,
  TEXTURE_MIN_LOD: -1000,
  TEXTURE_MAX_LOD: 1000,
  TEXTURE_COMPARE_MODE: GL.NONE as number,
  TEXTURE_COMPARE_FUNC: GL.LEQUAL as number,
  TEXTURE_MAX_ANISOTROPY: 1,
});

export type SamplerState = ReturnType<typeof initialSampler>;

export class SamplerObject extends GlObject {
  static readonly interfaceName = 'WebGLSampler';
  override wasBound = true;
  readonly sampler = initialSampler();
}

/** A complete texture as a draw reads it. It holds while the sampler and `imageRevision` do. */
export interface Sampled {
  readonly texture: Texture;
  readonly store: Store;
  /** The kind of sampler that can read it. */
  readonly reads: Scalar | 'shadow';
  readonly sampler: SamplerState;
  readonly revision: number;
}

type Filter = 'nearest' | 'linear';

/** Each filter within a level, and between levels. */
const FILTERS: Readonly<Record<number, readonly [Filter, Filter?]>> = {
  [GL.NEAREST]: ['nearest'],
  [GL.LINEAR]: ['linear'],
  [GL.NEAREST_MIPMAP_NEAREST]: ['nearest', 'nearest'],
  [GL.LINEAR_MIPMAP_NEAREST]: ['linear', 'nearest'],
  [GL.NEAREST_MIPMAP_LINEAR]: ['nearest', 'linear'],
  [GL.LINEAR_MIPMAP_LINEAR]: ['linear', 'linear'],
};

const WRAPS: Readonly<Record<number, SamplerOptions['addressModeU']>> = {
  [GL.CLAMP_TO_EDGE]: 'clamp-to-edge',
  [GL.REPEAT]: 'repeat',
  [GL.MIRRORED_REPEAT]: 'mirror-repeat',
};

// prettier-ignore
const COMPARISONS = [
  'never', 'less', 'equal', 'less-equal', 'greater', 'not-equal', 'greater-equal', 'always',
] as const;

/** A clamp that keeps to level 0, but unlike 0 still tells minifying from magnifying. */
const FIRST_LEVEL_ONLY = 0.25;
const NO_CLAMP = 32;
export const MAX_ANISOTROPY = 16;

const compares = ({ format }: Image, sampler: SamplerState): boolean =>
  !isColor(format) && sampler.TEXTURE_COMPARE_MODE !== GL.NONE;

/** The first and the last level that are read, or undefined if the texture is incomplete. */
export function levelsRead(
  texture: TextureObject,
  sampler: SamplerState,
): [Image, last: number] | undefined {
  const { gl } = texture;
  const base = texture.base();
  if (!base) return undefined;
  const minFilters = FILTERS[sampler.TEXTURE_MIN_FILTER];
  const usesLevels = minFilters.length > 1;
  if (usesLevels && !texture.isMipmapComplete()) return undefined;
  if (sampler.TEXTURE_MAG_FILTER === GL.LINEAR || minFilters.includes('linear')) {
    const canFilter = isColor(base.format)
      ? isFilterable(gl, base.format)
      : compares(base, sampler) || !gl.isWebGL2;
    if (!canFilter) return undefined;
  }
  if (!gl.isWebGL2 && (base.width & (base.width - 1) || base.height & (base.height - 1))) {
    const wraps = [sampler.TEXTURE_WRAP_S, sampler.TEXTURE_WRAP_T];
    if (usesLevels || wraps.some((wrap) => wrap !== GL.CLAMP_TO_EDGE)) return undefined;
  }
  return [base, usesLevels ? texture.lastFrom(base) : base.level];
}

/** `used` levels are read of a store that has `stored`. */
function optionsOf(
  { gl, images: { dimension } }: TextureObject,
  base: Image,
  sampler: SamplerState,
  [used, stored]: readonly [number, number],
): SamplerOptions {
  const compare = compares(base, sampler)
    ? COMPARISONS[sampler.TEXTURE_COMPARE_FUNC - GL.NEVER]
    : undefined;
  // WebGL 1 lets an implementation ignore the filters of depth.
  const filtersOf = (filter: number) =>
    FILTERS[isColor(base.format) || compare ? filter : GL.NEAREST];
  const [magFilter] = filtersOf(sampler.TEXTURE_MAG_FILTER);
  const [minFilter, between] = filtersOf(sampler.TEXTURE_MIN_FILTER);
  const unusedFilter = stored > 1 ? 'nearest' : minFilter;
  const mipmapFilter = used > 1 ? between : unusedFilter;
  const lastLevel = used === stored ? NO_CLAMP : used - 1 || FIRST_LEVEL_ONLY;
  const lodMaxClamp = Math.max(0, Math.min(sampler.TEXTURE_MAX_LOD, lastLevel)) || 0;
  const isLinear = [magFilter, minFilter, mipmapFilter].every((filter) => filter === 'linear');
  const anisotropy = isLinear && gl.backendHas('anisotropy') ? sampler.TEXTURE_MAX_ANISOTROPY : 1;
  return {
    magFilter,
    minFilter,
    mipmapFilter,
    addressModeU: WRAPS[sampler.TEXTURE_WRAP_S],
    addressModeV: WRAPS[sampler.TEXTURE_WRAP_T],
    addressModeW: dimension === '3d' ? WRAPS[sampler.TEXTURE_WRAP_R] : undefined,
    lodMinClamp: Math.max(0, Math.min(sampler.TEXTURE_MIN_LOD, lodMaxClamp)) || 0,
    lodMaxClamp,
    compare,
    maxAnisotropy: Math.min(Math.floor(anisotropy), MAX_ANISOTROPY),
  };
}

/** Undefined for an incomplete texture. Its store is none of those that are `drawnTo`. */
export function sample(
  gl: State,
  texture: TextureObject,
  sampler: SamplerState,
  drawnTo: readonly Store[],
): Sampled | undefined {
  const known = texture.sampled;
  const isCurrent = known?.revision === gl.imageRevision && known.sampler === sampler;
  if (isCurrent && !drawnTo.includes(known.store)) return known;
  const [base, last] = levelsRead(texture, sampler) ?? [];
  if (!base || last === undefined) return undefined;
  const { images } = texture;
  const optionsFor = (stored: number): SamplerOptions =>
    optionsOf(texture, base, sampler, [last - base.level + 1, stored]);
  const store = images.sampled(base.level, last, drawnTo, (kind) =>
    optionsFor(kind === 'single' ? 1 : levelsOf(base, images.dimension)),
  );
  return (texture.sampled = {
    texture: store.sampledBy(optionsFor(store.levels)),
    store,
    reads: compares(base, sampler) ? 'shadow' : scalarOf(base.format),
    sampler,
    revision: gl.imageRevision,
  });
}
