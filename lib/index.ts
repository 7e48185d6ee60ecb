/** Everything in drawlist that needs no GPU: descriptors, commands and the functions that compose them. */
export { DrawlistError, type ErrorCode, type SourceLocation } from './errors.js';

export { shader, type Shader, type ShaderOptions } from './descriptors/shader.js';
export {
  lightingModule,
  packingModule,
  pickingModule,
  shaderModule,
  type ShaderModule,
} from './shaders/modules/index.js';
// By way of this module, so that the compiler loads it and finds its names.
export type { Typed } from './inferred.js';
export type { Reflection } from './shaders/reflection.js';
export {
  reflectStage,
  type ReflectStageOptions,
  type StageReflection,
} from './descriptors/reflect-stage.js';
export { buffer, type Buffer, type BufferOptions } from './descriptors/buffer.js';
export type { Texture, TextureOptions } from './descriptors/texture.js';
export type {
  AnyTexture,
  DynamicTexture,
  DynamicTextureOptions,
} from './descriptors/dynamic-texture.js';
export type { TextureFormat } from './descriptors/formats.js';
export type { Pixels } from './descriptors/pixels.js';
export type { SamplerOptions } from './descriptors/sampler-options.js';
export type { DataFormat } from './descriptors/data-formats.js';
export type { TextureData } from './descriptors/texels.js';
export type { Framebuffer, FramebufferOptions } from './descriptors/framebuffer.js';
export {
  vertexArray,
  type VertexArray,
  type VertexArrayOptions,
} from './descriptors/vertex-array.js';
export type { AttributeInput, IndicesInput } from './descriptors/attributes.js';
export type { Topology, VertexFormat } from './descriptors/vertex-formats.js';
export { getAttribute, type AttributeLayout } from './descriptors/get-attribute.js';
export { model, type Model, type ModelOptions } from './descriptors/model.js';
export type { Uniforms, UniformValue } from './descriptors/uniforms/values.js';
export type { DrawParameters, RenderParameters } from './descriptors/parameters/settings.js';
export { getParameters, resetParameters, setParameters } from './descriptors/parameters/pure.js';
export {
  bufferTransform,
  type BufferTransform,
  type BufferTransformOptions,
} from './descriptors/buffer-transform.js';
export {
  textureTransform,
  type TextureTransform,
  type TextureTransformOptions,
} from './descriptors/texture-transform.js';
export { query, type Query, type QueryOptions } from './descriptors/query.js';
export { clone } from './descriptors/clone.js';
export { resize } from './descriptors/resize.js';
export { swap } from './descriptors/swap.js';
export { update } from './descriptors/update.js';

export type { Command, Commands, Frame, Size } from './commands/command.js';
export { intoPass, pass, type Pass, type PassOptions } from './commands/pass.js';
export { draw, type Draw, type DrawOptions } from './commands/draw.js';
export { redraw, type RedrawOptions } from './commands/redraw.js';
export { drawEach } from './commands/draw-each.js';
export {
  list,
  withBox,
  withParameters,
  withQuery,
  withUniforms,
  type Box,
  type List,
} from './commands/scopes.js';
export type { RegionOptions } from './commands/region.js';
export {
  copyTexture,
  type BlitOptions,
  type CopyBufferOptions,
  type CopyTextureOptions,
  type InvalidateOptions,
} from './commands/copies.js';
export { type DispatchOptions, type TransformOptions } from './commands/compute.js';
export { effect, type EffectChain, type EffectOptions } from './commands/effect.js';
export { animated, withHooks, type AnimatedOptions, type Hooks } from './commands/animation.js';
export { pipe } from './commands/pipe.js';
export { sortDraws } from './commands/sort.js';
export { filterCommands, mapCommands, walkCommands, type Visitor } from './commands/tree.js';
export {
  blit,
  copyBuffer,
  dispatch,
  dynamicTexture,
  framebuffer,
  invalidate,
  texture,
  transform,
  writeBuffer,
  writeTexture,
} from './plan/builders.js';
export { validate } from './plan/validate.js';
export type { Capabilities, Feature, Limits } from './plan/capabilities.js';
export type { Explanation } from './merge/explain.js';

export type {
  Backend,
  BackendExtras,
  BackendOptions,
  Descriptor,
  Loss,
  ReadBufferOptions,
  ReadPixelsOptions,
  SubmitResult,
} from './backends/core/backend.js';
export { MemoryRegister } from './backends/core/memory.js';
