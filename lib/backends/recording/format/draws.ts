/** Most records of a long trace are draws that differ only in their uniforms, so the rest is worked out once. */
import type { FieldsOf, TraceRecord } from './records.js';

export type DrawRecord = TraceRecord<'draw'>;

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** The fields are copied by name, in the order of a file: a spread or `Object.assign` takes three times as long. */
export function withUniforms(
  record: FieldsOf<'draw'>,
  uniforms: DrawRecord['uniforms'],
): DrawRecord {
  const copy = {} as Mutable<DrawRecord>;
  copy.kind = 'draw';
  if (record.label !== undefined) copy.label = record.label;
  copy.shader = record.shader;
  if (record.vertices !== undefined) copy.vertices = record.vertices;
  if (record.parameters !== undefined) copy.parameters = record.parameters;
  if (record.topology !== undefined) copy.topology = record.topology;
  if (record.first !== undefined) copy.first = record.first;
  if (record.count !== undefined) copy.count = record.count;
  if (record.instances !== undefined) copy.instances = record.instances;
  if (record.indirect !== undefined) copy.indirect = record.indirect;
  if (record.queries !== undefined) copy.queries = record.queries;
  if (uniforms !== undefined) copy.uniforms = uniforms;
  return Object.freeze(copy);
}

/** It may miss a likeness, as that of two equal ranges, but never claims a false one. */
export function differsOnlyInUniforms(record: DrawRecord, other: DrawRecord): boolean {
  return (
    record.label === other.label &&
    record.shader === other.shader &&
    record.vertices === other.vertices &&
    record.parameters === other.parameters &&
    record.topology === other.topology &&
    record.first === other.first &&
    record.count === other.count &&
    record.instances === other.instances &&
    record.indirect === other.indirect &&
    record.queries === other.queries &&
    !record.uniforms === !other.uniforms
  );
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

/**
 * Whether a draw must be valid, since it differs from a valid one only in the values of floats, and in
 * its choice among `textures`, which are references that have been checked.
 */
export function isValidLike(
  record: DrawRecord,
  valid: DrawRecord,
  textures: ReadonlySet<unknown>,
): boolean {
  if (!valid.uniforms || !differsOnlyInUniforms(record, valid)) return false;
  for (const name in record.uniforms) {
    const value = record.uniforms[name];
    const other = valid.uniforms[name];
    if (!fitsLike(value, other) && !(textures.has(value) && textures.has(other))) return false;
  }
  return true;
}
