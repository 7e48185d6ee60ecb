/**
 * Types only: what the compiler can tell of a shader from its literal text. Nothing here runs.
 *
 * The result is a union of **declarations**, each a string in one of these forms:
 *
 *     uniform vec4 color          uniform float[4] weights      uniform Light[] lights
 *     in vec3 position            struct Light { vec3 color }   block Camera { mat4 view }
 *
 * A larger union accepts more, so unions of shaders and both sides of an `#if` simply add up. Text
 * that the reader is not sure of gives `string`, which absorbs the rest and means the loose types.
 * What must stay true: the union holds all that the front end finds. It may hold more.
 */
export type { DeclaredByModule, DeclaredByShader, TextOptions } from './assembly.js';
export type { IfStrict } from './strictness.js';
export type {
  DeclaredIn,
  Declares,
  Hint,
  Inferring,
  MayDeclare,
  Reading,
  Reassigned,
  Typed,
  TypedIfSure,
  Unnamed,
} from './typed.js';
