/** A cache whose key is a sequence of values. It holds objects weakly, so it keeps nothing alive. */

/** Past this many entries under primitive keys it starts afresh. A miss only costs time. */
const MAX_PRIMITIVE_KEYS = 16_384;

export class TrieNode<Value> {
  value: Value | undefined;
  readonly #trie: Trie<Value>;
  #byObject: WeakMap<object, TrieNode<Value>> | undefined;
  #byPrimitive: Map<unknown, TrieNode<Value>> | undefined;
  /** The same primitive key often comes many times in a row. */
  #lastKey: unknown;
  #lastChild: TrieNode<Value> | undefined;

  constructor(trie: Trie<Value>) {
    this.#trie = trie;
  }

  /** The node for this sequence with one more key. */
  child(key: unknown): TrieNode<Value> {
    if (typeof key === 'object' && key !== null)
      return this.#byObject?.get(key) ?? this.#add((this.#byObject ??= new WeakMap()), key);
    if (this.#lastChild && key === this.#lastKey) return this.#lastChild;
    const byPrimitive = (this.#byPrimitive ??= new Map<unknown, TrieNode<Value>>());
    if (!byPrimitive.has(key)) this.#trie.countPrimitiveKey();
    this.#lastKey = key;
    return (this.#lastChild = byPrimitive.get(key) ?? this.#add(byPrimitive, key));
  }

  #add<Key>(
    children: { set(key: Key, child: TrieNode<Value>): unknown },
    key: Key,
  ): TrieNode<Value> {
    const child = new TrieNode(this.#trie);
    children.set(key, child);
    return child;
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
