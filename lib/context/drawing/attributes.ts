/** Turns GL's pointers into drawlist's attributes. What those cannot say is repacked on the CPU. */
import { buffer, type AttributeInput, type Buffer, type VertexFormat } from '../../index.js';
import { GL } from '../constants.js';
import { invalidOperation, unsupported } from '../errors.js';
import { COMPONENTS, tagOf, type Component } from '../formats/layouts.js';
import type { Attribute } from '../programs/interface.js';
import type { State } from '../state.js';
import type { BufferObject } from '../storage/buffer.js';
import type { CurrentValue, Pointer } from './vertex-array.js';

/** Each type's name as it is, and normalised. */
const FORMATS: Readonly<Record<number, readonly [string, string?] | undefined>> = {
  [GL.BYTE]: ['sint8', 'snorm8'],
  [GL.UNSIGNED_BYTE]: ['uint8', 'unorm8'],
  [GL.SHORT]: ['sint16', 'snorm16'],
  [GL.UNSIGNED_SHORT]: ['uint16', 'unorm16'],
  [GL.INT]: ['sint32'],
  [GL.UNSIGNED_INT]: ['uint32'],
  [GL.FLOAT]: ['float32', 'float32'],
  [GL.HALF_FLOAT]: ['float16', 'float16'],
};

const CLASSES = { float: Float32Array, int: Int32Array, uint: Uint32Array, bool: Int32Array };

/** Of one number, or of all four if they are packed in a word. */
export const typeBytes = (type: number): number => COMPONENTS[type]?.Class.BYTES_PER_ELEMENT ?? 4;

const elementBytes = ({ type, size }: Pointer): number =>
  COMPONENTS[type] ? typeBytes(type) * size : 4;

export const strideOf = (pointer: Pointer): number => pointer.stride || elementBytes(pointer);

/** How many elements the buffer of an enabled pointer holds. */
export function countOf(pointer: Pointer): number {
  const room = (pointer.buffer as BufferObject).size - pointer.offset - elementBytes(pointer);
  return Math.max(0, Math.floor(room / strideOf(pointer)) + 1);
}

function readPacked({ type, isNormalized }: Pointer, word: number): number[] {
  const isSigned = type === GL.INT_2_10_10_10_REV;
  return [10, 10, 10, 2].map((bits, index) => {
    const atTop = word << (32 - bits - index * 10);
    const code = isSigned ? atTop >> (32 - bits) : atTop >>> (32 - bits);
    return isNormalized ? Math.max(-1, code / (2 ** (bits - Number(isSigned)) - 1)) : code;
  });
}

/** The four numbers that a shader gets. */
export function readElement(pointer: Pointer, element: number): number[] {
  const bytes = (pointer.buffer as BufferObject).bytes();
  const memory = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const at = pointer.offset + element * strideOf(pointer);
  const component: Component | undefined = COMPONENTS[pointer.type];
  if (!component) return readPacked(pointer, memory.getInt32(at, true));
  return [0, 0, 0, 1].map((missing, index) => {
    if (index >= pointer.size) return missing;
    const value = component.get(memory, at + index * typeBytes(pointer.type));
    return pointer.isNormalized && component.one ? Math.max(-1, value / component.one) : value;
  });
}

export type Column = Pointer | CurrentValue;
export const isPointer = (column: Column): column is Pointer => 'isEnabled' in column;

function scalarOf(column: Column): string {
  if (!isPointer(column))
    return Object.entries(CLASSES).find(([, Class]) => Class.name === tagOf(column))?.[0] as string;
  if (!column.isInteger) return 'float';
  return FORMATS[column.type]?.[0].startsWith('u') ? 'uint' : 'int';
}

/** Where each column of an input comes from. It refuses a source of another type. */
export function columnsOf(gl: State, { name, type, location }: Attribute): Column[] {
  return Array.from({ length: type.columns }, (_, index) => {
    const pointer = gl.vertexArray.attributes[location + index];
    const column = pointer.isEnabled ? pointer : gl.currentValues[location + index];
    if (scalarOf(column) === type.scalar) return column;
    invalidOperation(`the attribute "${name}" is ${type.name}, but is given ${scalarOf(column)}s`);
  });
}

function formatOf({ type, isNormalized, size }: Pointer): VertexFormat | undefined {
  const component = FORMATS[type]?.[Number(isNormalized)];
  if (!component) return undefined;
  return (size > 1 ? `${component}x${size}` : component) as VertexFormat;
}

/** drawlist has one pointer for all columns, which follow each other with no gap and no overlap. */
export function needsRepacking(columns: readonly Column[]): boolean {
  const first = columns.find(isPointer);
  if (!first) return false;
  const bytes = elementBytes(first);
  const follows = (column: Column, index: number): boolean =>
    isPointer(column) &&
    column.buffer === first.buffer &&
    column.offset === first.offset + index * bytes &&
    strideOf(column) === strideOf(first) &&
    column.divisor === first.divisor &&
    formatOf(column) === formatOf(first);
  return !formatOf(first) || strideOf(first) < bytes * columns.length || !columns.every(follows);
}

const MAX_DIVISOR = 2 ** 31 - 1;

function repacked({ name, type }: Attribute, columns: readonly Column[]): AttributeInput {
  const pointers = columns.filter(isPointer);
  const [{ divisor }] = pointers;
  if (pointers.some((pointer) => pointer.divisor !== divisor))
    unsupported(
      'column-divisors',
      `the columns of "${name}" have different divisors; give them one`,
    );
  const count = Math.min(...pointers.map(countOf));
  const data = new CLASSES[type.scalar](count * columns.length * type.rows);
  for (let element = 0, at = 0; element < count; element++) {
    for (const column of columns) {
      const values = isPointer(column) ? readElement(column, element) : column;
      for (let row = 0; row < type.rows; row++) data[at++] = values[row];
    }
  }
  return { buffer: buffer({ data, copy: false }), divisor: Math.min(divisor, MAX_DIVISOR) };
}

export function constantOf(
  { type }: Attribute,
  columns: readonly ArrayLike<number>[],
): AttributeInput {
  return { constant: columns.flatMap((column) => Array.from(column).slice(0, type.rows)) };
}

export interface BufferInput {
  readonly buffer: Buffer;
  readonly offset?: number;
  readonly stride?: number;
}

export function inputOf(attribute: Attribute, columns: readonly Column[]): AttributeInput {
  const first = columns.find(isPointer);
  if (!first) return constantOf(attribute, columns as CurrentValue[]);
  if (needsRepacking(columns)) return repacked(attribute, columns);
  return {
    buffer: (first.buffer as BufferObject).descriptor(),
    format: formatOf(first),
    offset: Math.min(first.offset, (first.buffer as BufferObject).size & ~3),
    stride: strideOf(first),
    divisor: Math.min(first.divisor, MAX_DIVISOR),
  };
}
