/** Changes to a user's WGSL that can be traced back, so that an error points at what they wrote. */
import type { Attribute } from './declarations.js';
import type { Cursor } from './tokens.js';

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export class Edits {
  readonly #edits: Edit[] = [];

  constructor(readonly cursor: Cursor) {}

  /** Puts `text` in place of the tokens from `from` up to `to`, or before `from` if they are equal. */
  replace({ from, to }: Attribute, text = ''): void {
    const { tokens } = this.cursor;
    const start = tokens[from].offset;
    const end = to > from ? tokens[to - 1].offset + tokens[to - 1].text.length : start;
    this.#edits.push({ start, end, text });
  }

  apply(): string {
    const { text } = this.cursor;
    this.#edits.sort((a, b) => a.start - b.start || a.end - b.end);
    let code = '';
    let done = 0;
    for (const edit of this.#edits) {
      code += text.slice(done, edit.start) + edit.text;
      done = edit.end;
    }
    // WGSL does not allow a byte-order mark.
    return (code + text.slice(done)).replace(/^\ufeff/, ' ');
  }

  /** Where an offset in the changed text came from. */
  origin(offset: number): number {
    let grown = 0;
    for (const { start, end, text } of this.#edits) {
      if (offset < start + grown) break;
      if (offset < start + grown + text.length) return start;
      grown += text.length - (end - start);
    }
    return offset - grown;
  }
}
