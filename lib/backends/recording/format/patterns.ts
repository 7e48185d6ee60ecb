/** What draws share that differ only in the numbers of their rows. With a row, it gives a draw's record or its text. */
import { readNumbers, type Words } from '../../../descriptors/uniforms/words.js';
import type { Scalar } from '../../../shaders/types.js';
import { toUtf8 } from '../../../utf8.js';
import { withUniforms, type DrawRecord } from './draws.js';
import type { JsonBytes } from './json-bytes.js';
import { encodeNumber, encodeNumbers } from './numbers.js';
import { firstItems } from './parts.js';
import type { TraceValue } from './records.js';

/** A number, vector or matrix of which each draw has its own. */
export interface Blank {
  readonly name: string;
  /** Its first word in a row. */
  readonly offset: number;
  readonly scalars: readonly Scalar[];
}

/** Making the texts around the blanks costs as much as writing a few records. */
const MIN_WRITES = 4;
/** No line of JSON has it. */
const GAP = '\n';
/** Holds the floats of one blank for a moment. */
const scratch: number[] = [];

function valueAt(rows: Words, start: number, scalars: readonly Scalar[]): TraceValue {
  const { length } = scalars;
  if (scalars[0] !== 'float') {
    const integers = readNumbers(rows, start, scalars);
    return length === 1 ? integers[0] : integers;
  }
  if (length === 1) return encodeNumber(rows.floats[start]);
  for (let at = 0; at < length; at++) scratch[at] = rows.floats[start + at];
  return encodeNumbers(firstItems(scratch, length));
}

/** The text of a record before, between and after the numbers of its blanks. */
function textsAround({ uniforms, ...rest }: DrawRecord, blanks: readonly Blank[]): string[] {
  if (!uniforms) return [JSON.stringify(rest)];
  const members = Object.entries(uniforms).map(([name, value]) => {
    const blank = Array.isArray(value) ? `[${GAP}]` : GAP;
    const isBlank = blanks.some((one) => one.name === name);
    return `${JSON.stringify(name)}:${isBlank ? blank : JSON.stringify(value)}`;
  });
  return `${JSON.stringify(rest).slice(0, -1)},"uniforms":{${members.join()}}}`.split(GAP);
}

export class DrawPattern {
  #writes = 0;
  #texts: Uint8Array[] | undefined;

  constructor(
    /** The first of the draws. */
    readonly record: DrawRecord,
    /** In the order of the record's uniforms. */
    readonly blanks: readonly Blank[],
    /** The words of a row. */
    readonly stride: number,
  ) {}

  recordAt(rows: Words, row: number): DrawRecord {
    const { record, blanks } = this;
    if (blanks.length === 0) return withUniforms(record, record.uniforms);
    const uniforms = { ...record.uniforms };
    for (let at = 0; at < blanks.length; at++) {
      const { name, offset, scalars } = blanks[at];
      uniforms[name] = valueAt(rows, row + offset, scalars);
    }
    return withUniforms(record, uniforms);
  }

  /** Writes the JSON of what `recordAt` gives. */
  write(json: JsonBytes, rows: Words, row: number): void {
    if (++this.#writes < MIN_WRITES) return json.value(this.recordAt(rows, row));
    const { blanks } = this;
    const texts = (this.#texts ??= textsAround(this.record, blanks).map(toUtf8));
    for (let at = 0; at < blanks.length; at++) {
      const { offset, scalars } = blanks[at];
      json.append(texts[at]);
      if (scalars[0] === 'float') json.floats(rows.floats, row + offset, scalars.length);
      else json.ascii(readNumbers(rows, row + offset, scalars).join());
    }
    json.append(texts[blanks.length]);
  }
}
