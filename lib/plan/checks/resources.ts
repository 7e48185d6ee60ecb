/** Checks buffers and textures against a backend, and keeps the set that a submit uses. */
import { checkIntact } from '../../descriptors/data.js';
import { FORMATS } from '../../descriptors/formats.js';
import { isFiltering, samplerKey } from '../../descriptors/sampler.js';
import { checkLevelsIntact, levelCount } from '../../descriptors/texture-shape.js';
import type { Texture } from '../../descriptors/texture.js';
import type { Storage } from '../../descriptors/value.js';
import { at, DrawlistError, within } from '../../errors.js';
import type { SamplerSlot } from '../../shaders/uniform-table.js';
import { named, show } from '../../wording.js';
import {
  needAbility,
  needFeature,
  needMethod,
  needWithin,
  type Capabilities,
} from '../capabilities.js';
import type { Bound, Resource } from '../plan.js';

const isPowerOfTwo = (size: number): boolean => (size & (size - 1)) === 0;

/** `otherwise` is how to do without. */
function needPowerOfTwo(texture: Texture, capabilities: Capabilities, otherwise: string): void {
  const { width, height } = texture;
  if (isPowerOfTwo(width) && isPowerOfTwo(height)) return;
  const size = [width, height].map((side) => 2 ** Math.ceil(Math.log2(side))).join('x');
  const fix = `${otherwise}, or scale it from ${width}x${height} to ${size}`;
  needFeature(capabilities, 'npot-textures', fix);
}

function checkTexture(texture: Texture, capabilities: Capabilities): void {
  const { dimension, format, width, height, depth, mipmaps, samples } = texture;
  if (dimension === '3d' || dimension === '2d-array') needFeature(capabilities, 'texture-3d');
  if (dimension === 'cube-array') needFeature(capabilities, 'cube-array');
  if (samples > 1) needFeature(capabilities, 'multisample');
  if (!capabilities.formats[format]) needAbility(capabilities, format, 'sample');
  if (FORMATS[format].kind === 'depth-stencil' && (dimension !== '2d' || mipmaps))
    needFeature(capabilities, 'copy-depth');
  const flatLimit = dimension.startsWith('cube') ? 'maxCubeTextureSize' : 'maxTextureSize';
  const sideLimit = dimension === '3d' ? 'max3dTextureSize' : flatLimit;
  const depthLimit = dimension === '3d' ? 'max3dTextureSize' : 'maxTextureLayers';
  needWithin(capabilities, sideLimit, Math.max(width, height), 'its longer side');
  if (dimension !== 'cube' && depth > 1) needWithin(capabilities, depthLimit, depth, 'its depth');
  if (mipmaps) needPowerOfTwo(texture, capabilities, 'leave mipmaps out');
  if (mipmaps === true) {
    needMethod(capabilities, 'generateMipmaps');
    if (format.endsWith('srgb')) needFeature(capabilities, 'srgb-mipmaps');
    needAbility(capabilities, format, 'filter');
    needAbility(capabilities, format, 'render');
  }
}

const fitting = new WeakMap<Resource, Capabilities>();

export function checkResource(resource: Resource, capabilities: Capabilities): void {
  try {
    if (fitting.get(resource) !== capabilities) {
      if (resource.kind === 'texture') checkTexture(resource, capabilities);
      else needWithin(capabilities, 'maxBufferSize', resource.byteLength, 'its size in bytes');
      fitting.set(resource, capabilities);
    }
    if (resource.kind === 'texture') checkLevelsIntact(resource);
    else checkIntact(resource.data);
  } catch (error) {
    throw error instanceof DrawlistError
      ? within(named(resource.kind, resource.label), error)
      : error;
  }
}

/** Descriptors of one storage with the same key can share one allocation. */
export function allocationKey(resource: Resource): string {
  if (resource.kind === 'buffer') return String(resource.byteLength);
  return `${resource.width}x${resource.height}${resource.data ? ' with data' : ''}`;
}

export class ResourceSet {
  readonly #byStorage = new Map<Storage, Resource>();

  constructor(private readonly capabilities: Capabilities) {}

  get all(): Resource[] {
    return [...this.#byStorage.values()];
  }

  add(resource: Resource): void {
    const known = this.#byStorage.get(resource.storage);
    if (!known) {
      checkResource(resource, this.capabilities);
      this.#byStorage.set(resource.storage, resource);
    } else if (known !== resource && allocationKey(known) !== allocationKey(resource)) {
      const sizes = `${allocationKey(known)} and ${allocationKey(resource)}`;
      const fix =
        "after resize(), use only its result and that result's color textures, or clone() it for storage of its own";
      const fault = `${named('texture', resource.label)} is used at two sizes in one submit`;
      throw new DrawlistError('two-sizes', `${fault}, ${sizes}; ${fix}`);
    }
  }
}

function samplingMismatch(
  { type }: SamplerSlot,
  { dimension, format, sampler, samples }: Texture,
): string | undefined {
  const { scalar, kind, depth } = FORMATS[format];
  if (dimension !== type.dimension && !(dimension === '1d' && type.dimension === '2d')) {
    return `a ${type.dimension} texture, got a ${dimension} one`;
  }
  if (kind === 'depth-stencil' && !depth) return 'colour or depth, got stencil8';
  if (samples > 1) return 'one sample for each texel, got multisampled depth; use samples: 1';
  if (scalar !== type.scalar) return `a texture of ${type.scalar}s, got ${format}`;
  if (type.shadow && !sampler.compare)
    return 'a depth texture whose sampler has compare, such as "less-equal"';
  return !type.shadow && sampler.compare
    ? 'a texture whose sampler has no compare; use a shadow sampler, or remove it'
    : undefined;
}

/** WebGL 1 keeps a texture's sampler in the texture itself. */
export function checkSamplers(resources: Bound['resources'], capabilities: Capabilities): void {
  const textures = resources.filter((resource) => resource?.kind === 'texture');
  const clashes = (a: Texture, b: Texture): boolean =>
    a.storage === b.storage && samplerKey(a.sampler) !== samplerKey(b.sampler);
  if (textures.some((a) => textures.some((b) => clashes(a, b))))
    needFeature(capabilities, 'separate-samplers');
}

export function checkSampling(
  slot: SamplerSlot,
  texture: Texture,
  capabilities: Capabilities,
): void {
  const mismatch = samplingMismatch(slot, texture);
  const uniform = `uniform ${show(slot.name)}`;
  if (mismatch)
    throw new DrawlistError(
      'uniform-type',
      `${uniform} is ${slot.type.name} and takes ${mismatch}`,
    );
  const { format, sampler } = texture;
  at(uniform, () => {
    if (FORMATS[format].depth) needFeature(capabilities, 'depth-textures');
    needAbility(capabilities, format, 'sample');
    if (sampler.compare) needFeature(capabilities, 'comparison-samplers');
    else if (isFiltering(sampler)) needAbility(capabilities, format, 'filter');
    if (sampler.addressModeU !== 'clamp-to-edge' || sampler.addressModeV !== 'clamp-to-edge')
      needPowerOfTwo(texture, capabilities, 'use "clamp-to-edge" and fract() in the shader');
    if (sampler.maxAnisotropy > 1)
      needFeature(capabilities, 'anisotropy', 'leave maxAnisotropy out');
    if (sampler.lodMinClamp > 0 || sampler.lodMaxClamp < levelCount(texture) - 1)
      needFeature(capabilities, 'lod-clamp');
  });
}
