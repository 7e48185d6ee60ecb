/** Packs the uniform values that a shader reads from blocks, into one buffer for a whole pass. */
import type { Run } from '../../plan/plan.js';
import { roundUp } from './buffers.js';
import type { AnyDevice, AnyDraw } from './interface.js';
import type { PackedBlock } from './languages/language.js';

/** The largest alignment that WebGPU or OpenGL ES may ask of a uniform buffer's offset. */
const ALIGNMENT = 256;

interface Entry {
  readonly binding: { buffer: unknown; readonly offset: number; readonly byteLength: number };
  readonly words: Int32Array;
}

export class PackedBlocks {
  readonly #entries: Entry[] = [];
  /** The last contents of each block. A draw that has the same shares their place. */
  readonly #latest = new Map<PackedBlock, Entry>();
  #byteLength = 0;

  /** Gives one draw's bindings. They get their buffer in `whileUploaded`. */
  add(blocks: readonly PackedBlock[], run: Run, values: Int32Array): AnyDraw['blocks'] {
    const bindings = blocks.map((block) => [block.name, this.#place(block, run, values).binding]);
    return Object.fromEntries(bindings);
  }

  whileUploaded(device: AnyDevice, work: () => void): void {
    if (this.#entries.length === 0) return work();
    const all = new Int32Array(this.#byteLength / 4);
    for (const { binding, words } of this.#entries) all.set(words, binding.offset / 4);
    const buffer = device.createBuffer(new Uint8Array(all.buffer), 'uniform');
    for (const { binding } of this.#entries) binding.buffer = buffer;
    try {
      work();
    } finally {
      device.destroyBuffer?.(buffer);
    }
  }

  #place(block: PackedBlock, run: Run, values: Int32Array): Entry {
    const { byteLength } = block;
    const words = new Int32Array(byteLength / 4);
    block.fill(words, values, run);
    const latest = this.#latest.get(block);
    if (latest?.words.every((word, index) => word === words[index])) return latest;
    const entry = { binding: { buffer: undefined, offset: this.#byteLength, byteLength }, words };
    this.#byteLength += roundUp(byteLength, ALIGNMENT);
    this.#entries.push(entry);
    this.#latest.set(block, entry);
    return entry;
  }
}
