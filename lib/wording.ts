/** The pieces that error messages are made of. */
import { printable } from './printable.js';

const MAX_SHOWN = 60;
const MAX_LISTED = 40;

/** A short description of any value. It never throws and never grows with the value. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === 'string') {
    const start = value.length > MAX_SHOWN ? `${value.slice(0, MAX_SHOWN)}...` : value;
    return printable(JSON.stringify(start));
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) {
    if (value.length > 8 || depth > 1) return `an array of ${value.length}`;
    return `[${value.map((item) => show(item, depth + 1)).join(', ')}]`;
  }
  if (ArrayBuffer.isView(value)) {
    const length = 'length' in value ? value.length : value.byteLength;
    return `${value[Symbol.toStringTag as never]}(${length})`;
  }
  if (value instanceof Promise) return 'a promise';
  if ('kind' in value && typeof value.kind === 'string') return `a ${value.kind.slice(0, 20)}`;
  return 'an object';
}

/** `"a", "b" or "c"`. */
export function oneOf(names: readonly unknown[], word = 'or'): string {
  const shown = names.slice(0, MAX_LISTED).map((name) => show(name));
  if (names.length > MAX_LISTED) shown.push(`${names.length - MAX_LISTED} more`);
  return shown.length < 2
    ? shown.join('')
    : `${shown.slice(0, -1).join(', ')} ${word} ${shown.at(-1)}`;
}

/** `1 draw`, `2 draws`. */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** `texture "wood"`, or just `texture` without a label. */
export function named(kind: string, label: string | undefined): string {
  return label === undefined ? kind : `${kind} ${show(label)}`;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(swap, above[j] + 1, row[j - 1] + 1));
    }
    above = row;
  }
  return above[b.length];
}

/** The known name that `name` is most likely a misspelling of. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  if (name.length > MAX_SHOWN) return undefined;
  let best: string | undefined;
  let bestDistance = name.length < 4 ? 2 : 3;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** The fix for an unknown name: the nearest known one, or else all of them. */
/* @__ADVICE__ */
export function suggest(name: string, known: readonly string[]): string {
  const near = nearest(name, known);
  if (near !== undefined) return `did you mean ${show(near)}?`;
  return known.length === 0 ? 'there are none, so remove it' : `use ${oneOf(known)}`;
}
