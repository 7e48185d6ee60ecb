import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { printable } from '../../printable.js';
import { allowProxies, unproxied } from '../../proxies.js';
import { functionSchema, parse, whole } from '../../schema.js';
import { show, suggest } from '../../wording.js';
import { tell } from './tell.js';

const UNITS = ['KiB', 'MiB', 'GiB', 'TiB'];
const bytesSchema = whole(0, Number.MAX_SAFE_INTEGER);

function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes}B`;
  let power = 1;
  while (power < UNITS.length && Number((bytes / 1024 ** power).toFixed(3)) >= 1024) power++;
  return `${(bytes / 1024 ** power).toFixed(3)}${UNITS[power - 1]}`;
}

/** Takes the total, as a number and as text. */
export type MemoryListener = (bytes: number, text: string) => void;

/** Counts allocated bytes by identifier. Every backend feeds one, and it also works alone. */
export class MemoryRegister {
  readonly #bytesByIdentifier = new Map<string, number>();
  /** For each name that is taken, the next suffix to try, so that many equal names stay cheap. */
  readonly #nextSuffix = new Map<string, number>();
  readonly #listeners = new Set<MemoryListener>();
  #bytes = 0;

  constructor() {
    allowProxies(this);
  }

  /** The total. It always equals the sum over all identifiers. */
  get bytes(): number {
    return unproxied(this).#bytes;
  }

  /** Every identifier, in the order of their creation. */
  get identifiers(): string[] {
    return [...unproxied(this).#bytesByIdentifier.keys()];
  }

  /** Registers `name` with 0 bytes, or if that is taken `name-2`, `name-3` and so on, and gives which. */
  createUniqueIdentifier(name: string): string {
    const self = unproxied(this);
    let identifier = parse(z.string(), name, 'createUniqueIdentifier');
    let suffix = self.#nextSuffix.get(name) ?? 2;
    while (self.#bytesByIdentifier.has(identifier)) identifier = `${name}-${suffix++}`;
    if (identifier !== name) self.#nextSuffix.set(name, suffix);
    self.#bytesByIdentifier.set(identifier, 0);
    return identifier;
  }

  /** Removes an identifier, with its bytes. */
  deleteUniqueIdentifier(identifier: string): void {
    const self = unproxied(this);
    const bytes = this.allocated(parse(z.string(), identifier, 'deleteUniqueIdentifier'));
    self.#bytesByIdentifier.delete(identifier);
    const [, name, suffix] = /^(.*)-(\d+)$/s.exec(identifier) ?? [];
    const next = self.#nextSuffix.get(name);
    if (next !== undefined && Number(suffix) <= 2) self.#nextSuffix.delete(name);
    else if (next !== undefined) self.#nextSuffix.set(name, Math.min(next, Number(suffix)));
    self.#change(-bytes);
  }

  /** The bytes of one identifier, or without one the total. */
  allocated(identifier?: string): number {
    const self = unproxied(this);
    const bytes = identifier === undefined ? self.#bytes : self.#bytesByIdentifier.get(identifier);
    if (bytes !== undefined) return bytes;
    const fix = `createUniqueIdentifier makes one, or ${suggest(String(identifier), this.identifiers)}`;
    throw new DrawlistError(
      'invalid-value',
      `the memory register has no identifier ${show(identifier)}; ${fix}`,
    );
  }

  /** Adds bytes to an identifier. */
  allocate(identifier: string, bytes: number): void {
    this.reallocate(identifier, this.allocated(identifier) + parse(bytesSchema, bytes, 'allocate'));
  }

  /** Takes bytes from an identifier. Taking more than it has is an error. */
  deallocate(identifier: string, bytes: number): void {
    const held = this.allocated(identifier);
    if (parse(bytesSchema, bytes, 'deallocate') > held) {
      throw new DrawlistError(
        'out-of-range',
        `${show(identifier)} has ${held} bytes, so ${bytes} cannot be freed`,
        { place: 'deallocate' },
      );
    }
    this.reallocate(identifier, held - bytes);
  }

  /** Sets the bytes of an identifier. */
  reallocate(identifier: string, bytes: number): void {
    const held = this.allocated(parse(z.string(), identifier, 'reallocate'));
    unproxied(this).#bytesByIdentifier.set(identifier, parse(bytesSchema, bytes, 'reallocate'));
    unproxied(this).#change(bytes - held);
  }

  /** Such as `10.582MiB`, for one identifier or without one for the total. */
  bytesToString(identifier?: string): string {
    return formatBytes(this.allocated(identifier));
  }

  /** Such as `scene: 10.582MiB, bunny: 43.102KiB`. */
  toString(): string {
    return [...unproxied(this).#bytesByIdentifier]
      .map(([identifier, bytes]) => `${printable(identifier)}: ${formatBytes(bytes)}`)
      .join(', ');
  }

  /** Calls `listener` with the total now, and at every change. Gives a function that ends that. */
  subscribe(listener: MemoryListener): () => void {
    parse(functionSchema, listener, 'subscribe');
    const subscription: MemoryListener = (bytes, text) => listener(bytes, text);
    listener(unproxied(this).#bytes, this.bytesToString());
    unproxied(this).#listeners.add(subscription);
    return () => void unproxied(this).#listeners.delete(subscription);
  }

  #change(difference: number): void {
    if (difference === 0) return;
    this.#bytes += difference;
    for (const listener of this.#listeners) tell(() => listener(this.#bytes, this.bytesToString()));
  }
}
