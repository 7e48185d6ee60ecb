/** How WebGL stores each texture format, and what a context can do with it. */
import type { FormatAbility } from '../../../plan/capabilities.js';
import { ASTC_BLOCKS, FORMATS, type TextureFormat } from '../../../descriptors/formats.js';
import { isWebGL2, type GL } from '../context/versions.js';

export interface GlFormat {
  readonly internal: number;
  readonly format: number;
  readonly type: number;
  /** The channels that are stored. WebGL 1 keeps r and rg formats as rgba, with the rest fixed at 0, 0, 1. */
  readonly channels: number;
  /** Set for depth and stencil: where it attaches, and its format as a renderbuffer. */
  readonly attachment?: number;
  readonly renderbuffer: number;
  readonly abilities: readonly FormatAbility[];
}

type Has = (extension: string) => boolean;

/** For each component, the suffix of WebGL 2's sized formats and the type of its data. */
const COMPONENTS = {
  '8unorm': ['8', 'UNSIGNED_BYTE'],
  '8snorm': ['8_SNORM', 'BYTE'],
  '8uint': ['8UI', 'UNSIGNED_BYTE'],
  '8sint': ['8I', 'BYTE'],
  '16uint': ['16UI', 'UNSIGNED_SHORT'],
  '16sint': ['16I', 'SHORT'],
  '16float': ['16F', 'HALF_FLOAT'],
  '32uint': ['32UI', 'UNSIGNED_INT'],
  '32sint': ['32I', 'INT'],
  '32float': ['32F', 'FLOAT'],
} as const;

const HALF_FLOAT_OES = 0x8d61;
const SRGB_ALPHA_EXT = 0x8c42;
const UNSIGNED_INT_24_8 = 0x84fa;

/** Each extension's formats, from the enum of the first one on. */
const COMPRESSED: readonly (readonly [extension: string, first: number, formats: string])[] = [
  ['WEBGL_compressed_texture_s3tc', 0x83f1, 'bc1-rgba-unorm bc2-rgba-unorm bc3-rgba-unorm'],
  [
    'WEBGL_compressed_texture_s3tc_srgb',
    0x8c4d,
    'bc1-rgba-unorm-srgb bc2-rgba-unorm-srgb bc3-rgba-unorm-srgb',
  ],
  ['EXT_texture_compression_rgtc', 0x8dbb, 'bc4-r-unorm bc4-r-snorm bc5-rg-unorm bc5-rg-snorm'],
  [
    'EXT_texture_compression_bptc',
    0x8e8c,
    'bc7-rgba-unorm bc7-rgba-unorm-srgb bc6h-rgb-float bc6h-rgb-ufloat',
  ],
  ['WEBGL_compressed_texture_etc', 0x9270, 'eac-r11unorm eac-r11snorm eac-rg11unorm eac-rg11snorm'],
  [
    'WEBGL_compressed_texture_etc',
    0x9274,
    'etc2-rgb8unorm etc2-rgb8unorm-srgb etc2-rgb8a1unorm etc2-rgb8a1unorm-srgb',
  ],
  ['WEBGL_compressed_texture_etc', 0x9278, 'etc2-rgba8unorm etc2-rgba8unorm-srgb'],
  [
    'WEBGL_compressed_texture_astc',
    0x93b0,
    ASTC_BLOCKS.map((block) => `astc-${block}-unorm`).join(' '),
  ],
  [
    'WEBGL_compressed_texture_astc',
    0x93d0,
    ASTC_BLOCKS.map((block) => `astc-${block}-unorm-srgb`).join(' '),
  ],
];

function abilities(flags: Partial<Record<FormatAbility, boolean>>): FormatAbility[] {
  return (Object.keys(flags) as FormatAbility[]).filter((ability) => flags[ability]);
}

function enumOf(gl: GL, name: string): number {
  return gl[name as keyof GL] as number;
}

function hasFourSamples(gl: GL, internal: number): boolean {
  return gl.getInternalformatParameter(gl.RENDERBUFFER, internal, gl.SAMPLES)?.includes(4);
}

function packed2(gl: GL, name: TextureFormat, has: Has): GlFormat {
  const isFloat = name === 'rg11b10ufloat';
  const [internal, format, type] = isFloat
    ? [gl.R11F_G11F_B10F, gl.RGB, gl.UNSIGNED_INT_10F_11F_11F_REV]
    : [gl.RGB10_A2, gl.RGBA, gl.UNSIGNED_INT_2_10_10_10_REV];
  const render = !isFloat || has('EXT_color_buffer_float');
  const multisample = render && (!isFloat || hasFourSamples(gl, internal));
  const can = abilities({ sample: true, filter: true, render, blend: render, multisample });
  const { channels } = FORMATS[name];
  return { internal, format, type, channels, renderbuffer: internal, abilities: can };
}

