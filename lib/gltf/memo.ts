/** What is derived from a value is kept as long as that value, so each frame gets the same descriptors. */

/** Calls `make` once for each owner. */
export function memo<Value>(): (owner: object, make: () => Value) => Value {
  const values = new WeakMap<object, Value>();
  return (owner, make) => {
    if (!values.has(owner)) values.set(owner, make());
    return values.get(owner) as Value;
  };
}

/** Calls `make` once for each owner and key. */
export function keyedMemo<Value>(): (owner: object, key: string, make: () => Value) => Value {
  const maps = memo<Map<string, Value>>();
  return (owner, key, make) => {
    const values = maps(owner, () => new Map());
    if (!values.has(key)) values.set(key, make());
    return values.get(key) as Value;
  };
}

/** For keys without end: only the `size` that were used last are kept. */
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
