/** Reads one statement or directive from outside all functions. It is unsure of any form that it does not know. */
import type { Containing, IsWord, OneLine, Pieces, Trim, TrimStart, Unsure } from './text.js';

export type Stage = 'vertex' | 'fragment';

/** The qualifiers that say nothing of a value's name or type. */
export type Qualifier = 'lowp' | 'mediump' | 'highp' | 'flat' | 'smooth' | 'centroid';

/** The first words of statements that declare nothing which a user gives. */
export type Ignored = 'precision' | 'invariant' | 'const' | 'out' | 'varying';

type WithoutLayout<Line> = Line extends `${infer Before}layout${infer Gap}(${string})${infer After}`
  ? Trim<Gap> extends ''
    ? Trim<`${Before} ${After}`>
    : Line
  : Line;

type Unqualified<Line> = Line extends `${Qualifier} ${infer Rest}`
  ? Unqualified<TrimStart<Rest>>
  : Line;

/** One line that starts at the first word that matters. */
type Plain<Text> = Unqualified<WithoutLayout<OneLine<Text>>>;

/** `[4]` for a decimal number, and `[]` for a macro, a constant or a sum. */
type Brackets<Length> =
  Trim<Length> extends `${infer Count extends number}`
    ? number extends Count
      ? '[]'
      : `[${Count}]`
    : '[]';

type Variable<Type extends string, Name, Suffix extends string = ''> =
  IsWord<Name> extends true ? `${Type}${Suffix} ${Name & string}` : Unsure;

/** One name of a list, such as ` weights[4]`. */
type Declarator<
  Type extends string,
  Text,
> = Text extends `${infer Name}[${infer Length}]${infer End}`
  ? Trim<End> extends ''
    ? Variable<Type, Trim<Name>, Brackets<Length>>
    : Unsure
  : Variable<Type, Trim<Text>>;

type Declarators<Type extends string, Names> = Declarator<Type, Pieces<Names, ','>>;

type OfPlainType<Line> = Line extends `${infer Type} ${infer Names}`
  ? IsWord<Type> extends true
    ? Declarators<Type, Names>
    : Unsure
  : Unsure;

/** `vec3 a, b[2]` gives `vec3 a` and `vec3[2] b`. The brackets may also follow the type. */
type Variables<Line> = Line extends `${infer Type}[${infer Length}]${infer Names}`
  ? IsWord<Trim<Type>> extends true
    ? Declarators<`${Trim<Type> & string}${Brackets<Length>}`, Names>
    : OfPlainType<Line>
  : OfPlainType<Line>;

/** Puts each variable between two texts. */
type Framed<Before extends string, Found, After extends string = ''> = string extends Found
  ? Unsure
  : `${Before}${Found & string}${After}`;

/** `float f(` and `vec2[3] f(`, with nothing after the parameters. */
type IsFunctionLine<Line> = Line extends `${infer Head}(${string})${infer End}`
  ? End extends ''
    ? string extends Variables<Head>
      ? false
      : true
    : false
  : false;

/** Whether a function's body or the end of its prototype comes next. */
export type IsFunction<Text> = IsFunctionLine<Unqualified<OneLine<Text>>>;

/** A plain global matters only if its type turns out to be a macro, which might hide `uniform`. */
type Global<Line> = Framed<
  'global ',
  Variables<Line extends `${infer Left}=${string}` ? Left : Line>
>;

type ReadLine<Line, In extends Stage> = Line extends '' | `${Ignored} ${string}`
  ? never
  : Line extends `uniform ${infer Rest}`
    ? Framed<'uniform ', Variables<Plain<Rest>>>
    : Line extends `${'in' | 'attribute'} ${infer Rest}`
      ? In extends 'vertex'
        ? Framed<'in ', Variables<Plain<Rest>>>
        : never
      : IsFunctionLine<Line> extends true
        ? never
        : Global<Line>;

/** The declarations of the text before a semicolon. */
export type ReadStatement<Text, In extends Stage> = ReadLine<Plain<Text>, In>;

/** A block's member may repeat the word `uniform`. */
type Member<Text> = Text extends unknown
  ? Plain<Text> extends ''
    ? never
    : Variables<Plain<Text> extends `uniform ${infer Rest}` ? Plain<Rest> : Plain<Text>>
  : never;

type Members<Body> = Member<Pieces<Body, ';'>>;

type Struct<Storage extends string, Name extends string, Body, Names, In extends Stage> =
  | Framed<`struct ${Name} { `, Members<Body>, ' }'>
  | (Trim<Names> extends '' ? never : ReadStatement<`${Storage}${Name} ${Names & string}`, In>);

/** A block goes by its name and its instance's. With no instance, its members are uniforms too. */
type Block<Name extends string, Body, Instance> =
  | Framed<`block ${Name} { `, Members<Body>, ' }'>
  | `uniform ${Name} ${Name}`
  | Framed<'uniform ', Instance extends '' ? Members<Body> : Variable<Name, Instance>>;

type ReadBraces<
  Line,
  Body,
  Names,
  In extends Stage,
> = Line extends `${infer Storage extends '' | 'uniform '}struct ${infer Name}`
  ? IsWord<Name> extends true
    ? Struct<Storage, Name, Body, Names, In>
    : Unsure
  : Line extends `uniform ${infer Name}`
    ? IsWord<Trim<Name>> extends true
      ? Name extends 'struct'
        ? Unsure
        : Block<Trim<Name> & string, Body, Trim<Names>>
      : Unsure
    : Unsure;

/** The declarations of `Head { Body } Names;`, which is a struct or a block. */
export type ReadCompound<Head, Body, Names, In extends Stage> = ReadBraces<
  Plain<Head>,
  Body,
  Names,
  In
>;

/** A macro's text that could declare something wherever the macro stands. */
export type Declaring = Containing<'uniform' | 'attribute' | ' in '>;

type Before<Text, Mark extends string> = Text extends `${infer Start}${Mark}${string}`
  ? Start
  : Text;

/** Notes a macro, for the check that no declaration depends on one. `Text` starts with its name. */
export type Macro<Text> = `${Text & string} ` extends Declaring
  ? Unsure
  : `#define ${Before<Before<Text, ' '>, '('> & string}`;

type Harmless =
  'if' | 'el' | 'endif' | 'undef' | 'version' | 'extension' | 'pragma' | 'line' | 'error';

/** The declarations of the text after a `#`. */
export type ReadDirective<Text> =
  OneLine<Text> extends `define ${infer Rest}`
    ? Macro<TrimStart<Rest>>
    : OneLine<Text> extends '' | `${Harmless}${string}`
      ? never
      : Unsure;

/**
 * What stands in a directive's place. A semicolon cuts a statement that runs through an `#if` into
 * halves that the reader is unsure of. A hook becomes a word that it is unsure of outside functions.
 */
export type InPlaceOf<Text> = Text extends `${string}pragma${string}hook${string}` ? ';hook;' : ';';
