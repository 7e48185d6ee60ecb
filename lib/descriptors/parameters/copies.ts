/**
 * Checks and copies parameters. Each combination goes through the schemas once. The rectangles of
 * `scissor` and `viewport` often differ from draw to draw, so their numbers are no part of it.
 */
import { isPlainObject } from '../../schema.js';
import { Trie, type TrieNode } from '../../trie.js';
import { isTypedArray } from '../data.js';
import { isRectangle, type Rectangle, type State } from './fields.js';
import { flatten, type DrawParameters, type RenderParameters } from './settings.js';

/** What parameters come to that are equal but for their rectangles. */
export interface CheckedParameters {
  /** A frozen copy of the first such parameters. */
  readonly copy: RenderParameters;
  readonly fields: Partial<State>;
  /** What each state comes to under them. */
  readonly overlays: WeakMap<State, State>;
}

const combinations = new Trie<CheckedParameters>();
const byCopy = new WeakMap<DrawParameters, CheckedParameters>();
const RECTANGLE = Symbol('rectangle');
const LIST = Symbol('list');
const LISTS = Symbol('lists');
/** No parameter takes more values, and few devices have more attachments. */
const MAX_ITEMS = 8;

const isList = (value: unknown): value is ArrayLike<number> =>
  Array.isArray(value) || isTypedArray(value);
const isPrimitive = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && typeof value !== 'function');

function isRectangleKey(key: string): key is 'scissor' | 'viewport' {
  return key === 'scissor' || key === 'viewport';
}

/** A list for each attachment goes by its contents, since its caller may change it later. */
function nodeOfLists(
  start: TrieNode<CheckedParameters>,
  lists: ArrayLike<unknown>,
): TrieNode<CheckedParameters> | undefined {
  let node = start.child(LISTS).child(lists.length);
  for (let index = 0; index < lists.length; index++) {
    const list = lists[index];
    if (!Array.isArray(list) || list.length > MAX_ITEMS) return undefined;
    node = node.child(list.length);
    for (let item = 0; item < list.length; item++) node = node.child(list[item]);
  }
  return node;
}

/** Undefined for what is not worth keeping, or cannot be valid. */
function nodeOf(
  parameters: DrawParameters,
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
    } else if (typeof value[0] === 'object') {
      const end = nodeOfLists(node, value);
      if (!end) return undefined;
      node = end;
    } else {
      node = node.child(LIST).child(value.length);
      for (let index = 0; index < value.length; index++) node = node.child(value[index]);
    }
  }
  return node;
}

function frozenCopy(value: unknown): unknown {
  return isList(value) ? Object.freeze(Array.from(value, frozenCopy)) : value;
}

function check(parameters: DrawParameters): CheckedParameters {
  const fields = flatten(parameters);
  const entries = Object.entries(parameters).map(([key, value]) => [key, frozenCopy(value)]);
  const checked = {
    copy: Object.freeze(Object.fromEntries(entries)),
    fields,
    overlays: new WeakMap(),
  };
  byCopy.set(checked.copy, checked);
  return checked;
}

/** Throws for parameters that are not valid. `isCopy` is for those from `copyParameters`. */
export function checkParameters(parameters: DrawParameters, isCopy: boolean): CheckedParameters {
  const known = byCopy.get(parameters);
  if (known) return known;
  const node = nodeOf(parameters, isCopy);
  return node ? (node.value ??= check(parameters)) : check(parameters);
}

export function copyRectangle(given: ArrayLike<number>): Rectangle {
  return [given[0], given[1], given[2], given[3]];
}

/**
 * Checks parameters, and gives a frozen copy with the keys as they were written. It keeps its lists,
 * though its type has none: programs read the `blend` of a model or a command as a boolean.
 */
export function copyParameters(parameters: DrawParameters): RenderParameters {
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
