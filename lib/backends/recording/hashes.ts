/** Hash traces: those that keep only the hash and the size of large data. They compare, but cannot draw. */
import { DrawlistError } from '../../errors.js';
import { parse } from '../../schema.js';
import { named, plural } from '../../wording.js';
import { base64Bytes } from './format/data.js';
import { isHashOnly, recordOf, type TraceRecord } from './format/records.js';
import { traceOf, traceSchema, type Trace } from './trace.js';

const MAX_NAMED = 3;

function withoutBytes(record: TraceRecord): TraceRecord {
  if (record.kind !== 'data' || record.base64 === undefined) return record;
  return recordOf('data', { hash: record.hash, byteLength: base64Bytes(record.base64) });
}

/**
 * The trace with only the hash and the size of each large buffer, texture and write. It is small
 * enough to commit, and still differs if one texel does. It cannot be replayed.
 */
export function hashTrace(trace: Trace): Trace {
  const { records, lines } = parse(traceSchema, trace, 'hashTrace');
  return traceOf(records.map(withoutBytes), [...lines]);
}

function dataIn(record: TraceRecord): unknown[] {
  if (record.kind === 'texture') return [record.data, record.mipmaps].flat();
  return 'data' in record ? [record.data] : [];
}

/** Says what a hash trace lacks, and gives undefined for a full trace. */
export function missingData({ records, lines }: Trace): string | undefined {
  const sizes = new Map<unknown, number>();
  const users: string[] = [];
  records.forEach((record: TraceRecord, index) => {
    if (isHashOnly(record)) sizes.set(record.hash, record.byteLength ?? 0);
    if (sizes.size === 0 || !dataIn(record).some((data) => sizes.has(data))) return;
    const label = 'label' in record ? record.label : undefined;
    users.push(`${named(record.kind, label)} at line ${lines[index]}`);
  });
  if (sizes.size === 0) return undefined;
  const bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  const others = users.length > MAX_NAMED ? ` and ${users.length - MAX_NAMED} more` : '';
  const whose = users.length > 0 ? ` (${users.slice(0, MAX_NAMED).join(', ')}${others})` : '';
  return `the trace has only the hashes of ${plural(bytes, 'byte')} of data${whose}`;
}

/** Refuses to draw a hash trace. */
export function requireData(trace: Trace): void {
  const missing = missingData(trace);
  if (missing === undefined) return;
  const fix = `record it again with data: 'full', or --data full`;
  throw new DrawlistError('no-pixels', `${missing}, so it cannot be drawn; ${fix}`);
}
