/**
 * Decides which of a draw's uniforms go into its row: its own, and where they are few, its model's and those
 * of small scopes. A setup for each object's own model or `withUniforms` would be slow.
 */
import { Model } from '../../descriptors/model.js';
import type { GivenResource } from '../../descriptors/uniforms/check.js';
import { isWhole, NONE, type Packed } from '../../descriptors/uniforms/packed.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import type { UniformTable } from '../../shaders/uniform-table.js';
import { writeNumbers, type Words } from '../../descriptors/uniforms/words.js';
import { UniformScope } from '../../commands/uniform-scope.js';
import type { ScopeUniforms } from '../scope.js';

/** Larger values cost more to copy for each draw than a setup of their own does. */
const MAX_WORDS = 64;
/** The values are copied for each draw, so a scope around more draws gets setups of its own. */
const MAX_SMALL_DRAWS = 8;

/** A block's buffer and its members override each other, which a row cannot express. */
function fitsInRow(packed: Packed): boolean {
  return isWhole(packed) && packed.layout.size <= MAX_WORDS && !packed.layout.hasBuffers;
}

function overlap(a: Packed, b: Packed): boolean {
  return !isWhole(b) || b.layout.hasBuffers || a.layout.slots.some((slot) => b.layout.has(slot));
}

function writeInto(rows: Words, row: number, layout: RowLayout, source: Packed): void {
  const { words, floats } = rows;
  const { numbers } = source;
  const { slots } = source.layout;
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    const { size, scalars } = slot;
    const from = source.layout.offsetOf(slot);
    const to = row + layout.offsetOf(slot);
    if (slot.form === 'floats') {
      for (let word = 0; word < size; word++) floats[to + word] = numbers[from + word];
    } else {
      for (let word = 0; word < size; word++)
        (scalars[word] === 'float' ? floats : words)[to + word] = numbers[from + word];
    }
  }
}

/** One object serves every draw in turn, so that a draw allocates nothing here. */
export class RowSources {
  /** Of the row. */
  layout!: RowLayout;
  /** The scopes whose uniforms are not in the row. */
  shared!: ScopeUniforms;
  /** The model, if it has uniforms that are not in the row. */
  model: Model | undefined;
  /** The first `#count` are the sources, the nearest last. */
  readonly #sources: Packed[] = [];
  #count = 0;
  readonly #resources: GivenResource[] = [];

  /** With `keepsModel` the model's uniforms stay out of the row, and with `ownOnly` those of scopes do too. */
  gather(
    own: Packed,
    model: Model,
    scope: ScopeUniforms,
    keepsModel: boolean,
    ownOnly: boolean,
  ): void {
    const ofModel = Model.packedOf(model);
    const isBare = ofModel.layout.slots.length === 0 && isWhole(ofModel);
    const takesModel = !isBare && !ownOnly && !keepsModel && fitsInRow(ofModel);
    this.model = isBare || takesModel ? undefined : model;
    this.#count = 0;
    const outside = ownOnly ? undefined : this.#addSmallScopes(scope, Model.tableOf(model));
    if (!outside) this.#count = 0;
    this.shared = outside ?? scope;
    if (takesModel) this.#add(ofModel);
    this.#add(own);
    let { layout } = own;
    for (let index = 0; index < this.#count - 1; index++)
      layout = layout.union(this.#sources[index].layout);
    this.layout = layout;
  }

  /** Whether the row holds nothing but the draw's own uniforms. */
  get isOwnOnly(): boolean {
    return this.#count === 1;
  }

  /** The row's textures and buffers, in the layout's order. They hold until the next draw. */
  resources(): readonly GivenResource[] {
    const { layout } = this;
    let nearest = this.#count - 1;
    while (nearest > 0 && this.#sources[nearest].resources === NONE) nearest--;
    const { resources: some } = this.#sources[nearest];
    if (some.length === layout.resourceIndices.length) return some;
    for (let index = 0; index < this.#count; index++) {
      const { layout: from, resources } = this.#sources[index];
      for (let one = 0; one < resources.length; one++) {
        this.#resources[layout.resourceIndices.indexOf(from.resourceIndices[one])] = resources[one];
      }
    }
    return this.#resources;
  }

  /** Nearer sources come later, and so overwrite the others. */
  write(rows: Words, row: number): void {
    const { layout } = this;
    for (let index = 0; index < this.#count; index++) {
      const source = this.#sources[index];
      if (source.layout.ofNumbers === layout.ofNumbers)
        writeNumbers(rows, row, layout, source.numbers);
      else if (source.layout.size > 0) writeInto(rows, row, layout, source);
    }
  }

  #add(source: Packed): void {
    this.#sources[this.#count++] = source;
  }

  /**
   * Gives the scopes around the small ones. Undefined if the values cannot go into the row, where they
   * would also win over the setup's model.
   */
  #addSmallScopes(scope: ScopeUniforms, table: UniformTable): ScopeUniforms | undefined {
    const { command, outer } = scope;
    if (!command || !outer || command.draws > MAX_SMALL_DRAWS) return scope;
    const outside = this.#addSmallScopes(outer, table);
    const packed = UniformScope.packedOf(command, table);
    if (!fitsInRow(packed) || (this.model && overlap(packed, Model.packedOf(this.model))))
      return undefined;
    this.#add(packed);
    return outside;
  }
}
