/** The types of the options `uniforms`, `attributes` and `inputs`. `Seen` is what the caller gave. */
import type { IfStrict, Inferring, Unnamed } from '../../shaders/inference/index.js';
import type { AttributeInput } from '../attributes.js';
import type { AnyTexture } from '../dynamic-texture.js';
import type { DrawParameters, RenderParameters } from '../parameters/settings.js';
import type { Uniforms, UniformValue } from '../uniforms/values.js';
import type { AttributeName, PartName, TypeAt, UniformName } from './names.js';
import type { Inherited, Unchecked, ValueOf } from './values.js';
import type { Widened } from './widened.js';

/** Inferring through this copy turns a caller's own type parameter into its constraint. */
type CopyOf<Seen> = { [Name in keyof Seen]: Seen[Name] };

/** The keys that are surely there: no optional ones, and no index signatures. */
type SureKeys<Seen> = keyof {
  [Name in keyof Seen as {} extends Pick<Seen, Name> ? never : Name]: 0;
};

declare const error: unique symbol;

/**
 * The compiler looks for unknown keys only in a literal. This refuses them in an object that was
 * built elsewhere, by asking for a property whose type is the message.
 */
type Refusing<Names, What extends string> = [Names] extends [never]
  ? unknown
  : { [error]: `the shader has no ${What} ${Names & string}` };

/** A value whose type is a union may be right, as long as one of its members is. */
type IfMayFit<Given, Wanted> = [Given] extends [Wanted | undefined]
  ? never
  : [Extract<Given, Wanted>] extends [never]
    ? never
    : Given;

/** The test always holds. It makes errors show the members of the union, and not this alias. */
type Uniform<Wanted, Seen, Name> = Name extends unknown
  ? | Wanted
    | (Name extends keyof Seen ? IfMayFit<Seen[Name], Wanted> : never)
    | Inherited<Name>
    | Unchecked
    | undefined
  : never;

/** Those of `Name` that stand for a uniform or a part of one. */
type Existing<Declared, Name> = Name extends string
  ? [TypeAt<Declared, Name>] extends [never]
    ? never
    : Name
  : never;

/** Names of parts are too many to list, so they pass by pattern, and those that were seen are checked. */
type Parts<Declared> = [PartName<Declared>] extends [never]
  ? unknown
  : { readonly [Name in PartName<Declared>]: UniformValue | undefined };

type KnownUniforms<
  Declared,
  Seen,
  Found extends string = Existing<Declared, SureKeys<Seen>>,
> = Unnamed<
  {
    readonly [Name in UniformName<Declared> | Found]?: Uniform<
      ValueOf<Declared, TypeAt<Declared, Name>>,
      Seen,
      Name
    >;
  } & Parts<Declared> &
    Refusing<Exclude<SureKeys<Seen>, Found>, 'uniform'>
>;

/** `Names` by name, and any by location. */
type KnownInputs<Names extends string, Input, Seen, What extends string> = Unnamed<
  { readonly [Name in Names]?: Input | Inherited<Name> | undefined } & {
    readonly [location: number]: Input | undefined;
  } & Refusing<Exclude<SureKeys<Seen>, Names | number | `${number}`>, What>
>;

/** Takes just what `Uniforms` takes. The declared names and their types are there for the editor. */
type SuggestedUniforms<Declared> = Uniforms &
  Unnamed<{
    readonly [Name in UniformName<Declared>]?:
      ValueOf<Declared, TypeAt<Declared, Name>> | {} | undefined;
  }>;

/** Takes any name. `Names` are there for the editor. */
type SuggestedInputs<Names extends string, Input> = Readonly<Record<string, Input>> &
  Unnamed<{
    readonly [Name in Names]?: Input | {} | undefined;
  }>;

/** An option that is `Known` in a strict project, and otherwise `Suggested`. */
type Option<Seen, Known, Suggested> = IfStrict<
  Inferring<Seen, Known | undefined, CopyOf<Seen>>,
  Suggested | undefined
>;

export type UniformsOption<Declared, Seen> = Option<
  Seen,
  KnownUniforms<Declared, Seen>,
  SuggestedUniforms<Declared>
>;

export type UniformRows<Declared, Seen> = readonly (
  | LooseIfUndecided<Declared, Uniforms>
  | (string extends Declared
      ? Uniforms
      : IfStrict<
          Inferring<Seen, KnownUniforms<Declared, Seen>, CopyOf<Seen>>,
          SuggestedUniforms<Declared>
        >)
)[];

export type AttributesOption<Declared, Seen> = Option<
  Seen,
  KnownInputs<AttributeName<Declared>, AttributeInput, Seen, 'attribute'>,
  SuggestedInputs<AttributeName<Declared>, AttributeInput>
>;

/** A texture transform reads each input of its vertex stage through a sampler of the same name. */
export type WithSamplers<Declared> = [
  (Declared | `uniform sampler2D ${AttributeName<Declared>}`) & string,
] extends [infer Text extends string]
  ? Text
  : string;

/** A texture transform's inputs feed attributes or samplers. */
export type TexelInputsOption<Declared, Seen> = Option<
  Seen,
  KnownInputs<
    UniformName<Declared> | Existing<Declared, SureKeys<Seen>>,
    AnyTexture | AttributeInput,
    Seen,
    'input'
  >,
  SuggestedInputs<UniformName<Declared>, AnyTexture | AttributeInput>
>;

/**
 * Within a function that is generic in a shader's text, or that has a builder's type, the compiler cannot
 * decide anything of `Declared`. It then goes by both sides of this property, and so takes `Loose`.
 */
type LooseIfUndecided<Declared, Loose> = (string extends Declared
  ? { type: Loose }
  : { type: never })['type'];

/** `Options`, with the `Known` types for some of them if the reader was sure. Their comments stay. */
export type Taking<Declared, Options, Known> = Unnamed<{
  [Key in keyof Options]: Key extends keyof Known
    ? | LooseIfUndecided<Declared, Options[Key]>
      | (string extends Declared ? Options[Key] : Known[Key])
    : Options[Key];
}>;

/** The render state that a function takes. A call may give lists. */
export type ParametersIn<Use extends string> = Widened<Use, RenderParameters, DrawParameters>;
