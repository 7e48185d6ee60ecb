/** A cache whose key is a sequence of values. It holds objects weakly, so it keeps nothing alive. */

/** Past this many entries under primitive keys it starts afresh. A miss only costs time. */
const MAX_PRIMITIVE_KEYS = 16_384;

export class TrieNode<Value> {
  value: Value | undefined;
  readonly #trie: Trie<Value>;
  #byObject: WeakMap<object, TrieNode<Value>> | undefined;
  #byPrimitive: Map<unknown, TrieNode<Value>> | undefined;

  constructor(trie: Trie<Value>) {
    this.#trie = trie;
  }

  /** The node for this sequence with one more key. */
  child(key: unknown): TrieNode<Value> {
    const isObject = typeof key === 'object' && key !== null;
    const found = isObject ? this.#byObject?.get(key) : this.#byPrimitive?.get(key);
    if (found) return found;
    const node = new TrieNode(this.#trie);
    if (isObject) {
      (this.#byObject ??= new WeakMap()).set(key, node);
    } else {
      (this.#byPrimitive ??= new Map()).set(key, node);
      this.#trie.countPrimitiveKey();
    }
    return node;
  }
}

export class Trie<Value> {
  /** The empty sequence. Ask for it anew for each lookup. */
  root = new TrieNode<Value>(this);
  #primitiveKeys = 0;

  countPrimitiveKey(): void {
    if (++this.#primitiveKeys <= MAX_PRIMITIVE_KEYS) return;
    this.#primitiveKeys = 0;
    this.root = new TrieNode(this);
  }
}
