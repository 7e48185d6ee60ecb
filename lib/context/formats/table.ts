/** GL's internal formats (OpenGL ES 3.0, tables 3.2, 3.3, 3.13 and 3.14), and how each is stored. */
import type { TextureFormat } from '../../index.js';
import { enums, GL, type EnumName } from '../constants.js';

export type Scalar = 'float' | 'int' | 'uint';
type Kind = 'unorm' | 'snorm' | Scalar;

export interface Format {
  /** Its sized enum; for luminance and alpha, the unsized one. */
  readonly internal: number;
  /** Letters of `rgba`, `l` for luminance, and `d` and `s` for depth and stencil. */
  readonly channels: string;
  /** Of red, green, blue, alpha, depth and stencil. */
  readonly bits: readonly number[];
  readonly kind: Kind;
  /** The `format` of data for it, and each `type` that such data may have. The first is its own. */
  readonly format: number;
  readonly types: readonly number[];
  /** It may have more channels or bits. An alpha that GL does not see is always 1. */
  readonly stored: TextureFormat;
  /** The `format` and `type` of what is stored. */
  readonly storedAs: readonly [format: number, type: number];
  readonly block?: { readonly width: number; readonly height: number; readonly bytes: number };
}

export const scalarOf = ({ kind }: Format): Scalar =>
  kind === 'int' || kind === 'uint' ? kind : 'float';
export const isColor = ({ channels }: Format): boolean => !/[ds]/.test(channels);
export const isSrgb = ({ stored }: Format): boolean => stored.endsWith('srgb');
export const hasDepth = ({ bits }: Format): boolean => bits[4] > 0;
export const hasStencil = ({ bits }: Format): boolean => bits[5] > 0;

/** Whether it is stored with an alpha that GL does not see. */
export const hidesAlpha = ({ channels, block }: Format): boolean =>
  !block && (channels === 'rgb' || channels === 'l');

// prettier-ignore
const COMPONENTS: readonly [suffix: string, stored: string, kind: Kind, types: string][] = [
  ['8', '8unorm', 'unorm', 'UNSIGNED_BYTE'],
  ['8_SNORM', '8snorm', 'snorm', 'BYTE'],
  ['16F', '16float', 'float', 'HALF_FLOAT FLOAT'],
  ['32F', '32float', 'float', 'FLOAT'],
  ['8UI', '8uint', 'uint', 'UNSIGNED_BYTE'],
  ['8I', '8sint', 'int', 'BYTE'],
  ['16UI', '16uint', 'uint', 'UNSIGNED_SHORT'],
  ['16I', '16sint', 'int', 'SHORT'],
  ['32UI', '32uint', 'uint', 'UNSIGNED_INT'],
  ['32I', '32sint', 'int', 'INT'],
];

function dataFormatOf(channels: string, kind: Kind): number {
  const letters = channels === 'r' ? 'RED' : channels.toUpperCase();
  return GL[(kind.endsWith('int') ? `${letters}_INTEGER` : letters) as EnumName];
}

/** Every format whose channels are alike. */
function regularFormats(): Format[] {
  return ['r', 'rg', 'rgb', 'rgba'].flatMap((channels) =>
    COMPONENTS.map(([suffix, stored, kind, typeNames]): Format => {
      const storedChannels = channels === 'rgb' ? 'rgba' : channels;
      const types = enums(typeNames);
      return {
        internal: GL[(channels.toUpperCase() + suffix) as EnumName],
        channels,
        bits: [0, 1, 2, 3, 4, 5].map((index) => (index < channels.length ? parseInt(suffix) : 0)),
        kind,
        format: dataFormatOf(channels, kind),
        types,
        stored: (storedChannels + stored) as TextureFormat,
        storedAs: [dataFormatOf(storedChannels, kind), types[0]],
      };
    }),
  );
}

export const SIZED_FORMATS = new Map(regularFormats().map((format) => [format.internal, format]));

export function sized(internal: number): Format {
  return SIZED_FORMATS.get(internal) as Format;
}

// prettier-ignore
const IRREGULAR: readonly [name: EnumName, storedLike: EnumName, bits: number[], types: string][] = [
  ['RGB565', 'RGB8', [5, 6, 5, 0], 'UNSIGNED_SHORT_5_6_5 UNSIGNED_BYTE'],
  ['RGBA4', 'RGBA8', [4, 4, 4, 4], 'UNSIGNED_SHORT_4_4_4_4 UNSIGNED_BYTE'],
  ['RGB5_A1', 'RGBA8', [5, 5, 5, 1], 'UNSIGNED_SHORT_5_5_5_1 UNSIGNED_BYTE UNSIGNED_INT_2_10_10_10_REV'],
  ['RGB10_A2UI', 'RGBA16UI', [10, 10, 10, 2], 'UNSIGNED_INT_2_10_10_10_REV'],
  ['R11F_G11F_B10F', 'RGB16F', [11, 11, 10, 0], 'UNSIGNED_INT_10F_11F_11F_REV HALF_FLOAT FLOAT'],
  ['RGB9_E5', 'RGB16F', [9, 9, 9, 0], 'UNSIGNED_INT_5_9_9_9_REV HALF_FLOAT FLOAT'],
];

