/** Refuses a trace that cannot fit in this process's heap. Running out of it ends Node with no message of ours. */
import { getHeapStatistics } from 'node:v8';
import { LIMITS } from '../backends/recording/format/limits.js';
import { DrawlistError } from '../errors.js';

/** What a small draw takes as a record and as a command, measured on Node 20. */
const BYTES_PER_RECORD = 250;
const LINE_FEED = 10;
const MIB = 2 ** 20;

export function checkHeap(
  trace: Uint8Array,
  heapBytes = getHeapStatistics().heap_size_limit,
): void {
  let records = 0;
  for (let at = trace.indexOf(LINE_FEED); at >= 0; at = trace.indexOf(LINE_FEED, at + 1)) {
    // Blank lines cost nothing.
    if (trace[at + 1] > 32 || trace[at + 2] > 32) records++;
  }
  const needed = trace.length + records * BYTES_PER_RECORD;
  // Past the format's own limit, the parser says so, and no larger heap would help.
  if (needed <= heapBytes || records > LIMITS.records[0] + 1) return;
  const fault = `its ${records} records need more than the ${Math.round(heapBytes / MIB)} MiB of this heap`;
  const fix = `set NODE_OPTIONS=--max-old-space-size=${Math.ceil((2 * needed) / MIB)}, or record fewer frames`;
  throw new DrawlistError('limit', `${fault}; ${fix}`);
}
