/**
 * Private fields cannot be reached through a `Proxy`, such as Vue puts around its state. A class that
 * users hold calls `allowProxies` in its constructor, and reaches its fields through `unproxied`.
 */
const SELF = Symbol('self');

export function allowProxies(object: object): void {
  // A function, because a deep proxy would wrap the object again.
  Object.defineProperty(object, SELF, { value: () => object });
}

export function unproxied<T extends object>(object: T): T {
  return (object as Record<typeof SELF, () => T>)[SELF]();
}
