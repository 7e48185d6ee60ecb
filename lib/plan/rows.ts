/** The rows of a segment's draws. */
import { checkRowWords, type Words } from '../descriptors/uniforms/words.js';

const MIN_WORDS = 256;

/** A growing store for the uniforms that draws give themselves: one row for each draw. */
export class Rows implements Words {
  words = new Int32Array(MIN_WORDS);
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
    const wanted = Math.max(MIN_WORDS, this.length);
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
