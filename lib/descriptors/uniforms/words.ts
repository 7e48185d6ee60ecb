/** Uniform values as 32-bit words, the form in which backends get them. */
import { DrawlistError } from '../../errors.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import type { Scalar } from '../../shaders/types.js';

/** Two views of the same memory. Copy through `words`, which keeps every bit. */
export interface Words {
  readonly words: Int32Array;
  readonly floats: Float32Array;
}

export function viewWords(words: Int32Array): Words {
  return { words, floats: new Float32Array(words.buffer, words.byteOffset, words.length) };
}

export function writeNumbers(
  { words, floats }: Words,
  at: number,
  layout: RowLayout,
  numbers: readonly number[],
): void {
  const { size } = layout;
  if (layout.allFloats) {
    for (let index = 0; index < size; index++) floats[at + index] = numbers[index];
    return;
  }
  const { scalars } = layout;
  for (let index = 0; index < size; index++) {
    if (scalars[index] === 'float') floats[at + index] = numbers[index];
    else words[at + index] = numbers[index];
  }
}

export function readNumbers(
  { words, floats }: Words,
  at: number,
  scalars: readonly Scalar[],
): number[] {
  const numbers = Array<number>(scalars.length);
  for (let index = 0; index < scalars.length; index++) {
    if (scalars[index] === 'float') numbers[index] = floats[at + index];
    else numbers[index] = scalars[index] === 'uint' ? words[at + index] >>> 0 : words[at + index];
  }
  return numbers;
}

const MAX_WORDS = 2 ** 28;

export function checkRowWords(count: number): number {
  if (count <= MAX_WORDS) return count;
  const reason =
    `the draws' own uniforms take more than ${(MAX_WORDS * 4) / 2 ** 30} GiB; ` +
    `give what they share in a scope or the model, or submit in parts`;
  throw new DrawlistError('limit', reason);
}
