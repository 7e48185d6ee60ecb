/** How one pixel lies in memory, for each pair of a `format` and a `type`. */
import { getFloat16, setFloat16 } from '@petamoriken/float16';
import { GL } from '../constants.js';

export type Texels =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array;

export interface TexelsClass {
  new (length: number): Texels;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): Texels;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

/** Moves the numbers of one pixel, in the order of its format, between memory and `values`. */
interface Codec {
  read(memory: DataView, at: number, values: Float64Array): void;
  write(memory: DataView, at: number, values: Float64Array): void;
}

export interface Layout extends Codec {
  /** Equal for layouts whose bytes mean the same. */
  readonly key: string;
  readonly Class: TexelsClass;
  readonly bytes: number;
  /** As `Format.channels`. */
  readonly channels: string;
}

export interface Component {
  readonly Class: TexelsClass;
  /** What stands for 1 when it is normalised. Floats have none. */
  readonly one?: number;
  get(memory: DataView, at: number): number;
  set(memory: DataView, at: number, value: number): void;
}

function component(Class: TexelsClass, one?: number): Component {
  const name = Class.name.replace('Array', '') as 'Int16';
  const [get, set] = [DataView.prototype[`get${name}`], DataView.prototype[`set${name}`]];
  return {
    Class,
    one,
    get: (memory, at) => get.call(memory, at, true),
    set: (memory, at, value) => set.call(memory, at, value, true),
  };
}

const HALF: Component = {
  Class: Uint16Array,
  get: (memory, at) => getFloat16(memory, at, true),
  set: (memory, at, value) => setFloat16(memory, at, value, true),
};

/** The types that have one number in each element. */
export const COMPONENTS: Readonly<Record<number, Component | undefined>> = {
  [GL.UNSIGNED_BYTE]: component(Uint8Array, 0xff),
  [GL.BYTE]: component(Int8Array, 0x7f),
  [GL.UNSIGNED_SHORT]: component(Uint16Array, 0xffff),
  [GL.SHORT]: component(Int16Array, 0x7fff),
  [GL.UNSIGNED_INT]: component(Uint32Array, 0xffffffff),
  [GL.INT]: component(Int32Array, 0x7fffffff),
  [GL.FLOAT]: component(Float32Array),
  [GL.HALF_FLOAT]: HALF,
  [GL.HALF_FLOAT_OES]: HALF,
};

/** The `bits` of each channel start at its `shifts`. */
const PACKED: Readonly<Record<number, { bits: number[]; shifts: number[] } | undefined>> = {
  [GL.UNSIGNED_SHORT_5_6_5]: { bits: [5, 6, 5], shifts: [11, 5, 0] },
  [GL.UNSIGNED_SHORT_4_4_4_4]: { bits: [4, 4, 4, 4], shifts: [12, 8, 4, 0] },
  [GL.UNSIGNED_SHORT_5_5_5_1]: { bits: [5, 5, 5, 1], shifts: [11, 6, 1, 0] },
  [GL.UNSIGNED_INT_2_10_10_10_REV]: { bits: [10, 10, 10, 2], shifts: [0, 10, 20, 30] },
  [GL.UNSIGNED_INT_10F_11F_11F_REV]: { bits: [11, 11, 10], shifts: [0, 11, 22] },
  [GL.UNSIGNED_INT_5_9_9_9_REV]: { bits: [9, 9, 9, 5], shifts: [0, 9, 18, 27] },
  [GL.UNSIGNED_INT_24_8]: { bits: [24, 8], shifts: [8, 0] },
};

// prettier-ignore
const CHANNELS: Readonly<Record<number, string>> = {
  [GL.RED]: 'r', [GL.RG]: 'rg', [GL.RGB]: 'rgb', [GL.RGBA]: 'rgba',
  [GL.RED_INTEGER]: 'r', [GL.RG_INTEGER]: 'rg', [GL.RGB_INTEGER]: 'rgb', [GL.RGBA_INTEGER]: 'rgba',
  [GL.SRGB]: 'rgb', [GL.SRGB_ALPHA]: 'rgba',
  [GL.LUMINANCE]: 'l', [GL.ALPHA]: 'a', [GL.LUMINANCE_ALPHA]: 'la',
  [GL.DEPTH_COMPONENT]: 'd', [GL.DEPTH_STENCIL]: 'ds',
};

