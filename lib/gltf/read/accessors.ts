/** Accessors as the rest of the reader needs them. Each is converted once, however often it is used. */
import type { TypedArray } from '@gltf-transform/core';
import type { Values } from '../gltf.js';
import { memo } from '../memo.js';
import { SIZES, type Accessor } from './buffers.js';
import { invalid } from './faults.js';
import type { Json } from './schema.js';

export type AccessorType = Accessor['type'];

export interface Accessors {
  /** As floats. `place` names the part that needs one of these types. */
  values(index: number, types: readonly AccessorType[], place: string): Values;
  /** Like `values`, but NaN and infinity become 0, since exporters leave them in unused normals. */
  mendedValues(index: number, types: readonly AccessorType[], place: string): Values;
  indices(index: number, place: string): Uint16Array | Uint32Array;
}

/** What stands for 1 in each normalised type. */
const ONES = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535, 5125: 2 ** 32 - 1, 5126: 1 };
const INDEX_TYPES = [5121, 5123, 5125];
/** As a 16-bit index, this would restart a strip. */
const RESTART = 0xffff;

const extremes = memo<{ least: number; most: number }>();

/** NaN anywhere makes both NaN. */
export function extremesOf(array: ArrayLike<number>): { least: number; most: number } {
  return extremes(array, () => {
    let [least, most] = [Infinity, -Infinity];
    for (let index = 0; index < array.length; index++) {
      least = Math.min(least, array[index]);
      most = Math.max(most, array[index]);
    }
    return { least, most };
  });
}

function isFinite({ data }: Values): boolean {
  const { least, most } = extremesOf(data);
  return least > -Infinity && most < Infinity;
}

function toValues(array: TypedArray, { type, normalized, componentType }: Accessor): Values {
  const data = array instanceof Float32Array ? array : new Float32Array(array);
  if (normalized && data !== array) {
    const one = ONES[componentType];
    for (let index = 0; index < data.length; index++) data[index] = Math.max(data[index] / one, -1);
  }
  return { data, size: SIZES[type], count: data.length / SIZES[type] };
}

export function accessorsOf(
  json: Json,
  arrays: readonly TypedArray[],
  warnings: Set<string>,
): Accessors {
  const floats = memo<Values>();
  const narrowed = memo<Uint16Array | Uint32Array>();

  function read(index: number, types: readonly AccessorType[], place: string): Values {
    const accessor = json.accessors[index];
    if (!types.includes(accessor.type)) {
      const needed = types.join(' or ');
      throw invalid(place, `it must be ${needed}, but accessors[${index}] is ${accessor.type}`);
    }
    return floats(accessor, () => toValues(arrays[index], accessor));
  }

  return {
    values(index, types, place) {
      const values = read(index, types, place);
      if (isFinite(values)) return values;
      throw invalid(place, `accessors[${index}] holds NaN or infinity`);
    },
    mendedValues(index, types, place) {
      const values = read(index, types, place);
      if (isFinite(values)) return values;
      warnings.add(`accessors[${index}] holds NaN or infinity, which is read as 0`);
      return floats(values, () => ({
        ...values,
        data: values.data.map((value) => (Number.isFinite(value) ? value : 0)),
      }));
    },
    indices(index, place) {
      const { type, componentType } = json.accessors[index];
      if (type !== 'SCALAR' || !INDEX_TYPES.includes(componentType)) {
        throw invalid(place, `accessors[${index}] must hold single unsigned integers`);
      }
      const array = arrays[index];
      return narrowed(array, () =>
        extremesOf(array).most < RESTART ? new Uint16Array(array) : new Uint32Array(array),
      );
    },
  };
}
