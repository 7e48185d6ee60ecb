/**
 * What the matchers learn from Jest or Vitest, and tell it. This runs in a page too.
 *
 * Neither runner has a public way to take part in its snapshots. All use of their inner fields is
 * here, and `npm run test:package` holds it to the real runners.
 */
import { DrawlistError } from '../../errors.js';

type Count = 'added' | 'matched' | 'unmatched' | 'updated';

interface JestSnapshots extends Record<Count, number> {
  readonly _updateSnapshot: Call['mode'];
  readonly _counters: Map<string, number>;
  /** These two take note of the test, so that a retry starts afresh. Older versions lack them. */
  _bumpCounter?(key: string, test: unknown): number;
  _incrementSnapshotCount?(count: Count, test: unknown): void;
}

interface VitestSnapshots extends Record<Count, { increment(testId: string): void }> {
  readonly _updateSnapshot: Call['mode'];
}

interface VitestSuite {
  readonly name: string;
  readonly suite?: VitestSuite;
}

interface VitestTask extends VitestSuite {
  readonly id: string;
  readonly fails?: boolean;
  readonly result?: { readonly retryCount?: number; readonly repeatCount?: number };
  onFinished?: (() => unknown)[];
}

/** The `this` of a matcher. */
export interface RunnerState {
  readonly isNot?: boolean;
  readonly testPath?: string;
  readonly currentTestName?: string;
  readonly snapshotState?: JestSnapshots | VitestSnapshots;
  /** Vitest alone has this, and Jest alone the rest. */
  readonly task?: VitestTask;
  readonly testFailing?: boolean;
  currentConcurrentTestName?(): string | undefined;
  currentTestIdentity?(): unknown;
}

export type MatcherName = 'toMatchTrace' | 'toMatchImage';

/** One use of a matcher. */
export interface Call {
  readonly matcher: MatcherName;
  /** The name that was given, or else the test, and which of its unnamed matches this is, from 1. */
  readonly name: string | { readonly test: string; readonly number: number };
  readonly options: object;
  /** Which snapshots the runner would write: `'all'` with `-u`, and `'none'` under CI. */
  readonly mode: 'all' | 'new' | 'none';
  /** The test is meant to fail, so what it draws is no golden. */
  readonly mustFail: boolean;
}

export type Outcome =
  | { readonly status: 'matched' | 'written' | 'updated' }
  | { readonly status: 'failed'; readonly message: string };

/** What a matcher gives its runner. */
export interface MatcherResult {
  readonly pass: boolean;
  message(): string;
}

const COUNTS: Readonly<Record<Outcome['status'], Count>> = {
  matched: 'matched',
  written: 'added',
  updated: 'updated',
  failed: 'unmatched',
};

/** For each run of a test file, the matches so far under each key. */
const vitestUses = new WeakMap<object, Map<string, { id?: string; attempt: string }[]>>();

const isJest = (snapshots: JestSnapshots | VitestSnapshots): snapshots is JestSnapshots =>
  typeof snapshots.added === 'number';

/** As Jest writes it, so that both runners name their files alike. */
const fullNameOf = ({ name, suite }: VitestSuite): string =>
  suite ? `${fullNameOf(suite)} ${name}` : name;

/** Tests of one name count on from each other, and a test that runs again starts again. */
function nextNumber(state: RunnerState, key: string): number {
  const { snapshotState: snapshots, task } = state as Required<RunnerState>;
  if (isJest(snapshots)) {
    if (snapshots._bumpCounter) return snapshots._bumpCounter(key, state.currentTestIdentity?.());
    const number = (snapshots._counters.get(key) ?? 0) + 1;
    snapshots._counters.set(key, number);
    return number;
  }
  const byKey = vitestUses.get(snapshots) ?? new Map<string, { id?: string; attempt: string }[]>();
  const use = { id: task?.id, attempt: `${task?.result?.repeatCount} ${task?.result?.retryCount}` };
  const earlier = byKey.get(key) ?? [];
  const uses = [
    ...earlier.filter(({ id, attempt }) => id !== use.id || attempt === use.attempt),
    use,
  ];
  vitestUses.set(snapshots, byKey.set(key, uses));
  return uses.length;
}

/** Reads a matcher's arguments: a name, options, both or neither. */
export function callOf(matcher: MatcherName, state: RunnerState, args: readonly unknown[]): Call {
  const refusal = (reason: string): DrawlistError =>
    new DrawlistError('invalid-value', reason, { place: matcher });
  if (state.isNot) throw refusal('a golden file cannot be matched with .not; remove it');
  if (!state.snapshotState) throw refusal('it needs the expect of Jest or Vitest, inside a test');
  const isUrl = Object.prototype.toString.call(args[0]) === '[object URL]';
  const hasName = isUrl || typeof args[0] === 'string' || args.length > 1;
  const [name, options = {}] = hasName ? args : [undefined, ...args];
  if (
    typeof options !== 'object' ||
    options === null ||
    (name !== undefined && !isUrl && typeof name !== 'string')
  ) {
    throw refusal('give a name, an object of options, both in that order, or neither');
  }
  const mode = state.snapshotState._updateSnapshot;
  const common = {
    matcher,
    options,
    mode,
    mustFail: Boolean(state.task?.fails ?? state.testFailing),
  };
  if (name !== undefined) return { ...common, name: String(name) };

  const test = state.task
    ? fullNameOf(state.task)
    : (state.currentConcurrentTestName?.() ?? state.currentTestName);
  if (!test) throw refusal('there is no test to name the golden file after; give a name');
  return { ...common, name: { test, number: nextNumber(state, `${matcher}\0${test}`) } };
}

/** Counts the outcome among the runner's snapshots, for its summary and for `u` in watch mode. */
export function resultOf(state: RunnerState, call: Call, outcome: Outcome): MatcherResult {
  const { snapshotState: snapshots, task } = state;
  const count = COUNTS[outcome.status];
  if (snapshots && !call.mustFail) {
    if (!isJest(snapshots)) snapshots[count].increment(task?.id ?? '');
    else if (!snapshots._incrementSnapshotCount) snapshots[count]++;
    else snapshots._incrementSnapshotCount(count, state.currentTestIdentity?.());
  }
  const message = outcome.status === 'failed' ? outcome.message : '';
  return { pass: outcome.status !== 'failed', message: () => message };
}
