/**
 * A scope or a model for each object would take a setup for each draw. Where only uniforms tell them
 * apart, their values are folded into the draw's own, and the draws share one setup.
 */
import type { Attribute, Attributes, Indices } from '../../descriptors/attributes.js';
import { Model } from '../../descriptors/model.js';
import { NONE, pack, type Packed } from '../../descriptors/uniforms/pack.js';
import { Draw } from '../draw.js';
import type { Scoped } from '../command.js';

/** The values are copied for each draw, so large scopes and large values keep their own setups. */
const MOST_DRAWS = 8;
const MOST_WORDS = 64;

function isFoldable({ layout, rejected, parts }: Packed): boolean {
  return rejected.length + parts.length === 0 && layout.size <= MOST_WORDS;
}

/** The values of both. `nearer` comes last, and so wins. */
export function folded(outer: Packed, nearer: Packed): Packed {
  const { slots, offsets } = nearer.layout;
  if (slots.length + nearer.rejected.length === 0) return outer;
  let { layout } = outer;
  const numbers = outer.numbers.slice();
  for (let index = 0; index < slots.length; index++) {
    layout = layout.with(slots[index]);
    while (numbers.length < layout.start) numbers.push(0);
    for (let word = 0; word < slots[index].size; word++)
      numbers.push(nearer.numbers[offsets[index] + word]);
  }
  const resources =
    outer.resources.length > 0 ? [...outer.resources, ...nearer.resources] : nearer.resources;
  return { layout, numbers, resources, rejected: nearer.rejected, parts: NONE };
}

/** What a small scope of uniforms gives each of its draws, if they can take that as their own. */
export function lentBy(scope: Scoped): Packed[] | undefined {
  if (scope.kind !== 'withUniforms' || scope.commands.length > MOST_DRAWS) return undefined;
  const lent: Packed[] = [];
  for (let index = 0; index < scope.commands.length; index++) {
    const command = scope.commands[index];
    if (!(command instanceof Draw) || command.parts.length > 0) return undefined;
    const table = Model.tableOf(command.model);
    // A block's buffer and its members override each other.
    if (table.blocks.length > 0 || Model.packedOf(command.model).parts.length > 0) return undefined;
    const packed = pack(table, scope.uniforms, true);
    const ofModel = Model.packedOf(command.model).layout.slots;
    if (!isFoldable(packed) || ofModel.some((slot) => packed.layout.slots.includes(slot)))
      return undefined;
    lent.push(packed);
  }
  return lent;
}

function sameFields<T extends object>(
  a: T | undefined,
  b: T | undefined,
  same: (a: never, b: never) => boolean = Object.is,
): boolean {
  if (a === b || !a || !b) return a === b;
  for (const key in a) {
    if (!Object.hasOwn(b, key) || !same(a[key] as never, b[key] as never)) return false;
  }
  for (const key in b) {
    if (!Object.hasOwn(a, key)) return false;
  }
  return true;
}

/** Whether `model` with its uniforms folded into a draw of `first` is the same as itself. */
export function isKin(model: Model, first: Model): boolean {
  if (model.shader !== first.shader || model.label !== first.label) return false;
  const packed = Model.packedOf(model);
  return (
    packed.layout === Model.packedOf(first).layout &&
    isFoldable(packed) &&
    isFoldable(Model.packedOf(first)) &&
    model.parameters === first.parameters &&
    model.geometry === first.geometry &&
    model.vertexArray === first.vertexArray &&
    model.topology === first.topology &&
    model.count === first.count &&
    model.instances === first.instances &&
    sameFields<Indices>(model.indices, first.indices) &&
    sameFields<Attributes>(model.attributes, first.attributes, sameFields<Attribute>)
  );
}
