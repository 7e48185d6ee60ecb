/**
 * Consecutive records, of which draws may be packed: a pattern that many share, and a row of words. The
 * collector has no work with those, and their text needs no record. So they stay packed until records are asked for.
 */
import { viewWords, type Words } from '../../../descriptors/uniforms/words.js';
import { writtenBy, type JsonBytes } from './json-bytes.js';
import { DrawPattern } from './patterns.js';
import type { TraceRecord } from './records.js';

export type Entry = TraceRecord | DrawPattern;

/** Their bytes then stay in the processor's cache until they are text. */
const DRAWS_AT_ONCE = 256;
const NO_ROWS = viewWords(new Int32Array(0));

const isRecord = (entry: Entry): entry is TraceRecord => !(entry instanceof DrawPattern);
const isDraw = (entry: Entry | undefined): boolean =>
  entry instanceof DrawPattern || entry?.kind === 'draw';

export class Page {
  #entries: readonly Entry[];
  /** One for each pattern among the entries, in their order. */
  #rows: Words;

  constructor(entries: readonly Entry[], rows = NO_ROWS) {
    this.#entries = entries;
    this.#rows = rows;
  }

  /** All but the packed draws, each of which is like an earlier record of its trace. */
  unpacked(): TraceRecord[] {
    return this.#entries.filter(isRecord);
  }

  /** All its records. They take the place of the packed draws, so traces with this page share them. */
  unpack(): readonly TraceRecord[] {
    let end = 0;
    const records = this.#entries.map((entry) => {
      if (isRecord(entry)) return entry;
      const row = end;
      end += entry.stride;
      return entry.recordAt(this.#rows, row);
    });
    this.#entries = records;
    this.#rows = NO_ROWS;
    return records;
  }

  /** Its JSON, in pieces of one line or several. */
  *texts(): Generator<string> {
    const next = { entry: 0, row: 0 };
    while (next.entry < this.#entries.length) {
      if (isDraw(this.#entries[next.entry]))
        yield writtenBy((json) => this.#writeDraws(json, next));
      else yield JSON.stringify(this.#entries[next.entry++]);
    }
  }

  /** Writes the draws that stand together from `next` on, and moves that past them. */
  #writeDraws(json: JsonBytes, next: { entry: number; row: number }): void {
    for (let count = 0; count < DRAWS_AT_ONCE && isDraw(this.#entries[next.entry]); count++) {
      const entry = this.#entries[next.entry++];
      if (count > 0) json.ascii('\n');
      if (isRecord(entry)) {
        json.value(entry);
      } else {
        entry.write(json, this.#rows, next.row);
        next.row += entry.stride;
      }
    }
  }
}
