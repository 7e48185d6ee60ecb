/**
 * Text, at the type level. The compiler gives an error after 1,000 turns of a loop, so each loop
 * here counts its turns and gives up before that.
 */

/** The reader's answer for text that it cannot be sure of. It absorbs any union of declarations. */
export type Unsure = string;

type Thrice<Text extends string> = `${Text}${Text}${Text}`;

/** A count, as a dot for each turn. Tuples would cost the compiler far more. */
export type Turns = string;

/** 891 turns. */
export type MaxTurns = Thrice<Thrice<Thrice<Thrice<'...........'>>>>;

/** False for `string`, and for a template with holes. */
export type IsLiteral<Text extends string> = {} extends Record<Text, 0> ? false : true;

export type Containing<Part extends string> = `${string}${Part}${string}`;

export type Space = ' ' | '\n' | '\t';

/** Past the limit it leaves the rest, which then passes for no word. */
export type TrimStart<Text, Taken extends Turns = ''> = Taken extends MaxTurns
  ? Text
  : Text extends `${'    ' | '\n\n\n\n'}${infer Rest}`
    ? TrimStart<Rest, `${Taken}.`>
    : Text extends `${Space}${infer Rest}`
      ? TrimStart<Rest, `${Taken}.`>
      : Text;

type TrimEnd<Text, Taken extends Turns = ''> = Taken extends MaxTurns
  ? Text
  : Text extends `${infer Rest}${Space}`
    ? TrimEnd<Rest, `${Taken}.`>
    : Text;

export type Trim<Text> = TrimEnd<TrimStart<Text>>;

/** Puts a space for each `Mark`. */
type Spaced<Text, Mark extends string, Taken extends Turns = ''> = Taken extends MaxTurns
  ? Text
  : Text extends `${infer Before}${Mark}${infer After}`
    ? Spaced<`${Before} ${After}`, Mark, `${Taken}.`>
    : Text;

/** Trimmed, and with only spaces between its words. */
export type OneLine<Text> = Spaced<Spaced<Trim<Text>, '\n'>, '\t'>;

/** The union of the pieces between the `Mark`s. */
export type Pieces<
  Text,
  Mark extends string,
  Found = never,
  Taken extends Turns = '',
> = Taken extends MaxTurns
  ? Unsure
  : Text extends `${infer Piece}${Mark}${infer Rest}`
    ? Pieces<Rest, Mark, Found | Piece, `${Taken}.`>
    : Found | Text;

type Punctuation = '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '=' | '#';

/** Whether the text is a single name or keyword. */
export type IsWord<Text> = string extends Text
  ? false
  : Text extends '' | Containing<Space | Punctuation>
    ? false
    : true;