export function isIntegerFormat(format: number): boolean {
  const all: number[] = [GL.RED_INTEGER, GL.RG_INTEGER, GL.RGB_INTEGER, GL.RGBA_INTEGER];
  return all.includes(format);
}

const toCode = (value: number, one: number): number =>
  Math.round(Math.min(1, Math.max(0, value)) * one);

function plainCodec({ Class, one, get, set }: Component, count: number, isRaw: boolean): Codec {
  const step = Class.BYTES_PER_ELEMENT;
  const scale = isRaw ? undefined : one;
  // Signed normalised data is only ever widened, which must keep its codes.
  const encode = Class === Int8Array ? (value: number) => Math.round(value * 0x7f) : toCode;
  return {
    read(memory, at, values) {
      for (let index = 0; index < count; index++)
        values[index] = get(memory, at + index * step) / (scale ?? 1);
    },
    write(memory, at, values) {
      for (let index = 0; index < count; index++)
        set(memory, at + index * step, scale ? encode(values[index], scale) : values[index]);
    },
  };
}

const half = new DataView(new ArrayBuffer(2));

/** A float of 10 or 11 bits is a half float without its sign and its last bits. */
function fromShortFloat(code: number, bits: number): number {
  half.setUint16(0, code << (15 - bits));
  return getFloat16(half, 0);
}

function toShortFloat(value: number, bits: number): number {
  setFloat16(half, 0, Math.max(0, value));
  return (half.getUint16(0) & 0x7fff) >> (15 - bits);
}

function packedCodec(type: number, word: Component, isRaw: boolean): Codec {
  const { bits, shifts } = PACKED[type] as { bits: number[]; shifts: number[] };
  const isFloat = type === GL.UNSIGNED_INT_10F_11F_11F_REV;
  const sharesExponent = type === GL.UNSIGNED_INT_5_9_9_9_REV;
  const largest = (size: number): number => 2 ** size - 1;
  const decode = (code: number, size: number): number => {
    if (isFloat) return fromShortFloat(code, size);
    return isRaw || sharesExponent ? code : code / largest(size);
  };
  const encode = (value: number, size: number): number => {
    if (isFloat) return toShortFloat(value, size);
    return isRaw ? Math.min(value, largest(size)) : toCode(value, largest(size));
  };
  return {
    read(memory, at, values) {
      const all = word.get(memory, at);
      for (let index = 0; index < bits.length; index++)
        values[index] = decode((all >>> shifts[index]) & largest(bits[index]), bits[index]);
      if (sharesExponent)
        for (let index = 0; index < 3; index++) values[index] *= 2 ** (values[3] - 24);
    },
    write(memory, at, values) {
      let all = 0;
      for (let index = 0; index < bits.length; index++)
        all |= encode(values[index], bits[index]) << shifts[index];
      word.set(memory, at, all);
    },
  };
}

/** For a pair that has been checked. */
export function layoutOf(format: number, type: number): Layout {
  const channels = CHANNELS[format];
  const isRaw = isIntegerFormat(format);
  const key = `${channels} ${isRaw} ${type === GL.HALF_FLOAT_OES ? GL.HALF_FLOAT : type}`;
  const packed = PACKED[type];
  if (packed) {
    const isShort = packed.bits.reduce((sum, size) => sum + size) === 16;
    const word = COMPONENTS[isShort ? GL.UNSIGNED_SHORT : GL.UNSIGNED_INT] as Component;
    const { Class } = word;
    const bytes = Class.BYTES_PER_ELEMENT;
    return { key, channels, Class, bytes, ...packedCodec(type, word, isRaw) };
  }
  // The one type that is left has a float of depth, and then a word with the stencil.
  const own = COMPONENTS[type] ?? (COMPONENTS[GL.FLOAT] as Component);
  const bytes = own.Class.BYTES_PER_ELEMENT * channels.length;
  return { key, channels, Class: own.Class, bytes, ...plainCodec(own, channels.length, isRaw) };
}

/** By its tag, so that it also holds for the arrays of another realm, such as a test's. */
export function tagOf(value: unknown): string | undefined {
  return (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
}

export function isArrayFor({ Class }: Layout, array: ArrayBufferView): boolean {
  return tagOf(array)?.replace('Clamped', '') === Class.name;
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return byteLength === 0 ? new Uint8Array(0) : new Uint8Array(buffer, byteOffset, byteLength);
}
