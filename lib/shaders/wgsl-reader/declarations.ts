/** The module-scope declarations of a WGSL source. Function bodies are left to the device. */
import { show } from '../../wording.js';
import { Cursor, type Term, type Token } from './tokens.js';

/** `@name(...)`. It spans the tokens from `from` up to `to`. */
export interface Attribute {
  readonly from: number;
  readonly to: number;
}

/** A variable, a member, a parameter, or a function's result, which takes the function's name. */
export interface Typed extends Token {
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly type?: Term;
}

export interface Declaration extends Typed {
  readonly keyword: string;
  /** Its first token, attributes included. */
  readonly start: number;
  /** A variable's address space and access mode. */
  readonly space: readonly string[];
  /** A struct's members, or a function's parameters. */
  readonly members: readonly Typed[];
  readonly result?: Typed;
  /** The tokens of a function's body, or of an initialiser. */
  readonly from: number;
  readonly to: number;
}

export interface WgslModule {
  readonly cursor: Cursor;
  readonly declarations: ReadonlyMap<string, Declaration>;
}

const DIRECTIVES = ['enable', 'requires', 'diagnostic', 'const_assert', ';'];
const KEYWORDS = ['fn', 'struct', 'var', 'const', 'override', 'alias'];

function readAttributes(cursor: Cursor): Map<string, Attribute> {
  const attributes = new Map<string, Attribute>();
  for (let from = cursor.index; cursor.take('@'); from = cursor.index) {
    const { text } = cursor.name();
    if (cursor.take('(')) cursor.skip(')', '(');
    attributes.set(text, { from, to: cursor.index });
  }
  return attributes;
}

function readMember(cursor: Cursor): Typed {
  const attributes = readAttributes(cursor);
  const name = cursor.name();
  cursor.expect(':');
  return { ...name, attributes, type: cursor.operand() };
}

function readDeclaration(cursor: Cursor): Declaration {
  const start = cursor.index;
  const attributes = readAttributes(cursor);
  const keyword = KEYWORDS.find((word) => cursor.take(word));
  if (!keyword) throw cursor.expected('a declaration');
  const space = cursor.take('<') ? cursor.list('>', () => cursor.name().text) : [];
  const name = cursor.name();
  let members: Typed[] = [];
  let type, result;
  if (keyword === 'struct' || keyword === 'fn') {
    const [open, close] = keyword === 'fn' ? '()' : '{}';
    cursor.expect(open);
    members = cursor.list(close, () => readMember(cursor));
  } else {
    if (cursor.take(keyword === 'alias' ? '=' : ':')) type = cursor.operand();
    if (cursor.peek().text !== ';') cursor.expect('=');
  }
  if (keyword === 'fn') {
    if (cursor.take('->')) {
      result = { ...name, attributes: readAttributes(cursor), type: cursor.operand() };
    }
    readAttributes(cursor);
    cursor.expect('{');
  }
  const from = cursor.index;
  if (keyword === 'fn') cursor.skip('}', '{');
  else if (keyword !== 'struct') cursor.skip(';');
  const to = cursor.index;
  return { ...name, keyword, start, attributes, space, type, members, result, from, to };
}

export function readModule(text: string): WgslModule {
  const cursor = new Cursor(text);
  const declarations = new Map<string, Declaration>();
  while (cursor.peek().text) {
    if (DIRECTIVES.includes(cursor.peek().text)) {
      cursor.skip(';');
      continue;
    }
    const declaration = readDeclaration(cursor);
    if (declarations.has(declaration.text)) {
      const reason = `${show(declaration.text)} is declared twice; rename one`;
      throw cursor.error('shader-type', reason, declaration);
    }
    declarations.set(declaration.text, declaration);
  }
  return { cursor, declarations };
}

/** The arguments of an attribute, or none if it is absent. */
export function argumentsOf({ cursor }: WgslModule, { attributes }: Typed, name: string): Term[] {
  const attribute = attributes.get(name);
  if (!attribute) return [];
  cursor.index = attribute.from + 2;
  cursor.expect('(');
  return cursor.list(')', () => cursor.term());
}
