/** Reading and deriving parameter values, with no context. */
import { DrawlistError } from '../../errors.js';
import { isPlainObject } from '../../schema.js';
import { show } from '../../wording.js';
import {
  FIELD_BY_ENUM,
  FIELD_NAMES,
  FIELDS,
  INITIAL_STATE,
  type Field,
  type FieldName,
  type State,
} from './fields.js';
import { fieldsOf, flatten, GROUPS, unflatten, type RenderParameters } from './settings.js';

/** Names and GL enums, as an array or as the keys of an object. */
export type ParameterKeys = readonly (string | number)[] | RenderParameters;

export function keyList(keys: ParameterKeys): string[] {
  if (Array.isArray(keys)) return keys.map(String);
  if (isPlainObject(keys)) return Object.keys(keys);
  throw new DrawlistError(
    'invalid-value',
    `keys must be an array of parameter names or GL enums, got ${show(keys)}`,
  );
}

/** A field's value as GL has it: an enum in place of a word. */
export function glValue(name: FieldName, value: unknown): unknown {
  return (FIELDS[name] as Field).enums?.[value as string] ?? value;
}

/** The values under `keys`: words under names, and GL enums under GL enums. */
export function readState(
  valueOf: (name: FieldName) => unknown,
  keys: readonly string[],
): RenderParameters {
  const read = (key: string): unknown => {
    const names = fieldsOf(key);
    if (GROUPS.has(key)) return Object.freeze(names.map(valueOf));
    return FIELD_BY_ENUM.has(key) ? glValue(names[0], valueOf(names[0])) : valueOf(names[0]);
  };
  return Object.freeze(Object.fromEntries(keys.map((key) => [key, read(key)])));
}

/** The value of each key under `parameters`, with defaults filled in. Without `keys`, all of them. */
export function getParameters(
  parameters: RenderParameters,
  keys: ParameterKeys = FIELD_NAMES,
): RenderParameters {
  const state: State = { ...INITIAL_STATE, ...flatten(parameters) };
  return readState((name) => state[name], keyList(keys));
}

/** New parameters, in which `values` win over `parameters`. */
export function setParameters(
  parameters: RenderParameters,
  values: RenderParameters,
): RenderParameters {
  return unflatten({ ...flatten(parameters), ...flatten(values) });
}

/** New parameters, in which `keys` are set to their defaults. Without `keys`, everything is. */
export function resetParameters(
  parameters: RenderParameters = {},
  keys: ParameterKeys = FIELD_NAMES,
): RenderParameters {
  const defaults = keyList(keys)
    .flatMap(fieldsOf)
    .map((name) => [name, INITIAL_STATE[name]]);
  return unflatten({ ...flatten(parameters), ...Object.fromEntries(defaults) });
}
