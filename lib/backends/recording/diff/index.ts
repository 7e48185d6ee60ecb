/** Compares traces by content: numbers of records mean nothing, so a new resource shifts nothing. */
import * as z from 'zod/mini';
import { options, parse } from '../../../schema.js';
import { traceSchema, type Trace } from '../trace.js';
import { DifferenceList, type Difference } from './differences.js';
import { findDifferences, forEachFinding } from './findings.js';
import { groupsOf, type DifferenceGroup } from './groups.js';

export type { Difference, DifferenceGroup };

const schema = options({
  /** How far two floats may differ. Sizes, counts and integers must be equal. Default 0. */
  tolerance: z.optional(z.number().check(z.gte(0))),
  /** Gives one entry for each cause: for a whole vector, shader, or change in many draws. Default `false`. */
  group: z.optional(z.boolean()),
});

/** What `diffTraces` takes. */
export type DiffOptions = z.input<typeof schema>;

/** The causes of the differences between two traces, in order, and none if they draw the same. */
export function diffTraces(
  before: Trace,
  after: Trace,
  given: DiffOptions & { group: true },
): DifferenceGroup[];
/**
 * The differences between two traces, in order, and none if they draw the same. Commands are lined
 * up, so one inserted draw is one difference. A changed shader or resource is told at its first use.
 */
export function diffTraces(before: Trace, after: Trace, given?: DiffOptions): Difference[];
export function diffTraces(before: Trace, after: Trace, given: DiffOptions = {}): Difference[] {
  const { tolerance = 0, group } = parse(schema, given, 'diffTraces');
  const [first, second] = [before, after].map((one) => parse(traceSchema, one, 'diffTraces'));
  if (group) return groupsOf(findDifferences(first, second, tolerance));
  const differences = new DifferenceList();
  forEachFinding(first, second, tolerance, (finding) => differences.add(finding));
  return differences.finish();
}
