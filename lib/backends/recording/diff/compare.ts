/** Finds where two contents differ. */
import { bytesOf } from '../../../descriptors/data.js';
import { isPlainObject } from '../../../schema.js';
import { hashOf } from '../format/data.js';
import { isTraceNumber } from '../format/numbers.js';
import { align } from './align.js';
import { Exact, Numbers, Shared, Text, type Fields } from './content.js';

/** A key of an object, an index of an array, or a line of a text, from 1. */
export type Path = readonly (string | number | { readonly line: number })[];

/** How often a pair of declarations is met. It grows until the comparison ends. */
interface Uses {
  count: number;
}

export interface Change {
  readonly path: Path;
  readonly before: unknown;
  readonly after: unknown;
  /** How many more numbers of the same data differ. */
  readonly more?: number;
  readonly uses?: Readonly<Uses>;
}

/** The fields under which numbers are floats. Sizes, counts and masks never have a tolerance. */
// prettier-ignore
const FLOAT_FIELDS: ReadonlySet<string> = new Set([
  'uniforms', 'constant', 'clearColor', 'clearDepth', 'blendColor', 'depthRange', 'lineWidth',
  'polygonOffsetFactor', 'polygonOffsetUnits', 'sampleCoverageValue', 'lodMinClamp', 'lodMaxClamp',
]);

const NONE: readonly Change[] = [];

/** With no tolerance, -0 differs from 0. NaN equals NaN. */
function isClose(before: number, after: number, tolerance: number): boolean {
  return Object.is(before, after) || (tolerance > 0 && Math.abs(before - after) <= tolerance);
}

function under(step: Path[number], changes: readonly Change[], into: Change[]): void {
  for (const change of changes) into.push({ ...change, path: [step, ...change.path] });
}

function compareTexts(before: Text, after: Text): Change[] {
  const numbered = ({ lines }: Text): { text: string; line: number }[] =>
    lines.map((text, index) => ({ text, line: index + 1 }));
  return align(numbered(before), numbered(after), ({ text }) => text, [
    (a, b) => a.text === b.text,
    () => true,
  ])
    .filter(([a, b]) => a?.text !== b?.text)
    .map(([a, b]) => ({ path: [{ line: (b ?? a)!.line }], before: a?.text, after: b?.text }));
}

function hashOfNumbers({ record, stored }: Numbers): string {
  return typeof record === 'string' ? record : hashOf(bytesOf(stored()));
}

function compareNumbers(before: Numbers, after: Numbers, tolerance: number): readonly Change[] {
  const lengths = { before: before.stored().length, after: after.stored().length };
  if (lengths.before !== lengths.after) return [{ path: ['length'], ...lengths }];
  if (before.isHashOnly || after.isHashOnly)
    return [{ path: [], before: hashOfNumbers(before), after: hashOfNumbers(after) }];
  const [a, b] = [before.values(), after.values()];
  const allowed = before.type.startsWith('float') ? tolerance : 0;
  let [first, count] = [0, 0];
  for (let at = 0; at < a.length; at++) {
    if (!isClose(a[at], b[at], allowed) && count++ === 0) first = at;
  }
  if (count > 0) return [{ path: [first], before: a[first], after: b[first], more: count - 1 }];
  // Only the bits of a NaN are left to differ, and they may be another attribute's colour.
  const [left, right] = [before, after].map((numbers) => bytesOf(numbers.stored()));
  const isSame =
    allowed > 0 || before.type !== after.type || left.every((byte, at) => byte === right[at]);
  return isSame ? NONE : [{ path: [], before: before.record, after: after.record }];
}

export class Comparison {
  readonly #tolerance: number;
  readonly #byPair = new Map<string, readonly Change[]>();
  /** The storage that each stands for in the other trace. */
  readonly #forward = new Map<string, string>();
  readonly #backward = new Map<string, string>();
  readonly #visited = new Map<Shared, Map<Shared, Uses>>();

  constructor(tolerance: number) {
    this.#tolerance = tolerance;
  }

  /** Whether two contents are equal, within the tolerance. It leaves identity aside. */
  isSame(before: unknown, after: unknown): boolean {
    return this.#compare(before, after, 0, false).length === 0;
  }

