/**
 * Packs the common forms of value: flat floats, single integers and booleans, and textures. This runs
 * for every draw. It gives up on anything else, and leaves that and all errors to `pack`.
 */
import type { KeyOrder } from '../../shaders/row-layout.js';
import type { Slot, UniformTable } from '../../shaders/uniform-table.js';
import { isTextureValue, type GivenResource } from './check.js';
import { NONE, type Packed } from './packed.js';
import type { Uniforms } from './values.js';

function keyOrderOf({ noKeys }: UniformTable, values: Uniforms): KeyOrder | undefined {
  let order: KeyOrder | undefined = noKeys;
  for (const name in values) order = order?.followedBy(name);
  return order;
}

/** Writes `size` floats at `at`, if `value` is just that many numbers. */
function putFloats(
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

function fitsScalar(form: Slot['form'], value: unknown): boolean {
  if (form === 'bool') return typeof value === 'boolean';
  return typeof value === 'number' && value === (form === 'int' ? value | 0 : value >>> 0);
}

/** A class, since V8 may put what a literal makes in the old generation, and most of these last one frame. */
export class QuickPacked implements Packed {
  readonly rejected = NONE;
  readonly parts = NONE;
  readonly layout: Packed['layout'];

  constructor(
    readonly order: KeyOrder,
    readonly numbers: Packed['numbers'],
    readonly resources: Packed['resources'],
  ) {
    this.layout = order.layout;
  }

  /** A frozen copy of exactly what was packed. */
  unpack(): Uniforms {
    const { order, numbers, resources } = this;
    const entries = order.keys.map(({ name, form, size, at }) => {
      if (form === 'texture') return [name, resources[at]];
      if (form === 'bool') return [name, numbers[at] !== 0];
      return [name, size === 1 ? numbers[at] : Object.freeze(numbers.slice(at, at + size))];
    });
    return Object.freeze(Object.fromEntries(entries));
  }
}

const listsOfOne = new WeakMap<GivenResource, GivenResource[]>();

/** Draws with one texture share its list. That spares the collector, and lets like draws be told by identity. */
function listOfOne(texture: GivenResource): GivenResource[] {
  let list = listsOfOne.get(texture);
  if (!list) listsOfOne.set(texture, (list = [texture]));
  return list;
}

/** Undefined unless `values` has just these keys. */
function packInOrder(order: KeyOrder, values: Uniforms): QuickPacked | undefined {
  const { keys, layout } = order;
  let numbers: number[] | undefined;
  let resources: GivenResource[] | undefined;
  let index = 0;
  for (const name in values) {
    if (index === keys.length || name !== keys[index].name) return undefined;
    const { form, size, at } = keys[index++];
    const value = values[name];
    if (form === 'texture') {
      if (!isTextureValue(value)) return undefined;
      const { length } = layout.resourceIndices;
      if (length === 1) resources = listOfOne(value);
      else (resources ??= Array<GivenResource>(length))[at] = value;
    } else if (form === 'floats') {
      if (!putFloats(size, value, (numbers ??= layout.zeros()), at)) return undefined;
    } else {
      if (!fitsScalar(form, value)) return undefined;
      (numbers ??= layout.zeros())[at] = Number(value);
    }
  }
  if (index < keys.length) return undefined;
  return new QuickPacked(order, numbers ?? NONE, resources ?? NONE);
}

export function quickPack(table: UniformTable, values: Uniforms): QuickPacked | undefined {
  const guessed = packInOrder(table.lastKeys, values);
  if (guessed) return guessed;
  const order = keyOrderOf(table, values);
  if (!order || order === table.lastKeys) return undefined;
  // Draws with no uniforms often come between those that have some.
  if (order.keys.length > 0) table.lastKeys = order;
  return packInOrder(order, values);
}

/** Writes a row of floats at `row`, if `values` has just these keys. */
export function putRow(
  { keys }: KeyOrder,
  values: Uniforms,
  floats: Float32Array,
  row: number,
): boolean {
  let index = 0;
  for (const name in values) {
    if (index === keys.length || name !== keys[index].name) return false;
    const { form, size, at } = keys[index++];
    if (form !== 'floats' || !putFloats(size, values[name], floats, row + at)) return false;
  }
  return index === keys.length && index > 0;
}
