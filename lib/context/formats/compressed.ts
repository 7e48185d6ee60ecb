/** The compressed formats, by the extension that brings them. */
import type { TextureFormat } from '../../index.js';
import { GL } from '../constants.js';
import type { State } from '../state.js';
import { sized, type Format } from './table.js';

type Entry = readonly [name: string, internal: number, stored: string];

/** Entries for enums that follow each other. Each line has a name and how it is stored. */
function from(first: number, lines: readonly string[]): Entry[] {
  return lines.map((line, index) => {
    const [name, stored] = line.split(' ');
    return [`COMPRESSED_${name}`, first + index, stored];
  });
}

const ASTC_BLOCKS = '4x4 5x4 5x5 6x5 6x6 8x5 8x6 8x8 10x5 10x6 10x8 10x10 12x10 12x12'.split(' ');

// prettier-ignore
export const COMPRESSED_EXTENSIONS: Readonly<Record<string, readonly Entry[]>> = {
  WEBGL_compressed_texture_s3tc: from(0x83f0, [
    'RGB_S3TC_DXT1_EXT bc1-rgba-unorm', 'RGBA_S3TC_DXT1_EXT bc1-rgba-unorm',
    'RGBA_S3TC_DXT3_EXT bc2-rgba-unorm', 'RGBA_S3TC_DXT5_EXT bc3-rgba-unorm',
  ]),
  WEBGL_compressed_texture_s3tc_srgb: from(0x8c4c, [
    'SRGB_S3TC_DXT1_EXT bc1-rgba-unorm-srgb', 'SRGB_ALPHA_S3TC_DXT1_EXT bc1-rgba-unorm-srgb',
    'SRGB_ALPHA_S3TC_DXT3_EXT bc2-rgba-unorm-srgb', 'SRGB_ALPHA_S3TC_DXT5_EXT bc3-rgba-unorm-srgb',
  ]),
  EXT_texture_compression_rgtc: from(0x8dbb, [
    'RED_RGTC1_EXT bc4-r-unorm', 'SIGNED_RED_RGTC1_EXT bc4-r-snorm',
    'RED_GREEN_RGTC2_EXT bc5-rg-unorm', 'SIGNED_RED_GREEN_RGTC2_EXT bc5-rg-snorm',
  ]),
  EXT_texture_compression_bptc: from(0x8e8c, [
    'RGBA_BPTC_UNORM_EXT bc7-rgba-unorm', 'SRGB_ALPHA_BPTC_UNORM_EXT bc7-rgba-unorm-srgb',
    'RGB_BPTC_SIGNED_FLOAT_EXT bc6h-rgb-float', 'RGB_BPTC_UNSIGNED_FLOAT_EXT bc6h-rgb-ufloat',
  ]),
  WEBGL_compressed_texture_etc: from(0x9270, [
    'R11_EAC eac-r11unorm', 'SIGNED_R11_EAC eac-r11snorm',
    'RG11_EAC eac-rg11unorm', 'SIGNED_RG11_EAC eac-rg11snorm',
    'RGB8_ETC2 etc2-rgb8unorm', 'SRGB8_ETC2 etc2-rgb8unorm-srgb',
    'RGB8_PUNCHTHROUGH_ALPHA1_ETC2 etc2-rgb8a1unorm', 'SRGB8_PUNCHTHROUGH_ALPHA1_ETC2 etc2-rgb8a1unorm-srgb',
    'RGBA8_ETC2_EAC etc2-rgba8unorm', 'SRGB8_ALPHA8_ETC2_EAC etc2-rgba8unorm-srgb',
  ]),
  WEBGL_compressed_texture_astc: [
    ...from(0x93b0, ASTC_BLOCKS.map((block) => `RGBA_ASTC_${block}_KHR astc-${block}-unorm`)),
    ...from(0x93d0, ASTC_BLOCKS.map((block) => `SRGB8_ALPHA8_ASTC_${block}_KHR astc-${block}-unorm-srgb`)),
  ],
};

const HAS_SHORT_BLOCKS = /^(bc[14]|etc2-rgb8|eac-r11)/;

function formatOf([name, internal, stored]: Entry): Format {
  const [width, height] = /(\d+)x(\d+)/.exec(stored)?.slice(1).map(Number) ?? [4, 4];
  return {
    ...sized(GL.RGBA8),
    internal,
    channels: /^COMPRESSED_S?RGB_S3TC/.test(name) ? 'rgb' : 'rgba',
    format: internal,
    types: [],
    stored: stored as TextureFormat,
    block: { width, height, bytes: HAS_SHORT_BLOCKS.test(stored) ? 8 : 16 },
  };
}

const FORMATS = Object.entries(COMPRESSED_EXTENSIONS).flatMap(([extension, entries]) =>
  entries.map((entry) => ({ extension, format: formatOf(entry) })),
);

/** Those of the extensions that are on. */
export function compressedFormats(gl: State): Format[] {
  return FORMATS.filter(({ extension }) => gl.has(extension)).map(({ format }) => format);
}

/** Whether a block of DXT1 has a texel that is black as RGB, but clear as RGBA, which is how backends read it. */
export function hasClearTexel(blocks: Uint8Array): boolean {
  const words = new DataView(blocks.buffer, blocks.byteOffset, blocks.byteLength);
  for (let at = 0; at < blocks.length; at += 8) {
    const codes = words.getUint32(at + 4, true);
    const hasThreeColors = words.getUint16(at, true) <= words.getUint16(at + 2, true);
    if (hasThreeColors && codes & (codes >>> 1) & 0x55555555) return true;
  }
  return false;
}
