/**
 * Which buffers and textures are on the GPU. Storage is created on first use. What can be rebuilt
 * from its descriptor is evicted when it goes unused; what commands have written to stays until it is
 * released, or until its descriptor is collected.
 */
import { BufferContents } from '../../plan/contents.js';
import type { Resource } from '../../plan/plan.js';
import { allocationKey } from '../../plan/checks/resources.js';
import { textureBytes } from '../../descriptors/texture-shape.js';
import type { Storage } from '../../descriptors/value.js';
import { hasExpired, isUnused, newLease, renew, type Lease, type Unused } from './cache.js';
import { Collector } from './collector.js';
import type { AnyDevice, Resident } from './device.js';
import { MemoryRegister } from './memory.js';

/** It must not hold the descriptor or its storage, or they would never be collected. */
interface Entry extends Resident<unknown>, Lease {
  readonly kind: Resource['kind'];
  readonly allocation: string;
  readonly identifier: string;
  readonly bytes: number;
  /** Set once commands have written to it, and no sooner: a new WeakRef pins its target until the task ends. */
  written?: WeakRef<Storage>;
}

const MAX_EVICTED = 16_384;

export class Residency {
  readonly memory = new MemoryRegister();
  readonly contents = new BufferContents();
  readonly collector = new Collector();

  readonly #entries = new Map<number, Entry>();
  /** The descriptor that each storage was last used through, and for as long as the storage lives. */
  readonly #descriptors = new WeakMap<Storage, Resource>();
  /** The ids of storage that was evicted. What comes back is kept longer. */
  readonly #evicted = new Set<number>();
  readonly #collected = new FinalizationRegistry<number>((id) => this.#free(id));
  #now = 0;
  #lastSerial = 0;

  constructor(private readonly device: () => AnyDevice) {}

  /** For a resource that `ensure` has made resident. */
  of({ storage }: Resource): Resident<unknown> {
    return this.#entries.get(storage.id) as Entry;
  }

  ensure(resource: Resource): void {
    const { storage } = resource;
    const entry = this.#entries.get(storage.id);
    const isSame = entry !== undefined && this.#descriptors.get(storage) === resource;
    if (isSame || entry?.allocation === allocationKey(resource)) renew(entry, this.#now);
    else this.#create(resource);
    if (!isSame) this.#descriptors.set(storage, resource);
  }

  /** Whether making it resident would throw away what commands wrote at another size. */
  wouldDiscard(resource: Resource): boolean {
    const entry = this.#entries.get(resource.storage.id);
    return entry?.written !== undefined && entry.allocation !== allocationKey(resource);
  }

  markWritten({ storage }: Resource): void {
    const entry = this.#entries.get(storage.id) as Entry;
    if (entry.written) return;
    entry.written = new WeakRef(storage);
    this.collector.added(entry.bytes);
  }

  release(resource: Resource): void {
    this.#free(resource.storage.id);
    this.#descriptors.delete(resource.storage);
    this.contents.forget(resource);
  }

  /** Ends a submit: evicts what has gone unused for too long, and adds the rest of that to `unused`. */
  age(unused: Unused[]): void {
    for (const [id, entry] of this.#entries) {
      if (entry.written || !isUnused(entry, this.#now)) continue;
      const { lastUse, bytes } = entry;
      if (hasExpired(entry, this.#now)) this.#evict(id);
      else unused.push({ lastUse, bytes, evict: () => this.#evict(id) });
    }
    this.collector.age();
    this.#now++;
  }

  #evict(id: number): void {
    this.#evicted.add(id);
    this.#free(id);
    if (this.#evicted.size <= MAX_EVICTED) return;
    const [oldest] = this.#evicted;
    this.#evicted.delete(oldest);
  }

  /** Frees all that can be rebuilt, for when the device may have dropped the work that filled it. */
  distrust(): void {
    for (const [id, entry] of this.#entries) {
      if (!this.#irreplaceable(entry)) this.#free(id);
    }
  }

  /** Frees everything, and gives what cannot be rebuilt. */
  clear(): Resource[] {
    const lost: Resource[] = [];
    for (const [id, entry] of this.#entries) {
      const resource = this.#irreplaceable(entry);
      this.#free(id);
      if (!resource) continue;
      this.contents.forget(resource);
      if (resource.kind === 'buffer' || resource.samples === 1) lost.push(resource);
    }
    return lost;
  }

  /** Its descriptor, if only the GPU has its contents. The CPU still knows what it wrote to buffers. */
  #irreplaceable(entry: Entry): Resource | undefined {
    const storage = entry.written?.deref();
    const resource = storage && this.#descriptors.get(storage);
    return resource?.kind === 'buffer' && this.contents.of(resource).bytes ? undefined : resource;
  }

  /** The new allocation comes before the old one goes, so that running out of memory loses nothing. */
  #create(resource: Resource): void {
    const { kind, storage, label } = resource;
    const device = this.device();
    const handle =
      kind === 'buffer'
        ? device.createBuffer(resource, this.contents.of(resource))
        : device.createTexture(resource);
    const old = this.#entries.get(storage.id);
    if (old) this.#destroy(old);
    const identifier = old?.identifier ?? this.memory.createUniqueIdentifier(label ?? kind);
    const entry: Entry = {
      kind,
      handle,
      identifier,
      serial: ++this.#lastSerial,
      dependents: new Set(),
      allocation: allocationKey(resource),
      bytes: kind === 'buffer' ? resource.byteLength : textureBytes(resource),
      ...newLease(this.#now, this.#evicted.delete(storage.id)),
    };
    this.#entries.set(storage.id, entry);
    this.#collected.register(storage, storage.id, entry);
    this.memory.reallocate(identifier, entry.bytes);
    if (kind === 'buffer' && !this.contents.of(resource).initial) this.markWritten(resource);
    if (kind === 'texture' && resource.mipmaps === true && resource.data)
      device.generateMipmaps(resource);
  }

  #destroy(entry: Entry): void {
    for (const evict of entry.dependents) evict();
    this.#collected.unregister(entry);
    if (entry.written) this.collector.removed(entry.bytes);
    if (entry.kind === 'buffer') this.device().destroyBuffer(entry.handle);
    else this.device().destroyTexture(entry.handle);
  }

  #free(id: number): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    this.#entries.delete(id);
    this.#destroy(entry);
    this.memory.deleteUniqueIdentifier(entry.identifier);
  }
}
