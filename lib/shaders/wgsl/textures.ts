/**
 * The texture functions. Each becomes a helper for one texture. Where the sampler is a parameter or
 * is picked by a loop's index, its value is a texture's number, and a switch picks the helper;
 * drivers fold that switch when they inline.
 */
import type { NumericType, SamplerType } from '../types.js';
import { sampleInteger } from './integer-textures.js';
import { layerIndex, lookupOf, type Lookup } from './lookups.js';
import { numericName } from './module.js';
import type { Numeric } from './operators.js';
import type { Texture } from './resources.js';
import { bindingOf, samplerName, textureName } from './texture-bindings.js';
import type { Context } from './writer.js';

export interface TextureCall {
  readonly name: string;
  readonly type: SamplerType;
  /** The texture's number, or the text that gives it. */
  readonly sampler: number | string;
  /** The arguments after the sampler. */
  readonly args: readonly Numeric[];
  readonly result: NumericType;
}

const listed = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(', ');

function size(context: Context, texture: Texture, level: string): string[] {
  const name = textureName(context, texture);
  const { dimension } = texture.type;
  const plane = `textureDimensions(${name}, ${level})`;
  if (dimension === '2d-array')
    return [`return vec3i(vec3u(${plane}, textureNumLayers(${name})));`];
  return [`return vec${dimension === '3d' ? 3 : 2}i(${plane});`];
}

/** What a depth texture gives in its other channels is up to the WebGPU driver. */
function color(texture: Texture, texel: string): string {
  return texture.readsDepth ? `vec4f(${texel}.x, 0f, 0f, 1f)` : texel;
}

/** WebGL 2 promises zero outside the texture, where WebGPU may give any texel. */
function fetch(context: Context, texture: Texture, lookup: Lookup): string[] {
  const name = textureName(context, texture);
  const { coordinates, offset, layer, level } = lookup;
  const unsigned = texture.type.dimension === '3d' ? 'vec3u' : 'vec2u';
  const inside = [
    `u32(${level}) < textureNumLevels(${name})`,
    `all(${unsigned}(texel) < textureDimensions(${name}, ${level}))`,
    ...(layer ? [`u32(${layer}) < textureNumLayers(${name})`] : []),
  ];
  return [
    `let texel = ${coordinates}${offset ? ` + ${offset}` : ''};`,
    `let found = ${color(texture, `textureLoad(${listed(name, 'texel', layer, level)})`)};`,
    `return select(vec4${texture.type.scalar[0]}(), found, (${inside.join(') & (')}));`,
  ];
}

function sample(context: Context, texture: Texture, lookup: Lookup): string[] {
  const name = textureName(context, texture);
  const { coordinates, reference, level, gradients, bias, offset } = lookup;
  const layer = lookup.layer && layerIndex(lookup.layer, name);
  const head = listed(name, samplerName(context, texture), coordinates, layer);
  if (reference) {
    const compared = texture.floatShadow ? reference : `saturate(${reference})`;
    const suffix = level || gradients ? 'Level' : '';
    return [`return textureSampleCompare${suffix}(${listed(head, compared, offset)});`];
  }
  const suffix = level ? 'Level' : gradients ? 'Grad' : bias ? 'Bias' : '';
  const args = listed(head, level, gradients?.join(', '), bias, offset);
  return [`return ${color(texture, `textureSample${suffix}(${args})`)};`];
}

function bodyOf(
  context: Context,
  texture: Texture,
  name: string,
  args: readonly Numeric[],
): string[] {
  if (name === 'textureSize') return size(context, texture, args[0].text);
  const given = lookupOf(name, texture.type, args);
  if (name.startsWith('texelFetch')) return fetch(context, texture, given);
  const explicit = given.level ?? given.gradients;
  const lookup =
    explicit || context.module.stage === 'fragment' ? given : { ...given, level: '0f' };
  return (texture.type.scalar === 'float' ? sample : sampleInteger)(context, texture, lookup);
}

/** Whether a call gives gradients, or a bias or a level that is not plainly 0. */
function picksLevel({ name, type, args }: TextureCall): boolean {
  if (name === 'textureSize') return false;
  const marked = args.map((arg) => ({ ...arg, text: arg.constant?.[0] === 0 ? 'zero' : 'other' }));
  const { level, bias, gradients } = lookupOf(name, type, marked);
  return gradients !== undefined || (level ?? bias) === 'other';
}

/** The numbers of the textures of a type that this stage may reach. */
function candidates({ resources, used }: Context, type: SamplerType): number[] {
  const names = new Set([...used].filter((v) => v.storage === 'uniform').map(({ name }) => name));
  return resources.leaves.flatMap((leaf, at) =>
    leaf.type === type && names.has(leaf.uniform) ? at : [],
  );
}

export function textureCall(context: Context, call: TextureCall): string {
  const { module, resources } = context;
  const { name, type, sampler, args, result } = call;
  // An offset must stay a constant, so it is part of the helper instead of an argument.
  const isOffset = (arg: Numeric, at: number): boolean =>
    name.endsWith('Offset') &&
    at === args.findLastIndex((other) => other.type.scalar === 'int') &&
    !!arg.constant;
  const inner = args.map((arg, at) =>
    isOffset(arg, at) ? arg : { text: `a${at}`, type: arg.type },
  );
  const passed = args.filter((arg, at) => !isOffset(arg, at)).map(({ text }) => text);
  const parameters = inner.filter(({ constant }) => !constant);
  const declared = parameters.map((arg) => `${arg.text}: ${numericName(arg.type)}`).join(', ');
  const returns = numericName(result);
  const needsSingleLevel = type.shadow && picksLevel(call);
  const key = `${name} ${needsSingleLevel} ${declared} ${inner.map(({ text }) => text)}`;

  const forTexture = (number: number): string =>
    module.once(`${key} ${number}`, name, (own) => {
      const texture = resources.leaves[number];
      if (needsSingleLevel) bindingOf(context, texture).needsSingleLevel = true;
      return [
        `fn ${own}(${declared}) -> ${returns} {`,
        ...bodyOf(context, texture, name, inner),
        '}',
      ];
    });
  if (typeof sampler === 'number') return `${forTexture(sampler)}(${passed.join(', ')})`;

  const forwarded = parameters.map(({ text }) => text).join(', ');
  const picker = module.once(`${key} ${type.name}`, name, (own) => [
    `fn ${own}(which: i32, ${declared}) -> ${returns} {`,
    'switch which {',
    ...candidates(context, type).map(
      (at) => `case ${at} { return ${forTexture(at)}(${forwarded}); }`,
    ),
    `default { return ${returns}(); }`,
    '}',
    '}',
  ]);
  return `${picker}(${sampler}, ${passed.join(', ')})`;
}
