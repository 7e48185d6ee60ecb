/** A trace as a value, and as text. */
import { INSPECT, Value, valueSchema } from '../../descriptors/value.js';
import { DrawlistError, within } from '../../errors.js';
import { allowProxies, unproxied } from '../../proxies.js';
import { parse } from '../../schema.js';
import { checkLimit } from './format/limits.js';
import { Page } from './format/pages.js';
import { isHashOnly, type RecordKind, type TraceRecord } from './format/records.js';
import { repeatWriter } from './format/repeats.js';
import { END, headerFor } from './format/versions.js';

/** In a hash trace, a record with a `byteLength` has no `base64`. Yet programs read that as a string. */
type WholeData = TraceRecord<'data'> & { readonly base64: string };

/** All that a backend was asked to do. It comes from `.trace()` or from `parseTrace`. */
export interface Trace {
  readonly kind: 'trace';
  /** Every line between the header and the end, as its JSON. */
  readonly records: readonly (TraceRecord<Exclude<RecordKind, 'data'>> | WholeData)[];
  /** The line of each record, from 1: in the file that was read, or else in `stringifyTrace`'s text. */
  readonly lines: readonly number[];
}

export const traceSchema = valueSchema<Trace>('a trace from .trace() or parseTrace()', 'trace');

interface Contents {
  /** Those of a trace that a recorder gave. */
  readonly pages?: readonly Page[];
  records?: readonly TraceRecord[];
  lines?: readonly number[];
}

const byTrace = new WeakMap<Trace, Contents>();
const contentsOf = (trace: Trace): Contents => byTrace.get(unproxied(trace)) as Contents;

/** All traces share these getters. V8 would keep one trace alive for good through getters of its own. */
const PROPERTIES: PropertyDescriptorMap = {
  kind: { enumerable: true, value: 'trace' },
  records: {
    enumerable: true,
    get(this: Trace) {
      const contents = contentsOf(this);
      const { pages = [] } = contents;
      return (contents.records ??= Object.freeze(joined(pages.map((page) => page.unpack()))));
    },
  },
  lines: {
    enumerable: true,
    get(this: Trace) {
      const contents = contentsOf(this);
      return (contents.lines ??= Object.freeze(this.records.map((_, index) => index + 2)));
    },
  },
  // Node would print a getter as `[Getter]`.
  [INSPECT]: {
    value(this: Trace) {
      return { ...this };
    },
  },
};

/** All traces are made alike, so that a recorded one deeply equals a parsed one. */
function traceWith(contents: Contents): Trace {
  const trace = Object.defineProperties(new Value(), PROPERTIES) as Trace;
  allowProxies(trace);
  byTrace.set(trace, contents);
  return Object.freeze(trace);
}

export function traceOf(records: TraceRecord[], lines?: number[]): Trace {
  return traceWith({ records: Object.freeze(records), lines: Object.freeze(lines) });
}

/** Its draws are unpacked when its `records` or `lines` are first read. */
export function traceOfPages(pages: readonly Page[]): Trace {
  return traceWith({ pages });
}

/** `flat` takes ten times as long. */
function joined(lists: readonly (readonly TraceRecord[])[]): TraceRecord[] {
  const all: TraceRecord[] = [];
  for (const list of lists) {
    for (let at = 0; at < list.length; at++) all.push(list[at]);
  }
  return all;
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

/** The JSON of a trace, in pieces of one line or several. */
function* textsOf(trace: Trace): Generator<string> {
  const pages = contentsOf(trace).pages;
  const unpacked = pages ? joined(pages.map((page) => page.unpacked())) : trace.records;
  yield JSON.stringify(headerFor(unpacked));
  if (pages) {
    for (const page of pages) yield* page.texts();
  } else {
    const written = unpacked.some(isHashOnly) ? unpacked.map(repeatWriter()) : unpacked;
    yield* new Page(written).texts();
  }
  yield JSON.stringify(END);
}

/** The text of a trace file: JSON Lines. The same frames always give the same text. */
export function stringifyTrace(trace: Trace): string {
  const checked = parse(traceSchema, trace, 'stringifyTrace');
  const lines: string[] = [];
  let length = 0;
  for (const text of textsOf(checked)) {
    checkLimit('text', (length += text.length + 1));
    lines.push(text);
  }
  return [...lines, ''].join('\n');
}
