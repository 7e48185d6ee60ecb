import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { byName, options, parse } from '../schema.js';
import type {
  DeclaredByShader,
  Reading,
  MayDeclare,
  TextOptions,
  TypedIfSure,
} from '../shaders/inference/index.js';
import { wordCount } from '../shaders/types.js';
import { show, suggest } from '../wording.js';
import type { AttributeInput } from './attributes.js';
import { bindFrom, shortest } from './binding.js';
import { outputType } from './buffer-transform.js';
import { anyTextureSchema, loadedTexture, type AnyTexture } from './dynamic-texture.js';
import { FORMATS } from './formats.js';
import { framebuffer, type Framebuffer } from './framebuffer.js';
import { FULL_SCREEN_VERTEX, fullScreenAttributes, UNSCOPED } from './full-screen.js';
import type { Taking, TexelInputsOption, UniformsOption, WithSamplers } from './inference/index.js';
import { model, type Model } from './model.js';
import { assemblyShape, codeOf, shaderFrom } from './shader.js';
import type { Texture } from './texture.js';
import { isTextureValue } from './uniforms/check.js';
import { uniformsSchema } from './uniforms/values.js';
import { labelSchema, markInline, newStorage, placeOf, seal } from './value.js';

const schema = options({
  /** Names the transform in errors and traces. */
  label: labelSchema,
  /** A vertex shader that runs once for each texel of the target. Without one, `fragment` gets `in vec2 uv`. */
  vertex: z.optional(z.string()),
  /** A fragment shader that gives each texel. */
  fragment: z.optional(z.string()),
  /** In place of `fragment`: the vertex output, of 1 to 4 channels, that is each texel. */
  varying: z.optional(z.string()),
  /** With `vertex`, its inputs: textures, read texel by texel, or attributes. Without, the textures that `fragment` samples. */
  inputs: z.optional(byName<AnyTexture | AttributeInput>()),
  /** The texture to write, or the name of an input to write a new one like. Default: like the `feedback` input. */
  target: z.optional(z.union([z.string(), anyTextureSchema])),
  /** The name of the input that `swap` exchanges with the target. */
  feedback: z.optional(z.string()),
  /** They win over those of scopes, and those of the `transform` command win over them. */
  uniforms: uniformsSchema,
  ...assemblyShape,
});

/** What `textureTransform` takes. */
export type TextureTransformOptions = z.input<typeof schema>;
type Given = z.output<typeof schema>;

/** A shader that computes each texel of a texture. */
export interface TextureTransform extends MayDeclare {
  readonly kind: 'texture-transform';
  readonly label?: string;
  /** The textures that it reads. */
  readonly inputs: Readonly<Record<string, AnyTexture>>;
  readonly target: Texture;
  /** How many channels it computes. Give it to `readPixels` to read them packed. */
  readonly channels: number;
  readonly feedback?: string;
  /** What the `transform` command draws, and where. */
  readonly model: Model;
  readonly framebuffer: Framebuffer;
}

function inputTexture(inputs: TextureTransform['inputs'], role: string, name: string): Texture {
  if (Object.hasOwn(inputs, name)) return loadedTexture(inputs[name]);
  const reason = `${role} must name a texture among the inputs, got ${show(name)}; ${suggest(name, Object.keys(inputs))}`;
  throw new DrawlistError('invalid-value', reason);
}

function targetOf(
  { label, feedback, target = feedback }: Given,
  inputs: TextureTransform['inputs'],
): Texture {
  if (target === undefined) throw new DrawlistError('invalid-value', 'give a target, or feedback');
  if (typeof target !== 'string') return loadedTexture(target);
  const like = inputTexture(inputs, 'target', target);
  return markInline(
    seal({
      ...like,
      label: label ?? like.label,
      storage: newStorage(),
      data: undefined,
      mipmaps: like.mipmaps === true,
    }),
  );
}

