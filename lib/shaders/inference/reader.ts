/**
 * Reads one source in three passes: it drops comments, takes out directives, and then reads what
 * stands outside functions. Each step gives the next state, so that long text needs no deep recursion.
 */
import type {
  InPlaceOf,
  IsFunction,
  ReadCompound,
  ReadDirective,
  ReadStatement,
  Stage,
} from './statements.js';
import type { Containing, IsLiteral, MaxTurns, Space, TrimStart, Turns, Unsure } from './text.js';

type Pass = 'comments' | 'directives' | 'statements' | 'body' | 'done';

/** `Rest` is still to read. `Kept` is the text for the next pass, or in a body its open braces. */
interface State<Now extends Pass, Rest extends string, Kept extends string, Found> {
  now: Now;
  rest: Rest;
  kept: Kept;
  found: Found;
}

type AnyState = State<Pass, string, string, unknown>;

type Done<Found> = State<'done', '', '', Found>;

/** The front end takes these for white space or joins lines at them. The reader does neither. */
type Unusual = Containing<'\r' | '\\\n'>;
type RareSpace =
  | ('\f' | '\v' | '\u00a0' | '\u1680' | '\u2028' | '\u2029' | '\u202f' | '\u205f' | '\u3000')
  | ('\u2000' | '\u2001' | '\u2002' | '\u2003' | '\u2004' | '\u2005' | '\u2006' | '\u2007')
  | ('\u2008' | '\u2009' | '\u200a' | '\ufeff');

type DropBlockComment<
  Rest extends string,
  Kept extends string,
> = Rest extends `${infer Code}/*${string}*/${infer After}`
  ? State<'comments', After, `${Kept}${Code} `, never>
  : Done<Unsure>;

/** Many lines of comment leave one line break. */
type WithLine<Kept extends string, Code extends string> =
  TrimStart<Code> extends ''
    ? Kept extends `${string}\n`
      ? Kept
      : `${Kept}\n`
    : `${Kept}${Code}\n`;

type StartDirectives<Code extends string> =
  Code extends Containing<RareSpace> ? Done<Unsure> : State<'directives', Code, '', never>;

type DropComment<
  Rest extends string,
  Kept extends string,
> = Rest extends `${infer Code}//${string}\n${infer After}`
  ? Code extends Containing<'/*'>
    ? DropBlockComment<Rest, Kept>
    : State<'comments', After, WithLine<Kept, Code>, never>
  : Rest extends Containing<'/*'>
    ? DropBlockComment<Rest, Kept>
    : StartDirectives<`${Kept}${Rest}`>;

type TakeDirective<
  Rest extends string,
  Kept extends string,
  Found,
> = Rest extends `${infer Code}#${infer Text}\n${infer After}`
  ? State<'directives', After, `${Kept}${Code}${InPlaceOf<Text>}`, Found | ReadDirective<Text>>
  : State<'statements', `${Kept}${Rest};`, '', Found>;

/** What starts with a brace is a function's body, a struct or a block. */
type OpenBraces<
  Rest extends string,
  Found,
  In extends Stage,
> = Rest extends `${infer Head}{${infer Inside}`
  ? IsFunction<Head> extends true
    ? State<'body', Inside, '', Found>
    : Inside extends `${infer Body}}${infer Names};${infer After}`
      ? State<'statements', After, '', Found | ReadCompound<Head, Body, Names, In>>
      : Done<Unsure>
  : never;

type TakeStatement<
  Rest extends string,
  Found,
  In extends Stage,
> = Rest extends `${infer Text};${infer After}`
  ? Text extends Containing<'{'>
    ? OpenBraces<Rest, Found, In>
    : State<'statements', After, '', Found | ReadStatement<Text, In>>
  : Done<Found>;

type OpenInner<
  Rest extends string,
  Open extends string,
  Found,
> = Rest extends `${infer Code}{${infer After}`
  ? Code extends Misplaced
    ? Done<Unsure>
    : State<'body', After, `{${Open}`, Found>
  : never;

/** In a body, it shows that the two sides of an `#if` have put the count of braces wrong. */
type Misplaced =
  Containing<`${'uniform' | 'attribute' | `${Space | ';' | '}' | ')'}in`}${' ' | '\n'}`>;

/** Goes past the next brace of a function's body. */
type SkipBrace<
  Rest extends string,
  Open extends string,
  Found,
> = Rest extends `${infer Code}}${infer After}`
  ? Code extends Containing<'{'>
    ? OpenInner<Rest, Open, Found>
    : Code extends Misplaced
      ? Done<Unsure>
      : Open extends `{${infer Outer}`
        ? State<'body', After, Outer, Found>
        : State<'statements', After, '', Found>
  : Done<Unsure>;

/** The compiler works out only the member that is asked for. */
interface Steps<Current extends AnyState, In extends Stage> {
  comments: DropComment<Current['rest'], Current['kept']>;
  directives: TakeDirective<Current['rest'], Current['kept'], Current['found']>;
  statements: TakeStatement<Current['rest'], Current['found'], In>;
  body: SkipBrace<Current['rest'], Current['kept'], Current['found']>;
  done: Current;
}

type Step<Current, In extends Stage> = Current extends AnyState
  ? Steps<Current, In>[Current['now']]
  : never;

type TwoSteps<Current, In extends Stage> = Step<Step<Current, In>, In>;
type SixSteps<Current, In extends Stage> = TwoSteps<TwoSteps<TwoSteps<Current, In>, In>, In>;

/** It takes some 5,300 steps at most: one for each comment, directive, brace and outer statement. */
type Run<Current, In extends Stage, Taken extends Turns = ''> = Current extends {
  now: 'done';
  found: infer Found;
}
  ? Found
  : Taken extends MaxTurns
    ? Unsure
    : Run<SixSteps<Current, In>, In, `${Taken}.`>;

/** The declarations, macros and plain globals of a source. Of a union of sources, those of all. */
export type ReadSource<Text, In extends Stage> = Text extends string
  ? IsLiteral<Text> extends false
    ? Unsure
    : Text extends Unusual
      ? Unsure
      : Run<State<'comments', `${Text}\n`, '', never>, In>
  : Text extends undefined
    ? never
    : Unsure;
