/**
 * A user's own functions in place of the builders. They type-check against the first release, and so
 * must by default.
 */
import { animated, bufferTransform, draw, drawEach, effect, getParameters, model } from 'drawlist';
import { resetParameters, setParameters, shader, shaderModule, textureTransform } from 'drawlist';
import { texture, transform, update, withParameters } from 'drawlist';
import type { AnimatedOptions, BufferTransform, BufferTransformOptions, Commands } from 'drawlist';
import type { DrawOptions, EffectOptions, Model, ModelOptions, RenderParameters } from 'drawlist';
import type { Shader, ShaderModule, ShaderOptions, TextureTransform } from 'drawlist';
import type { TextureTransformOptions, TransformOptions, Uniforms } from 'drawlist';
import type { Backend, DynamicTextureOptions, Pixels, TextureFormat } from 'drawlist';
import type { TextureOptions } from 'drawlist';
import type * as drawlist from 'drawlist';
import type * as node from 'drawlist/node';
import type * as recording from 'drawlist/recording';
import type * as webgl from 'drawlist/webgl';

type Builders = Partial<typeof drawlist>;

const take = <Wanted>(value: Wanted) => value;

export const annotated: Builders = {
  shader: (given: ShaderOptions): Shader => shader(given),
  shaderModule: (given: ShaderModule): ShaderModule => shaderModule(given),
  model: (given: ModelOptions): Model => model(given),
  bufferTransform: (given: BufferTransformOptions): BufferTransform => bufferTransform(given),
  textureTransform: (given: TextureTransformOptions): TextureTransform => textureTransform(given),
  effect: (given: EffectOptions) => effect(given),
  draw: (of: Model, options?: DrawOptions) => draw(of, options),
  drawEach: (of: Model, rows: readonly Uniforms[]) => drawEach(of, rows),
  transform: (of: BufferTransform | TextureTransform, options?: TransformOptions) =>
    transform(of, options),
  update: <T extends Parameters<typeof update>[0]>(
    of: T,
    recipe: Parameters<typeof update<T>>[1],
  ): T => update(of, recipe),
  animated: <Props>(of: Model, options: AnimatedOptions<Props>) => animated(of, options),
  withParameters: (given: RenderParameters, commands?: Commands) =>
    withParameters(given, commands) as never,
  getParameters: (given: RenderParameters): RenderParameters => given,
  setParameters: (given: RenderParameters, values: RenderParameters) => ({ ...given, ...values }),
  resetParameters: (given: RenderParameters = {}) => given,
};

export const onContexts: Partial<typeof webgl> = {
  setParameters: (_gl, values: RenderParameters) => void values,
  withParameters: (_gl, _values: RenderParameters, work) => work(),
};

export const passingOn: Builders = {
  shader: (given) => shader(given),
  shaderModule: (given) => shaderModule(given),
  model: (given) => model(given),
  bufferTransform: (given) => bufferTransform(given),
  textureTransform: (given) => textureTransform(given),
  effect: (given) => effect(given),
  draw: (of, options) => draw(of, options),
  drawEach: (of, rows) => drawEach(of, rows),
  transform: (of, options) => transform(of, options),
  update: (of, recipe) => update(of, recipe),
  animated: (of, options) => animated(of, options),
  getParameters: (given, keys) => getParameters(given, keys),
  setParameters: (given, values) => setParameters(given, values),
  resetParameters: (given, keys) => resetParameters(given, keys),
};

export const spreading: Builders = {
  shader: (...given) => shader(...given),
  shaderModule: (...given) => shaderModule(...given),
  model: (...given) => model(...given),
  bufferTransform: (...given) => bufferTransform(...given),
  textureTransform: (...given) => textureTransform(...given),
  effect: (...given) => effect(...given),
  draw: (...given) => draw(...given),
  drawEach: (...given) => drawEach(...given),
  transform: (...given) => transform(...given),
  update: (...given) => update(...given),
};

export const byTheirOwnTypes: Builders = {
  shader: (...given: Parameters<typeof shader>): ReturnType<typeof shader> => shader(...given),
  shaderModule: (...given: Parameters<typeof shaderModule>) => shaderModule(...given),
  model: (...given: Parameters<typeof model>): ReturnType<typeof model> => model(...given),
  bufferTransform: (...given: Parameters<typeof bufferTransform>) => bufferTransform(...given),
  textureTransform: (...given: Parameters<typeof textureTransform>) => textureTransform(...given),
  effect: (...given: Parameters<typeof effect>) => effect(...given),
  draw: (...given: Parameters<typeof draw>): ReturnType<typeof draw> => draw(...given),
  drawEach: (...given: Parameters<typeof drawEach>) => drawEach(...given),
  transform: (...given: Parameters<typeof transform>) => transform(...given),
};

export const asPlainOptions: Builders = {
  shader: (given) => shader(take<ShaderOptions>(given)),
  shaderModule: (given) => given,
  model: (given) => model(take<ModelOptions>(given)),
  bufferTransform: (given) => bufferTransform(take<BufferTransformOptions>(given)),
  textureTransform: (given) => textureTransform(take<TextureTransformOptions>(given)),
  effect: (given) => effect(take<EffectOptions>(given)),
  draw: (of, options = {}) => draw(take<Model>(of), take<DrawOptions>(options)),
  drawEach: (of, rows) => drawEach(take<Model>(of), take<readonly Uniforms[]>(rows)),
  transform: (of, options = {}) => transform(of, take<TransformOptions>(options)),
  animated: (of, { parameters }) => animated(of, take<DrawOptions>({ parameters })),
};

