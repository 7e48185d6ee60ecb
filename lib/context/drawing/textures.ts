/** Finds the texture for each of a program's samplers. */
import { texture, type Texture, type TextureOptions } from '../../index.js';
import { invalidOperation } from '../errors.js';
import type { Linked } from '../programs/link.js';
import type { GlslType } from '../programs/types.js';
import type { Leaf } from '../programs/uniforms.js';
import type { State } from '../state.js';
import { levelsRead, sample, type SamplerState } from '../storage/sampling.js';
import type { Store } from '../storage/stores.js';
import { DIMENSIONS, type TextureObject } from '../storage/texture.js';
import type { Target } from './target.js';

const BLACK = {
  float: ['rgba8unorm', 255],
  int: ['rgba8sint', 1],
  uint: ['rgba8uint', 1],
} as const;

const incomplete = new Map<GlslType, Texture>();

/** What a sampler reads of an incomplete texture: opaque black. */
function incompleteFor(
  type: GlslType,
  { target, isShadow }: NonNullable<GlslType['sampler']>,
): Texture {
  const known = incomplete.get(type);
  if (known) return known;
  const dimension = DIMENSIONS[target];
  const [format, one] = BLACK[type.scalar as keyof typeof BLACK];
  const data = Array.from({ length: dimension === 'cube' ? 6 : 1 }, () => [0, 0, 0, one]).flat();
  const contents: TextureOptions = isShadow
    ? { format: 'depth16unorm', sampler: { compare: 'never' } }
    : { format, data };
  const made = texture({ label: 'incomplete', width: 1, height: 1, dimension, ...contents });
  incomplete.set(type, made);
  return made;
}

function checkFeedback(
  leaf: Leaf,
  bound: TextureObject,
  sampler: SamplerState,
  target: Target,
): void {
  for (const { object, level } of target.owner.attachments.values()) {
    const [base, last = 0] = (object === bound && levelsRead(bound, sampler)) || [];
    if (base && level >= base.level && level <= last)
      invalidOperation(`"${leaf.name}" reads a texture that is attached to the framebuffer`);
  }
}

/** Two samplers of different types may not share a unit. */
export function unitClash({ samplers }: Linked): string | undefined {
  const owners: Leaf[] = [];
  for (const leaf of samplers) {
    for (let index = 0; index < leaf.size; index++) {
      const unit = leaf.root.ints[leaf.start + index];
      const owner = (owners[unit] ??= leaf);
      if (owner.type !== leaf.type)
        return `"${owner.name}" and "${leaf.name}" differ in type, but both read unit ${unit}`;
    }
  }
  return undefined;
}

/** Brings the values of the samplers up to date, and adds the stores that they read to `stores`. */
export function bindTextures(gl: State, linked: Linked, target: Target, stores: Store[]): void {
  const clash = linked.samplers.length > 1 && unitClash(linked);
  if (clash) invalidOperation(clash);
  for (const leaf of linked.samplers) {
    const { type, root, start, textures } = leaf;
    const kind = type.sampler as NonNullable<GlslType['sampler']>;
    for (let index = 0; index < leaf.size; index++) {
      const unit = gl.units[root.ints[start + index]];
      const bound = unit.textures.get(kind.target);
      const sampler = (unit.sampler ?? bound)?.sampler as SamplerState;
      if (bound?.isInUse) checkFeedback(leaf, bound, sampler, target);
      const sampled = bound && sample(gl, bound, sampler, target.stores);
      if (sampled && sampled.reads !== (kind.isShadow ? 'shadow' : type.scalar))
        invalidOperation(
          `"${leaf.name}" is ${type.name}, but its texture is for ${sampled.reads} samplers`,
        );
      if (sampled) stores.push(sampled.store);
      const found = sampled?.texture ?? incompleteFor(type, kind);
      if (found === textures[index]) continue;
      textures[index] = found;
      root.changed();
    }
  }
}
