import * as z from 'zod/mini';
import {
  diffTraces,
  hashTrace,
  parseTrace,
  stringifyTrace,
  type Difference,
  type RecordingBackend,
  type Trace,
} from '../backends/recording/index.js';
import { isHashOnly } from '../backends/recording/format/records.js';
import { traceSchema } from '../backends/recording/trace.js';
import { loadConfig } from '../node/config/index.js';
import { toPath, type FilePath } from '../node/files.js';
import { gzip, unpackTrace } from '../node/gzip.js';
import { options, parse } from '../schema.js';
import { plural } from '../wording.js';
import { goldenShape, matchGolden, type Candidate, type GoldenResult } from './golden.js';

const MAX_LISTED = 20;
const GZIPPED = '.jsonl.gz';

const schema = options({
  /** How far two floats may differ. Default: the configuration's `trace.tolerance`. */
  tolerance: z.optional(z.number().check(z.gte(0))),
  /** Whether the file keeps large data, or only its hash. Default: the configuration's `trace.data`. */
  data: z.optional(z.enum(['full', 'hash'])),
  ...goldenShape,
});

/** What `matchTrace` takes. */
export type MatchTraceOptions = z.input<typeof schema>;

function summaryOf(differences: readonly Difference[]): string {
  const listed = differences.slice(0, MAX_LISTED).flatMap(({ text }) => text.split('\n'));
  if (differences.length > MAX_LISTED) listed.push(`and ${differences.length - MAX_LISTED} more`);
  const count = plural(differences.length, 'difference');
  return [`${count} (golden -> actual):`, ...listed].join('\n  ');
}

/**
 * Checks a trace, or that of a recording backend, against the golden file `name.jsonl`. If they
 * differ it throws `golden-mismatch` with the differences, and leaves `name.actual.jsonl`.
 * A name that ends in `.jsonl.gz` is a gzipped file.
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
  const { data = loadConfig().values['trace.data'] } = checked;
  const stored = data === 'hash' ? hashTrace(trace) : trace;
  const text = stringifyTrace(stored);
  const compare: Candidate['compare'] = (file, config) => {
    const bytes = unpackTrace(file);
    if (Buffer.from(text).equals(bytes)) return undefined;
    const { tolerance = config['trace.tolerance'], update = config['golden.update'] } = checked;
    const golden = parseTrace(bytes);
    const differences = diffTraces(golden, trace, { tolerance, group: true });
    if (differences.length > 0) return { summary: summaryOf(differences) };
    // Either form matches, but an update brings the file into the one that is asked for.
    const isOtherForm = golden.records.some(isHashOnly) !== stored.records.some(isHashOnly);
    return update === 'all' && isOtherForm ? { summary: `its data is not "${data}"` } : undefined;
  };
  const candidate: Candidate = toPath(name).endsWith(GZIPPED)
    ? { extension: GZIPPED, contents: gzip(text), compare }
    : { extension: '.jsonl', contents: text, compare };
  return matchGolden(name, candidate, checked);
}