export const changing: Builders = {
  shader: (given) => shader({ ...given, defines: { ...given.defines, DEBUG: 1 } }),
  shaderModule: (given) => shaderModule({ ...given, name: given.name.trim() }),
  model: (given) =>
    model({
      ...given,
      label: given.shader.label,
      uniforms: { time: 0, ...given.uniforms },
      attributes: { ...given.attributes, shade: { constant: [1] } },
      parameters: { depthTest: true, ...given.parameters },
    }),
  bufferTransform: (given) => bufferTransform({ ...given, uniforms: { ...given.uniforms, a: 1 } }),
  textureTransform: (given) => textureTransform({ ...given, inputs: { ...given.inputs } }),
  effect: (given) => effect({ ...given, fragment: given.fragment.trim() }),
  draw: (of, options) =>
    draw(of, {
      ...options,
      uniforms: { ...options?.uniforms, time: options?.uniforms?.time ?? 0 },
      parameters: setParameters({ blend: true }, options?.parameters ?? {}),
    }),
  drawEach: (of, rows) =>
    drawEach(
      of,
      rows.filter((row) => row.shown).map((row) => ({ ...row, time: 0 })),
    ),
  transform: (of, options) => transform(of, { uniforms: { time: 0, ...options?.uniforms } }),
  update: (of, recipe) =>
    update(of, (draft) => {
      recipe(draft);
    }),
};

export const takingApart: Builders = {
  shader: ({ label, ...rest }) => shader({ ...rest, label: label?.trim() }),
  shaderModule: ({ name, ...rest }) => shaderModule({ ...rest, name }),
  model: ({ uniforms = {}, ...rest }) => model({ ...rest, uniforms }),
  bufferTransform: ({ count = 1, ...rest }) => bufferTransform({ ...rest, count }),
  textureTransform: ({ label, ...rest }) => textureTransform({ ...rest, label }),
  effect: ({ uniforms, ...rest }) => effect({ ...rest, uniforms }),
  draw: (of, { parameters, ...rest } = {}) =>
    draw(of, { ...rest, parameters: { blend: take<boolean | undefined>(parameters?.blend) } }),
};

export const assigning: Builders = {
  shader: (given) => {
    given.label ??= 'unnamed';
    given = take<ShaderOptions>({ ...given });
    return shader(given);
  },
  model: (given) => {
    given.uniforms = { time: 1 };
    given.parameters = { blend: true };
    given = take<ModelOptions>({ ...given });
    return model(given);
  },
  draw: (of, options) => {
    of = update(of, (draft) => (draft.uniforms.time = 1));
    options = take<DrawOptions>({ ...options });
    return draw(of, options);
  },
};

export const fromParameters = (
  [sources]: Parameters<typeof shader>,
  [shape]: Parameters<typeof model>,
  [of, options]: Required<Parameters<typeof draw>>,
  [parameters]: Parameters<typeof withParameters>,
  [, moving]: Parameters<typeof animated>,
  recipe: Parameters<typeof update<Model>>[1],
) => {
  take<ShaderOptions>(sources);
  take<ModelOptions>(shape);
  take<DrawOptions>(options);
  take<RenderParameters>(parameters);
  take<AnimatedOptions<unknown>>(moving);
  update(of, recipe);
};

const logged =
  <Given extends unknown[], Made>(build: (...given: Given) => Made) =>
  (...given: Given) =>
    build(...given);

export const wrapped = {
  shader: logged(shader),
  shaderModule: logged(shaderModule),
  model: logged(model),
  bufferTransform: logged(bufferTransform),
  textureTransform: logged(textureTransform),
  effect: logged(effect),
  draw: logged(draw),
  animated: logged(animated),
  setParameters: logged(setParameters),
  texture: logged(texture),
};

export const formatsOf = (
  given: TextureOptions,
  later: DynamicTextureOptions,
  [first]: Parameters<typeof texture>,
): (TextureFormat | undefined)[] => [given.format, later.format, first.format];

export const textures: Builders = {
  texture: (given: TextureOptions) => texture(given),
  dynamicTexture: ({ format }) => take<TextureFormat | undefined>(format) as never,
};

export const files: Partial<typeof node> = {
  encodePng: (pixels: Pixels) => new Uint8Array(pixels.width),
  writePng: async (_file, pixels: Pixels) => void pixels,
};

export const traces: Partial<typeof recording> = {
  replay: (_trace, _backend: Backend) => ({ target: null, surface: null, resources: new Map() }),
};

export const dataOf = ({ records }: recording.Trace): string[] =>
  records.map((record) => (record.kind === 'data' ? record.base64 : ''));

export const watched = (backend: Backend): Backend => ({
  ...backend,
  release: (...all) => backend.release(...all.filter(({ kind }) => kind !== 'shader')),
});
