/** Where some of a shader's uniforms lie when they are packed into one row. */
import type { Scalar } from './types.js';
import type { Slot } from './uniform-table.js';

/** A value starts where it crosses no more vec4s than it must, since merged draws fetch those. */
function startFor({ size }: Slot, end: number): number {
  const alignment = size > 2 ? 4 : Math.max(1, size);
  return Math.ceil(end / alignment) * alignment;
}

/** A set of slots, in the order of their table. Equal sets are the same object. */
export class RowLayout {
  /** The words of these slots, and of the gaps between them. */
  readonly size: number;
  /** `size`, rounded up to whole vec4s: the words from one draw's row to the next. */
  readonly stride: number;
  /** The slots' names, which tell layouts apart when commands are compared. */
  readonly names: string;
  // The rest is private, so that comparing two commands does not walk the shader.
  readonly #slots: readonly Slot[];
  readonly #scalars: Scalar[] = [];
  readonly #resourceIndices: number[] = [];
  /** These two go by the index of a slot. */
  readonly #offsets: (number | undefined)[] = [];
  readonly #resourceOffsets: number[] = [];
  readonly #allFloats: boolean;
  readonly #hasBuffers: boolean;
  /** All the layouts of its table. */
  readonly #family: Map<string, RowLayout>;
  readonly #unions = new Map<RowLayout, RowLayout>();
  readonly #ofNumbers: RowLayout;
  #lastOther: RowLayout | undefined;
  #lastUnion: RowLayout | undefined;

  constructor(slots: readonly Slot[], family: Map<string, RowLayout>) {
    const scalars = this.#scalars;
    for (const slot of slots) {
      while (scalars.length < startFor(slot, scalars.length)) scalars.push('float');
      this.#offsets[slot.index] = scalars.length;
      this.#resourceOffsets[slot.index] = this.#resourceIndices.length;
      for (const scalar of slot.scalars) scalars.push(scalar);
      for (let one = 0; one < slot.resources; one++)
        this.#resourceIndices.push(slot.resource + one);
    }
    this.#slots = slots;
    this.#allFloats = scalars.every((scalar) => scalar === 'float');
    this.#hasBuffers = slots.some(({ kind }) => kind !== 'uniform');
    this.#family = family.set(keyOf(slots), this);
    this.size = scalars.length;
    this.stride = Math.ceil(this.size / 4) * 4;
    this.names = slots.map(({ name }) => name).join();
    const numeric = slots.filter(({ size }) => size > 0);
    this.#ofNumbers =
      numeric.length === slots.length
        ? this
        : (family.get(keyOf(numeric)) ?? new RowLayout(numeric, family));
    Object.freeze(this);
  }

  /** Vitest copies plain objects before it prints a difference, and a copy would lack the private fields. */
  get [Symbol.toStringTag](): string {
    return 'RowLayout';
  }

  get slots(): readonly Slot[] {
    return this.#slots;
  }

  /** The type of each word of a row. */
  get scalars(): readonly Scalar[] {
    return this.#scalars;
  }

  /** For each texture and buffer of a row, its index among the shader's resources. */
  get resourceIndices(): readonly number[] {
    return this.#resourceIndices;
  }

  /** The layout of its slots that have numbers. These lie where they do here. */
  get ofNumbers(): RowLayout {
    return this.#ofNumbers;
  }

  get allFloats(): boolean {
    return this.#allFloats;
  }

  /** Whether it has a slot for a block's buffer, or for storage. */
  get hasBuffers(): boolean {
    return this.#hasBuffers;
  }

  has(slot: Slot): boolean {
    return this.#offsets[slot.index] !== undefined;
  }

  /** The word at which one of its slots starts. */
  offsetOf(slot: Slot): number {
    return this.#offsets[slot.index] as number;
  }

  /** Where the textures or the buffer of one of its slots start. */
  resourceOffsetOf(slot: Slot): number {
    return this.#resourceOffsets[slot.index];
  }

  /** A new array with a 0 for each word. */
  zeros(): number[] {
    // oxlint-disable-next-line unicorn/no-new-array -- Engines allocate this form inline, and learn to hold doubles in it.
    const zeros = new Array<number>(this.size);
    for (let word = 0; word < zeros.length; word++) zeros[word] = 0;
    return zeros;
  }

  /** The layout of these slots and some more. */
  with(more: readonly Slot[]): RowLayout {
    const slots = [...new Set([...this.#slots, ...more])].sort((a, b) => a.index - b.index);
    return this.#family.get(keyOf(slots)) ?? new RowLayout(slots, this.#family);
  }

  union(other: RowLayout): RowLayout {
    if (this.#slots.length === 0) return other;
    if (other === this.#lastOther) return this.#lastUnion as RowLayout;
    let union = this.#unions.get(other);
    if (!union) this.#unions.set(other, (union = this.with(other.slots)));
    this.#lastOther = other;
    return (this.#lastUnion = union);
  }
}

function keyOf(slots: readonly Slot[]): string {
  return slots.map(({ index }) => index).join();
}

/** A key of an object of uniforms, and where its value goes. */
interface Key extends Pick<Slot, 'form' | 'size'> {
  /** From an object's keys, so that it compares by identity. The shader's would compare by its letters. */
  readonly name: string;
  readonly slot: Slot;
  /** Its place among the row's words, or for a texture among its resources. */
  readonly at: number;
}

/** The keys of an object of uniforms, in their order. Most draws repeat those of an earlier one. */
export class KeyOrder {
  readonly keys: readonly Key[];

  readonly #byName: ReadonlyMap<string, Slot>;
  readonly #longer = new Map<string, KeyOrder>();

  constructor(
    byName: ReadonlyMap<string, Slot>,
    keys: readonly Pick<Key, 'name' | 'slot'>[],
    readonly layout: RowLayout,
  ) {
    this.#byName = byName;
    this.keys = keys.map(({ name, slot }) => {
      const at = slot.form === 'texture' ? layout.resourceOffsetOf(slot) : layout.offsetOf(slot);
      return { name, slot, form: slot.form, size: slot.size, at };
    });
  }

  /** These keys and one more. Undefined unless that names a slot with a `form`. */
  followedBy(name: string): KeyOrder | undefined {
    const known = this.#longer.get(name);
    const slot = known ? undefined : this.#byName.get(name);
    if (!slot?.form) return known;
    const keys = [...this.keys, { name, slot }];
    const longer = new KeyOrder(this.#byName, keys, this.layout.with([slot]));
    this.#longer.set(name, longer);
    return longer;
  }
}
