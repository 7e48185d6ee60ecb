/** Declares a texture and its sampler in a module. */
import type { SamplerType } from '../types.js';
import type { TextureBinding } from './interface.js';
import { VISIBILITY, vectorName } from './module.js';
import type { Texture } from './resources.js';
import type { Context } from './writer.js';

const SAMPLE_TYPES = { float: 'float', int: 'sint', uint: 'uint' } as const;

/** WGSL cannot read a cube texel by texel, as integer textures must be. */
function viewDimension({ dimension, scalar }: SamplerType): TextureBinding['viewDimension'] {
  if (dimension === '1d') return '2d';
  return dimension === 'cube' && scalar !== 'float' ? '2d-array' : dimension;
}

export function bindingOf({ resources }: Context, texture: Texture): NonNullable<Texture['bound']> {
  const { uniform, index, type, readsDepth } = texture;
  const plain = readsDepth ? 'unfilterable-float' : SAMPLE_TYPES[type.scalar];
  return (texture.bound ??= {
    uniform,
    index,
    type,
    binding: resources.nextBinding(),
    visibility: 0,
    viewDimension: viewDimension(type),
    sampleType: type.shadow ? 'depth' : plain,
    needsSingleLevel: false,
  });
}

export function textureName(context: Context, texture: Texture): string {
  return context.module.once(texture, texture.uniform, (name) => {
    const bound = bindingOf(context, texture);
    bound.visibility |= VISIBILITY[context.module.stage];
    const view = bound.viewDimension.replace('-', '_');
    const { shadow, scalar } = texture.type;
    const type = shadow ? `texture_depth_${view}` : `texture_${view}<${vectorName(scalar, 1)}>`;
    return [`@group(0) @binding(${bound.binding}) var ${name}: ${type};`];
  });
}

export function samplerName(context: Context, texture: Texture): string {
  const bound = bindingOf(context, texture);
  return context.module.once(bound, `${texture.uniform}_sampler`, (name) => {
    bound.samplerBinding ??= context.resources.nextBinding();
    const type = texture.type.shadow ? 'sampler_comparison' : 'sampler';
    return [`@group(0) @binding(${bound.samplerBinding}) var ${name}: ${type};`];
  });
}
