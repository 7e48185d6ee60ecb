/** A trace as a value, and as text. */
import { seal, valueSchema } from '../../descriptors/value.js';
import { DrawlistError, within } from '../../errors.js';
import { parse } from '../../schema.js';
import type { DrawRecord } from './format/draws.js';
import { jsonLines } from './format/json-bytes.js';
import { checkLimit } from './format/limits.js';
import { isHashOnly, type TraceRecord } from './format/records.js';
import { repeatWriter } from './format/repeats.js';
import { END, headerFor } from './format/versions.js';

/** All that a backend was asked to do. It comes from `.trace()` or from `parseTrace`. */
export interface Trace {
  readonly kind: 'trace';
  /** Every line between the header and the end, as its JSON. */
  readonly records: readonly TraceRecord[];
  /** The line of each record, from 1: in the file that was read, or else in `stringifyTrace`'s text. */
  readonly lines: readonly number[];
}

export const traceSchema = valueSchema<Trace>('a trace from .trace() or parseTrace()', 'trace');

export function traceOf(
  records: TraceRecord[],
  lines = records.map((_, index) => index + 2),
): Trace {
  return seal<Trace>({
    kind: 'trace',
    records: Object.freeze(records),
    lines: Object.freeze(lines),
  });
}

export function invalid(reason: string): DrawlistError {
  return new DrawlistError('trace-invalid', reason);
}

/** Whatever a schema or a builder refuses in a record is a fault of the trace, at that line. */
export function faultAt(line: number, error: unknown): unknown {
  if (!(error instanceof DrawlistError)) return error;
  const place = `line ${line}`;
  if (['limit', 'trace-version', 'trace-invalid'].includes(error.code)) return within(place, error);
  return new DrawlistError('trace-invalid', error.message, { place, cause: error });
}

/** Their bytes then stay in the processor's cache until they are text. */
const DRAWS_AT_ONCE = 256;

/** The draws that stand together from `start` on, up to `DRAWS_AT_ONCE`. */
function drawsFrom(records: readonly { readonly kind: string }[], start: number): DrawRecord[] {
  const draws: DrawRecord[] = [];
  for (let at = start; draws.length < DRAWS_AT_ONCE && records[at]?.kind === 'draw'; at++)
    draws.push(records[at] as DrawRecord);
  return draws;
}

/** The JSON of a trace, in pieces of one line or several. */
function* textsOf(records: readonly TraceRecord[]): Generator<string> {
  yield JSON.stringify(headerFor(records));
  const written = records.some(isHashOnly) ? records.map(repeatWriter()) : records;
  for (let start = 0; start < written.length;) {
    const draws = drawsFrom(written, start);
    yield draws.length > 0 ? jsonLines(draws) : JSON.stringify(written[start]);
    start += Math.max(draws.length, 1);
  }
  yield JSON.stringify(END);
}

/** The text of a trace file: JSON Lines. The same frames always give the same text. */
export function stringifyTrace(trace: Trace): string {
  const { records } = parse(traceSchema, trace, 'stringifyTrace');
  const lines: string[] = [];
  let length = 0;
  for (const text of textsOf(records)) {
    checkLimit('text', (length += text.length + 1));
    lines.push(text);
  }
  return [...lines, ''].join('\n');
}
