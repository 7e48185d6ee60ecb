/** Values and resources as the report words them. */
import type { Resource } from '../../plan/plan.js';
import { isTypedArray } from '../../descriptors/data.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { Query } from '../../descriptors/query.js';
import { levelCount } from '../../descriptors/texture-shape.js';
import { kindOf, type Storage } from '../../descriptors/value.js';
import { named, plural } from '../../wording.js';

const MAX_ITEMS = 256;
const MAX_FLOAT32_DIGITS = 9;

/** The fewest digits that give a 32-bit float back: 0.1, not 0.10000000149011612. */
function numberText(value: number): string {
  if (Object.is(value, -0)) return '-0';
  if (Number.isInteger(value) || Math.fround(value) !== value) return String(value);
  let digits = 1;
  const rounded = (): number => Number(value.toPrecision(digits));
  while (digits < MAX_FLOAT32_DIGITS && Math.fround(rounded()) !== value) digits++;
  return String(rounded());
}

export function shortened(text: string, most: number): string {
  if (text.length <= most) return text;
  return `${text.slice(0, most)}… (${plural(text.length - most, 'more character')} left out)`;
}

export function shapeOf(resource: Resource): string {
  if (resource.kind === 'buffer') return plural(resource.byteLength, 'byte');
  const { width, height, depth, dimension, format, samples } = resource;
  const levels = levelCount(resource);
  const parts = [
    `${width}x${height}${depth > 1 ? `x${depth}` : ''}`,
    dimension !== '2d' && dimension,
    format,
    levels > 1 && `with ${levels} levels`,
    samples > 1 && `with ${samples} samples`,
  ];
  return parts.filter(Boolean).join(' ');
}

/** Gives each resource of a trace one name, so that draws and the memory view agree. */
export class Words {
  readonly #names = new Map<Storage, string>();
  readonly #counts = new Map<string, number>();

  /** Such as `texture "wood"`, and for the second of that label `texture "wood" #2`. */
  name({ kind, label, storage }: Resource | Query): string {
    if (!this.#names.has(storage)) {
      const name = named(kind, label);
      const count = (this.#counts.get(name) ?? 0) + 1;
      this.#counts.set(name, count);
      this.#names.set(storage, count > 1 ? `${name} #${count}` : name);
    }
    return this.#names.get(storage) as string;
  }

  /** A line for each column, with the numbers lined up. */
  matrix(numbers: readonly number[], columns: number): string {
    const texts = numbers.map(numberText);
    const rows = texts.length / columns;
    const widthOf = (row: number): number =>
      Math.max(...texts.filter((_, at) => at % rows === row).map(({ length }) => length));
    const cells = texts.map((text, at) => text.padStart(widthOf(at % rows)));
    const line = (column: number): string =>
      cells.slice(column * rows, (column + 1) * rows).join(', ');
    return `[${Array.from({ length: columns }, (_, column) => line(column)).join(',\n ')}]`;
  }

  resource(resource: Resource): string {
    return `${this.name(resource)}, ${shapeOf(resource)}`;
  }

  value(value: unknown): string {
    if (typeof value === 'number') return numberText(value);
    if (typeof value !== 'object' || value === null) return String(value);
    const kind = kindOf(value);
    if (kind === 'buffer' || kind === 'texture') return this.resource(value as Resource);
    if (kind === 'query') return this.name(value as Query);
    if (kind === 'framebuffer') return targetName(value as Framebuffer);
    if (Array.isArray(value) || isTypedArray(value)) return this.#list(value);
    if (ArrayBuffer.isView(value)) return plural(value.byteLength, 'byte');
    const members = Object.entries(value).map(([name, one]) => `${name}: ${this.value(one)}`);
    return `{ ${members.join(', ')} }`;
  }

  #list(items: ArrayLike<unknown>): string {
    const length = Math.min(items.length, MAX_ITEMS);
    const texts = Array.from({ length }, (_, index) => this.value(items[index]));
    if (items.length > length) texts.push(`… (${items.length - length} more left out)`);
    return `[${texts.join(', ')}]`;
  }
}

export function targetName(target: Framebuffer | Resource | null): string {
  if (!target) return 'canvas';
  const size = target.kind === 'buffer' ? '' : ` ${target.width}x${target.height}`;
  return named(target.kind, target.label) + size;
}
