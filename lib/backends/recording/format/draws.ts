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

/** Only a float takes a fraction, and a float takes any finite number. */
function fitsLike(value: unknown, valid: unknown): boolean {
  if (value === valid) return true;
  if (typeof valid === 'number') return typeof value === 'number' && !Number.isInteger(valid);
  if (!Array.isArray(value) || !Array.isArray(valid) || value.length !== valid.length) return false;
  let [hasFraction, isEqual] = [false, true];
  for (let at = 0; at < valid.length; at++) {
    if (typeof value[at] !== 'number' || typeof valid[at] !== 'number') return false;
    hasFraction ||= !Number.isInteger(valid[at]);
    isEqual &&= value[at] === valid[at];
  }
  return hasFraction || isEqual;
}

/** Whether a draw must be valid, since it differs from a valid one only in the values of floats. */
export function isValidLike(record: DrawRecord, valid: DrawRecord): boolean {
  if (!valid.uniforms || !differsOnlyInUniforms(record, valid)) return false;
  for (const name in record.uniforms) {
    if (!fitsLike(record.uniforms[name], valid.uniforms[name])) return false;
  }
  return true;
}
