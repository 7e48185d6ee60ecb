/** Facts about a type, worked out once for each struct however large it is. */
import type { ShaderType } from '../types.js';

interface FieldPlace {
  readonly type: ShaderType;
  /** How many fields, words and samplers come before it. */
  readonly index: number;
  readonly start: number;
  readonly firstSampler: number;
}

export interface Measure {
  readonly words: number;
  readonly samplers: number;
  /** How many structs lie within each other. */
  readonly depth: number;
  readonly hasArray: boolean;
  /** For a struct. */
  readonly fields?: ReadonlyMap<string, FieldPlace>;
}

const known = /* @__PURE__ */ new WeakMap<ShaderType, Measure>();

export function measure(type: ShaderType): Measure {
  if (type.kind === 'array') {
    const { words, samplers, depth } = measure(type.element);
    return { words: words * type.length, samplers: samplers * type.length, depth, hasArray: true };
  }
  if (type.kind !== 'struct') {
    const words = type.kind === 'numeric' ? type.rows * type.columns : 0;
    return { words, samplers: Number(type.kind === 'sampler'), depth: 0, hasArray: false };
  }
  const cached = known.get(type);
  if (cached) return cached;
  const total = { words: 0, samplers: 0, depth: 1, hasArray: false, fields: new Map() };
  type.fields.forEach((field, index) => {
    const part = measure(field.type);
    total.fields.set(field.name, {
      type: field.type,
      index,
      start: total.words,
      firstSampler: total.samplers,
    });
    total.words += part.words;
    total.samplers += part.samplers;
    total.depth = Math.max(total.depth, part.depth + 1);
    total.hasArray ||= part.hasArray;
  });
  known.set(type, total);
  return total;
}