// prettier-ignore
const DEPTH_STENCIL: readonly [name: EnumName, stored: TextureFormat, depth: number, stencil: number, types: string][] = [
  ['DEPTH_COMPONENT16', 'depth16unorm', 16, 0, 'UNSIGNED_SHORT UNSIGNED_INT'],
  ['DEPTH_COMPONENT24', 'depth24plus', 24, 0, 'UNSIGNED_INT'],
  ['DEPTH_COMPONENT32F', 'depth32float', 32, 0, 'FLOAT'],
  ['DEPTH24_STENCIL8', 'depth24plus-stencil8', 24, 8, 'UNSIGNED_INT_24_8'],
  ['DEPTH32F_STENCIL8', 'depth32float-stencil8', 32, 8, 'FLOAT_32_UNSIGNED_INT_24_8_REV'],
  ['STENCIL_INDEX8', 'stencil8', 0, 8, 'NONE'],
];

function add(name: EnumName, like: EnumName, changes: Partial<Format>): void {
  SIZED_FORMATS.set(GL[name], { ...sized(GL[like]), internal: GL[name], ...changes });
}

for (const [name, like, bits, types] of IRREGULAR)
  add(name, like, { bits: [...bits, 0, 0], types: enums(types) });
add('SRGB8', 'RGB8', { stored: 'rgba8unorm-srgb' });
add('SRGB8_ALPHA8', 'RGBA8', { stored: 'rgba8unorm-srgb' });
add('RGB10_A2', 'RGBA8', {
  bits: [10, 10, 10, 2, 0, 0],
  types: [GL.UNSIGNED_INT_2_10_10_10_REV],
  stored: 'rgb10a2unorm',
  storedAs: [GL.RGBA, GL.UNSIGNED_INT_2_10_10_10_REV],
});
for (const [name, stored, depth, stencil, types] of DEPTH_STENCIL) {
  // Data for depth waits as floats, until a pass draws it.
  add(name, 'R32F', {
    channels: (depth ? 'd' : '') + (stencil ? 's' : ''),
    bits: [0, 0, 0, 0, depth, stencil],
    kind: depth === 32 ? 'float' : depth > 0 ? 'unorm' : 'uint',
    format: stencil ? GL.DEPTH_STENCIL : GL.DEPTH_COMPONENT,
    types: enums(types),
    stored,
  });
}

type Unsized = readonly [format: number, type: number, sized: Format, webgl1Extension?: string];

function luminanceFormats(type: number, like: number, extension?: string): Unsized[] {
  const all = { l: GL.LUMINANCE, a: GL.ALPHA, la: GL.LUMINANCE_ALPHA };
  return Object.entries(all).map(([channels, format]) => {
    const own = { ...sized(like), internal: format, format, channels, types: [type] };
    return [format, type, own, extension];
  });
}

const [FLOAT, HALF, DEPTH] = ['OES_texture_float', 'OES_texture_half_float', 'WEBGL_depth_texture'];

/** What each pair of an unsized format and a type comes to. Those with an extension are for WebGL 1 only. */
export const UNSIZED_FORMATS: readonly Unsized[] = [
  [GL.RGBA, GL.UNSIGNED_BYTE, sized(GL.RGBA8)],
  [GL.RGB, GL.UNSIGNED_BYTE, sized(GL.RGB8)],
  [GL.RGBA, GL.UNSIGNED_SHORT_4_4_4_4, sized(GL.RGBA4)],
  [GL.RGBA, GL.UNSIGNED_SHORT_5_5_5_1, sized(GL.RGB5_A1)],
  [GL.RGB, GL.UNSIGNED_SHORT_5_6_5, sized(GL.RGB565)],
  ...luminanceFormats(GL.UNSIGNED_BYTE, GL.RGBA8),
  [GL.RGBA, GL.FLOAT, sized(GL.RGBA32F), FLOAT],
  [GL.RGB, GL.FLOAT, sized(GL.RGB32F), FLOAT],
  ...luminanceFormats(GL.FLOAT, GL.RGBA32F, FLOAT),
  [GL.RGBA, GL.HALF_FLOAT_OES, sized(GL.RGBA16F), HALF],
  [GL.RGB, GL.HALF_FLOAT_OES, sized(GL.RGB16F), HALF],
  ...luminanceFormats(GL.HALF_FLOAT_OES, GL.RGBA16F, HALF),
  [GL.SRGB, GL.UNSIGNED_BYTE, sized(GL.SRGB8), 'EXT_sRGB'],
  [GL.SRGB_ALPHA, GL.UNSIGNED_BYTE, sized(GL.SRGB8_ALPHA8), 'EXT_sRGB'],
  [GL.DEPTH_COMPONENT, GL.UNSIGNED_SHORT, sized(GL.DEPTH_COMPONENT16), DEPTH],
  [GL.DEPTH_COMPONENT, GL.UNSIGNED_INT, sized(GL.DEPTH_COMPONENT24), DEPTH],
  [GL.DEPTH_STENCIL, GL.UNSIGNED_INT_24_8, sized(GL.DEPTH24_STENCIL8), DEPTH],
];
