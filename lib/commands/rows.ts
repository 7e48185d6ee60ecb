/** Uniform values as 32-bit words, the form in which backends get them. */
import { DrawlistError } from '../errors.js';
import type { Scalar } from '../shaders/types.js';
import type { Layout } from '../shaders/uniform-table.js';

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
  layout: Layout,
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
  return scalars.map((scalar, index) => {
    if (scalar === 'float') return floats[at + index];
    return scalar === 'uint' ? words[at + index] >>> 0 : words[at + index];
  });
}

const LEAST_WORDS = 256;
const MOST_WORDS = 2 ** 28;

export function checkRowWords(count: number): number {
  if (count <= MOST_WORDS) return count;
  const reason =
    `the draws' own uniforms take more than ${(MOST_WORDS * 4) / 2 ** 30} GiB; ` +
    `give what they share in a scope or the model, or submit in parts`;
  throw new DrawlistError('limit', reason);
}

/** A growing store for the uniforms that draws give themselves: one row for each draw. */
export class Rows implements Words {
  words = new Int32Array(LEAST_WORDS);
  floats = new Float32Array(this.words.buffer);
  /** The words in use, a multiple of 4. */
  length = 0;

  /** Makes room at the end, and gives its first word. The views may be new ones afterwards. */
  reserve(count: number): number {
    const at = this.length;
    this.length = checkRowWords(at + count);
    if (this.length > this.words.length)
      this.#resize(Math.max(this.length, this.words.length * 2), at);
    return at;
  }

  /** Empties it for the next submit, and lets go of room that the last one was far from using. */
  clear(): void {
    const wanted = Math.max(LEAST_WORDS, this.length);
    if (this.words.length > 8 * wanted) this.#resize(this.words.length >> 1, 0);
    this.length = 0;
  }

  #resize(capacity: number, kept: number): void {
    const words = new Int32Array(capacity);
    words.set(this.words.subarray(0, kept));
    this.words = words;
    this.floats = new Float32Array(words.buffer);
  }
}
