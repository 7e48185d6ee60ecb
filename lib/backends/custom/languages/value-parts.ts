/** Splits a shader's uniforms as OpenGL does: structs into their members, and arrays of numbers not at all. */
import {
  pathName,
  wordCount,
  type NumericType,
  type PathStep,
  type ShaderType,
} from '../../../shaders/types.js';
import type { BlockSlot, UniformSlot, UniformTable } from '../../../shaders/uniform-table.js';

/** A number, a vector or a matrix, or an array of them. */
export interface ValuePart {
  /** `lights[0].color`. */
  readonly name: string;
  readonly slot: UniformSlot;
  readonly path: readonly PathStep[];
  /** Of an array, that of its elements. */
  readonly type: NumericType;
  /** Its words among the shader's. */
  readonly offset: number;
  readonly length: number;
}

type Piece = Pick<ValuePart, 'path' | 'type' | 'length'>;

function split(type: ShaderType, path: readonly PathStep[]): Piece[] {
  const element = type.kind === 'array' ? type.element : type;
  if (element.kind === 'numeric') return [{ path, type: element, length: wordCount(type) }];
  if (type.kind === 'struct')
    return type.fields.flatMap((field) => split(field.type, [...path, field.name]));
  if (type.kind !== 'array') return [];
  return Array.from({ length: type.length }, (_, index) => split(element, [...path, index])).flat();
}

/** The parts of the uniforms in use, but for the members of the blocks in `except`. */
export function valuePartsOf(table: UniformTable, except: readonly BlockSlot[]): ValuePart[] {
  return table.slots.flatMap((slot) => {
    if (slot.kind !== 'uniform' || !slot.used) return [];
    if (except.includes(table.blockOf.get(slot) as BlockSlot)) return [];
    let end = slot.offset;
    return split(slot.info.type, []).map((piece) => {
      end += piece.length;
      return { ...piece, name: pathName(slot.name, piece.path), slot, offset: end - piece.length };
    });
  });
}
