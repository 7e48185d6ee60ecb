/** Vectors from text that a person typed. */
import { vec2, vec3, vec4 } from 'gl-matrix';

/** Stricter than `Number`, which also takes '', '0x10' and 'Infinity'. */
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const BRACKETS = ['[]', '()'];

function isComponent(word: string): boolean {
  return DECIMAL.test(word) && Number.isFinite(Math.fround(Number(word)));
}

function components(text: unknown, count: number): number[] | undefined {
  if (typeof text !== 'string') return undefined;
  const whole = text.trim();
  const inner = BRACKETS.includes(`${whole[0]}${whole.at(-1)}`) ? whole.slice(1, -1).trim() : whole;
  // One kind of separator at a time: '1,5 2,5' has decimal commas, and is no vec4.
  const words = inner.split(inner.includes(',') ? ',' : /\s+/).map((word) => word.trim());
  return words.length === count && words.every(isComponent) ? words.map(Number) : undefined;
}

/** Two numbers such as `'1, .5'`, `'[1, 5e-1]'` or `'(+1 0.5)'`; `undefined` for all else. */
export function parseVec2(text: string | null | undefined): vec2 | undefined {
  const values = components(text, 2);
  return values && vec2.clone(values);
}

/** Three numbers, written as for `parseVec2`; `undefined` for all else. */
export function parseVec3(text: string | null | undefined): vec3 | undefined {
  const values = components(text, 3);
  return values && vec3.clone(values);
}

/** Four numbers, written as for `parseVec2`; `undefined` for all else. */
export function parseVec4(text: string | null | undefined): vec4 | undefined {
  const values = components(text, 4);
  return values && vec4.clone(values);
}
