/**
 * Packs the common forms of value: flat floats, single integers and booleans, and textures. This runs
 * for every draw. It gives up on anything else, and leaves that and all errors to `pack`.
 */
import type { KeyOrder } from '../../shaders/row-layout.js';
import type { Slot, UniformTable } from '../../shaders/uniform-table.js';
import { isTextureValue, type GivenResource } from './check.js';
import { NONE, type Packed } from './packed.js';
import type { Uniforms, UniformValue } from './values.js';

export function keyOrderOf({ noKeys }: UniformTable, values: Uniforms): KeyOrder | undefined {
  let order: KeyOrder | undefined = noKeys;
  for (const name in values) {
    order = order.followedBy(name);
    if (!order) return undefined;
  }
  return order;
}

/** Writes `size` floats at `at`, if `value` is just that many numbers. */
export function putFloats(
  size: number,
  value: unknown,
  into: number[] | Float32Array,
  at: number,
): boolean {
  if (size === 1) {
    if (typeof value === 'number') into[at] = value;
    return typeof value === 'number';
  }
  if (Array.isArray(value)) {
    if (value.length !== size) return false;
    for (let index = 0; index < size; index++) {
      const item = value[index];
      if (typeof item !== 'number') return false;
      into[at + index] = item;
    }
    return true;
  }
  if (!(value instanceof Float32Array) || value.length !== size) return false;
  for (let index = 0; index < size; index++) into[at + index] = value[index];
  return true;
}

function fitsScalar({ form }: Slot, value: unknown): boolean {
  if (form === 'bool') return typeof value === 'boolean';
  return typeof value === 'number' && value === (form === 'int' ? value | 0 : value >>> 0);
}

/** A class, since V8 may put what a literal makes in the old generation, and most of these last one frame. */
class WholePacked implements Packed {
  readonly rejected = NONE;
  readonly parts = NONE;

  constructor(
    readonly layout: Packed['layout'],
    readonly numbers: Packed['numbers'],
    readonly resources: Packed['resources'],
  ) {}
}

/** `order` is that of the keys of `values`. */
export function quickPack({ slots, layout }: KeyOrder, values: Uniforms): Packed | undefined {
  const numbers = layout.zeros();
  let resources: GivenResource[] | undefined;
  let index = 0;
  for (const name in values) {
    const value = values[name];
    const slot = slots[index++];
    if (slot.form === 'floats') {
      if (!putFloats(slot.size, value, numbers, layout.offsetOf(slot))) return undefined;
    } else if (slot.form === 'texture') {
      if (!isTextureValue(value)) return undefined;
      resources ??= Array<GivenResource>(layout.resourceIndices.length);
      resources[layout.resourceOffsetOf(slot)] = value;
    } else if (fitsScalar(slot, value)) {
      numbers[layout.offsetOf(slot)] = Number(value);
    } else {
      return undefined;
    }
  }
  return new WholePacked(layout, numbers, resources ?? NONE);
}

/** A frozen copy of exactly what `quickPack` was given. */
export function quickUnpack({ slots, layout }: KeyOrder, { numbers, resources }: Packed): Uniforms {
  const valueOf = (slot: Slot): UniformValue => {
    if (slot.form === 'texture') return resources[layout.resourceOffsetOf(slot)];
    const at = layout.offsetOf(slot);
    if (slot.form === 'bool') return numbers[at] !== 0;
    return slot.size === 1 ? numbers[at] : Object.freeze(numbers.slice(at, at + slot.size));
  };
  return Object.freeze(Object.fromEntries(slots.map((slot) => [slot.name, valueOf(slot)])));
}
