/**
 * Where a shader's uniforms lie once they are packed. Numbers become 32-bit words, tightly packed;
 * textures and buffers become entries of a list of resources. It is worked out once per shader, so
 * that a draw only follows it.
 */
import type { BlockInfo, Signature, StorageInfo, UniformInfo } from './program.js';
import { KeyOrder, RowLayout } from './row-layout.js';
import { leavesOf, pathName, type SamplerType, type Scalar, type ShaderType } from './types.js';

/** `floats` is a float, a float vector or a matrix, or an array of those. The others are single values. */
export type SlotForm = 'floats' | 'int' | 'uint' | 'bool' | 'texture';

interface SlotBase {
  readonly index: number;
  readonly name: string;
  readonly used: boolean;
  /** Its first word among all the shader's words, and how many it has. */
  readonly offset: number;
  readonly size: number;
  /** The type of each of its words. */
  readonly scalars: readonly Scalar[];
  /** Set for the common kinds of value, which packing has quick code for. */
  readonly form: SlotForm | undefined;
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

function formOf(type: ShaderType): SlotForm | undefined {
  const element = type.kind === 'array' ? type.element : type;
  if (element.kind === 'numeric' && element.scalar === 'float') return 'floats';
  if (type.kind === 'numeric' && type.rows === 1) return type.scalar as SlotForm;
  return type.kind === 'sampler' ? 'texture' : undefined;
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
  readonly emptyLayout = new RowLayout([], new Map());
  readonly noKeys = new KeyOrder(this.byName, [], this.emptyLayout);
  /** The keys that were packed last. The next values most likely have the same. */
  lastKeys = this.noKeys;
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
      form: undefined,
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
    const slot = this.#add({ ...base, form: formOf(info.type), kind: 'uniform', info });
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
