/** Most records of a long trace are draws that differ only in their uniforms, so the rest is worked out once. */
import type { TraceRecord } from './records.js';

export type DrawRecord = TraceRecord<'draw'>;

export function withUniforms(record: DrawRecord, uniforms: DrawRecord['uniforms']): DrawRecord {
  // V8 gives each frozen copy from a spread a hidden class of its own, which slows all that reads it.
  const copy: { uniforms?: unknown } = Object.assign({}, record);
  copy.uniforms = uniforms;
  return Object.freeze(copy) as DrawRecord;
}

/** It may miss a likeness, as that of two equal ranges, but never claims a false one. */
export function differsOnlyInUniforms(record: DrawRecord, other: DrawRecord): boolean {
  let keys = 0;
  for (const key in record) {
    const name = key as keyof DrawRecord;
    if (record[name] !== other[name] && (name !== 'uniforms' || !other.uniforms)) return false;
    keys++;
  }
  for (const _ in other) keys--;
  return keys === 0;
}
