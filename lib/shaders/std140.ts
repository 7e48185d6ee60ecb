/** The std140 layout of uniform blocks (OpenGL ES 3.0, section 2.12.6.4), counted in words. */
import type { ShaderType } from './types.js';

/** A member of a block. `rowMajor` applies to every matrix within it. */
export interface BlockMember {
  readonly type: ShaderType;
  readonly rowMajor?: boolean;
}

export interface Std140Layout {
  /** For each member, where each of its tightly packed words lies in the block. */
  readonly positions: readonly (readonly number[])[];
  /** The block's size in words, a multiple of 4. */
  readonly words: number;
}

const alignUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** Appends the positions of a value that starts at or after `from`, and gives its end. */
function place(type: ShaderType, rowMajor: boolean, from: number, positions: number[]): number {
  if (type.kind === 'array' || type.kind === 'struct') {
    const isArray = type.kind === 'array';
    const parts = isArray
      ? Array.from({ length: type.length }, () => type.element)
      : type.fields.map((field) => field.type);
    let end = alignUp(from, 4);
    for (const part of parts)
      end = place(part, rowMajor, isArray ? alignUp(end, 4) : end, positions);
    return alignUp(end, 4);
  }
  if (type.kind !== 'numeric') return from;
  const { rows, columns } = type;
  const isMatrix = columns > 1;
  const start = alignUp(from, isMatrix || rows > 2 ? 4 : rows);
  const transposed = isMatrix && rowMajor;
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      positions.push(start + (transposed ? row * 4 + column : column * 4 + row));
    }
  }
  return start + (isMatrix ? 4 * (transposed ? rows : columns) : rows);
}

/** Lays members out in order. Samplers take no room. */
export function std140(members: readonly BlockMember[]): Std140Layout {
  let end = 0;
  const positions = members.map(({ type, rowMajor = false }) => {
    const ofMember: number[] = [];
    end = place(type, rowMajor, end, ofMember);
    return ofMember;
  });
  return { positions, words: alignUp(end, 4) };
}
