/** From packed values back to the values that users give. */
import type { ShaderType } from '../../shaders/types.js';
import type { Slot } from '../../shaders/uniform-table.js';
import type { GivenResource } from './check.js';
import type { Packed } from './packed.js';
import type { Uniforms, UniformValue } from './values.js';

/** Hands out numbers and resources in packing order. */
export interface Reader {
  number(): number;
  resource(): GivenResource;
}

function read(type: ShaderType, reader: Reader): UniformValue {
  switch (type.kind) {
    case 'numeric': {
      const next = (): number | boolean =>
        type.scalar === 'bool' ? reader.number() !== 0 : reader.number();
      const length = type.rows * type.columns;
      return length === 1 ? next() : Object.freeze(Array.from({ length }, next));
    }
    case 'array':
      return Object.freeze(Array.from({ length: type.length }, () => read(type.element, reader)));
    case 'struct':
      return Object.freeze(
        Object.fromEntries(type.fields.map((field) => [field.name, read(field.type, reader)])),
      );
    default:
      return reader.resource();
  }
}

export function readSlot(slot: Slot, reader: Reader): UniformValue {
  return slot.kind === 'uniform' ? read(slot.info.type, reader) : reader.resource();
}

function readerOf({
  numbers,
  resources,
}: Pick<Packed, 'numbers' | 'resources'>): Reader & { at: number } {
  let resource = 0;
  return {
    at: 0,
    number() {
      return numbers[this.at++];
    },
    resource: () => resources[resource++],
  };
}

/** It includes the values that did not fit, so that a draw made from the result has the same errors. */
export function unpack(packed: Packed): Uniforms {
  const { layout, parts, rejected } = packed;
  const reader = readerOf(packed);
  const entries = layout.slots.map((slot): [string, UniformValue | undefined] => {
    reader.at = layout.offsetOf(slot);
    return [slot.name, readSlot(slot, reader)];
  });
  for (const part of parts) entries.push([part.name, read(part.type, readerOf(part))]);
  for (const { name, value } of rejected) entries.push([name, value]);
  return Object.freeze(Object.fromEntries(entries));
}
