/** What is derived from a value is kept as long as that value, so each frame gets the same descriptors. */

/** Calls `make` once for each owner and key. */
export type Memo<Value> = (owner: object, key: string | number, make: () => Value) => Value;

export function memo<Value>(): Memo<Value> {
  const owners = new WeakMap<object, Map<string | number, Value>>();
  return (owner, key, make) => {
    let values = owners.get(owner);
    if (!values) owners.set(owner, (values = new Map()));
    if (!values.has(key)) values.set(key, make());
    return values.get(key) as Value;
  };
}

/** Like `memo`, for keys without end: only the `size` that were used last are kept. */
export function recentMemo<Value>(size: number): (key: string, make: () => Value) => Value {
  const values = new Map<string, Value>();
  return (key, make) => {
    const value = values.get(key) ?? make();
    values.delete(key);
    values.set(key, value);
    if (values.size > size) values.delete(values.keys().next().value as string);
    return value;
  };
}
