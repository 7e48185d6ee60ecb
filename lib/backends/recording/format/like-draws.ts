/** A cache in which like draws, those that differ only in their uniforms, are one key. */
import { differsOnlyInUniforms, type DrawRecord } from './draws.js';

/** Past this the cache starts afresh. A miss only costs time. */
const MAX_ENTRIES = 10_000;

const mix = (hash: number, field: number): number => Math.imul(hash, 0x9e3779b1) ^ field;

function bucketOf(record: DrawRecord): number {
  const { shader, vertices = 0, parameters = 0, first = 0, count = 0 } = record;
  // Engines keep integers of 30 bits unboxed.
  return mix(mix(mix(mix(shader, vertices), parameters), first), count) & (2 ** 30 - 1);
}

interface Entry<Value> {
  readonly record: DrawRecord;
  readonly value: Value;
}

export class LikeDraws<Value> {
  readonly #byLabel = new Map<string | undefined, Map<number, Entry<Value>>>();
  #size = 0;
  #latest: Entry<Value> | undefined;

  get(record: DrawRecord): Value | undefined {
    if (this.#latest && differsOnlyInUniforms(record, this.#latest.record))
      return this.#latest.value;
    const entry = this.#byLabel.get(record.label)?.get(bucketOf(record));
    if (!entry || !differsOnlyInUniforms(record, entry.record)) return undefined;
    this.#latest = entry;
    return entry.value;
  }

  set(record: DrawRecord, value: Value): Value {
    if (++this.#size > MAX_ENTRIES) this.clear();
    const byBucket = this.#byLabel.get(record.label) ?? new Map<number, Entry<Value>>();
    this.#latest = { record, value };
    this.#byLabel.set(record.label, byBucket.set(bucketOf(record), this.#latest));
    return value;
  }

  clear(): void {
    this.#byLabel.clear();
    this.#size = 0;
    this.#latest = undefined;
  }
}
