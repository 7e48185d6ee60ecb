/** Reading and deriving parameter values, with no context. */
import { DrawlistError } from '../../errors.js';
import { isPlainObject } from '../../schema.js';
import { show } from '../../wording.js';
import type { ParametersIn } from '../inference/index.js';
import { entryOf, isAttachmentList } from './attachments.js';
import {
  FIELD_BY_ENUM,
  FIELD_NAMES,
  FIELDS,
  INITIAL_STATE,
  type Field,
  type FieldName,
  type State,
} from './fields.js';
import {
  fieldsOf,
  flatten,
  GROUPS,
  unflatten,
  type DrawParameters,
  type RenderParameters,
} from './settings.js';

/** Names and GL enums, as an array or as the keys of an object. */
export type ParameterKeys<Given = DrawParameters> = readonly (string | number)[] | Given;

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

/** A group as it is written: the values of its fields, or a list of those for each attachment. */
function groupValue(names: readonly FieldName[], values: readonly unknown[]): unknown {
  const lists = values.filter((value, at) => isAttachmentList(names[at], value)) as unknown[][];
  if (lists.length === 0) return Object.freeze(values);
  const length = Math.min(...lists.map((list) => list.length));
  const rowOf = (index: number): unknown =>
    Object.freeze(names.map((name, at) => entryOf(name, values[at], index)));
  return Object.freeze(Array.from({ length }, (_, index) => rowOf(index)));
}

/** The values under `keys`: words under names, and GL enums under GL enums. */
export function readState(
  valueOf: (name: FieldName) => unknown,
  keys: readonly string[],
): RenderParameters {
  const read = (key: string): unknown => {
    const names = fieldsOf(key);
    if (GROUPS.has(key)) return groupValue(names, names.map(valueOf));
    const [name] = names;
    const value = valueOf(name);
    if (!FIELD_BY_ENUM.has(key)) return value;
    if (!isAttachmentList(name, value)) return glValue(name, value);
    return Object.freeze(value.map((entry) => glValue(name, entry)));
  };
  return Object.freeze(Object.fromEntries(keys.map((key) => [key, read(key)])));
}

/** The value of each key under `parameters`, with defaults filled in. Without `keys`, all of them. */
export function getParameters<Use extends string = 'call'>(
  parameters: ParametersIn<Use>,
  keys?: ParameterKeys<ParametersIn<Use>>,
): RenderParameters;
export function getParameters(
  parameters: DrawParameters,
  keys: ParameterKeys = FIELD_NAMES,
): DrawParameters {
  const state: State = { ...INITIAL_STATE, ...flatten(parameters) };
  return readState((name) => state[name], keyList(keys));
}

/** New parameters, in which `values` win over `parameters`. */
export function setParameters<Use extends string = 'call'>(
  parameters: ParametersIn<Use>,
  values: ParametersIn<Use>,
): RenderParameters;
export function setParameters(parameters: DrawParameters, values: DrawParameters): DrawParameters {
  return unflatten({ ...flatten(parameters), ...flatten(values) });
}

/** New parameters, in which `keys` are set to their defaults. Without `keys`, everything is. */
export function resetParameters<Use extends string = 'call'>(
  parameters?: ParametersIn<Use>,
  keys?: ParameterKeys<ParametersIn<Use>>,
): RenderParameters;
export function resetParameters(
  parameters: DrawParameters = {},
  keys: ParameterKeys = FIELD_NAMES,
): DrawParameters {
  const defaults = keyList(keys)
    .flatMap(fieldsOf)
    .map((name) => [name, INITIAL_STATE[name]]);
  return unflatten({ ...flatten(parameters), ...Object.fromEntries(defaults) });
}
