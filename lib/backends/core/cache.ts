/** Caches for what can be rebuilt. Time is counted in submits. */

/** Something that cached items may hold on to. When it is freed, so are they. */
export interface Dependency {
  readonly dependents: Set<() => void>;
}

/** How long a thing that is not being used is kept. */
export interface Lease {
  lastUse: number;
  submits: number;
}

/** What was used in one submit only is most likely built afresh in every frame. */
const FIRST_LEASE = 4;
const LONG_LEASE = 240;
/** What was prepared has to outlast a loading screen: ten minutes, at 60 submits a second. */
const PREPARED_LEASE = 36_000;

/** `lasting` is for what is costly to rebuild, or has come back after it was evicted. */
export function newLease(now: number, lasting: boolean): Lease {
  return { lastUse: now, submits: lasting ? LONG_LEASE : FIRST_LEASE };
}

export function renew(lease: Lease, now: number): void {
  if (lease.lastUse === now) return;
  lease.lastUse = now;
  lease.submits = LONG_LEASE;
}

export function hasExpired({ lastUse, submits }: Lease, now: number): boolean {
  return now - lastUse >= submits;
}

/** Something that could be freed to meet the budget. */
export interface Unused {
  readonly lastUse: number;
  readonly bytes: number;
  evict(): void;
}

/** A frame may take several submits, so what the last few used does not count as unused. */
export function isUnused({ lastUse }: Lease, now: number): boolean {
  return now - lastUse >= FIRST_LEASE;
}

/** Evicts the least recently used, until the rest take no more than `budget` bytes. */
export function trimToBudget(unused: Unused[], budget: number): void {
  let bytes = unused.reduce((sum, entry) => sum + entry.bytes, 0);
  if (bytes <= budget) return;
  for (const entry of unused.sort((a, b) => a.lastUse - b.lastUse)) {
    entry.evict();
    bytes -= entry.bytes;
    if (bytes <= budget) return;
  }
}

interface Entry<Item> extends Lease {
  readonly item: Item;
  evict(): void;
}

/** How many evicted keys are remembered, so that an item which comes back is kept longer. */
const REMEMBERED = 1024;

export class Cache<Key, Item> {
  readonly #entries = new Map<Key, Entry<Item>>();
  readonly #evictedValues = new Set<Key>();
  readonly #evictedObjects = new WeakSet<object>();

  #now = 0;
  /** While it is set, what is used is kept for a submit that may be far off. */
  isPreparing = false;

  /** With `bytesOf`, its unused items count against the backend's `cacheBytes`. */
  constructor(
    private readonly dispose?: (item: Item) => void,
    private readonly bytesOf?: (item: Item) => number,
  ) {}

  get size(): number {
    return this.#entries.size;
  }

  /** Counts as a use. */
  get(key: Key): Item | undefined {
    const entry = this.#entries.get(key);
    if (!entry) return undefined;
    renew(entry, this.#now);
    if (this.isPreparing) entry.submits = PREPARED_LEASE;
    return entry.item;
  }

  /** The item under `key`, made if need be. It is evicted when one of `dependencies` is freed. */
  obtain(key: Key, create: () => Item, dependencies: readonly Dependency[] = []): Item {
    return this.get(key) ?? this.set(key, create(), dependencies);
  }

  set(key: Key, item: Item, dependencies: readonly Dependency[] = []): Item {
    this.delete(key);
    const evict = (): void => {
      // Trimming may come to an entry that has just gone with one of its dependencies.
      if (!this.#entries.delete(key)) return;
      for (const { dependents } of dependencies) dependents.delete(evict);
      this.dispose?.(item);
    };
    for (const { dependents } of dependencies) dependents.add(evict);
    const cameBack = this.#evictedValues.has(key) || this.#evictedObjects.has(key as object);
    const lease = newLease(this.#now, cameBack);
    if (this.isPreparing) lease.submits = PREPARED_LEASE;
    this.#entries.set(key, { item, evict, ...lease });
    return item;
  }

  delete(key: Key): void {
    this.#entries.get(key)?.evict();
  }

  /** Ends a submit: evicts what has gone unused for too long, and adds the rest of that to `unused`. */
  age(unused: Unused[]): void {
    for (const [key, entry] of this.#entries) {
      if (!isUnused(entry, this.#now)) continue;
      if (hasExpired(entry, this.#now)) {
        entry.evict();
        if (typeof key === 'object' && key !== null) this.#evictedObjects.add(key);
        else this.#evictedValues.add(key);
      } else if (this.bytesOf) {
        const { lastUse, item, evict } = entry;
        unused.push({ lastUse, bytes: this.bytesOf(item), evict });
      }
    }
    if (this.#evictedValues.size > REMEMBERED) this.#evictedValues.clear();
    this.#now++;
  }

  clear(): void {
    for (const entry of this.#entries.values()) entry.evict();
  }
}
