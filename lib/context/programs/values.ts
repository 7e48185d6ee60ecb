/**
 * How a program's uniforms reach its draws. Most stay the same from draw to draw, and go into a scope
 * around them all. One that changes between two draws of a pass is given with each draw from then on.
 */
import { withUniforms, type Command, type Commands, type UniformValue } from '../../index.js';

/** A uniform, or the buffer of a block. */
export interface Source {
  readonly name: string;
  /** Its value now, which may share memory with the source. */
  read(): UniformValue;
  /** Equal for equal values of one type. A buffer has none. */
  readonly key?: () => string;
  /** Whether drawlist packs its kind of value quickly. */
  readonly isSimple?: boolean;
  isPerDraw?: boolean;
  isChanged?: boolean;
}

/** The values of a program that are not given with each draw, as they were at one time. */
interface Snapshot {
  readonly scope: (commands: Commands) => Command;
  readonly sources: readonly Source[];
  /** For each source. They are made only when another program comes between two draws. */
  keys?: readonly (string | undefined)[];
}

/** Each program in a shared scope packs the values of all. */
const MAX_SHARERS = 8;

/** The scope of neighbouring draws. Programs that take turns share one, if they agree on the names that they share. */
export class SharedScope {
  readonly snapshots = new Map<UniformValues, Snapshot>();

  readonly scope = (commands: Commands): Command =>
    [...this.snapshots.values()].reduce((inner, { scope }) => scope(inner), commands) as Command;

  /** The sources of a snapshot that the scope has other values for, or undefined if it cannot be shared. */
  clashesWith(snapshot: Snapshot): Source[] | undefined {
    const known = new Map<string, string | undefined>();
    for (const [values, other] of this.snapshots) {
      const keys = values.keysOf(other);
      if (!keys || this.snapshots.size >= MAX_SHARERS) return undefined;
      other.sources.forEach(({ name }, index) => known.set(name, keys[index]));
    }
    const keys = snapshot.keys as readonly string[];
    return snapshot.sources.filter(
      ({ name }, index) => (known.get(name) ?? keys[index]) !== keys[index],
    );
  }
}

export class UniformValues {
  /** What draws give. Its arrays are live. */
  perDraw: Record<string, UniformValue> = {};
  /** What is given at all. */
  readonly sources = new Set<Source>();
  #snapshot: Snapshot | undefined;
  #lastPass = 0;

  invalidate(source: Source): void {
    source.isChanged = true;
    this.#snapshot = undefined;
  }

  /** All that is not in `perDraw`, for a command of its own. */
  ownScope(): Snapshot['scope'] {
    return (this.#snapshot ??= this.#take()).scope;
  }

  /** The same for the next draw of a pass. It joins the pass's latest scope, or starts another. */
  scopeIn(pass: { readonly serial: number; uniforms?: SharedScope }): Snapshot['scope'] {
    const shared = pass.uniforms;
    if (this.#snapshot && shared?.snapshots.get(this) === this.#snapshot) return shared.scope;
    const isLater = pass.serial === this.#lastPass;
    this.#lastPass = pass.serial;
    if (!this.#snapshot && isLater)
      for (const source of this.sources) source.isPerDraw ||= source.isChanged && source.isSimple;
    const joined = shared && this.#fitsInto(shared) ? shared : (pass.uniforms = new SharedScope());
    joined.snapshots.set(this, (this.#snapshot ??= this.#take()));
    return joined.scope;
  }

  /** Undefined if its values have changed since, or one of them is a buffer. */
  keysOf(snapshot: Snapshot): readonly (string | undefined)[] | undefined {
    if (snapshot === this.#snapshot) snapshot.keys ??= snapshot.sources.map(({ key }) => key?.());
    return snapshot.keys?.includes(undefined) ? undefined : snapshot.keys;
  }

  #fitsInto(shared: SharedScope): boolean {
    if (shared.snapshots.has(this)) return false;
    const snapshot = (this.#snapshot ??= this.#take());
    const clashes = this.keysOf(snapshot) && shared.clashesWith(snapshot);
    if (!clashes?.every(({ isSimple }) => isSimple)) return false;
    for (const source of clashes) source.isPerDraw = true;
    if (clashes.length > 0) this.#snapshot = undefined;
    return true;
  }

  #take(): Snapshot {
    const all = [...this.sources];
    const valuesOf = (some: readonly Source[]): Record<string, UniformValue> =>
      Object.fromEntries(some.map((source) => [source.name, source.read()]));
    for (const source of all) source.isChanged = false;
    const sources = all.filter(({ isPerDraw }) => !isPerDraw);
    this.perDraw = valuesOf(all.filter(({ isPerDraw }) => isPerDraw));
    return { scope: withUniforms(valuesOf(sources)), sources };
  }
}