function color2(gl: GL, name: TextureFormat, has: Has): GlFormat {
  if (FORMATS[name].packed) return packed2(gl, name, has);
  const { component = '8unorm', channels, scalar } = FORMATS[name];
  const [suffix, type] = COMPONENTS[component];
  const letters = 'RGBA'.slice(0, channels);
  const internal = name.endsWith('srgb') ? gl.SRGB8_ALPHA8 : enumOf(gl, letters + suffix);
  const format = enumOf(
    gl,
    `${channels === 1 ? 'RED' : letters}${scalar === 'float' ? '' : '_INTEGER'}`,
  );
  const isFull = component === '32float';
  const floatTarget =
    has('EXT_color_buffer_float') || (!isFull && has('EXT_color_buffer_half_float'));
  const render = component.endsWith('float') ? floatTarget : component !== '8snorm';
  const mixes = render && scalar === 'float';
  const can = {
    sample: true,
    filter: scalar === 'float' && (!isFull || has('OES_texture_float_linear')),
    render,
    blend: mixes && (!isFull || has('EXT_float_blend')),
    multisample: mixes && (component === '8unorm' || hasFourSamples(gl, internal)),
  };
  return {
    internal,
    format,
    type: gl[type],
    channels,
    renderbuffer: internal,
    abilities: abilities(can),
  };
}

/** Whether a texture of this type can be drawn to is only known by trying. */
type Probe = (format: number, type: number) => boolean;

function color1(gl: GL, name: TextureFormat, has: Has, isRenderable: Probe): GlFormat | undefined {
  const stored = (
    format: number,
    type: number,
    filter: boolean,
    render: boolean,
    blend = render,
  ): GlFormat => {
    const can = abilities({ sample: true, filter, render, blend });
    return { internal: format, format, type, channels: 4, renderbuffer: format, abilities: can };
  };
  if (name.endsWith('srgb'))
    return has('EXT_sRGB') ? stored(SRGB_ALPHA_EXT, gl.UNSIGNED_BYTE, true, true) : undefined;
  const { component } = FORMATS[name];
  if (component === '8unorm') return stored(gl.RGBA, gl.UNSIGNED_BYTE, true, true);
  if (component === '16float' && has('OES_texture_half_float')) {
    return stored(
      gl.RGBA,
      HALF_FLOAT_OES,
      has('OES_texture_half_float_linear'),
      has('EXT_color_buffer_half_float'),
    );
  }
  if (component !== '32float' || !has('OES_texture_float')) return undefined;
  const render = has('WEBGL_color_buffer_float') || isRenderable(gl.RGBA, gl.FLOAT);
  return stored(
    gl.RGBA,
    gl.FLOAT,
    has('OES_texture_float_linear'),
    render,
    render && has('EXT_float_blend'),
  );
}

/** Stencil alone, and in WebGL 1 also 24 bits of depth alone, are sure to work only as both together. */
function depthStencil(gl: GL, name: TextureFormat, has: Has): GlFormat | undefined {
  const { depth, stencil } = FORMATS[name];
  const modern = isWebGL2(gl);
  const isFloat = name.includes('float');
  if (isFloat && !modern) return undefined;
  const isShort = name === 'depth16unorm';
  const both = stencil || (!modern && !isShort);
  const format = both ? gl.DEPTH_STENCIL : gl.DEPTH_COMPONENT;
  const bits = isShort ? '16' : isFloat ? '32F' : '24';
  const sized = enumOf(gl, both ? `DEPTH${bits}_STENCIL8` : `DEPTH_COMPONENT${bits}`);
  return {
    internal: modern ? sized : format,
    format,
    type: both ? UNSIGNED_INT_24_8 : gl.UNSIGNED_SHORT,
    channels: 1,
    attachment: both ? gl.DEPTH_STENCIL_ATTACHMENT : gl.DEPTH_ATTACHMENT,
    renderbuffer: modern || isShort ? sized : gl.DEPTH_STENCIL,
    abilities: abilities({
      sample: depth && (modern || has('WEBGL_depth_texture')),
      render: true,
      multisample: modern,
    }),
  };
}

export type GlFormats = ReadonlyMap<TextureFormat, GlFormat>;

export function glFormats(gl: GL, has: Has, isRenderable: Probe): GlFormats {
  const formats = new Map<TextureFormat, GlFormat>();
  for (const name of Object.keys(FORMATS) as TextureFormat[]) {
    const { kind } = FORMATS[name];
    if (kind === 'compressed') continue;
    const describe = kind === 'color' ? (isWebGL2(gl) ? color2 : color1) : depthStencil;
    const format = describe(gl, name, has, isRenderable);
    if (format) formats.set(name, format);
  }
  for (const [, first, names] of COMPRESSED.filter(([extension]) => has(extension))) {
    names.split(' ').forEach((name, index) => {
      const internal = first + index;
      formats.set(name as TextureFormat, {
        internal,
        format: internal,
        type: 0,
        channels: 4,
        renderbuffer: 0,
        abilities: ['sample', 'filter'],
      });
    });
  }
  return formats;
}
