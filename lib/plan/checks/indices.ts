/** Checks that a draw's indices stay within its vertices, and remembers what it has found. */
import type { Indices } from '../../descriptors/attributes.js';
import type { Topology } from '../../descriptors/vertex-formats.js';
import { DrawlistError } from '../../errors.js';
import { plural, show } from '../../wording.js';
import { indexRange, largestIndex, type Contents } from '../contents.js';
import type { DrawRange } from '../plan.js';

/** After so many ranges of one buffer, one scan of all of it is likely to save time. */
const RANGES_BEFORE_FULL_SCAN = 8;

export class IndexCheck {
  /** What follows holds for this version of the index buffer. */
  #version = 0;
  #ranges = 0;
  #isSafeThroughout = false;
  #lastRange: DrawRange | undefined;
  #lastAnswer = false;

  constructor(
    private readonly indices: Indices | undefined,
    private readonly topology: Topology,
    private readonly held: { readonly name: string; readonly count: number } | undefined,
  ) {}

  /** Call it before the first `check` of each pass. */
  follow({ version }: Contents): void {
    if (version === this.#version) return;
    this.#version = version;
    this.#ranges = 0;
    this.#isSafeThroughout = false;
    this.#lastRange = undefined;
  }

  /** The answer of `check`, if that needs no look at the indices. */
  known(range: DrawRange): boolean | undefined {
    if (this.#isSafeThroughout) return false;
    return range === this.#lastRange ? this.#lastAnswer : undefined;
  }

  /** Refuses an index past the vertices. Gives whether the format's largest value is among the indices. */
  check(range: DrawRange, contents: Contents): boolean {
    if (++this.#ranges === RANGES_BEFORE_FULL_SCAN) {
      const all = indexRange(contents, this.indices as Indices, 0, Infinity);
      this.#isSafeThroughout =
        !all || (!all.hasLargest && all.max < (this.held?.count ?? Infinity));
    }
    this.#lastAnswer = this.#scan(range, contents);
    this.#lastRange = range;
    return this.#lastAnswer;
  }

  #scan({ first, count }: DrawRange, contents: Contents): boolean {
    const { held } = this;
    const indices = this.indices as Indices;
    const found = indexRange(contents, indices, first, count);
    if (!found) return false;
    const max =
      found.hasLargest && this.topology.endsWith('list') ? largestIndex(indices) : found.max;
    if (!held || max < held.count) return found.hasLargest;
    const fault = `an index is ${max}, but attribute ${show(held.name)} holds ${plural(held.count, 'vertex', 'vertices')}`;
    throw new DrawlistError('out-of-range', `${fault}; mend the indices, or give more data`);
  }
}
