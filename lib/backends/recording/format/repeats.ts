/**
 * In the text of a hash trace, a long uniform that has not changed within its pass is the word
 * "same". So a camera stands once in a pass, and moving it changes one line. Records are always whole.
 */
import { DrawlistError } from '../../../errors.js';
import { isPlainObject } from '../../../schema.js';
import { show } from '../../../wording.js';
import { checkLimit } from './limits.js';
import type { TraceRecord } from './records.js';

const SAME = 'same';
/** A value with a shorter text is easier to read than to look up. */
const MIN_LENGTH = 24;

/** Gives a function that shortens each record of a trace in turn. */
export function repeatWriter(): (record: TraceRecord) => TraceRecord {
  const latest = new Map<string, string>();
  return (record) => {
    if (record.kind === 'pass') latest.clear();
    if (record.kind !== 'draw' || !record.uniforms) return record;
    const uniforms = Object.entries(record.uniforms).map(([name, value]) => {
      const text = JSON.stringify(value);
      const isRepeat = text.length >= MIN_LENGTH && latest.get(name) === text;
      latest.set(name, text);
      return [name, isRepeat ? SAME : value];
    });
    return { ...record, uniforms: Object.fromEntries(uniforms) };
  };
}

/** Fills the repeated values into the JSON of each line in turn, before it is checked. */
export class RepeatReader {
  readonly #latest = new Map<string, { value: unknown; length?: number }>();
  /** Of the text as if it were written in full, so that a short file cannot stand for endless work. */
  #length: number;

  constructor(textLength: number) {
    this.#length = textLength;
  }

  fill(json: unknown): void {
    if (!isPlainObject(json)) return;
    const { kind, uniforms } = json;
    if (kind === 'pass') this.#latest.clear();
    if (kind === 'draw') this.fillUniforms(uniforms);
  }

  fillUniforms(uniforms: unknown): void {
    if (!isPlainObject(uniforms)) return;
    for (const name in uniforms) {
      if (uniforms[name] === SAME) uniforms[name] = this.#repeat(name);
      else this.#latest.set(name, { value: uniforms[name] });
    }
  }

  #repeat(name: string): unknown {
    const latest = this.#latest.get(name);
    if (!latest) {
      const reason = `uniform ${show(name)} is "${SAME}", but no earlier draw of the pass has it; a line is missing`;
      throw new DrawlistError('trace-invalid', reason);
    }
    latest.length ??= JSON.stringify(latest.value).length;
    checkLimit('text', (this.#length += latest.length));
    return latest.value;
  }
}
