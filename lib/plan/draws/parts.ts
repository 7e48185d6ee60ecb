/** Collects the parts of a pass, and notes which occlusion queries each lies under. */
import type { Query } from '../../descriptors/query.js';
import type { Part, Segment } from '../plan.js';

function sameQueries(a: readonly Query[], b: readonly Query[]): boolean {
  return a.length === b.length && a.every((query, index) => query === b[index]);
}

export class Parts {
  readonly all: Part[] = [];
  /** As `PassStep.spans`. */
  readonly spans: (readonly Query[])[] = [];
  /** Also those with no draw. */
  readonly queries = new Set<Query>();
  #open: readonly Query[] = [];

  add(segment: Segment, inherited: Part['inherited'], firstDraw: number): void {
    this.all.push({ segment, inherited, firstDraw, span: this.#span() });
  }

  /** The parts that `work` adds lie under the query, if there is one. */
  under(query: Query | undefined, work: () => void): void {
    const outer = this.#open;
    if (query && !outer.includes(query)) {
      this.queries.add(query);
      this.#open = [...outer, query];
    }
    work();
    this.#open = outer;
  }

  #span(): number | undefined {
    if (this.#open.length === 0) return undefined;
    const last = this.all.at(-1)?.span;
    if (last !== undefined && sameQueries(this.spans[last], this.#open)) return last;
    return this.spans.push(this.#open) - 1;
  }
}
