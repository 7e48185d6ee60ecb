/** A trace as a value, and as text. */
import { seal, valueSchema } from '../../descriptors/value.js';
import { DrawlistError, within } from '../../errors.js';
import { parse } from '../../schema.js';
import { differsOnlyInUniforms, type DrawRecord } from './format/draws.js';
import { checkLimit } from './format/limits.js';
import { isHashOnly, type TraceRecord } from './format/records.js';
import { repeatWriter } from './format/repeats.js';
import { END, headerFor } from './format/versions.js';
import { likeDrawsWriter } from './write/like-draws.js';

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

/** One call of `JSON.stringify` for this many draws takes half the time of a call for each. */
const DRAWS_AT_ONCE = 256;
/** It cannot stand inside a draw: strings have their quotes escaped, and no uniform is the word "draw". */
const NEXT_DRAW = '{"kind":"draw"';

function linesOf(draws: readonly DrawRecord[]): string {
  return JSON.stringify(draws).slice(1, -1).replaceAll(`,${NEXT_DRAW}`, `\n${NEXT_DRAW}`);
}

/** The JSON of the records, in pieces of one line or several. */
function* textsOf(records: readonly { readonly kind: string }[]): Generator<string> {
  const writeLike = likeDrawsWriter();
  for (let start = 0, end = 0; start < records.length; start = end) {
    while (end - start < DRAWS_AT_ONCE && records[end]?.kind === 'draw') end++;
    if (end - start < 2) {
      yield JSON.stringify(records[start]);
      end = start + 1;
      continue;
    }
    const draws = records.slice(start, end) as DrawRecord[];
    const areAlike = draws.every((draw) => differsOnlyInUniforms(draw, draws[0]));
    yield (areAlike && writeLike(draws)) || linesOf(draws);
  }
}

/** The text of a trace file: JSON Lines. The same frames always give the same text. */
export function stringifyTrace(trace: Trace): string {
  const { records } = parse(traceSchema, trace, 'stringifyTrace');
  const written = records.some(isHashOnly) ? records.map(repeatWriter()) : records;
  const lines: string[] = [];
  let length = 0;
  for (const text of textsOf([headerFor(records), ...written, END])) {
    checkLimit('text', (length += text.length + 1));
    lines.push(text);
  }
  return [...lines, ''].join('\n');
}
