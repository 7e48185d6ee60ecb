/**
 * Names for the compiler, when it writes the declarations of a user's library. It can name a type only if
 * an entry point exports it, and fails otherwise. So every type that can appear in what it infers, and
 * that has no place in the manual, stands here. Nobody imports this by hand, and it has no code.
 */
export type {
  AttributesOption,
  ParametersIn,
  StrictUpdate,
  TexelInputsOption,
  UniformRows,
  UniformsOption,
  Update,
  WithSamplers,
} from './descriptors/inference/index.js';
export type {
  DeclaredByModule,
  DeclaredByShader,
  Declares,
  Hint,
  Inferring,
  Reading,
  Reassigned,
  TextOptions,
  Typed,
  TypedIfSure,
} from './shaders/inference/index.js';
export type { WithFormat } from './descriptors/texture.js';
export type { TypedArray } from './descriptors/data.js';
export type { PixelsLike } from './descriptors/pixels.js';
export type { BlockMember, Member } from './shaders/reflection.js';
export type { Widened } from './descriptors/inference/widened.js';
export type { BuiltInType, QueryAnswer } from './backends/core/backend.js';

// The main entry point exports these as constants, whose types are those of these functions.
export type { dispatch, transform } from './commands/compute.js';
export type { blit, copyBuffer, invalidate } from './commands/copies.js';
export type { writeBuffer, writeTexture } from './commands/writes.js';
export type { dynamicTexture } from './descriptors/dynamic-texture.js';
export type { framebuffer } from './descriptors/framebuffer.js';
export type { texture } from './descriptors/texture.js';
