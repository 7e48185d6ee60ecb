import * as z from 'zod/mini';
import {
  diffTraces,
  parseTrace,
  stringifyTrace,
  type Difference,
  type RecordingBackend,
  type Trace,
} from '../backends/recording/index.js';
import { traceSchema } from '../backends/recording/trace.js';
import type { FilePath } from '../node/files.js';
import { options, parse } from '../schema.js';
import { plural } from '../wording.js';
import { goldenShape, matchGolden, type Candidate, type GoldenResult } from './golden.js';

const MAX_LISTED = 20;

const schema = options({
  /** How far two floats may differ. Default: the configuration's `trace.tolerance`. */
  tolerance: z.optional(z.number().check(z.gte(0))),
  ...goldenShape,
});

/** What `matchTrace` takes. */
export type MatchTraceOptions = z.input<typeof schema>;

function summaryOf(differences: readonly Difference[]): string {
  const listed = differences.slice(0, MAX_LISTED).map(({ text }) => text);
  if (differences.length > MAX_LISTED) listed.push(`and ${differences.length - MAX_LISTED} more`);
  const count = plural(differences.length, 'difference');
  return [`${count} (golden -> actual):`, ...listed].join('\n  ');
}

/**
 * Checks a trace, or that of a recording backend, against the golden file `name.jsonl`. If they
 * differ it throws `golden-mismatch` with the differences, and leaves `name.actual.jsonl`.
 */
export function matchTrace(
  actual: Trace | RecordingBackend,
  name: FilePath,
  given: MatchTraceOptions = {},
): GoldenResult {
  const checked = parse(schema, given, 'matchTrace');
  const isBackend = typeof (actual as RecordingBackend | undefined)?.trace === 'function';
  const trace = parse(
    traceSchema,
    isBackend ? (actual as RecordingBackend).trace() : actual,
    'matchTrace',
  );
  const contents = stringifyTrace(trace);
  const compare: Candidate['compare'] = (golden, config) => {
    if (Buffer.from(contents).equals(golden)) return undefined;
    const { tolerance = config['trace.tolerance'] } = checked;
    const differences = diffTraces(parseTrace(golden), trace, { tolerance });
    return differences.length > 0 ? { summary: summaryOf(differences) } : undefined;
  };
  return matchGolden(name, { extension: '.jsonl', contents, compare }, checked);
}
