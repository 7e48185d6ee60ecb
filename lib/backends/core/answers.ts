/**
 * The answers to queries. A device measures spans and passes, and knows no query: nesting and reuse
 * are settled here. Each measurement is read back at once, so a query holds nothing on the GPU.
 */
import type { Query } from '../../descriptors/query.js';
import type { PassStep } from '../../plan/plan.js';
import type { Measurement } from './device.js';

/** For each query of a pass: the samples that passed, or milliseconds. NaN is a time that is not known. */
type Totals = ReadonlyMap<Query, number>;

function totalsOf(
  { timer, spans }: Pick<PassStep, 'timer' | 'spans'>,
  { samples, milliseconds = NaN }: Measurement,
): Totals {
  const totals = new Map<Query, number>(timer && [[timer, milliseconds]]);
  spans.forEach((queries, span) => {
    for (const query of queries) totals.set(query, (totals.get(query) ?? 0) + samples[span]);
  });
  return totals;
}

export class Answers {
  /** The passes of the latest submit that used each query. */
  #latest = new WeakMap<Query, readonly Promise<Totals>[]>();
  readonly #underWay = new Map<Query, Promise<Totals>[]>();

  /** Runs a submit. Only if that succeeds do its measurements replace the earlier ones. */
  collect(submit: () => void): void {
    try {
      submit();
      for (const [query, passes] of this.#underWay) this.#latest.set(query, passes);
    } finally {
      this.#underWay.clear();
    }
  }

  add({ timer, queries, spans }: PassStep, measuring: Promise<Measurement>): void {
    const totals = measuring.then((measurement) => totalsOf({ timer, spans }, measurement));
    // A failure is for those who read, and there may be none.
    totals.catch(() => {});
    for (const query of timer ? [timer, ...queries] : queries) {
      const passes = this.#underWay.get(query) ?? [];
      passes.push(totals);
      this.#underWay.set(query, passes);
    }
  }

  async read(query: Query): Promise<boolean | number | undefined> {
    const passes = this.#latest.get(query);
    if (!passes) return undefined;
    const total = (await Promise.all(passes)).reduce((sum, one) => sum + (one.get(query) ?? 0), 0);
    if (query.type === 'occlusion') return total > 0;
    return Number.isNaN(total) ? undefined : total;
  }

  clear(): void {
    this.#latest = new WeakMap();
  }
}
