/** Puts a program in use with its uniforms, blocks and textures. */
import type { Bound } from '../../../plan/plan.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import { viewAs } from '../../../descriptors/data.js';
import type { ShaderCode } from '../../../descriptors/shader.js';
import type { Texture } from '../../../descriptors/texture.js';
import type { RowLayout } from '../../../shaders/row-layout.js';
import type { BlockSlot, UniformSlot } from '../../../shaders/uniform-table.js';
import type { Cache } from '../../core/cache.js';
import { dataBuffer } from '../storage/buffers.js';
import type { GlContext } from '../context/gl-context.js';
import type { GlProgram, NativeBlock } from './programs.js';
import { Samplers, type Sampled } from './samplers.js';
import { setLeaves, type Leaf } from './uniforms.js';

/** A large block that is given as values: its words in std140, and where each slot's go. */
interface ValueBlock {
  readonly binding: number;
  readonly words: Int32Array;
  readonly members: readonly {
    readonly slot: UniformSlot;
    readonly positions: readonly number[];
  }[];
}

/** A program with the values that its draws share. */
export interface Shading {
  readonly code: ShaderCode;
  readonly program: GlProgram;
  readonly words: Int32Array;
  /** The program's slots that come from `words`. */
  readonly shared: readonly UniformSlot[];
  readonly own: RowLayout;
  readonly inRow: readonly Leaf[];
  readonly valueBlocks: readonly ValueBlock[];
}

/** A list of textures and buffers, with all that binding it for one program needs. */
export interface BindGroup {
  readonly textures: readonly Sampled[];
  /** By binding point. A block that is given as values has none. */
  readonly buffers: readonly (WebGLBuffer | undefined)[];
  /** On WebGL 1, the members of blocks that have a buffer, and the words that it gives them. */
  readonly members: readonly { readonly slot: UniformSlot; readonly words: Int32Array }[];
}

function valueBlock({ code }: Bound, { info }: NativeBlock, binding: number): ValueBlock {
  const members = info.members.map(({ uniform, positions }) => ({
    slot: code.table.byName.get(uniform.name) as UniformSlot,
    positions,
  }));
  return { binding, members, words: new Int32Array(info.byteLength / 4) };
}

/** WebGL 1 has no uniform buffers, but the CPU knows all that its buffers hold. */
function readMembers(
  { host }: GlContext,
  { table }: ShaderCode,
  resources: Bound['resources'],
): BindGroup['members'] {
  return table.blocks.flatMap(({ resource, members, info }) => {
    const buffer = resources[resource] as Buffer | undefined;
    if (!buffer) return [];
    const block = viewAs(Int32Array, host.contents(buffer).bytes as Uint8Array);
    return members.map((slot, index) => ({
      slot,
      words: Int32Array.from(info.members[index].positions, (position) => block[position]),
    }));
  });
}

export class Shadings {
  readonly #context: GlContext;
  readonly #samplers: Samplers;
  readonly #scratch: Cache<number, WebGLBuffer>;

  constructor(context: GlContext) {
    this.#context = context;
    this.#samplers = new Samplers(context);
    this.#scratch = context.host.cache((buffer) => context.gl.deleteBuffer(buffer));
  }

  lookUp(bound: Bound, program: GlProgram, own = bound.code.table.emptyLayout): Shading {
    const { code, words, resources } = bound;
    const hasBuffer = (block: BlockSlot | undefined): boolean =>
      block !== undefined && resources[block.resource] !== undefined;
    return {
      code,
      program,
      words,
      shared: program.slots.filter(
        (slot) => !own.has(slot) && !hasBuffer(code.table.blockOf.get(slot)),
      ),
      own,
      inRow: program.uniforms.inRow(own),
      valueBlocks: program.blocks.flatMap((block, binding) =>
        hasBuffer(block.slot) ? [] : valueBlock(bound, block, binding),
      ),
    };
  }

  /** Puts a program in use with all its values and resources, for a transform. */
  useAll(bound: Bound, program: GlProgram): void {
    const shading = this.lookUp(bound, program);
    this.use(shading);
    this.bind(shading, this.bindGroupOf(shading, bound.resources));
  }

  use(shading: Shading): void {
    const { program, words, shared, valueBlocks } = shading;
    const { bindings } = this.#context;
    bindings.program.set(program.object);
    if (program.provokingVertex)
      bindings.firstVertexProvokes?.set(program.provokingVertex === 'first');
    if (program.filledBy !== shared) {
      for (const slot of shared) program.uniforms.set(slot, words, slot.offset);
      program.filledBy = shared;
    }
    for (const block of valueBlocks) this.#send(block, (slot) => [words, slot.offset]);
  }

  /** Sets one draw's own uniforms from its row. */
  useRow({ inRow, valueBlocks, own, words }: Shading, rows: Int32Array, row: number): void {
    setLeaves(inRow, rows, row);
    if (valueBlocks.length > 0) this.#sendRow(valueBlocks, own, words, rows, row);
  }

  /** It holds for one pass: buffers may be written afterwards, and storage reallocated. */
  bindGroupOf({ code, program }: Shading, resources: Bound['resources']): BindGroup {
    const context = this.#context;
    return {
      textures: code.table.samplers.map(({ resource }, index) =>
        this.#samplers.lookUp(resources[resource] as Texture, program.firstUnit + index),
      ),
      buffers: program.blocks.map(
        ({ slot }) =>
          resources[slot.resource] && dataBuffer(context, resources[slot.resource] as Buffer),
      ),
      members: context.isWebGL2 ? [] : readMembers(context, code, resources),
    };
  }

  /** Binds textures and buffers for the shading that is in use. */
  bind({ program }: Shading, { textures, buffers, members }: BindGroup): void {
    for (let index = 0; index < textures.length; index++) this.#samplers.bind(textures[index]);
    for (let binding = 0; binding < buffers.length; binding++) {
      const buffer = buffers[binding];
      if (buffer) this.#context.bindings.bindUniformBuffer(binding, buffer);
    }
    if (this.#context.isWebGL2 || members.length + program.sizes.length === 0) return;
    for (const { slot, words } of members) program.uniforms.set(slot, words, 0);
    for (const { texture, set } of program.sizes)
      set(textures[texture].texture.width, textures[texture].texture.height);
  }

  #sendRow(
    blocks: readonly ValueBlock[],
    own: RowLayout,
    words: Int32Array,
    rows: Int32Array,
    row: number,
  ): void {
    for (const block of blocks) {
      if (!block.members.some(({ slot }) => own.has(slot))) continue;
      this.#send(block, (slot) =>
        own.has(slot) ? [rows, row + own.offsetOf(slot)] : [words, slot.offset],
      );
    }
  }

  #send(
    { binding, words, members }: ValueBlock,
    sourceOf: (slot: UniformSlot) => [Int32Array, number],
  ): void {
    const { gl, bindings } = this.#context;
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
