/** The uniforms of a draft, which a recipe assigns to one by one. */
import type { Uniforms, UniformValue } from '../uniforms/values.js';
import type { PartName, TypeAt, UniformName } from './names.js';
import type { Unchecked, ValueOf } from './values.js';

type Letters<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? Letters<Rest, Found | First | Uppercase<First>>
  : Found;

/** Any name that is written out, but not a key of the type `string`. */
type WrittenName = `${Letters<'abcdefghijklmnopqrstuvwxyz_'>}${string}`;

/** No value is one, so an assignment fails with this name in its message. */
type NoSuchUniform = { readonly '~misspelt': never };

/**
 * A declared name wins over the patterns, and those over `string`. Where two patterns match, the
 * compiler intersects their types, and only `any` survives that.
 */
type Checked<Declared> = {
  [Name in UniformName<Declared>]:
    ValueOf<Declared, TypeAt<Declared, Name>> | Unchecked | undefined;
} & {
  // oxlint-disable-next-line typescript/no-explicit-any
  [Name in PartName<Declared>]: any;
} & {
  [name: WrittenName]: NoSuchUniform;
  [name: string]: UniformValue | undefined;
};

export interface CheckedDraft<Declared> {
  /** The uniforms by name. A recipe that changes the shader may replace them whole, with any names. */
  get uniforms(): Checked<Declared>;
  set uniforms(uniforms: Uniforms);
}

/** Beside a loose draft, it adds only the declared names, for the editor to complete. */
export interface SuggestedDraft<Declared> {
  uniforms: { [Name in UniformName<Declared>]?: UniformValue | undefined };
}
