/** The contents of buffers and textures: a few as numbers, and many as base64 under their hash. */
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import {
  arrayClassOf,
  bytesOf,
  fromNumbers,
  viewAs,
  type TypedArray,
} from '../../../descriptors/data.js';
import { FORMATS, type TextureFormat } from '../../../descriptors/formats.js';
import { fromHalfBits, toHalfBits } from '../../../descriptors/halves.js';
import { COMPONENT_CLASSES, componentOf } from '../../../descriptors/vertex-formats.js';
import { encodeNumber, type TraceNumber } from './numbers.js';

// prettier-ignore
export const DATA_TYPES = [
  'float32', 'float16', 'uint8', 'sint8', 'uint16', 'sint16', 'uint32', 'sint32',
] as const;

export type DataType = (typeof DATA_TYPES)[number];

/** Data with more numbers than this is stored under its hash. */
const MAX_READABLE = 256;
/** The bits of the NaN that "NaN" stands for. JavaScript leaves them to the processor. */
const QUIET_NAN = { float32: 0x7fc00000, float16: 0x7e00 };
/** A multiple of 3, so that the pieces of base64 join without padding. */
const CHUNK_BYTES = 3 * 2 ** 12;

export function typeOfData(data: TypedArray | DataView): DataType {
  return (componentOf(arrayClassOf(data)) as DataType | undefined) ?? 'uint8';
}

export function typeOfFormat(format: TextureFormat): DataType {
  const { component, Class } = FORMATS[format];
  return component === '16float' ? 'float16' : (componentOf(Class) as DataType);
}

/** The numbers that stored data stands for. */
export function valuesOf(data: ArrayBufferView, type: DataType): TypedArray {
  return type === 'float16' ? fromHalfBits(data) : viewAs(COMPONENT_CLASSES[type], data);
}

export function fromReadable(numbers: readonly TraceNumber[], type: DataType): TypedArray {
  const values = numbers.map(Number);
  if (type !== 'float32' && type !== 'float16') return fromNumbers(COMPONENT_CLASSES[type], values);
  const data = type === 'float16' ? toHalfBits(values) : new Float32Array(values);
  const bits = type === 'float16' ? data : new Uint32Array(data.buffer);
  values.forEach((value, index) => {
    if (Number.isNaN(value)) bits[index] = QUIET_NAN[type];
  });
  return data;
}

/** Undefined if there are too many numbers, or if they would lose bits, as those of an unusual NaN. */
export function toReadable(data: ArrayBufferView, type: DataType): TraceNumber[] | undefined {
  if (data.byteLength > MAX_READABLE * COMPONENT_CLASSES[type].BYTES_PER_ELEMENT) return undefined;
  const numbers = Array.from(valuesOf(data, type), encodeNumber);
  const again = bytesOf(fromReadable(numbers, type));
  return bytesOf(data).every((byte, index) => byte === again[index]) ? numbers : undefined;
}

export function hashOf(bytes: Uint8Array): string {
  return `sha256:${bytesToHex(sha256(bytes))}`;
}

export function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const codes = bytes.subarray(at, at + CHUNK_BYTES) as unknown as number[];
    pieces.push(btoa(String.fromCharCode.apply(null, codes)));
  }
  return pieces.join('');
}

/** How many bytes valid base64 stands for. It may hold blank space, and may lack its padding. */
export function base64Bytes(text: string): number {
  return Math.floor((text.replace(/[\s=]/g, '').length * 3) / 4);
}

/** Undefined if the text is not base64. */
export function fromBase64(text: string): Uint8Array | undefined {
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    return undefined;
  }
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}
