/** Text to tokens. Replacements and line continuations move text, but tokens keep their place. */
import { failSyntax, lastAtMost } from '../diagnostics.js';
import type { Position, Source } from '../tree.js';
import { checkLimit } from './limits.js';

/** The macros that a token came out of, innermost first. */
export interface Expansion {
  readonly name: string;
  readonly depth: number;
  readonly outer: Expansion | undefined;
}

export interface Token extends Position {
  /** A `spent` name is one that named a macro within that macro, and never expands. */
  readonly kind: 'name' | 'spent' | 'number' | 'symbol' | 'end';
  readonly text: string;
  /** What stands before it. */
  readonly gap: 'none' | 'space' | 'line';
  readonly expansion: Expansion | undefined;
}

/** Literal replacements, and which of them have been used. */
export interface Replacer {
  readonly pattern: RegExp;
  readonly texts: ReadonlyMap<string, string>;
  readonly unused: Set<string>;
  /** The characters in all keys. */
  readonly length: number;
}

interface Edited {
  readonly text: string;
  /** Where an offset in `text` lies in the source. */
  readonly origin: (offset: number) => number;
}

const COMMENT = String.raw`//[^\r\n]*|/\*[^]*?(?:\*/|$)`;
const RETURN = /\r\n?/g;
const CONTINUATION = /\\(?:\r\n?|\n)/g;
const NUMBER = String.raw`0[xX]\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\w*`;
const SYMBOL = String.raw`<<=?|>>=?|\+\+|--|&&|\|\||\^\^|##|[-+*/%<>=!&|^]=|\S`;
const TOKEN = /* @__PURE__ */ new RegExp(
  String.raw`([a-zA-Z_]\w*)|(${NUMBER})|([\r\n]\s*)|([^\S\r\n]+|${COMMENT})|${SYMBOL}`,
  'g',
);

/** Prepares replacements. All are made in one pass, and the longest match at a place wins. */
export function createReplacer(replace: Readonly<Record<string, string>>): Replacer | undefined {
  const entries = Object.entries(replace);
  if (entries.length === 0) return undefined;
  const texts = new Map(entries.map(([from, to]) => [from.replace(RETURN, '\n'), to]));
  const { length } = [...texts.keys()].join('');
  checkLimit('replace', length);
  const patterns = [...texts.keys()]
    .sort((a, b) => b.length - a.length)
    .map((from) => from.replace(/[$(-+.?[-^{-}]/g, '\\$&'));
  // Matching whole comments too keeps a word in a comment from turning into lines of code.
  const pattern = new RegExp(`${patterns.join('|')}|${COMMENT}`, 'g');
  return { pattern, texts, unused: new Set(texts.keys()), length };
}

/** Replaces matches. All of a replacement's text has the place of what it replaced. */
function edit(
  source: Source,
  before: Edited,
  pattern: RegExp,
  replacement: (match: string) => string | undefined,
): Edited {
  // Stretches of the new text: kept ones at even indices, replacements at odd ones.
  const starts = [0];
  const origins = [0];
  let growth = 0;
  const text = before.text.replace(pattern, (match: string, offset: number) => {
    const inserted = replacement(match);
    if (inserted === undefined) return match;
    starts.push(offset + growth, offset + growth + inserted.length);
    origins.push(offset, offset + match.length);
    growth += inserted.length - match.length;
    checkLimit('source', offset + match.length + growth, { source, offset: before.origin(offset) });
    return inserted;
  });
  if (starts.length === 1) return before;
  const origin = (offset: number): number => {
    const index = lastAtMost(starts, offset);
    return before.origin(origins[index] + (index % 2 ? 0 : offset - starts[index]));
  };
  return { text, origin };
}

function prepare(source: Source, replacer: Replacer | undefined): Edited {
  let edited: Edited = { text: source.text, origin: (offset) => offset };
  if (replacer) {
    checkLimit('comparisons', source.text.length * replacer.length, { source, offset: 0 });
    edited = edit(source, edited, RETURN, () => '\n');
    edited = edit(source, edited, replacer.pattern, (from) => {
      replacer.unused.delete(from);
      return replacer.texts.get(from);
    });
  }
  return edit(source, edited, CONTINUATION, () => '');
}

/** The tokens of a source, without comments. `budget` counts the characters of a whole stage. */
export function tokenize(source: Source, replacer?: Replacer, budget = { characters: 0 }): Token[] {
  const start = { source, offset: 0 };
  checkLimit('source', source.text.length, start);
  const { text, origin } = prepare(source, replacer);
  checkLimit('source', (budget.characters += text.length), start);
  const tokens: Token[] = [];
  let gap: Token['gap'] = 'line';
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const found = match[0];
    if (match[3]) {
      gap = 'line';
    } else if (match[4]) {
      if (gap === 'none') gap = 'space';
      if (found.startsWith('/*') && (found.length < 4 || !found.endsWith('*/'))) {
        failSyntax('this comment never ends; add */', { source, offset: origin(match.index) });
      }
    } else {
      const kind = match[1] ? 'name' : match[2] ? 'number' : 'symbol';
      const offset = origin(match.index);
      const token: Token = { kind, text: found, source, offset, gap, expansion: undefined };
      if (found.length > 32) checkLimit('token', found.length, token);
      tokens.push(token);
      gap = 'none';
    }
  }
  return tokens;
}

/** A token like `like`, at another place. */
export function moved(
  like: Pick<Token, 'kind' | 'text'>,
  { source, offset }: Position,
  expansion?: Expansion,
): Token {
  return { kind: like.kind, text: like.text, source, offset, gap: 'space', expansion };
}

export function isName(token: Token | undefined): boolean {
  return token?.kind === 'name' || token?.kind === 'spent';
}

/** The value of an integer literal, as an unsigned 32-bit number, or `undefined` for other text. */
export function integerValue(token: Token): number | undefined {
  const digits = /^(0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)[uU]?$/.exec(token.text)?.[1];
  if (digits === undefined) return undefined;
  const value = /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  if (value > 0xffffffff) {
    failSyntax(`${token.text} does not fit in 32 bits; for a float, add .0`, token);
  }
  return value;
}
