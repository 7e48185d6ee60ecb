/** Short keys for long descriptions, so that the keys built for each setup are cheap to look up. */

/** Past this the table starts afresh, which may cost a second pipeline and never a wrong one. */
const MAX_KEYS = 8192;

const keys = new Map<string, number>();
let lastKey = 0;

/** Values with the same key have the same JSON. */
export function keyOf(value: unknown): number {
  const text = JSON.stringify(value);
  if (keys.size >= MAX_KEYS) keys.clear();
  if (!keys.has(text)) keys.set(text, ++lastKey);
  return keys.get(text) as number;
}
