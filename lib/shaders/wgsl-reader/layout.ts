/** WGSL's types as ours, with their memory layout (WGSL, section "Memory Layout"). */
import { show } from '../../wording.js';
import { arrayOf, numeric, type Scalar, type ShaderType } from '../types.js';
import { argumentsOf, type Declaration, type Typed, type WgslModule } from './declarations.js';
import type { Term } from './tokens.js';

export interface Layout {
  readonly type: ShaderType;
  /** In bytes. An array without a length counts as one element. */
  readonly size: number;
  readonly align: number;
  /** Whether it holds 16-bit floats. */
  readonly half: boolean;
  /** A struct's members, or an array's one element with the stride as its offset. */
  readonly parts: readonly { readonly offset: number; readonly layout: Layout }[];
}

const SCALARS: Readonly<Record<string, Scalar>> = { f: 'float', h: 'float', i: 'int', u: 'uint' };

const OPERATIONS = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => Math.trunc(a / b)],
  ['%', (a, b) => a % b],
  ['<<', (a, b) => a * 2 ** b],
  ['>>', (a, b) => Math.floor(a / 2 ** b)],
  ['&', (a, b) => a & b],
  ['|', (a, b) => a | b],
  ['^', (a, b) => a ^ b],
  ['min', Math.min],
  ['max', Math.max],
  ['u32', (a) => a],
  ['i32', (a) => a],
]);

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** Works out types and constants, each once. Declarations may come in any order. */
export class Resolver {
  readonly #values = new Map<Declaration, number>();
  readonly #structs = new Map<Declaration, Layout>();

  constructor(readonly module: WgslModule) {}

  #unknown(term: Term): Error {
    const reason = `cannot work out ${show(term.text)} as a whole number; write it with integers, constants and + - * / % << >>`;
    return this.module.cursor.error('shader-type', reason, term);
  }

  integer(term: Term, depth = 0): number {
    const { cursor, declarations } = this.module;
    cursor.checkDepth(depth, term);
    const named = declarations.get(term.text);
    let value = named && this.#values.get(named);
    if (named && value === undefined) {
      if (!/const|override/.test(named.keyword)) throw this.#unknown(term);
      cursor.index = named.from;
      const initialiser = cursor.term();
      if (!cursor.take(';')) throw this.#unknown(term);
      value = this.integer(initialiser, depth + 1);
      this.#values.set(named, value);
    }
    const [a, b] = term.args.map((arg) => this.integer(arg, depth + 1));
    value ??= OPERATIONS.get(term.text)?.(a, b);
    value ??= /^(\d+|0x[\da-f]+)[iu]?$/i.test(term.text) ? parseInt(term.text) : NaN;
    if (!Number.isSafeInteger(value)) throw this.#unknown(term);
    return value;
  }

  attribute(item: Typed, name: string, depth = 0): number | undefined {
    const [term] = argumentsOf(this.module, item, name);
    return term && this.integer(term, depth);
  }

  /** The type behind any aliases. */
  plain(type: Term, depth = 0): Term {
    this.module.cursor.checkDepth(depth, type);
    const named = this.module.declarations.get(type.text);
    return named?.keyword === 'alias' && named.type ? this.plain(named.type, depth + 1) : type;
  }

  struct(type: Term): Declaration | undefined {
    const named = this.module.declarations.get(this.plain(type).text);
    return named?.keyword === 'struct' ? named : undefined;
  }

  #structLayout(struct: Declaration, depth: number): Layout {
    let [end, align] = [0, 1];
    const parts = struct.members.map((member) => {
      const layout = this.layout(member.type as Term, depth);
      const step = this.attribute(member, 'align', depth) ?? layout.align;
      const size = this.attribute(member, 'size', depth) ?? layout.size;
      if (step < layout.align || size < layout.size) {
        const reason = `${show(member.text)} needs at least @align(${layout.align}) and @size(${layout.size})`;
        throw this.module.cursor.error('shader-type', reason, member);
      }
      const offset = roundUp(end, step);
      [end, align] = [offset + size, Math.max(align, step)];
      return { offset, layout };
    });
    const fields = struct.members.map(({ text }, at) => ({
      name: text,
      type: parts[at].layout.type,
    }));
    const half = parts.some(({ layout }) => layout.half);
    const type = { kind: 'struct', name: struct.text, fields } as const;
    return { type, size: roundUp(end, align), align, half, parts };
  }

  layout(given: Term, depth = 0): Layout {
    const { cursor } = this.module;
    cursor.checkDepth(depth, given);
    const { text, args } = this.plain(given);
    const struct = this.struct(given);
    if (struct?.members.length) {
      const layout = this.#structs.get(struct) ?? this.#structLayout(struct, depth + 1);
      this.#structs.set(struct, layout);
      return layout;
    }
    const inner = args[0] && this.layout(args[0], depth + 1);
    const length = args[1] ? this.integer(args[1], depth) : 1;
    if (text === 'atomic' && inner) return inner;
    if (text === 'array' && inner && length > 0) {
      const offset = roundUp(inner.size, inner.align);
      const type = arrayOf(inner.type, length);
      return { ...inner, type, size: offset * length, parts: [{ offset, layout: inner }] };
    }
    const spelt = text.replace(/^f16$/, 'vec1h').replace(/^([fiu])32$/, 'vec1$1');
    const [, columns = 1, rows, suffix] = /^(?:vec|mat([2-4])x)([1-4])([fhiu])?$/.exec(spelt) ?? [];
    const scalar = inner?.type.kind === 'numeric' ? inner.type.scalar : SCALARS[suffix];
    if (!rows || !scalar) {
      const reason =
        `${show(text)} is no type that can be given to a shader; ` +
        `use numbers, vectors, matrices, and arrays and structs of them`;
      throw cursor.error('shader-type', reason, given);
    }
    const half = inner?.half ?? suffix === 'h';
    const bytes = half ? 2 : 4;
    const align = bytes * (rows === '3' ? 4 : +rows);
    const size = +columns > 1 ? +columns * align : bytes * +rows;
    return { type: numeric(scalar, +rows, +columns), size, align, half, parts: [] };
  }
}

/** Where each tightly packed word of a value at byte `start` lies, in words. */
export function positionsOf({ type, align, parts }: Layout, start: number): number[] {
  if (type.kind === 'numeric') {
    const { rows, columns } = type;
    const byteOf = (at: number): number => Math.floor(at / rows) * align + (at % rows) * 4;
    return Array.from({ length: rows * columns }, (_, at) => (start + byteOf(at)) / 4);
  }
  const [first] = parts;
  const all =
    type.kind === 'array'
      ? Array.from({ length: type.length }, (_, at) => ({ ...first, offset: at * first.offset }))
      : parts;
  return all.flatMap(({ offset, layout }) => positionsOf(layout, start + offset));
}
