/** Puts a program in use with its uniforms, blocks and textures. */
import type { Bound } from '../../commands/plan.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { viewAs } from '../../descriptors/data.js';
import type { Texture } from '../../descriptors/texture.js';
import type { Layout, UniformSlot } from '../../shaders/uniform-table.js';
import type { Cache } from '../cache.js';
import { dataBuffer } from './buffers.js';
import type { Link } from './link.js';
import type { GlProgram, NativeBlock } from './programs.js';
import { Samplers, type Sampled } from './samplers.js';

/** A large block that is given as values: its words in std140, and where each slot's go. */
interface ValueBlock {
  readonly binding: number;
  readonly words: Int32Array;
  readonly members: readonly {
    readonly slot: UniformSlot;
    readonly positions: readonly number[];
  }[];
}

/** All that `use` needs, looked up once for the draws that share it. */
export interface Shading {
  readonly program: GlProgram;
  readonly words: Int32Array;
  /** The program's slots that do not come from a draw's row. */
  readonly shared: readonly UniformSlot[];
  readonly textures: readonly Sampled[];
  /** For each of the program's blocks. */
  readonly blocks: readonly (WebGLBuffer | ValueBlock)[];
  readonly valueBlocks: readonly ValueBlock[];
}

function valueBlock({ code }: Bound, { info }: NativeBlock, binding: number): ValueBlock {
  const members = info.members.map(({ uniform, positions }) => ({
    slot: code.table.byName.get(uniform.name) as UniformSlot,
    positions,
  }));
  return { binding, members, words: new Int32Array(info.byteLength / 4) };
}

/** WebGL 1 has no uniform buffers, but the CPU knows all that its buffers hold. */
function withBlocksRead({ host }: Link, { code, resources }: Bound, words: Int32Array): Int32Array {
  const fed = code.table.blocks.filter(({ resource }) => resources[resource]);
  const merged = fed.length > 0 ? words.slice() : words;
  for (const { resource, members, info } of fed) {
    const block = viewAs(
      Int32Array,
      host.contents(resources[resource] as Buffer).bytes as Uint8Array,
    );
    members.forEach(({ offset }, index) =>
      info.members[index].positions.forEach(
        (position, word) => (merged[offset + word] = block[position]),
      ),
    );
  }
  return merged;
}

export class Shadings {
  readonly #link: Link;
  readonly #samplers: Samplers;
  readonly #scratch: Cache<number, WebGLBuffer>;

  constructor(link: Link) {
    this.#link = link;
    this.#samplers = new Samplers(link);
    this.#scratch = link.host.cache((buffer) => link.gl.deleteBuffer(buffer));
  }

  lookUp(bound: Bound, program: GlProgram, words: Int32Array, own?: Layout): Shading {
    const link = this.#link;
    const { code, resources } = bound;
    const valueBlocks: ValueBlock[] = [];
    const blocks = program.blocks.map((block, binding) => {
      const buffer = resources[block.slot.resource] as Buffer | undefined;
      return buffer
        ? dataBuffer(link, buffer)
        : valueBlocks[valueBlocks.push(valueBlock(bound, block, binding)) - 1];
    });
    return {
      program,
      words:
        link.isWebGL2 || code.table.blocks.length === 0
          ? words
          : withBlocksRead(link, bound, words),
      shared: own?.size ? program.slots.filter((slot) => !own.slots.includes(slot)) : program.slots,
      textures: code.table.samplers.map(({ resource }, index) =>
        this.#samplers.lookUp(resources[resource] as Texture, program.firstUnit + index),
      ),
      blocks,
      valueBlocks,
    };
  }

  use(shading: Shading): void {
    const { program, words, shared, textures, blocks, valueBlocks } = shading;
    const { bindings } = this.#link;
    bindings.program.set(program.object);
    if (program.filledBy !== shading) {
      for (const slot of shared) program.uniforms.set(slot, words, slot.offset);
      for (const { texture, set } of program.sizes)
        set(textures[texture].texture.width, textures[texture].texture.height);
      program.filledBy = shading;
    }
    for (const sampled of textures) this.#samplers.bind(sampled);
    for (let binding = 0; binding < blocks.length; binding++) {
      if (!('members' in blocks[binding])) bindings.bindUniformBuffer(binding, blocks[binding]);
    }
    for (const block of valueBlocks) this.#send(block, (slot) => [words, slot.offset]);
  }

  /** Sets one draw's own uniforms from its row. */
  useRow(
    { program, words, valueBlocks }: Shading,
    { slots, offsets }: Layout,
    rows: Int32Array,
    row: number,
  ): void {
    for (let index = 0; index < slots.length; index++)
      program.uniforms.set(slots[index], rows, row + offsets[index]);
    for (const block of valueBlocks) {
      if (!block.members.some(({ slot }) => slots.includes(slot))) continue;
      this.#send(block, (slot) =>
        slots.includes(slot)
          ? [rows, row + offsets[slots.lastIndexOf(slot)]]
          : [words, slot.offset],
      );
    }
  }

  #send(
    { binding, words, members }: ValueBlock,
    sourceOf: (slot: UniformSlot) => [Int32Array, number],
  ): void {
    const { gl, bindings } = this.#link;
    for (const { slot, positions } of members) {
      const [source, at] = sourceOf(slot);
      positions.forEach((position, word) => (words[position] = source[at + word]));
    }
    bindings.bindUniformBuffer(
      binding,
      this.#scratch.obtain(binding, () => gl.createBuffer()),
    );
    gl.bufferData(gl.UNIFORM_BUFFER, words, gl.STREAM_DRAW);
  }
}
