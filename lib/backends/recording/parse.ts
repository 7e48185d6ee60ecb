/** Reads a trace file. Any input gives a trace or a `DrawlistError`. */
import * as z from 'zod/mini';
import { bytesOf, isBytes, tagOf } from '../../descriptors/data.js';
import { custom, isPlainObject, options, parse } from '../../schema.js';
import { decodeText, withUnixLineEnds } from '../../text.js';
import { show, suggest } from '../../wording.js';
import { checkLimit, LIMITS } from './format/limits.js';
import { RECORD_SCHEMAS, type TraceRecord } from './format/records.js';
import { RepeatReader } from './format/repeats.js';
import { checkVersion, END, versionOf } from './format/versions.js';
import { DrawLines } from './read/draw-lines.js';
import { checkTrace } from './read/index.js';
import { faultAt, invalid, traceOf, type Trace } from './trace.js';

const sourceSchema = custom<string | Uint8Array | ArrayBuffer>(
  'the text or the bytes of a trace file',
  (value) => typeof value === 'string' || tagOf(value) === 'Uint8Array' || isBytes(value),
);
const endSchema = options({ kind: z.string() });

const CUT_OFF = 'the trace is cut off; copy or record it again';

/** Calls `visit` for each line that is not blank, with its number. The text has LF alone. */
function forEachLine(
  text: string,
  visit: (json: string, line: number, isLast: boolean) => void,
): void {
  const length = text.trimEnd().length;
  for (let start = 0, line = 1; start < length; line++) {
    const feed = text.indexOf('\n', start);
    const end = feed < 0 ? length : feed;
    const json = text.slice(start, end).trim();
    if (json !== '') visit(json, line, end >= length);
    start = end + 1;
  }
}

/** Refuses too many records before any is built, since so many would fill the heap first. */
function checkRecordCount(text: string): void {
  // Line feeds are quicker to count, and nearly always settle it.
  let feeds = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) feeds++;
  if (feeds <= LIMITS.records[0]) return;
  let lines = 0;
  forEachLine(text, () => lines++);
  // The header and the end are no records.
  checkLimit('records', lines - 2);
}

function parseJson(json: string, isFirst: boolean, isLast: boolean): unknown {
  try {
    return JSON.parse(json);
  } catch {
    if (/^(<{7}|={7}|>{7})/.test(json))
      throw invalid('here is a merge conflict; resolve it, or record the trace again');
    if (isLast && json.startsWith('{')) throw invalid(`the line is not whole, so ${CUT_OFF}`);
    if (isFirst) return undefined;
    throw invalid(`the line is not JSON: ${show(json)}; restore the file, or record it again`);
  }
}

function toRecord(value: unknown): TraceRecord {
  if (!isPlainObject(value) || typeof value.kind !== 'string')
    throw invalid(`a record is an object with a "kind", got ${show(value)}`);
  const schema = RECORD_SCHEMAS.get(value.kind);
  if (schema) return Object.freeze(parse(schema, value, value.kind)) as TraceRecord;
  const fix = suggest(value.kind, [...RECORD_SCHEMAS.keys()]);
  throw invalid(`unknown kind of record ${show(value.kind)}; ${fix}`);
}

interface Parsed {
  readonly trace: Trace;
  readonly version: number;
  /** The indices of the records, but for draws that only repeat an earlier one with other uniforms. */
  readonly distinct: readonly number[];
}

function parseRecords(source: string): Parsed {
  const text = source.includes('\r') ? withUnixLineEnds(source) : source;
  const records: TraceRecord[] = [];
  const lines: number[] = [];
  const distinct: number[] = [];
  const repeats = new RepeatReader(text.length);
  const drawLines = new DrawLines();
  let version: number | undefined;
  let [current, hasEnded] = [1, false];
  checkRecordCount(text);
  try {
    forEachLine(text, (json, line, isLast) => {
      current = line;
      if (hasEnded) throw invalid('there is more after the end record; keep one trace in a file');
      const draw = version && drawLines.read(json, version > 1 ? repeats : undefined);
      const value = draw || parseJson(json, !version, isLast);
      if (!version) {
        version = versionOf(value);
      } else if (!draw && isPlainObject(value) && value.kind === END.kind) {
        parse(endSchema, value, END.kind);
        hasEnded = true;
      } else {
        if (!draw && version > 1) repeats.fill(value);
        if (!draw || !drawLines.isRepeat) distinct.push(records.length);
        checkLimit('records', records.push(draw || toRecord(value)));
        lines.push(line);
      }
    });
    if (!version) throw invalid('the file is empty; record the trace again');
    if (!hasEnded) throw invalid(`no end record follows, so ${CUT_OFF}`);
  } catch (error) {
    throw faultAt(current, error);
  }
  return { trace: traceOf(records, lines), version, distinct };
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function textOf(bytes: Uint8Array): string {
  if (!isGzip(bytes)) return decodeText(bytes, undefined, 'trace-invalid');
  const fix = 'unpack them first, with gunzipSync of node:zlib or a DecompressionStream';
  throw faultAt(1, invalid(`the bytes are gzipped; ${fix}`));
}

/**
 * Reads and checks the text or the bytes of a trace file. Line ends, blank lines, a byte-order mark
 * and UTF-16 make no difference. A fault is `trace-invalid`, `trace-version` or `limit`, with its line.
 */
export function parseTrace(source: string | Uint8Array | ArrayBuffer): Trace {
  const given = parse(sourceSchema, source, 'parseTrace');
  const isText = typeof given === 'string';
  checkLimit('text', isText ? given.length : given.byteLength);
  const { trace, version, distinct } = parseRecords(
    isText ? given : textOf(bytesOf(given as ArrayBuffer)),
  );
  // Building its commands finds the faults that lie between records. It allocates no storage.
  checkTrace(trace);
  // This comes last, so that a misspelt name is reported as that.
  for (const index of distinct) checkVersion(trace.records[index], version, trace.lines[index]);
  return trace;
}
