/** Differences in words. Whatever a trace holds stays on one line, with no control characters. */
import { printable } from '../../../printable.js';
import { isPlainObject } from '../../../schema.js';
import { named, plural } from '../../../wording.js';
import { writtenBy } from '../format/json-bytes.js';
import { encodeFinite, isTraceNumber } from '../format/numbers.js';
import type { Change, Path } from './compare.js';
import { Exact, Numbers, Shared, Text } from './content.js';

const MAX_SHOWN = 160;

/** A group's name is dropped, or is said in the singular before that of its member. */
const GROUP_WORDS: ReadonlyMap<unknown, string> = new Map([
  ['uniforms', 'uniform'],
  ['parameters', 'parameter'],
  ['attributes', 'attribute'],
  ['outputs', 'output'],
  ['defines', 'define'],
  ['vertices', ''],
]);

/** `uniform color[1]`, `shader fragment line 3`. */
export function pathText(path: Path): string {
  const words = path.map((step, index) => {
    if (typeof step === 'number') return `[${step}]`;
    if (typeof step === 'object') return ` line ${step.line}`;
    const isGroup =
      typeof path[index + 1] === 'string' && !path.slice(0, index).includes('uniforms');
    const word = (isGroup ? GROUP_WORDS.get(step) : undefined) ?? step;
    return word && ` ${/^[\w.:[\]]+$/.test(word) ? word : JSON.stringify(word)}`;
  });
  return words.join('').trim();
}

/** A path in words, and as it stands between the place and the values in a difference's text. */
export interface PathWording {
  readonly path: string;
  readonly shown: string;
}

/** Words each path once. A diff may name the same item of the same uniform in every draw. */
export class PathWordings {
  readonly #whole = new Map<Path, PathWording>();
  readonly #items = new Map<Path, PathWording[]>();

  of(path: Path): PathWording {
    let wording = this.#whole.get(path);
    if (!wording) this.#whole.set(path, (wording = wordingOf(pathText(path))));
    return wording;
  }

  ofItem(path: Path, at: number): PathWording {
    let items = this.#items.get(path);
    if (!items) this.#items.set(path, (items = []));
    return (items[at] ??= wordingOf(`${this.of(path).path}[${at}]`));
  }
}

function wordingOf(path: string): PathWording {
  return { path, shown: `: ${printable(path)}: ` };
}

/** A part of a content as plain data, with a few words for what is large. */
export function plainValue(value: unknown): unknown {
  if (isTraceNumber(value)) return Number(typeof value === 'number' ? encodeFinite(value) : value);
  if (value instanceof Exact) return plainValue(value.value);
  if (value instanceof Text) return value.lines.join('\n');
  if (value instanceof Numbers) return plural(value.stored().length, 'number');
  if (value instanceof Shared) {
    const { label, name } = value.fields as { label?: string; name?: string };
    return named(value.kind, label ?? name);
  }
  if (Array.isArray(value)) return value.map(plainValue);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, plainValue(part)]));
}

/** For a number or boolean from `plainValue`. */
export function scalarText(plain: unknown): string {
  return Object.is(plain, -0) ? '-0' : `${plain}`;
}

/** `0.5 -> 0.25` for each two numbers or booleans from `plainValue`. Many at once are quicker to word. */
export function scalarChangeTexts(scalars: readonly unknown[]): string[] {
  return writtenBy((json) => {
    for (let at = 0; at < scalars.length; at++) {
      const scalar = scalars[at];
      if (Number.isFinite(scalar) && scalar !== 0) json.value(scalar);
      else json.ascii(scalarText(scalar));
      json.ascii(at % 2 === 0 ? ' -> ' : '\n');
    }
  }).split('\n');
}

function valueText(value: unknown): string {
  if (value === undefined) return 'none';
  const plain = plainValue(value);
  if (typeof plain === 'number') return scalarText(plain);
  const isWords = value instanceof Shared || value instanceof Numbers;
  const text = isWords ? String(plain) : JSON.stringify(plain);
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}...` : text;
}

/** `0.5 -> 0.25`. */
export function valuesText({ path, before, after, more }: Change): string {
  if (path.at(-1) === 'storage' && typeof before === 'string')
    return `another that looks the same (${before} in the first trace, ${after} in the second)`;
  const others = more ? `, and ${plural(more, 'more number')}` : '';
  return printable(`${valueText(before)} -> ${valueText(after)}${others}`);
}

export function laterUsesText(count: number): string {
  return count > 0 ? ` (and in ${plural(count, 'later use')})` : '';
}
