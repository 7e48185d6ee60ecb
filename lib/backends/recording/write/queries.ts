/** Queries are told apart by identity, as storage is. */
import type { Query } from '../../../descriptors/query.js';
import type { PassStep } from '../../../plan/plan.js';
import type { FieldsOf } from '../format/records.js';
import type { Log } from './log.js';

function queryId(log: Log, query: Query): number {
  const { label, type } = query;
  return log.once(query, () => log.declare('query', { label, type }));
}

export function queryIds(log: Log, queries: readonly Query[]): number[] | undefined {
  return queries.length > 0 ? queries.map((query) => queryId(log, query)) : undefined;
}

/** Each draw names its own queries. Those with no draw still get an answer, so the pass names them. */
export function passQueries(
  log: Log,
  { timer, queries, spans }: PassStep,
): Pick<FieldsOf<'pass'>, 'timer' | 'emptyQueries'> {
  const withDraws = new Set(spans.flat());
  const empty = queries.filter((query) => !withDraws.has(query));
  return { timer: timer && queryId(log, timer), emptyQueries: queryIds(log, empty) };
}
