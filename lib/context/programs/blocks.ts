/** Uniform blocks. A small one is read from its buffer into values, so that a trace shows them by name. */
import type { Buffer, StageReflection } from '../../index.js';
import { invalidOperation } from '../errors.js';
import type { State } from '../state.js';
import { lengthOf, type BufferObject } from '../storage/buffer.js';
import type { Uniform } from './uniforms.js';
import type { Source, UniformValues } from './values.js';

type Declaration = StageReflection['blocks'][number];

export interface BlockMember {
  readonly uniform: Uniform;
  readonly rowMajor: boolean;
  /** In bytes, for each word of the uniform. */
  readonly offsets: readonly number[];
  readonly isUsed: boolean;
}

const MAX_BYTES_AS_VALUES = 1024;

/** Gives whether a value has changed. */
function readMember({ uniform, offsets }: BlockMember, block: DataView): boolean {
  const { ints, leaves } = uniform;
  let changed = 0;
  for (const [index, { start, type }] of leaves.entries()) {
    const end = leaves[index + 1]?.start ?? ints.length;
    for (let word = start; word < end; word++) {
      const bits = block.getInt32(offsets[word], true);
      const value = type.scalar === 'bool' ? Number(bits !== 0) : bits;
      changed |= ints[word] ^ value;
      ints[word] = value;
    }
  }
  return changed !== 0;
}

export class Block {
  readonly name: string;
  readonly byteLength: number;
  readonly isUsed: boolean;
  binding = 0;
  readonly #asBuffer: Source;
  #buffer: Buffer | undefined;
  #last: readonly [BufferObject, revision: number, offset: number] | undefined;

  constructor(
    { name, byteLength }: Declaration,
    readonly members: readonly BlockMember[],
    readonly stages: readonly ('vertex' | 'fragment')[],
    private readonly values: UniformValues,
  ) {
    this.name = name;
    this.byteLength = byteLength;
    this.isUsed = members.some(({ isUsed }) => isUsed);
    this.#asBuffer = { name, read: () => this.#buffer as Buffer };
  }

  /** Takes the bytes that are bound for it now. */
  update(gl: State): void {
    const range = gl.uniformBuffers[this.binding];
    if (!range || lengthOf(range) < this.byteLength) {
      const found = range ? `${lengthOf(range)} bytes` : 'no buffer';
      const block = `the block "${this.name}" takes ${this.byteLength} bytes`;
      invalidOperation(`${block}, but binding ${this.binding} has ${found}`);
    }
    const { buffer, offset } = range;
    const last = this.#last;
    if (last?.[0] === buffer && last[1] === buffer.revision && last[2] === offset) return;
    const asValues = buffer.isOnCpu && this.byteLength <= MAX_BYTES_AS_VALUES;
    if (asValues) this.#readValues(buffer.bytes(), offset);
    else this.#buffer = buffer.snapshot(offset, this.byteLength);
    this.#give(this.#asBuffer, !asValues);
    for (const { uniform, isUsed } of this.members) this.#give(uniform, asValues && isUsed);
    if (!asValues) this.values.invalidate(this.#asBuffer);
    this.#last = [buffer, buffer.revision, offset];
  }

  #readValues(bytes: Uint8Array, offset: number): void {
    const block = new DataView(bytes.buffer, bytes.byteOffset + offset, this.byteLength);
    for (const member of this.members)
      if (member.isUsed && readMember(member, block)) member.uniform.changed();
  }

  #give(source: Source, isGiven: boolean): void {
    const { sources } = this.values;
    if (sources.has(source) === isGiven) return;
    sources[isGiven ? 'add' : 'delete'](source);
    this.values.invalidate(source);
  }
}
