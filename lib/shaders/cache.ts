/** A cache that keeps a few recent values alive, and any other for as long as someone holds it. */

/** Gives the value for a key, making it if there is none. */
export type Cache<Value> = (key: string, make: () => Value) => Value;

/** The recent values number at most `maxCount`, and their keys at most `maxLength` characters. */
export function createCache<Value extends object>(
  maxCount: number,
  maxLength: number,
): Cache<Value> {
  const alive = new Map<string, WeakRef<Value>>();
  const recent = new Map<string, Value>();
  const collected = new FinalizationRegistry<string>((key) => {
    if (!alive.get(key)?.deref()) alive.delete(key);
  });
  let length = 0;
  return (key, make) => {
    const known = recent.get(key) ?? alive.get(key)?.deref();
    if (known) return known;
    const value = make();
    alive.set(key, new WeakRef(value));
    collected.register(value, key);
    recent.set(key, value);
    length += key.length;
    for (const oldest of recent.keys()) {
      if (recent.size <= maxCount && length <= maxLength) break;
      recent.delete(oldest);
      length -= oldest.length;
    }
    return value;
  };
}
