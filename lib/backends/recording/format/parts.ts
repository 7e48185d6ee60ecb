/** The items of an array or the members of an object, as they stand in a record. */

/**
 * The first items of an array, in one that has no room to spare. Vectors and 4x4 matrices are made by
 * literals: V8 learns that what a literal makes lives long, and then spares the collector the moving of it.
 */
export function firstItems<T>(items: readonly T[], length: number): T[] {
  if (length === 2) return [items[0], items[1]];
  if (length === 3) return [items[0], items[1], items[2]];
  if (length === 4) return [items[0], items[1], items[2], items[3]];
  if (length !== 16) return items.slice(0, length);
  // prettier-ignore
  return [
    items[0], items[1], items[2], items[3], items[4], items[5], items[6], items[7],
    items[8], items[9], items[10], items[11], items[12], items[13], items[14], items[15],
  ];
}

/** The value with its parts mapped. An array of numbers stays as it is, and so does an object in which nothing changes. */
export function mapParts(value: object, map: (part: unknown, name: string) => unknown): object {
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) {
      if (typeof value[at] !== 'number') return value.map((item) => map(item, ''));
    }
    return value;
  }
  const members = value as Record<string, unknown>;
  let result = members;
  for (const name in members) {
    const mapped = map(members[name], name);
    if (mapped === members[name]) continue;
    if (result === members) result = { ...members };
    result[name] = mapped;
  }
  return result;
}
