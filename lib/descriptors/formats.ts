/** The one table of texture formats, by WebGPU's names. */
import { custom } from '../schema.js';
import type { ArrayClass } from './data.js';

const COMPONENTS = {
  '8unorm': Uint8Array,
  '8snorm': Int8Array,
  '8uint': Uint8Array,
  '8sint': Int8Array,
  '16uint': Uint16Array,
  '16sint': Int16Array,
  '16float': Uint16Array,
  '32uint': Uint32Array,
  '32sint': Int32Array,
  '32float': Float32Array,
} as const;

/** The channels of the formats that pack a texel into 32 bits. */
const PACKED_CHANNELS = { rgb10a2unorm: 4, rg11b10ufloat: 3 } as const;

/** Bytes per texel, as counted in the memory register. */
const DEPTH_STENCIL_BYTES = {
  depth16unorm: 2,
  depth24plus: 4,
  'depth24plus-stencil8': 4,
  depth32float: 4,
  'depth32float-stencil8': 8,
  stencil8: 1,
} as const;

/** Bytes per block of 4 by 4 texels. */
const COMPRESSED_BYTES = {
  'bc1-rgba-unorm': 8,
  'bc1-rgba-unorm-srgb': 8,
  'bc2-rgba-unorm': 16,
  'bc2-rgba-unorm-srgb': 16,
  'bc3-rgba-unorm': 16,
  'bc3-rgba-unorm-srgb': 16,
  'bc4-r-unorm': 8,
  'bc4-r-snorm': 8,
  'bc5-rg-unorm': 16,
  'bc5-rg-snorm': 16,
  'bc6h-rgb-ufloat': 16,
  'bc6h-rgb-float': 16,
  'bc7-rgba-unorm': 16,
  'bc7-rgba-unorm-srgb': 16,
  'etc2-rgb8unorm': 8,
  'etc2-rgb8unorm-srgb': 8,
  'etc2-rgb8a1unorm': 8,
  'etc2-rgb8a1unorm-srgb': 8,
  'etc2-rgba8unorm': 16,
  'etc2-rgba8unorm-srgb': 16,
  'eac-r11unorm': 8,
  'eac-r11snorm': 8,
  'eac-rg11unorm': 16,
  'eac-rg11snorm': 16,
} as const;

/** In the order of their GL enums. Every ASTC block is 16 bytes. */
// prettier-ignore
export const ASTC_BLOCKS = [
  '4x4', '5x4', '5x5', '6x5', '6x6', '8x5', '8x6', '8x8', '10x5', '10x6', '10x8', '10x10', '12x10', '12x12',
] as const;

/** A texture format, by WebGPU's name for it. */
export type TextureFormat =
  | `${'r' | 'rg' | 'rgba'}${keyof typeof COMPONENTS}`
  | 'rgba8unorm-srgb'
  | keyof typeof PACKED_CHANNELS
  | keyof typeof DEPTH_STENCIL_BYTES
  | keyof typeof COMPRESSED_BYTES
  | `astc-${(typeof ASTC_BLOCKS)[number]}-unorm${'' | '-srgb'}`;

export interface FormatInfo {
  readonly kind: 'color' | 'depth-stencil' | 'compressed';
  /** How a colour component is stored: `8unorm`, `16float`, ... */
  readonly component?: keyof typeof COMPONENTS;
  /** Whether all channels share one 32-bit word. Such a format has no `component`. */
  readonly packed?: true;
  /** What a shader reads and writes. */
  readonly scalar: 'float' | 'int' | 'uint';
  readonly channels: number;
  /** Per texel, or per block of a compressed format. */
  readonly bytes: number;
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** The class of stored data. Half floats are stored as their bits. */
  readonly Class: ArrayClass;
  readonly depth: boolean;
  readonly stencil: boolean;
}

function info(kind: FormatInfo['kind'], bytes: number, more: Partial<FormatInfo>): FormatInfo {
  const block = kind === 'compressed' ? 4 : 1;
  const plain = { scalar: 'float', channels: 4, depth: false, stencil: false } as const;
  return {
    kind,
    bytes,
    blockWidth: block,
    blockHeight: block,
    Class: Uint8Array,
    ...plain,
    ...more,
  };
}

function buildFormats(): Record<string, FormatInfo> {
  const formats: Record<string, FormatInfo> = {};
  for (const channels of ['r', 'rg', 'rgba']) {
    for (const [component, Class] of Object.entries(COMPONENTS)) {
      const integer = component.endsWith('uint') ? 'uint' : 'int';
      formats[channels + component] = info('color', channels.length * Class.BYTES_PER_ELEMENT, {
        component: component as keyof typeof COMPONENTS,
        scalar: component.endsWith('int') ? integer : 'float',
        channels: channels.length,
        Class,
      });
    }
  }
  formats['rgba8unorm-srgb'] = formats.rgba8unorm;
  for (const [name, channels] of Object.entries(PACKED_CHANNELS)) {
    formats[name] = info('color', 4, { channels, packed: true, Class: Uint32Array });
  }
  for (const [name, bytes] of Object.entries(DEPTH_STENCIL_BYTES)) {
    const aspects = { depth: name.includes('depth'), stencil: name.includes('stencil') };
    formats[name] = info('depth-stencil', bytes, { channels: 1, ...aspects });
  }
  for (const [name, bytes] of Object.entries(COMPRESSED_BYTES)) {
    formats[name] = info('compressed', bytes, {});
  }
  for (const block of ASTC_BLOCKS) {
    const [blockWidth, blockHeight] = block.split('x').map(Number);
    formats[`astc-${block}-unorm`] = info('compressed', 16, { blockWidth, blockHeight });
    formats[`astc-${block}-unorm-srgb`] = formats[`astc-${block}-unorm`];
  }
  return formats;
}

export const FORMATS = buildFormats() as Readonly<Record<TextureFormat, FormatInfo>>;
export const FORMAT_NAMES = Object.keys(FORMATS) as TextureFormat[];

export const FORMAT_WORDS =
  `a format: r, rg or rgba with ${Object.keys(COMPONENTS).join(', ')} (as in "rgba8unorm"); ` +
  `rgba8unorm-srgb, rgb10a2unorm, rg11b10ufloat; ${Object.keys(DEPTH_STENCIL_BYTES).join(', ')}; or WebGPU's name of a compressed one`;

export const formatSchema = custom<TextureFormat>(
  FORMAT_WORDS,
  (value) => typeof value === 'string' && Object.hasOwn(FORMATS, value),
);

export interface Extent {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** The bytes of tightly packed texels. */
export function byteLengthOf(format: TextureFormat, { width, height, depth }: Extent): number {
  const { blockWidth, blockHeight, bytes } = FORMATS[format];
  return Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight) * depth * bytes;
}
