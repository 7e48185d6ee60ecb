/** Puts the draws of a pass back under their occlusion queries. */
import { MAX_NESTING, type Commands } from '../../../commands/command.js';
import type { Draw } from '../../../commands/draw.js';
import { withQuery } from '../../../commands/scopes.js';
import type { Query } from '../../../descriptors/query.js';
import { invalid } from '../trace.js';
import type { Declarations } from './declarations.js';

export function queryOf<Type extends Query['type']>(
  known: Declarations,
  id: number,
  type: Type,
): Query<Type> {
  const found = known.get('query', id);
  if (found.type === type) return found as Query<Type>;
  throw invalid(`query ${id} has the type "${found.type}", but "${type}" is needed here`);
}

/** Consecutive draws under the same queries. */
interface Span {
  readonly key: string;
  readonly queries: readonly Query<'occlusion'>[];
  readonly draws: Draw[];
}

export class PassContents {
  readonly #known: Declarations;
  readonly #empty: Commands;
  readonly #spans: Span[] = [];

  constructor(known: Declarations, emptyQueries: readonly number[] = []) {
    this.#known = known;
    this.#empty = this.#queries(emptyQueries).map((query) => withQuery(query, []));
  }

  add(draw: Draw, ids: readonly number[] | undefined): void {
    if (ids && ids.length >= MAX_NESTING)
      throw invalid(`a draw lies under fewer than ${MAX_NESTING} queries, got ${ids.length}`);
    const key = ids?.join() ?? '';
    const last = this.#spans.at(-1);
    if (last?.key === key) last.draws.push(draw);
    else this.#spans.push({ key, queries: this.#queries(ids), draws: [draw] });
  }

  commands(): Commands {
    const spans = this.#spans.map(({ queries, draws }) =>
      queries.reduceRight<Commands>((inner, query) => withQuery(query, inner), draws),
    );
    return [spans, this.#empty];
  }

  #queries(ids: readonly number[] = []): Query<'occlusion'>[] {
    return ids.map((id) => queryOf(this.#known, id, 'occlusion'));
  }
}
