/** Numbers and bytes as users give them, and the copies that descriptors keep. */
import { DrawlistError } from '../errors.js';
import { custom } from '../schema.js';
import { show } from '../wording.js';

export type TypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

/** A `Float16Array`, be it the engine's own or a polyfill. */
export interface HalfArray extends ArrayLike<number>, ArrayBufferView {
  /** Tells it from other arrays. */
  readonly [Symbol.toStringTag]: 'Float16Array';
}

export interface ArrayClass {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
  new (source: number | ArrayLike<number>): TypedArray;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): TypedArray;
}

/** Numbers in a flat list or in rows of equal length, a typed array, or plain bytes. */
export type Data =
  TypedArray | ArrayBuffer | DataView | readonly number[] | readonly ArrayLike<number>[];

const ARRAY_CLASSES: Readonly<Record<string, ArrayClass | undefined>> = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray: Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
};

/** The class by its tag, which unlike `instanceof` holds across frames and test sandboxes. */
export function tagOf(value: unknown): string | undefined {
  return (value as { [Symbol.toStringTag]?: string } | null | undefined)?.[Symbol.toStringTag];
}

export function arrayClassOf(value: unknown): ArrayClass | undefined {
  return ArrayBuffer.isView(value) ? ARRAY_CLASSES[tagOf(value) ?? ''] : undefined;
}

export function isTypedArray(value: unknown): value is TypedArray {
  return arrayClassOf(value) !== undefined;
}

export function isHalfArray(value: unknown): value is HalfArray {
  return tagOf(value) === 'Float16Array';
}

export function isBytes(value: unknown): value is ArrayBuffer | DataView {
  return ['ArrayBuffer', 'SharedArrayBuffer', 'DataView'].includes(tagOf(value) ?? '');
}

export function isData(value: unknown): value is Data {
  return Array.isArray(value) || isTypedArray(value) || isBytes(value);
}

export const dataSchema = custom<Data>('a typed array or an array of numbers', isData);

/** A view of the same memory. */
export function bytesOf(data: ArrayBufferView | ArrayBuffer): Uint8Array<ArrayBuffer> {
  if (!ArrayBuffer.isView(data)) return new Uint8Array(data);
  return new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
}

/** Whether its memory was transferred, or resized to less than it spans. Its length then reads 0. */
function isLost(data: ArrayBufferView | ArrayBuffer): boolean {
  try {
    if (data.byteLength > 0) return false;
    // On a lost array these throw, and on an empty one they do not.
    if ('at' in data) (data as TypedArray).at(0);
    else bytesOf(data);
    return false;
  } catch {
    return true;
  }
}

/** Refuses data whose memory is gone. With `copy: false` that can happen after it was built. */
export function checkIntact(data: Data | HalfArray | undefined): void {
  if (!data || Array.isArray(data) || !isLost(data as ArrayBuffer)) return;
  const fix = 'transfer or resize a copy of it, and do not use copy: false for such an array';
  throw new DrawlistError('invalid-value', `the memory of the data is detached or shrunk; ${fix}`);
}

function isResizable({ buffer }: ArrayBufferView): boolean {
  const { resizable, growable } = buffer as { resizable?: boolean; growable?: boolean };
  return Boolean(resizable || growable);
}

/** The data in memory that every driver takes: Dawn crashes on shared memory, and browsers refuse resizable. */
export function uploadable<View extends TypedArray>(data: View): View {
  const isPlain = tagOf(data.buffer) === 'ArrayBuffer' && !isResizable(data);
  return isPlain ? data : (new (arrayClassOf(data) as ArrayClass)(data) as View);
}

/** The same bytes as another type. It copies only when their alignment demands it. */
export function viewAs(Class: ArrayClass, data: ArrayBufferView): TypedArray {
  const size = Class.BYTES_PER_ELEMENT;
  const aligned = data.byteOffset % size === 0 ? data : bytesOf(data).slice();
  return new Class(aligned.buffer, aligned.byteOffset, Math.floor(aligned.byteLength / size));
}

/** The length of the rows of `number[][]`, and undefined for flat data. */
export function rowLengthOf(data: Data): number | undefined {
  return Array.isArray(data) && typeof data[0] === 'object' ? data[0]?.length : undefined;
}

/** Converts a list or rows, and refuses any number that `Class` cannot hold. */
export function fromNumbers(Class: ArrayClass, numbers: ArrayLike<unknown>): TypedArray {
  const rowLength = rowLengthOf(numbers as Data);
  const result = new Class(numbers.length * (rowLength ?? 1));
  const isFloat = Class.name.startsWith('Float');
  const put = (at: number, value: unknown): void => {
    if (typeof value === 'number') result[at] = value;
    if (typeof value === 'number' && (isFloat || result[at] === value)) return;
    const where = rowLength ? `[${Math.floor(at / rowLength)}][${at % rowLength}]` : `[${at}]`;
    const expected = isFloat ? 'a number' : `a whole number that fits a ${Class.name}`;
    throw new DrawlistError(
      'invalid-value',
      `data${where} must be ${expected}, got ${show(value)}`,
    );
  };
  for (let index = 0; index < numbers.length; index++) {
    if (rowLength === undefined) {
      put(index, numbers[index]);
      continue;
    }
    const row = numbers[index] as ArrayLike<unknown> | undefined;
    if (row?.length !== rowLength) {
      const reason = `data[${index}] must have ${rowLength} numbers, as data[0] has, got ${show(row)}`;
      throw new DrawlistError('invalid-value', reason);
    }
    for (let column = 0; column < rowLength; column++) put(index * rowLength + column, row[column]);
  }
  return result;
}

/**
 * What a descriptor keeps of `data`. A typed array keeps its type, plain bytes become a `DataView`,
 * and numbers without a type that a GPU knows become `Class`.
 */
export function ownData(data: Data, Class: ArrayClass, copy = true): TypedArray | DataView {
  checkIntact(data);
  if (isBytes(data)) {
    const bytes = copy ? bytesOf(data).slice() : bytesOf(data);
    return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
  const Own = arrayClassOf(data);
  if (!Own || Own === Float64Array) return fromNumbers(Class, data);
  const array = data as TypedArray;
  if (copy) return new Own(array);
  // A view without a length of its own would grow and shrink with its memory.
  return isResizable(array) ? viewAs(Own, array) : array;
}
