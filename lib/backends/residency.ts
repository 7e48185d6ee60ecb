/**
 * Which buffers and textures are on the GPU. Storage is created on first use. What can be rebuilt
 * from its descriptor is evicted when it goes unused; what commands have written to stays until it is
 * released, or until its descriptor is collected.
 */
import { BufferContents } from '../commands/contents.js';
import type { Resource } from '../commands/plan.js';
import { allocationKey } from '../commands/resolve/resources.js';
import { textureBytes } from '../descriptors/texture.js';
import type { Storage } from '../descriptors/value.js';
import { hasExpired, newLease, renew, type Lease } from './cache.js';
import type { Device, Resident } from './device.js';
import { MemoryRegister } from './memory.js';

/** It must not hold the descriptor or its storage, or they would never be collected. */
interface Entry extends Resident<unknown>, Lease {
  readonly kind: Resource['kind'];
  readonly allocation: string;
  readonly identifier: string;
  readonly storage: WeakRef<Storage>;
  written: boolean;
}

type Allocator = Pick<
  Device<unknown, unknown>,
  'createBuffer' | 'createTexture' | 'destroyBuffer' | 'destroyTexture' | 'generateMipmaps'
>;

export class Residency {
  readonly memory = new MemoryRegister();
  readonly contents = new BufferContents();
  readonly #allocator: () => Allocator;
  readonly #entries = new Map<number, Entry>();
  /** The descriptor that each storage was last used through, and for as long as the storage lives. */
  readonly #descriptors = new WeakMap<Storage, Resource>();
  readonly #evicted = new WeakSet<Storage>();
  readonly #collected = new FinalizationRegistry<number>((id) => this.#free(id));
  #now = 0;
  #lastSerial = 0;

  constructor(allocator: () => Allocator) {
    this.#allocator = allocator;
  }

  /** For a resource that `ensure` has made resident. */
  of({ storage }: Resource): Resident<unknown> {
    return this.#entries.get(storage.id) as Entry;
  }

  ensure(resource: Resource): void {
    const { storage } = resource;
    const entry = this.#entries.get(storage.id);
    if (
      entry &&
      (this.#descriptors.get(storage) === resource || entry.allocation === allocationKey(resource))
    ) {
      renew(entry, this.#now);
    } else {
      this.#create(resource);
    }
    this.#descriptors.set(storage, resource);
  }

  holds({ storage }: Resource, handle: unknown): boolean {
    return this.#entries.get(storage.id)?.handle === handle;
  }

  /** Whether making it resident would throw away what commands wrote at another size. */
  wouldDiscard(resource: Resource): boolean {
    const entry = this.#entries.get(resource.storage.id);
    return entry !== undefined && entry.written && entry.allocation !== allocationKey(resource);
  }

  markWritten({ storage }: Resource): void {
    (this.#entries.get(storage.id) as Entry).written = true;
  }

  release(resource: Resource): void {
    this.#free(resource.storage.id);
    this.contents.forget(resource);
  }

  /** Ends a submit. */
  age(): void {
    for (const [id, entry] of this.#entries) {
      if (entry.written || !hasExpired(entry, this.#now)) continue;
      const storage = entry.storage.deref();
      if (storage) this.#evicted.add(storage);
      this.#free(id);
    }
    this.#now++;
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
    const storage = entry.written ? entry.storage.deref() : undefined;
    const resource = storage && this.#descriptors.get(storage);
    return resource?.kind === 'buffer' && this.contents.of(resource).bytes ? undefined : resource;
  }

  /** The new allocation comes before the old one goes, so that running out of memory loses nothing. */
  #create(resource: Resource): void {
    const { kind, storage, label } = resource;
    const allocator = this.#allocator();
    const handle =
      kind === 'buffer'
        ? allocator.createBuffer(resource, this.contents.of(resource))
        : allocator.createTexture(resource);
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
      storage: new WeakRef(storage),
      written: kind === 'buffer' && !this.contents.of(resource).initial,
      ...newLease(this.#now, this.#evicted.has(storage)),
    };
    this.#entries.set(storage.id, entry);
    this.#collected.register(storage, storage.id, entry);
    this.memory.reallocate(
      identifier,
      kind === 'buffer' ? resource.byteLength : textureBytes(resource),
    );
    if (kind === 'texture' && resource.mipmaps === true && resource.data)
      allocator.generateMipmaps(resource);
  }

  #destroy(entry: Entry): void {
    for (const evict of entry.dependents) evict();
    this.#collected.unregister(entry);
    if (entry.kind === 'buffer') this.#allocator().destroyBuffer(entry.handle);
    else this.#allocator().destroyTexture(entry.handle);
  }

  #free(id: number): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    this.#entries.delete(id);
    this.#destroy(entry);
    this.memory.deleteUniqueIdentifier(entry.identifier);
  }
}
