/** A draw's uniforms, textures and blocks, by name. */
import type { Buffer } from '../../descriptors/buffer.js';
import { viewAs } from '../../descriptors/data.js';
import type { Texture } from '../../descriptors/texture.js';
import { sharedWords, type Part, type Run } from '../../plan/plan.js';
import type { Buffers } from './buffers.js';
import type { Context } from './context.js';
import type { AnyDraw } from './interface.js';
import type { Translation } from './languages/language.js';
import type { Program } from './programs.js';

const CLASSES = { float: Float32Array, int: Int32Array, bool: Int32Array, uint: Uint32Array };

/** Where a language has no uniform buffers, the members of a block are read out of its buffer. */
function readLooseBlocks(
  buffers: Buffers,
  { setup, resources }: Run,
  { bufferBlocks }: Translation,
  words: Int32Array,
): void {
  for (const block of setup.code.table.blocks) {
    const buffer = resources[block.resource] as Buffer | undefined;
    if (!buffer || bufferBlocks.includes(block)) continue;
    const stored = viewAs(Int32Array, buffers.bytesOf(buffer));
    block.members.forEach(({ offset }, index) => {
      const values = block.info.members[index].positions.map((position) => stored[position]);
      words.set(values, offset);
    });
  }
}

/** For each draw of a run, all its values, laid out by the shader's table. */
export function wordsOfDraws(
  buffers: Buffers,
  run: Run,
  part: Part,
  translation: Translation,
): Int32Array<ArrayBuffer>[] {
  const { own } = run.setup;
  const shared = sharedWords(run.setup, part);
  const rows = part.segment.rows.words;
  return Array.from({ length: run.length }, (_, draw) => {
    const words = shared.slice();
    for (const slot of own.slots) {
      const start = run.offset + draw * own.stride + own.offsetOf(slot);
      words.set(rows.subarray(start, start + slot.size), slot.offset);
    }
    readLooseBlocks(buffers, run, translation, words);
    return words;
  });
}

export function uniformsOf(
  { parts, translation }: Program,
  { resources }: Run,
  { buffer }: Int32Array<ArrayBuffer>,
): AnyDraw['uniforms'] {
  const values = parts.map(({ name, type, offset, length }) => [
    name,
    new CLASSES[type.scalar](buffer, offset * 4, length),
  ]);
  const sizes = translation.textureSizes.map(({ name, resource }) => {
    const { width, height } = resources[resource] as Texture;
    return [name, Float32Array.of(width, height)];
  });
  return Object.fromEntries([...values, ...sizes]);
}

export function texturesOf({ host }: Context, { setup, resources }: Run): AnyDraw['textures'] {
  const entries = setup.code.table.samplers.map(({ name, resource }) => {
    const texture = resources[resource] as Texture;
    return [name, { texture: host.texture(texture).handle.own, sampler: texture.sampler }];
  });
  return Object.fromEntries(entries);
}

/** The blocks that the user's own buffers feed. */
export function bufferBlocksOf(
  buffers: Buffers,
  { resources }: Run,
  { bufferBlocks }: Translation,
): AnyDraw['blocks'] {
  const entries = bufferBlocks.map(({ name, resource, info }) => {
    const buffer = buffers.obtain(resources[resource] as Buffer, 'uniform');
    return [name, { buffer, offset: 0, byteLength: info.byteLength }];
  });
  return Object.fromEntries(entries);
}
