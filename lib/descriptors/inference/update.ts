/** The signatures of `update`. */
import type { DeclaredIn } from '../../shaders/inference/index.js';
import type { BufferTransform, BufferTransformOptions } from '../buffer-transform.js';
import type { Buffer, BufferOptions } from '../buffer.js';
import type { AnyTexture } from '../dynamic-texture.js';
import type { Framebuffer, FramebufferOptions } from '../framebuffer.js';
import type { Model, ModelOptions } from '../model.js';
import type { Shader, ShaderOptions } from '../shader.js';
import type { TextureTransform, TextureTransformOptions } from '../texture-transform.js';
import type { Texture, TextureOptions } from '../texture.js';
import type { VertexArray, VertexArrayOptions } from '../vertex-array.js';
import type { CheckedDraft, SuggestedDraft } from './draft.js';

/** Each kind of descriptor, with its builder's options, and those of them that a draft always has. */
export interface Kinds {
  shader: [Shader, ShaderOptions, 'defines' | 'replace' | 'modules'];
  buffer: [Buffer, BufferOptions, never];
  texture: [Texture, TextureOptions, 'sampler'];
  framebuffer: [Framebuffer, FramebufferOptions, 'color'];
  'vertex-array': [VertexArray, VertexArrayOptions, 'attributes'];
  model: [Model, ModelOptions, 'attributes' | 'uniforms' | 'parameters'];
  'buffer-transform': [BufferTransform, BufferTransformOptions, 'inputs' | 'uniforms'];
  'texture-transform': [TextureTransform, TextureTransformOptions, 'inputs' | 'uniforms'];
}

export type Kind = keyof Kinds;
export type Updatable = Kinds[Kind][0];
type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** What a recipe changes: the options that would build the descriptor again. */
type DraftOf<Of extends Kind> = Omit<Kinds[Of][1], Kinds[Of][2]> & {
  [Key in Kinds[Of][2]]: Writable<NonNullable<Kinds[Of][1][Key & keyof Kinds[Of][1]]>>;
};

type DraftsByKind = { [Of in Kind]: DraftOf<Of> };

/** As an interface, it lets the compiler find a generic descriptor's draft by its constraint. */
export interface Drafts extends DraftsByKind {}

export type Suggestions<T extends Updatable> =
  string extends DeclaredIn<T>
    ? unknown
    : T['kind'] extends 'shader'
      ? unknown
      : SuggestedDraft<DeclaredIn<T>>;

type TypedDraft<T extends Updatable> = T['kind'] extends 'shader'
  ? DraftOf<'shader'>
  : Omit<DraftOf<T['kind']>, 'uniforms'> & CheckedDraft<DeclaredIn<T>>;

/**
 * Whether a recipe has surely left the shader alone. The compiler sees only its result, which for
 * `(draft) => (draft.count = 3)` is the value that it assigns.
 */
type KeepsShader<Result> = unknown extends Result
  ? false
  : [Result] extends [number | boolean | ArrayLike<number> | AnyTexture]
    ? true
    : false;

/** Where the types can refuse, the result keeps them only if the recipe cannot have changed the shader. */
type Updated<T extends Updatable, Result> = T['kind'] extends 'shader'
  ? Shader
  : KeepsShader<Result> extends true
    ? T
    : Kinds[T['kind']][0];

/** It has one signature, since a user's function of this type would get no types for its parameters from two. */
export interface Update {
  /**
   * Derives a descriptor with an immer recipe, and validates it again. A buffer, texture or framebuffer
   * keeps its storage when only `label` or `sampler` changes; any other change names new storage.
   */
  <T extends Updatable>(
    descriptor: T,
    recipe: (draft: Drafts[T['kind']] & Suggestions<T>) => void,
  ): T;
}

export interface StrictUpdate extends Update {
  /** Derives a descriptor with an immer recipe, whose draft knows the shader's uniforms, and validates it again. */
  <T extends Updatable, Result>(
    descriptor: string extends DeclaredIn<T> ? never : T,
    recipe: (draft: TypedDraft<T>) => Result,
  ): Updated<T, Result>;
}
