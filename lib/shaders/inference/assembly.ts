/** Puts together what the sources, modules and macros in a builder's options declare. */
import type { ReadSource } from './reader.js';
import type { Declaring, Ignored, Macro, Qualifier } from './statements.js';
import type { IfStrict } from './strictness.js';
import type { IsLiteral, Unsure } from './text.js';
import type { DeclaredIn, Declares, Reassigned } from './typed.js';

/**
 * Any text. As a constraint it makes the compiler keep the text of a string literal. `string` would
 * too, but would also make it spell out every variant of a template, which can exceed its limits.
 */
type KeepingText = Uppercase<string> | { readonly length: number } | undefined;

interface Texts {
  readonly source?: KeepingText;
  readonly vertex?: KeepingText;
  readonly fragment?: KeepingText;
  readonly defines?: Readonly<Record<string, KeepingText>>;
  readonly modules?: readonly [Texts?, ...Texts[]];
  readonly dependencies?: readonly [Texts?, ...Texts[]];
}

/** The constraint under which options keep their literal texts, and `modules` its length. It takes any options. */
export type TextOptions = Texts | {};

/** `any` would take both branches of every test, and never end. */
type NotAny<Value> = unknown extends Value ? unknown : Value;

/** `undefined` for an option that is not given. */
type Option<Given, Key> = Key extends keyof Given ? NotAny<Given[Key]> : undefined;

/** A number or a boolean can be neither a name nor a type. A text that is not known may declare anything. */
type Define<Name, Value> = Value extends string
  ? false extends IsLiteral<Name & string> | IsLiteral<Value>
    ? Unsure
    : ` ${Value} ` extends Declaring
      ? Unsure
      : Macro<Name>
  : Value extends number | boolean | undefined
    ? never
    : Unsure;

type ReadDefines<Defines> = Defines extends undefined
  ? never
  : Defines extends object
    ? { [Name in keyof Defines]-?: Define<Name, Defines[Name]> }[keyof Defines]
    : Unsure;

type Overridden = { source: unknown } | { vertex: unknown } | { fragment: unknown };

/** A spread copies the mark of a module, but may replace what the mark speaks of. */
type Marked<Module> = Module extends Overridden | { dependencies: unknown } | { defines: unknown }
  ? Unsure
  : Module extends Declares<infer Declared>
    ? Declared
    : keyof Reassigned extends keyof Module
      ? never
      : Unsure;

/** A module from `shaderModule` has been read already. A plain object has not. */
type ReadModule<Module> = IfStrict<
  [Extract<Module, Declares<string>>] extends [never] ? ReadParts<Module> : Marked<Module>,
  string extends DeclaredIn<Module> ? ReadParts<Module> : DeclaredIn<Module>
>;

/** An array of no fixed length may have been pushed to. */
type ReadModules<Modules> = Modules extends readonly unknown[]
  ? number extends Modules['length']
    ? Unsure
    : { [Index in keyof Modules]: ReadModule<NotAny<Modules[Index]>> }[number]
  : Modules extends undefined
    ? never
    : Unsure;

type ReadStages<Given> =
  | ReadSource<Option<Given, 'vertex'>, 'vertex'>
  | ReadSource<Option<Given, 'fragment'>, 'fragment'>
  | ReadDefines<Option<Given, 'defines'>>;

type ReadParts<Module> = Module extends object
  ? | ReadStages<Module>
    | ReadSource<Option<Module, 'source'>, 'vertex'>
    | ReadModules<Option<Module, 'dependencies'>>
  : Unsure;

// `DeclaredByModule` and `DeclaredByShader` spell out the same test, which always holds. It has these effects:
// - It tells the compiler that the result is text, which it would take seconds to prove of the reader.
// - The intersection makes a new union, which editors show by its members and not by an alias.
// - With `Given` on its right, the compiler tells two generic reads apart without entering the reader.
// With an alias for the test, a user's declarations would name that one, and unfold the reader within it.

/** What a module declares, with its macros and globals, which matter to the shaders that include it. */
export type DeclaredByModule<Given> = [ReadParts<Given> & string, Given] extends [
  infer Text extends string,
  Given,
]
  ? Text
  : Unsure;

type WordsOfVariable<Variable> = Variable extends `${infer Type} ${infer Name}`
  ? Name | (Type extends `${infer Element}[${string}` ? Element : Type)
  : never;

/** The names and types in a declaration. */
type WordsOf<Found> = Found extends `#define ${string}`
  ? never
  : Found extends `${string} ${infer Name} { ${infer Member} }`
    ? Name | WordsOfVariable<Member>
    : Found extends `${string} ${infer Variable}`
      ? WordsOfVariable<Variable>
      : never;

type Keyword = Qualifier | Ignored | 'uniform' | 'attribute' | 'in' | 'struct' | 'layout';

/** The reader expands no macros, so it is sure only if none of the words that it read is one. */
type UnlessMacros<Found> = [Found & `#define ${WordsOf<Found> | Keyword}`] extends [never]
  ? Exclude<Found, `${'#define' | 'global'} ${string}`>
  : Unsure;

type ReadShader<Given> = Given extends unknown
  ? [Option<Given, 'replace' | 'wgsl'>] extends [undefined]
    ? [Option<Given, 'vertex' | 'fragment'>] extends [undefined]
      ? Unsure
      : ReadStages<Given> | ReadModules<Option<Given, 'modules'>>
    : Unsure
  : never;

type ReadOrStated<Given, Stated> = UnlessMacros<
  [Stated] extends [never] ? ReadShader<Given> : ReadSource<Stated, 'vertex'>
>;

/** What the options of a shader or a transform declare, or else what the user has `Stated`. */
export type DeclaredByShader<Given, Stated = never> = [
  ReadOrStated<Given, Stated> & string,
  Given,
  Stated,
] extends [infer Text extends string, Given, Stated]
  ? Text
  : Unsure;
