import * as z from 'zod/mini';
import {
  anyTextureSchema,
  loadedTexture,
  type AnyTexture,
} from '../descriptors/dynamic-texture.js';
import { formatSchema, FORMATS, type TextureFormat } from '../descriptors/formats.js';
import type { Taking, UniformsOption } from '../descriptors/inference/index.js';
import { assemblyShape } from '../descriptors/shader.js';
import { textureTransform } from '../descriptors/texture-transform.js';
import { texture, type Texture } from '../descriptors/texture.js';
import { copyUniforms, uniformsSchema } from '../descriptors/uniforms/values.js';
import { labelSchema, placeOf, seal, valueSchema } from '../descriptors/value.js';
import { at } from '../errors.js';
import { options, parse } from '../schema.js';
import type { DeclaredByShader, Reading, TextOptions } from '../shaders/inference/index.js';
import type { Command } from './command.js';
import { transform } from './compute.js';

const schema = options({
  /** Names the effect in errors and traces. */
  label: labelSchema,
  /** A fragment shader. It gets `in vec2 uv`, and the picture so far as `uniform sampler2D source`. */
  fragment: z.string(),
  /** Those that change from frame to frame are best left to `withUniforms` around the chain's commands. */
  uniforms: uniformsSchema,
  /** Of its result. Default: that of the picture so far. */
  format: z.optional(formatSchema),
  /** The texture to write, of any size, which later effects may write again. Default: one of the chain's own. */
  target: z.optional(anyTextureSchema),
  ...assemblyShape,
});

export type EffectOptions = z.input<typeof schema>;

/** Full-screen effects in a row. Build it once, and submit its `commands` in every frame. */
export interface EffectChain {
  readonly kind: 'effect-chain';
  readonly commands: readonly Command[];
  /** Holds the result, once the commands have run. */
  readonly texture: Texture;
  /** The textures that the chain writes: two, however long it is, unless sizes or formats change. */
  readonly targets: readonly Texture[];
}

const inputSchema = z.union([
  anyTextureSchema,
  valueSchema<EffectChain>('the result of another effect', 'effect-chain'),
]);

function formatLike({ format }: Texture): TextureFormat {
  return FORMATS[format].kind === 'color' ? format : 'rgba8unorm';
}

type OptionsFor<Declared, Values> = Taking<
  Declared,
  EffectOptions,
  { uniforms: UniformsOption<Declared, Values> }
>;

/** A full-screen effect, as a function for `pipe`: from a texture or a chain to a longer chain. */
export function effect<Stated extends string = never, Given extends TextOptions = {}, Values = {}>(
  given: Reading<Given, OptionsFor<DeclaredByShader<Given, Stated>, Values>>,
): (input: AnyTexture | EffectChain) => EffectChain;
export function effect(given: EffectOptions): (input: AnyTexture | EffectChain) => EffectChain {
  const place = placeOf('effect', given);
  const {
    format: chosen,
    target: wanted,
    uniforms: values = {},
    ...sources
  } = parse(schema, given, place);
  const uniforms = at(place, () => copyUniforms(values));
  return (input) => {
    const checked = parse(inputSchema, input, place);
    const chain =
      checked.kind === 'effect-chain'
        ? checked
        : { commands: [], texture: loadedTexture(checked), targets: [] };
    const { width, height } = chain.texture;
    const format = chosen ?? formatLike(chain.texture);
    const isSpare = (one: Texture): boolean =>
      one !== chain.texture &&
      one.format === format &&
      one.width === width &&
      one.height === height;
    const target = wanted
      ? loadedTexture(wanted)
      : (chain.targets.find(isSpare) ?? texture({ label: 'effect', width, height, format }));
    const step = transform(
      textureTransform({ ...sources, uniforms, inputs: { source: chain.texture }, target }),
    );
    return seal<EffectChain>({
      kind: 'effect-chain',
      commands: Object.freeze([...chain.commands, step]),
      texture: target,
      targets: Object.freeze([...new Set([...chain.targets, target])]),
    });
  };
}
