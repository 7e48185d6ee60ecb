/** Finds where two contents differ. */
import { bytesOf } from '../../../descriptors/data.js';
import { isPlainObject } from '../../../schema.js';
import { hashOf } from '../format/data.js';
import { isTraceNumber } from '../format/numbers.js';
import { align } from './align.js';
import { areCloseUniforms, isClose } from './close.js';
import { Exact, Keys, Numbers, Shared, Text, type Fields } from './content.js';

/** A key of an object, an index of an array, or a line of a text, from 1. */
export type Path = readonly (string | number | Line)[];

export interface Line {
  /** In the second text, unless only the first has it. */
  readonly line: number;
  readonly beforeLine: number | undefined;
}

/** How often a pair of declarations is met. It grows until the comparison ends. */
export interface Uses {
  count: number;
}

export interface Change {
  readonly path: Path;
  readonly before: unknown;
  readonly after: unknown;
  /** For a vector or matrix, which `before` and `after` then hold whole: where they differ. */
  readonly items?: readonly number[];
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

const ROOT: Path = [];
const NONE: readonly Change[] = [];
/** For a caller that only asks whether there are any. */
const SOME: readonly Change[] = [changeOf(undefined, undefined)];

function changeOf(before: unknown, after: unknown, items?: readonly number[]): Change {
  return { path: ROOT, before, after, items, more: undefined, uses: undefined };
}

function withoutExact(value: unknown): unknown {
  return value instanceof Exact ? value.value : value;
}

function own(fields: Fields, name: string): unknown {
  return Object.hasOwn(fields, name) ? fields[name] : undefined;
}

/** Those of the first, and then those that only the second has. */
function namesOf(before: Fields, after: Fields): string[] {
  const names = Object.keys(before);
  let at = 0;
  for (const name in after) {
    if (name !== names[at++] && !Object.hasOwn(before, name)) names.push(name);
  }
  return names;
}

function isSameScalar(before: unknown, after: unknown, tolerance: number): boolean {
  if (before === after) return true;
  if (tolerance === 0 || !isTraceNumber(before) || !isTraceNumber(after)) return false;
  return isClose(Number(before), Number(after), tolerance);
}

/** A vector, a matrix, or an array of numbers or booleans. */
function isVector(items: readonly unknown[]): boolean {
  for (let at = 0; at < items.length; at++) {
    if (!isTraceNumber(items[at]) && typeof items[at] !== 'boolean') return false;
  }
  return true;
}

function compareVectors(
  before: unknown[],
  after: unknown[],
  tolerance: number,
  reports: boolean,
): readonly Change[] {
  let items: number[] | undefined;
  for (let at = 0; at < before.length; at++) {
    if (isSameScalar(before[at], after[at], tolerance)) continue;
    if (!reports) return SOME;
    (items ??= []).push(at);
  }
  // Changes may be kept until the end, and an array that was pushed to has room for 16 more items.
  return items ? [changeOf(before, after, items.slice())] : NONE;
}

function compareTexts(before: Text, after: Text): Change[] {
  const keys = new Keys();
  const numbered = ({ lines }: Text): { text: string; line: number; key: number }[] =>
    lines.map((text, index) => ({ text, line: index + 1, key: keys.of(text) }));
  return align(numbered(before), numbered(after), ({ key }) => key, [
    (a, b) => a.text === b.text,
    () => true,
  ])
    .filter(([a, b]) => a?.text !== b?.text)
    .map(([a, b]) => ({
      path: [{ line: (b ?? a)!.line, beforeLine: a?.line }],
      before: a?.text,
      after: b?.text,
    }));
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
  /** For each path, those that are longer by one step at the front. So all draws share the path of a uniform. */
  readonly #longerPaths = new Map<Path, Map<Path[number], Path>>();

  /** Nothing is told of such a pair, and so its uses need no counting. */
  readonly #isKnownSame = (before: Shared, after: Shared): boolean =>
    before.key === after.key && this.#forward.get(before.storage as string) === after.storage;

  constructor(tolerance: number) {
    this.#tolerance = tolerance;
  }

  /** Whether two contents are equal, identity aside. `tolerance` is for floats under no field that says they are. */
  isSame(before: unknown, after: unknown, tolerance = 0): boolean {
    return this.#compare(before, after, tolerance, false).length === 0;
  }

  /** The changes from one command to the other. Those of a declaration are told at its first use only. */
  report(before: Fields, after: Fields): readonly Change[] {
    return this.#compare(before, after, 0, true);
  }

  /** The same for two draws of which all else has been told. */
  reportUniforms(before: Fields, after: Fields): readonly Change[] {
    if (areCloseUniforms(before, after, this.#tolerance, this.#isKnownSame)) return NONE;
    const changes = this.#compareFields(before, after, this.#tolerance, true);
    return changes.length > 0 ? this.#under('uniforms', changes, undefined) : NONE;
  }

  /**
   * If two commands that were reported before have nothing more to tell, the counts that another
   * report would raise. That spares the comparison for each further draw of a run.
   */
  usesIfTold(before: Fields, after: Fields): Uses[] | undefined {
    const differing = namesOf(before, after).filter((name) => before[name] !== after[name]);
    const uses = differing.map((name) =>
      this.#visited.get(before[name] as Shared)?.get(after[name] as Shared),
    );
    return uses.includes(undefined) ? undefined : (uses as Uses[]);
  }

  #compare(
    before: unknown,
    after: unknown,
    tolerance: number,
    reports: boolean,
  ): readonly Change[] {
    if (before === after) return NONE;
    if (Array.isArray(before) && Array.isArray(after)) {
      if (before.length === after.length)
        return this.#compareItems(before, after, tolerance, reports);
    } else if (before instanceof Shared && after instanceof Shared && before.kind === after.kind) {
      return reports ? this.#reportShared(before, after) : this.#compareShared(before, after);
    } else if (before instanceof Exact || after instanceof Exact) {
      return this.#compare(withoutExact(before), withoutExact(after), 0, reports);
    } else if (before instanceof Numbers && after instanceof Numbers) {
      return this.#compareData(before, after);
    } else if (before instanceof Text && after instanceof Text) {
      return compareTexts(before, after);
    } else if (isPlainObject(before) && isPlainObject(after)) {
      return this.#compareFields(before, after, tolerance, reports);
    } else if (isSameScalar(before, after, tolerance)) {
      return NONE;
    }
    return reports ? [changeOf(before, after)] : SOME;
  }

  #compareItems(
    before: unknown[],
    after: unknown[],
    tolerance: number,
    reports: boolean,
  ): readonly Change[] {
    if (isVector(before) && isVector(after))
      return compareVectors(before, after, tolerance, reports);
    let changes: Change[] | undefined;
    for (let at = 0; at < before.length; at++) {
      const found = this.#compare(before[at], after[at], tolerance, reports);
      if (found.length === 0) continue;
      if (!reports) return SOME;
      changes = this.#under(at, found, changes);
    }
    return changes ?? NONE;
  }

  #compareFields(
    before: Fields,
    after: Fields,
    tolerance: number,
    reports: boolean,
  ): readonly Change[] {
    let changes: Change[] | undefined;
    const names = namesOf(before, after);
    for (let at = 0; at < names.length; at++) {
      const name = names[at];
      if (before[name] === after[name]) continue;
      const isFloat = this.#tolerance > tolerance && FLOAT_FIELDS.has(name);
      const allowed = isFloat ? this.#tolerance : tolerance;
      const found = this.#compare(own(before, name), own(after, name), allowed, reports);
      if (found.length === 0) continue;
      if (!reports) return SOME;
      changes = this.#under(name, found, changes);
    }
    return changes ?? NONE;
  }

  /** Adds the changes of a part to those of the whole. */
  #under(step: Path[number], changes: readonly Change[], earlier: Change[] | undefined): Change[] {
    const longer = changes.map(({ path, before, after, items, more, uses }) => {
      return { path: this.#longerPath(step, path), before, after, items, more, uses };
    });
    if (!earlier) return longer;
    for (const change of longer) earlier.push(change);
    return earlier;
  }

  #longerPath(step: Path[number], path: Path): Path {
    let byStep = this.#longerPaths.get(path);
    if (!byStep) this.#longerPaths.set(path, (byStep = new Map()));
    let longer = byStep.get(step);
    if (!longer) byStep.set(step, (longer = [step, ...path]));
    return longer;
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
