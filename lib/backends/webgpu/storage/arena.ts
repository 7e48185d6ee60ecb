/** Memory for uniforms and instance data: filled on the CPU, and uploaded with one call a page. */
import type { Dependency } from '../../core/cache.js';
import { BUFFER } from '../flags.js';
import type { Gpu } from '../gpu.js';

export interface Page extends Dependency {
  readonly serial: number;
  readonly buffer: GPUBuffer;
  readonly words: Int32Array<ArrayBuffer>;
  /** In bytes. */
  used: number;
}

const USAGE =
  BUFFER.uniform | BUFFER.vertex | BUFFER.storage | BUFFER.copySource | BUFFER.copyTarget;
const LARGEST_PAGE = 1 << 26;
/** How many submits in a row may use under a quarter of the page before it shrinks. */
const PATIENCE = 120;

export class Arena {
  /** The page being filled, once `ensure` has been called. */
  page!: Page;
  #room = 0;
  #next = 0;
  #pages: Page[] = [];
  #pageBytes: number;
  #idle = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly leastBytes: number,
  ) {
    this.#pageBytes = leastBytes;
  }

  /** Makes room on the current page. Gives true if that took another page. */
  ensure(bytes: number): boolean {
    if (bytes <= this.#room) return false;
    this.page = this.#pages[this.#next++] ??= this.#newPage(bytes);
    this.page.used = 0;
    this.#room = this.page.words.byteLength;
    if (bytes > this.#room) this.ensure(bytes);
    return true;
  }

  /** The byte offset of `bytes` that were ensured. All sizes are multiples of `gpu.alignment`. */
  take(bytes: number): number {
    this.#room -= bytes;
    return (this.page.used += bytes) - bytes;
  }

  /** Takes the room that was ensured for `words`, copies them there, and gives their byte offset. */
  put(words: Int32Array): number {
    const offset = this.take(this.gpu.aligned(words.byteLength));
    this.page.words.set(words, offset >> 2);
    return offset;
  }

  #newPage(bytes: number): Page {
    const size = Math.max(bytes, Math.min(this.#pageBytes, LARGEST_PAGE));
    this.#pageBytes = size * 2;
    const buffer = this.gpu.device.createBuffer({ label: 'uniforms', size, usage: USAGE });
    const words = new Int32Array(size / 4);
    return { serial: this.gpu.nextSerial(), buffer, words, used: 0, dependents: new Set() };
  }

  upload(): void {
    for (const { buffer, words, used } of this.#pages.slice(0, this.#next)) {
      if (used > 0) this.gpu.device.queue.writeBuffer(buffer, 0, words.buffer, 0, used);
    }
  }

  /** Starts again at the first page. The same requests then get the same places. */
  rewind(): void {
    this.#room = this.#next = 0;
  }

  /** Rewinds, and makes sure that as much as was used will fit one page of a fitting size. */
  recycle(): void {
    const pages = this.#pages.slice(0, this.#next);
    const used = pages.reduce((sum, page) => sum + page.used, 0);
    const size = this.#pages[0]?.words.byteLength ?? 0;
    this.#idle = size > 4 * Math.max(used, this.leastBytes) ? this.#idle + 1 : 0;
    if (this.#idle > PATIENCE || (pages.length > 1 && size < LARGEST_PAGE)) {
      this.destroy();
      this.#pageBytes = Math.max(this.leastBytes, 2 ** Math.ceil(Math.log2(used * 1.25)));
    }
    this.rewind();
  }

  destroy(): void {
    for (const { buffer, dependents } of this.#pages.splice(0)) {
      for (const evict of dependents) evict();
      this.gpu.discard(buffer);
    }
    this.rewind();
  }
}