function modelOf(given: Given, textures: TextureTransform['inputs'], target: Texture): Model {
  const { label, vertex, fragment, varying, modules, defines, replace } = given;
  if (
    (fragment === undefined) === (varying === undefined) ||
    (vertex === undefined && fragment === undefined)
  ) {
    throw new DrawlistError(
      'invalid-value',
      'give fragment, or vertex with either varying or fragment',
    );
  }
  const sources = { fragment, modules, defines, replace };
  const others = Object.entries(given.inputs ?? {}).filter(
    ([name]) => !Object.hasOwn(textures, name),
  );
  const attributes = Object.fromEntries(others) as Record<string, AttributeInput>;
  const uniforms = { ...given.uniforms, ...textures };
  if (vertex === undefined) {
    const shader = shaderFrom({ ...sources, vertex: FULL_SCREEN_VERTEX });
    return model({
      label,
      shader,
      attributes: { ...attributes, ...fullScreenAttributes() },
      uniforms,
      parameters: UNSCOPED,
    });
  }
  const shader = shaderFrom({
    ...sources,
    vertex,
    elementwise: { textureInputs: Object.keys(textures), varying },
  });
  const points = model({
    label,
    shader,
    attributes,
    uniforms: { ...uniforms, drawlist_size: [target.width, target.height] },
    parameters: UNSCOPED,
    topology: 'point-list',
  });
  const used = codeOf(shader).signature.attributes.filter((input) => input.used);
  const held = shortest(
    used.map((input) => bindFrom(input, [points.attributes])),
    false,
  );
  return remodel(points, {
    count: Math.min(held?.count ?? Infinity, target.width * target.height),
  });
}

function remodel(of: Model, changes: Partial<Pick<Model, 'count' | 'uniforms'>>): Model {
  const { label, shader, attributes, uniforms, parameters, topology, count } = of;
  return model({ label, shader, attributes, uniforms, parameters, topology, count, ...changes });
}

function checkInputs(
  { vertex, feedback }: Given,
  inputs: TextureTransform['inputs'],
  target: Texture,
): void {
  if (feedback !== undefined) inputTexture(inputs, 'feedback', feedback);
  for (const [name, input] of Object.entries(inputs)) {
    if (input.kind !== 'texture') continue;
    if (input.storage === target.storage) {
      throw new DrawlistError(
        'feedback-loop',
        `input ${show(name)} is also the target; give target: ${show(name)} for a new one, and use swap`,
      );
    }
    const sameSize = input.width === target.width && input.height === target.height;
    if (!sameSize && (vertex !== undefined || name === feedback)) {
      const sizes = `${input.width}x${input.height}, but the target is ${target.width}x${target.height}`;
      throw new DrawlistError(
        'invalid-value',
        `input ${show(name)} is ${sizes}; make them equal, or give it as a uniform`,
      );
    }
  }
}

function drawingTo(
  target: Texture,
  label: string | undefined,
): Pick<TextureTransform, 'target' | 'framebuffer'> {
  return { target, framebuffer: framebuffer({ label, color: [target], depthStencil: null }) };
}

function build(given: Given): TextureTransform {
  const { label, feedback, varying, vertex, modules, defines, replace } = given;
  const textures = Object.entries(given.inputs ?? {}).filter(([, input]) => isTextureValue(input));
  const inputs = Object.freeze(Object.fromEntries(textures)) as TextureTransform['inputs'];
  const target = targetOf(given, inputs);
  checkInputs(given, inputs, target);
  const drawn = modelOf(given, inputs, target);
  const channels =
    varying === undefined
      ? FORMATS[target.format].channels
      : wordCount(
          outputType(codeOf(shaderFrom({ vertex, modules, defines, replace })).signature, varying),
        );
  return seal<TextureTransform>({
    kind: 'texture-transform',
    label,
    inputs,
    channels,
    feedback,
    model: drawn,
    ...drawingTo(target, label),
  });
}

type DeclaredBy<Options, Stated> = WithSamplers<DeclaredByShader<Options, Stated>>;

type OptionsFor<Declared, Values, Inputs> = Taking<
  Declared,
  TextureTransformOptions,
  { uniforms: UniformsOption<Declared, Values>; inputs: TexelInputsOption<Declared, Inputs> }
>;

/** Describes a computation from textures or buffers to a texture, which the command `transform` runs. */
export function textureTransform<
  Stated extends string = never,
  Options extends TextOptions = {},
  Values = {},
  Inputs = {},
>(
  given: Reading<Options, OptionsFor<DeclaredBy<Options, Stated>, Values, Inputs>>,
): TypedIfSure<TextureTransform, DeclaredBy<Options, Stated>>;
export function textureTransform(given: TextureTransformOptions): TextureTransform {
  return at(placeOf('texture transform', given), () => build(parse(schema, given)));
}

export function swapTextures(of: TextureTransform, feedback: string): TextureTransform {
  const changed = { [feedback]: of.target };
  return seal({
    ...of,
    inputs: Object.freeze({ ...of.inputs, ...changed }),
    model: remodel(of.model, { uniforms: { ...of.model.uniforms, ...changed } }),
    ...drawingTo(loadedTexture(of.inputs[feedback]), of.label),
  });
}