  /** The changes from one command to the other. Those of a declaration are told at its first use only. */
  report(before: Fields, after: Fields): readonly Change[] {
    return this.#compare(before, after, 0, true);
  }

  #compare(
    before: unknown,
    after: unknown,
    tolerance: number,
    reports: boolean,
  ): readonly Change[] {
    if (before === after) return NONE;
    if (isTraceNumber(before) && isTraceNumber(after) && tolerance > 0) {
      if (isClose(Number(before), Number(after), tolerance)) return NONE;
    } else if (before instanceof Shared && after instanceof Shared && before.kind === after.kind) {
      return reports ? this.#reportShared(before, after) : this.#compareShared(before, after);
    } else if (before instanceof Exact || after instanceof Exact) {
      const [a, b] = [before, after].map((one) => (one instanceof Exact ? one.value : one));
      return this.#compare(a, b, 0, reports);
    } else if (before instanceof Numbers && after instanceof Numbers) {
      return this.#compareData(before, after);
    } else if (before instanceof Text && after instanceof Text) {
      return compareTexts(before, after);
    } else if (Array.isArray(before) && Array.isArray(after)) {
      if (before.length === after.length)
        return this.#compareItems(before, after, tolerance, reports);
    } else if (isPlainObject(before) && isPlainObject(after)) {
      return this.#compareFields(before, after, tolerance, reports);
    }
    return [{ path: [], before, after }];
  }

  #compareItems(
    before: unknown[],
    after: unknown[],
    tolerance: number,
    reports: boolean,
  ): Change[] {
    const changes: Change[] = [];
    for (let at = 0; at < before.length && (reports || changes.length === 0); at++)
      under(at, this.#compare(before[at], after[at], tolerance, reports), changes);
    return changes;
  }

  #compareFields(before: Fields, after: Fields, tolerance: number, reports: boolean): Change[] {
    const own = (of: Fields, name: string): unknown =>
      Object.hasOwn(of, name) ? of[name] : undefined;
    const added = Object.keys(after).filter((name) => !Object.hasOwn(before, name));
    const changes: Change[] = [];
    for (const name of Object.keys(before).concat(added)) {
      const allowed = FLOAT_FIELDS.has(name) ? this.#tolerance : tolerance;
      under(name, this.#compare(own(before, name), own(after, name), allowed, reports), changes);
      if (!reports && changes.length > 0) break;
    }
    return changes;
  }

  /** Many commands may name the same large data. */
  #compareData(before: Numbers, after: Numbers): readonly Change[] {
    if (String(before.record) === String(after.record)) return NONE;
    const pair = [before.type, before.record, after.type, after.record].join(' ');
    const changes = this.#byPair.get(pair) ?? compareNumbers(before, after, this.#tolerance);
    this.#byPair.set(pair, changes);
    return changes;
  }

  #compareShared(before: Shared, after: Shared): readonly Change[] {
    if (before.key === after.key) return NONE;
    const pair = `${before.key} ${after.key}`;
    const changes = this.#byPair.get(pair) ?? this.#compare(before.fields, after.fields, 0, false);
    this.#byPair.set(pair, changes);
    return changes;
  }

  #reportShared(before: Shared, after: Shared): readonly Change[] {
    const visited = this.#visited.get(before) ?? new Map<Shared, Uses>();
    const uses = visited.get(after) ?? { count: 0 };
    if (uses.count++ > 0) return NONE;
    this.#visited.set(before, visited.set(after, uses));
    const changes =
      before.storage && this.#compareShared(before, after).length === 0
        ? this.#matchStorage(before.storage, after.storage as string)
        : this.#compare(before.fields, after.fields, 0, true);
    return changes.map((change) => ({ ...change, uses }));
  }

  /** Two textures may look alike, as those of a ping-pong do, and it still matters which is which. */
  #matchStorage(before: string, after: string): readonly Change[] {
    if (!this.#forward.has(before) && !this.#backward.has(after)) {
      this.#forward.set(before, after);
      this.#backward.set(after, before);
    }
    if (this.#forward.get(before) === after) return NONE;
    return [{ path: ['storage'], before, after }];
  }
}
