/**
 * Checks and copies parameters. Each combination goes through the schemas once. The rectangles of
 * `scissor` and `viewport` often differ from draw to draw, so their numbers are no part of it.
 */
import { isPlainObject } from '../../schema.js';
import { Trie, type TrieNode } from '../../trie.js';
import { isTypedArray } from '../data.js';
import { isRectangle, type Rectangle, type State } from './fields.js';
import { flatten, type RenderParameters } from './settings.js';

/** What parameters come to that are equal but for their rectangles. */
export interface CheckedParameters {
  /** A frozen copy of the first such parameters. */
  readonly copy: RenderParameters;
  readonly fields: Partial<State>;
}

const combinations = new Trie<CheckedParameters>();
const byCopy = new WeakMap<RenderParameters, CheckedParameters>();
const RECTANGLE = Symbol('rectangle');
const LIST = Symbol('list');
/** No parameter takes more values. */
const MAX_ITEMS = 6;

const isList = (value: unknown): value is ArrayLike<number> =>
  Array.isArray(value) || isTypedArray(value);
const isPrimitive = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && typeof value !== 'function');

function isRectangleKey(key: string): key is 'scissor' | 'viewport' {
  return key === 'scissor' || key === 'viewport';
}

/** Undefined for what cannot be valid. */
function nodeOf(
  parameters: RenderParameters,
  isCopy: boolean,
): TrieNode<CheckedParameters> | undefined {
  if (!isCopy && !isPlainObject(parameters)) return undefined;
  let node = combinations.root;
  for (const key in parameters) {
    const value: unknown = parameters[key];
    node = node.child(key);
    if (isPrimitive(value)) {
      node = node.child(value);
    } else if (isCopy && isRectangleKey(key)) {
      node = node.child(RECTANGLE);
    } else if (!isList(value) || value.length > MAX_ITEMS) {
      return undefined;
    } else if (isRectangleKey(key)) {
      if (value.length !== 4 || !isRectangle(value)) return undefined;
      node = node.child(RECTANGLE);
    } else {
      node = node.child(LIST).child(value.length);
      for (let index = 0; index < value.length; index++) node = node.child(value[index]);
    }
  }
  return node;
}

function check(parameters: RenderParameters): CheckedParameters {
  const fields = flatten(parameters);
  const entries = Object.entries(parameters).map(([key, value]) => [
    key,
    isList(value) ? Object.freeze(Array.from(value)) : value,
  ]);
  const checked = { copy: Object.freeze(Object.fromEntries(entries)), fields };
  byCopy.set(checked.copy, checked);
  return checked;
}

/** Throws for parameters that are not valid. `isCopy` is for those from `copyParameters`. */
export function checkParameters(parameters: RenderParameters, isCopy: boolean): CheckedParameters {
  const known = byCopy.get(parameters);
  if (known) return known;
  const node = nodeOf(parameters, isCopy);
  return node ? (node.value ??= check(parameters)) : check(parameters);
}

export function copyRectangle(given: ArrayLike<number>): Rectangle {
  return [given[0], given[1], given[2], given[3]];
}

/** Checks parameters, and gives a frozen copy with the keys as they were written. */
export function copyParameters(parameters: RenderParameters): RenderParameters {
  const { copy } = checkParameters(parameters, false);
  if (copy === parameters || !(copy.scissor || copy.viewport)) return copy;
  const own: Record<string, unknown> = {};
  for (const key in copy) {
    own[key] =
      isRectangleKey(key) && copy[key]
        ? Object.freeze(copyRectangle(parameters[key] as Rectangle))
        : copy[key];
  }
  return Object.freeze(own);
}
