/**
 * Where a shader's uniforms lie once they are packed. Numbers become 32-bit words, tightly packed;
 * textures and buffers become entries of a list of resources. It is worked out once per shader, so
 * that a draw only follows it.
 */
import type { BlockInfo, Signature, StorageInfo, UniformInfo } from './program.js';
import { leavesOf, pathName, type SamplerType, type Scalar } from './types.js';

interface SlotBase {
  readonly index: number;
  readonly name: string;
  readonly used: boolean;
  /** Its first word among all the shader's words, and how many it has. */
  readonly offset: number;
  readonly size: number;
  /** The type of each of its words. */
  readonly scalars: readonly Scalar[];
  /** Whether it is a float, a float vector or a matrix, or an array of those. */
  readonly isFloats: boolean;
  /** Its first entry among all the shader's resources, and how many it has. */
  readonly resource: number;
  readonly resources: number;
}

export interface UniformSlot extends SlotBase {
  readonly kind: 'uniform';
  readonly info: UniformInfo;
}

/** Holds the buffer that feeds a uniform block. Without one, the members' slots hold values. */
export interface BlockSlot extends SlotBase {
  readonly kind: 'block';
  readonly info: BlockInfo;
  readonly members: readonly UniformSlot[];
}

export interface StorageSlot extends SlotBase {
  readonly kind: 'storage';
  readonly info: StorageInfo;
}

/** One thing that can be given by name. */
export type Slot = UniformSlot | BlockSlot | StorageSlot;

/** One texture that the shader samples. */
export interface SamplerSlot {
  /** `shadows[1]`. */
  readonly name: string;
  readonly type: SamplerType;
  readonly slot: UniformSlot;
  readonly resource: number;
}

/** A value starts where it crosses no more vec4s than it must, since merged draws fetch those. */
function startFor({ size }: Slot, end: number): number {
  const alignment = size > 2 ? 4 : Math.max(1, size);
  return Math.ceil(end / alignment) * alignment;
}

/** Some slots in a row, as one draw gives them. Equal sequences are the same object. */
export class Layout {
  /** The words of these slots, and of the gaps between them. */
  readonly size: number;
  /** `size`, rounded up to whole vec4s: the words from one draw's row to the next. */
  readonly stride: number;
  /** The word at which the last slot starts. */
  readonly start: number;
  /** The slots' names, which tell layouts apart when commands are printed or compared. */
  readonly names: string;
  readonly #slots: readonly Slot[] = [];
  readonly #offsets: readonly number[] = [];
  readonly #scalars: readonly Scalar[] = [];
  readonly #allFloats: boolean;
  readonly #longer: Layout[] = [];
  /** What `withFloats` was last asked and answered, which the next draw most likely asks too. */
  #askedName: string | undefined;
  #answer: Layout | undefined;

  constructor(before?: Layout, slot?: Slot) {
    this.start = 0;
    if (before && slot) {
      this.start = startFor(slot, before.size);
      const gap = Array.from({ length: this.start - before.size }, (): Scalar => 'float');
      this.#slots = [...before.slots, slot];
      this.#offsets = [...before.offsets, this.start];
      this.#scalars = before.scalars.concat(gap, slot.scalars);
    }
    this.#allFloats = this.#scalars.every((scalar) => scalar === 'float');
    this.size = this.#scalars.length;
    this.stride = Math.ceil(this.size / 4) * 4;
    this.names = this.#slots.map(({ name }) => name).join();
    Object.freeze(this);
  }

  get slots(): readonly Slot[] {
    return this.#slots;
  }

  /** The word at which each slot starts in a row. */
  get offsets(): readonly number[] {
    return this.#offsets;
  }

  /** The type of each word of a row. */
  get scalars(): readonly Scalar[] {
    return this.#scalars;
  }

  get allFloats(): boolean {
    return this.#allFloats;
  }

  /** This layout with the slot of that name, if that holds only floats. */
  withFloats(name: string, table: UniformTable): Layout | undefined {
    if (name !== this.#askedName) {
      const slot = table.byName.get(name);
      this.#askedName = name;
      this.#answer = slot?.isFloats ? this.with(slot) : undefined;
    }
    return this.#answer;
  }

  /** This layout with one more slot. */
  with(slot: Slot): Layout {
    return (this.#longer[slot.index] ??= new Layout(this, slot));
  }
}

export class UniformTable {
  readonly slots: Slot[] = [];
  /** Every name that can be given: uniforms, blocks, their instance names, and storage. */
  readonly byName = new Map<string, Slot>();
  /** The used ones. */
  readonly samplers: SamplerSlot[] = [];
  readonly blocks: BlockSlot[] = [];
  readonly storage: StorageSlot[] = [];
  /** The block that a member belongs to. */
  readonly blockOf = new Map<Slot, BlockSlot>();
  readonly emptyLayout = new Layout();
  words = 0;
  resources = 0;

  constructor({ uniforms, blocks, storage }: Signature) {
    for (const info of uniforms) this.#addUniform(info);
    for (const info of blocks) this.#addBlock(info);
    for (const info of storage) {
      const base = this.#reserve(info.name, info.stages.length > 0, [], 1);
      this.storage.push(this.#add({ ...base, kind: 'storage', info }));
    }
  }

  #reserve(name: string, used: boolean, scalars: readonly Scalar[], resources: number): SlotBase {
    const { words: offset, resources: resource } = this;
    this.words += scalars.length;
    this.resources += resources;
    return {
      index: this.slots.length,
      name,
      used,
      offset,
      size: scalars.length,
      scalars,
      isFloats: false,
      resource,
      resources,
    };
  }

  #add<T extends Slot>(slot: T): T {
    this.slots.push(slot);
    if (!this.byName.has(slot.name)) this.byName.set(slot.name, slot);
    return slot;
  }

  #addUniform(info: UniformInfo): void {
    const leaves = leavesOf(info.type);
    const scalars = leaves.flatMap(({ type }) =>
      type.kind === 'numeric'
        ? Array.from({ length: type.rows * type.columns }, () => type.scalar)
        : [],
    );
    const samplers = leaves.flatMap(({ path, type }) =>
      type.kind === 'sampler' ? [{ name: pathName(info.name, path), type }] : [],
    );
    const base = this.#reserve(info.name, info.stages.length > 0, scalars, samplers.length);
    const element = info.type.kind === 'array' ? info.type.element : info.type;
    const isFloats = element.kind === 'numeric' && element.scalar === 'float';
    const slot = this.#add({ ...base, isFloats, kind: 'uniform', info });
    if (!slot.used) return;
    this.samplers.push(
      ...samplers.map((one, index) => ({ ...one, slot, resource: slot.resource + index })),
    );
  }

  #addBlock(info: BlockInfo): void {
    const members = info.members.map(({ uniform }) => this.byName.get(uniform.name) as UniformSlot);
    const base = this.#reserve(
      info.name,
      members.some(({ used }) => used),
      [],
      1,
    );
    const slot = this.#add({ ...base, kind: 'block', info, members });
    this.blocks.push(slot);
    for (const member of members) this.blockOf.set(member, slot);
    if (info.instance && !this.byName.has(info.instance)) this.byName.set(info.instance, slot);
  }
}
