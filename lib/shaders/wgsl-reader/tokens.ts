/** WGSL's tokens, and a cursor that reads types and constant expressions from them. */
import type { DrawlistError, ErrorCode } from '../../errors.js';
import { show } from '../../wording.js';
import { shaderError } from '../diagnostics.js';

export interface Token {
  readonly text: string;
  readonly offset: number;
}

/** A name with its template or call arguments, a number, or an operator with its operands. */
export interface Term extends Token {
  readonly args: readonly Term[];
}

export const MAX_DEPTH = 128;
const MAX_LENGTH = 4_000_000;

/** From the loosest to the tightest. */
const OPERATORS = [
  ['|', '^', '&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];

export const isName = (text: string): boolean => /^[\p{XID_Start}_]/u.test(text);

export class Cursor {
  readonly tokens: Token[] = [];
  index = 0;

  constructor(readonly text: string) {
    if (text.length > MAX_LENGTH) {
      throw this.error('limit', `the source exceeds ${MAX_LENGTH} characters; split it`);
    }
    const pattern = /\/\/.*|\/\*|\d[\w.]*|\p{XID_Continue}+|->|<<|[^\s\x85\u200e\u200f]/gu;
    for (let match; (match = pattern.exec(text));) {
      const token = { text: match[0], offset: match.index };
      if (token.text === '/*') pattern.lastIndex = this.#commentEnd(token);
      else if (!token.text.startsWith('//')) this.tokens.push(token);
    }
  }

  /** Block comments nest. */
  #commentEnd(start: Token): number {
    const marks = /\/\*|\*\//g;
    marks.lastIndex = start.offset;
    for (let depth = 0, match; (match = marks.exec(this.text));) {
      depth += match[0] === '/*' ? 1 : -1;
      if (depth === 0) return marks.lastIndex;
    }
    throw this.error('shader-syntax', 'this comment never ends; add */', start);
  }

  error(code: ErrorCode, reason: string, at?: Token): DrawlistError {
    const source = { stage: 'wgsl', text: this.text } as const;
    const feature = code === 'unsupported' ? at?.text : undefined;
    return shaderError(code, reason, { source, offset: at?.offset ?? 0 }, feature);
  }

  /** Past the end, a token with no text. */
  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? { text: '', offset: this.text.length };
  }

  expected(what: string): DrawlistError {
    const token = this.peek();
    const got = token.text ? show(token.text) : 'the end';
    return this.error('shader-syntax', `expected ${what}, got ${got}`, token);
  }

  take(text: string): boolean {
    const found = this.peek().text === text;
    if (found) this.index++;
    return found;
  }

  expect(text: string): void {
    if (!this.take(text)) throw this.expected(show(text));
  }

  name(): Token {
    if (!isName(this.peek().text)) throw this.expected('a name');
    return this.tokens[this.index++];
  }

  /** Items between commas, up to and with `close`. */
  list<Item>(close: string, item: () => Item): Item[] {
    const items = [];
    while (!this.take(close)) {
      items.push(item());
      if (!this.take(',') && this.peek().text !== close) throw this.expected(`"," or "${close}"`);
    }
    return items;
  }

  /** Moves past the `close` that matches an `open` just taken. */
  skip(close: string, open?: string): void {
    for (let depth = 1; depth > 0; this.index++) {
      const { text } = this.peek();
      if (!text) throw this.expected(show(close));
      if (text === open) depth++;
      if (text === close) depth--;
    }
  }

  checkDepth(depth: number, at: Token): void {
    if (depth <= MAX_DEPTH) return;
    throw this.error('limit', `this nests over ${MAX_DEPTH} deep; does it refer to itself?`, at);
  }

  operand(depth = 0): Term {
    const token = this.peek();
    this.checkDepth(depth, token);
    if (this.take('(')) {
      const inner = this.term(depth + 1);
      this.expect(')');
      return inner;
    }
    if (this.take('-')) {
      return { ...token, args: [{ ...token, text: '0', args: [] }, this.operand(depth + 1)] };
    }
    if (/^\d/.test(token.text)) this.index++;
    else this.name();
    const template = this.take('<') ? this.list('>', () => this.term(depth + 1, true)) : [];
    const args = this.take('(') ? this.list(')', () => this.term(depth + 1)) : template;
    return { ...token, args };
  }

  /** In a template list, `>>` closes two lists and shifts nothing. */
  term(depth = 0, inTemplate = false, level = 0): Term {
    if (level === OPERATORS.length) return this.operand(depth);
    let left = this.term(depth, inTemplate, level + 1);
    for (;;) {
      const { text: first, offset } = this.peek();
      const isShift = !inTemplate && first + this.peek(1).text === '>>';
      const text = isShift ? '>>' : first;
      if (!OPERATORS[level].includes(text)) return left;
      this.index += isShift ? 2 : 1;
      left = { text, offset, args: [left, this.term(depth, inTemplate, level + 1)] };
    }
  }
}
