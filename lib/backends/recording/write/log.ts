/** The records so far. It holds only their JSON and rows of numbers, so a recording keeps no descriptor alive. */
import { bytesOf } from '../../../descriptors/data.js';
import { viewWords, type Words } from '../../../descriptors/uniforms/words.js';
import { Rows } from '../../../plan/rows.js';
import { hashOf, toBase64, toReadable, type DataType } from '../format/data.js';
import { checkLimit } from '../format/limits.js';
import { Page, type Entry } from '../format/pages.js';
import type { DrawPattern } from '../format/patterns.js';
import {
  recordOf,
  type DataRecord,
  type DeclarationKind,
  type FieldsOf,
  type RecordKind,
  type TraceRecord,
} from '../format/records.js';

export type Declared<Kind extends DeclarationKind> = Omit<FieldsOf<Kind>, 'id'>;

/** A page's rows are then copied once, while they are in the processor's cache. */
const PAGE_ENTRIES = 1024;

export class Log {
  #pages: Page[] = [];
  /** These two are the page that is being filled. */
  #entries: Entry[] = [];
  readonly #rows = new Rows();
  #length = 0;
  readonly #counts = new Map<DeclarationKind, number>();
  readonly #byContent = new Map<string, number>();
  readonly #byObject = new WeakMap<object, number>();
  readonly #hashes = new WeakMap<ArrayBufferView, string>();
  readonly #stored = new Set<string>();
  #base64Length = 0;

  add<Kind extends RecordKind>(kind: Kind, fields: FieldsOf<Kind>): TraceRecord {
    return this.push(recordOf(kind, fields));
  }

  push(record: TraceRecord): TraceRecord {
    this.#enter(record);
    return record;
  }

  /** Adds a draw as its pattern and a copy of its row. */
  pushPacked(pattern: DrawPattern, { words }: Words, row: number): void {
    const start = this.#rows.reserve(pattern.stride);
    const copy = this.#rows.words;
    for (let at = 0; at < pattern.stride; at++) copy[start + at] = words[row + at];
    this.#enter(pattern);
  }

  /** All the records so far. Later ones go to other pages. */
  pages(): Page[] {
    if (this.#entries.length > 0) this.#endPage();
    return [...this.#pages];
  }

  /** Lets go of the records of a log that is of no more use. */
  discard(): void {
    this.#pages = [];
    this.#entries = [];
  }

  /** Adds a record under the next number of its kind. */
  declare<Kind extends DeclarationKind>(kind: Kind, fields: Declared<Kind>): number {
    const id = (this.#counts.get(kind) ?? 0) + 1;
    this.#counts.set(kind, id);
    this.add(kind, { ...fields, id } as FieldsOf<Kind>);
    return id;
  }

  /** The number of the record with this content, which is added if it is new. */
  share<Kind extends DeclarationKind>(kind: Kind, fields: Declared<Kind>): number {
    const content = kind + JSON.stringify(fields);
    const id = this.#byContent.get(content) ?? this.declare(kind, fields);
    this.#byContent.set(content, id);
    return id;
  }

  /** Finds the number of an unchanging object only the first time that it is met. */
  once(object: object, find: () => number): number {
    let id = this.#byObject.get(object);
    if (id === undefined) this.#byObject.set(object, (id = find()));
    return id;
  }

  data(data: ArrayBufferView, type: DataType): DataRecord {
    const readable = toReadable(data, type);
    if (readable) return readable;
    const bytes = bytesOf(data);
    const hash = this.#hashes.get(data) ?? hashOf(bytes);
    this.#hashes.set(data, hash);
    if (this.#stored.has(hash)) return hash;
    checkLimit('text', (this.#base64Length += Math.ceil(bytes.length / 3) * 4));
    this.#stored.add(hash);
    this.add('data', { hash, base64: toBase64(bytes) });
    return hash;
  }

  #enter(entry: Entry): void {
    checkLimit('records', ++this.#length);
    if (this.#entries.push(entry) === PAGE_ENTRIES) this.#endPage();
  }

  #endPage(): void {
    const { words, length } = this.#rows;
    this.#pages.push(new Page(this.#entries, viewWords(words.slice(0, length))));
    this.#entries = [];
    this.#rows.clear();
  }
}
