/** Attributes that a draw gives. Those that only name buffers are checked once, and equal ones are the same object. */
import { isPlainObject } from '../schema.js';
import type { AttributeInfo } from '../shaders/program.js';
import { Trie, type TrieNode } from '../trie.js';
import { toAttributes, type AttributeInput, type Attributes } from './attributes.js';
import { kindOf } from './value.js';

type Given = Readonly<Record<string, AttributeInput>>;

const shared = new Trie<Attributes>();
const OPTION = Symbol('option');

/** Undefined if they bring data, which needs a new buffer each time, or a constant. */
function nodeOf(given: Given): TrieNode<Attributes> | undefined {
  let node = shared.root;
  for (const name in given) {
    const attribute: unknown = given[name];
    node = node.child(name);
    if (kindOf(attribute) === 'buffer') {
      node = node.child(attribute);
      continue;
    }
    if (!isPlainObject(attribute) || kindOf(attribute.buffer) !== 'buffer') return undefined;
    // The buffer goes first, so that all that follows is collected with it.
    node = node.child(attribute.buffer);
    for (const key in attribute) node = node.child(OPTION).child(key).child(attribute[key]);
  }
  return node;
}

export function toSharedAttributes(
  given: Given,
  label: string | undefined,
  inputs: readonly AttributeInfo[],
): Attributes {
  const node = nodeOf(given);
  if (!node) return toAttributes(given, label, inputs);
  return (node.value ??= toAttributes(given, label, inputs));
}
