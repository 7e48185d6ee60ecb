/** Parses git's configuration syntax. It keeps positions, so that a file can be edited in place. */
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';

/** One `name = value`. */
export interface Entry {
  /** `section.name` or `section.subsection.name`, in lower case but for a quoted subsection. */
  readonly key: string;
  /** `null` for a name without `=`, which means true. */
  readonly value: string | null;
  readonly line: number;
  /** The offsets of the name's start and the value's end. A comment after it lies outside. */
  readonly start: number;
  readonly end: number;
  /** The offset of the next line, or `undefined` when no line end closes the entry. */
  readonly nextLine: number | undefined;
}

const ESCAPES = new Map(Object.entries({ n: '\n', t: '\t', b: '\b', '\\': '\\', '"': '"' }));

class Cursor {
  offset = 0;
  line = 1;

  constructor(
    readonly text: string,
    private readonly file: string,
  ) {}

  /** Moves past a sticky pattern, which must not match a line end. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (match) this.offset = pattern.lastIndex;
    return match;
  }

  takeLineEnd(): boolean {
    const found = this.take(/\r?\n/y) !== null;
    if (found) this.line++;
    return found;
  }

  get done(): boolean {
    return this.offset >= this.text.length;
  }

  get atLineEnd(): boolean {
    return this.take(/(?=\r?\n|$)/y) !== null;
  }

  fail(reason: string): never {
    const found = show(this.text.split('\n')[this.line - 1].trim());
    throw new DrawlistError('config', `${reason}, in ${found}`, {
      place: `${this.file}:${this.line}`,
    });
  }
}

const BLANKS = /[ \t\r]+/y;
const COMMENT = /[#;][^\n]*/y;
const SECTION = /\[([a-z0-9.-]*)(?:[ \t\r]+"((?:[^"\\\n]|\\[^\n])*)")?\]/iy;

function readSection(cursor: Cursor): string {
  const [, name, subsection] = cursor.take(SECTION) ?? [];
  if (subsection !== undefined)
    return `${name.toLowerCase()}.${subsection.replace(/\\(.)/gs, '$1')}`;
  if (!name) cursor.fail('a section header must look like [name] or [name "subsection"]');
  return name.toLowerCase();
}

function readEscape(cursor: Cursor): string {
  if (cursor.takeLineEnd() || cursor.done) return '';
  const letter = cursor.take(/./sy)?.[0] ?? '';
  return ESCAPES.get(letter) ?? cursor.fail('a backslash must be doubled; in a path, / works too');
}

function readValue(cursor: Cursor): Pick<Entry, 'value' | 'end'> {
  let value = '';
  let end = cursor.offset;
  let quoted = false;
  // Blanks outside quotes count only between other characters.
  let blanks = '';
  while (!cursor.atLineEnd && (quoted || !cursor.take(COMMENT))) {
    const gap = quoted ? null : cursor.take(BLANKS);
    if (gap) {
      blanks = value === '' ? '' : gap[0];
      continue;
    }
    const piece = cursor.take(/[^\s"\\#;]+|./sy)?.[0];
    value += blanks;
    blanks = '';
    if (piece === '"') quoted = !quoted;
    else value += piece === '\\' ? readEscape(cursor) : piece;
    end = cursor.offset;
  }
  if (quoted) cursor.fail('a quote is not closed; add the second "');
  return { value, end };
}

function readEntry(cursor: Cursor, section: string | undefined): Entry {
  const { offset: start, line } = cursor;
  const name = cursor.take(/[a-z][a-z0-9-]*/iy)?.[0].toLowerCase();
  if (name === undefined) cursor.fail('a line must be [section], name = value, or a # comment');
  const bare = { value: null, end: cursor.offset };
  cursor.take(/[ \t]*/y);
  const isBare = cursor.atLineEnd;
  if (!isBare && !cursor.take(/=/y)) {
    cursor.fail('a name holds letters, digits and -, and then comes = or the end of the line');
  }
  const { value, end } = isBare ? bare : readValue(cursor);
  const key = section === undefined ? name : `${section}.${name}`;
  return {
    key,
    value,
    line,
    start,
    end,
    nextLine: cursor.takeLineEnd() ? cursor.offset : undefined,
  };
}

/** Whether lines end in a lone CR. git would read such a file as one line, often one comment. */
export function hasMacLineEnds(text: string): boolean {
  return text.includes('\r') && !text.includes('\n');
}

/** The entries of a file in order. A fault is a `config` error at `file:line`. */
export function parseConfig(text: string, file: string): Entry[] {
  const cursor = new Cursor(hasMacLineEnds(text) ? text.replaceAll('\r', '\n') : text, file);
  const entries: Entry[] = [];
  let section: string | undefined;
  while (!cursor.done) {
    if (cursor.takeLineEnd() || cursor.take(BLANKS) || cursor.take(COMMENT)) continue;
    if (cursor.text[cursor.offset] === '[') section = readSection(cursor);
    else entries.push(readEntry(cursor, section));
  }
  return entries;
}

/** A value as a file must hold it to be read back unchanged. */
export function quoteValue(value: string): string {
  const letters = new Map([...ESCAPES].map(([letter, character]) => [character, `\\${letter}`]));
  const escaped = Array.from(value, (character) => letters.get(character) ?? character).join('');
  return /^ | $|[#;\r]/.test(value) ? `"${escaped}"` : escaped;
}
