/** Leaves defaults out and fixes the order of keys, so that equal things are written alike. */
import type { Rect, Region } from '../../../commands/region.js';

export function unless<T>(value: T, usual: T): T | undefined {
  return value === usual ? undefined : value;
}

export function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}

/** Without the fields that are undefined. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

/** In the order of their code units, which unlike a locale's is the same on every machine. */
export function sorted<Entry extends readonly [string, unknown]>(
  entries: readonly Entry[],
): Entry[] {
  return [...entries].sort((a, b) => (a[0] < b[0] ? -1 : 1));
}

/** An object with sorted keys, or undefined for none. `write` is called in that order too. */
export function sortedObject<From, To>(
  entries: readonly (readonly [string, From])[],
  write: (value: From) => To,
): Record<string, To> | undefined {
  if (entries.length === 0) return undefined;
  return Object.fromEntries(sorted(entries).map(([name, value]) => [name, write(value)]));
}

type Size = Pick<Rect, 'width' | 'height'>;

/** Without a corner at 0, and without a side that reaches the edge. */
export function shortRect(size: Size, rect: Partial<Rect> = {}): Partial<Rect> | undefined {
  const { x = 0, y = 0, width, height } = rect;
  return unlessEmpty(
    defined({
      x: unless(x, 0),
      y: unless(y, 0),
      width: unless(width, size.width - x),
      height: unless(height, size.height - y),
    }),
  );
}

export function shortImage({ layer, level }: Pick<Region, 'layer' | 'level'>): Partial<Region> {
  return defined({ layer: unless(layer, 0), level: unless(level, 0) });
}
