/** What a backend can do, as plain data, and the refusals for what it cannot. */
import { FORMAT_NAMES, FORMATS, type TextureFormat } from '../descriptors/formats.js';
import { DrawlistError } from '../errors.js';

const MODERN = 'WebGL 2 and WebGPU have it';
const MOST = 'WebGL 2, WebGPU and most WebGL 1 contexts have it';
const WEBGPU = 'only WebGPU has it';

/** Each feature: what needs it, and where to find it. */
/* @__ADVICE__ */
export const FEATURES = {
  instancing: ['instancing', MOST],
  'uint32-indices': ['32-bit indices', MOST],
  derivatives: ['dFdx, dFdy and fwidth', MOST],
  'texture-lod': ['sampling at a chosen level in a fragment shader', MOST],
  'frag-depth': ['writing gl_FragDepth', MOST],
  'draw-buffers': ['drawing to several colour attachments', MOST],
  'blend-minmax': ['blending by min or max', MOST],
  'independent-blend': [
    'blending or a colorMask that differs between attachments',
    'WebGPU and most WebGL 2 contexts have it; elsewhere, draw to each attachment in a pass of its own',
  ],
  'depth-textures': ['sampling or reading depth', MOST],
  anisotropy: ['anisotropic filtering', 'WebGPU and most WebGL contexts have it'],
  'glsl-300': ['GLSL ES 3.00 that ES 1.00 cannot express', MODERN],
  'npot-textures': ['repeating or mipmapping a texture whose sides are no powers of two', MODERN],
  'texture-3d': ['a 3d or 2d-array texture', MODERN],
  'lod-clamp': ['lodMinClamp or lodMaxClamp', MODERN],
  'comparison-samplers': ['a sampler with compare', MODERN],
  'separate-samplers': ['sampling one texture in two ways in one draw', MODERN],
  'srgb-mipmaps': ['generating the mip levels of an sRGB texture', MODERN],
  'render-to-level': ['drawing to, copying or reading a mip level above 0', MODERN],
  'mixed-attachments': ['colour attachments of different formats', MODERN],
  'copy-depth': ['copying depth or stencil', MODERN],
  'copy-srgb': ['copying an sRGB texture', MODERN],
  multisample: ['multisampling', MODERN],
  'wide-attributes': ['a float16, sint32 or uint32 attribute', MODERN],
  'occlusion-query': ['an occlusion query', MODERN],
  'timer-query': [
    'the timer of a pass',
    'only some WebGL 2 contexts and WebGPU devices have it, so look in capabilities.features first',
  ],
  'sample-coverage': ['sampleCoverage', 'only WebGL 2 has it'],
  'cube-array': ['a cube-array texture', WEBGPU],
  wgsl: ['a shader with only WGSL', `${WEBGPU}; give the shader vertex and fragment too`],
  compute: ['dispatch', `${WEBGPU}; a bufferTransform or textureTransform runs everywhere`],
  indirect: ['an indirect draw', WEBGPU],
} as const;

/** Something that some backends lack. */
export type Feature = keyof typeof FEATURES;

const ABILITIES = ['sample', 'filter', 'render', 'blend', 'multisample', 'storage'] as const;

/** Something that can be done with a format. */
export type FormatAbility = (typeof ABILITIES)[number];

/** The most that a backend takes. */
export interface Limits {
  readonly maxTextureSize: number;
  readonly maxCubeTextureSize: number;
  readonly max3dTextureSize: number;
  readonly maxTextureLayers: number;
  readonly maxBufferSize: number;
  readonly maxColorAttachments: number;
  readonly maxVertexAttributes: number;
  readonly maxVertexStride: number;
  /** In vec4s. */
  readonly maxVaryings: number;
  /** The textures that a vertex shader may sample. */
  readonly maxVertexTextures: number;
  /** The textures that a fragment shader may sample. */
  readonly maxFragmentTextures: number;
  readonly maxLineWidth: number;
  /** In each dimension of a dispatch. */
  readonly maxWorkgroups: number;
  // The rest are absent where they do not apply or are not known.
  /** On WebGL, in vec4s: the uniforms of a vertex shader that are not in a uniform buffer. */
  readonly maxVertexUniformVectors?: number;
  /** The same for a fragment shader. */
  readonly maxFragmentUniformVectors?: number;
  /** The uniform buffers that one stage may read. */
  readonly maxUniformBlocks?: number;
  /** In bytes. On WebGPU it also bounds the uniforms that are in no block. */
  readonly maxUniformBlockSize?: number;
}

/** What a backend can do. It is plain data, so it can be stored and given to `validate`. */
export interface Capabilities {
  /** The API by whose rules commands are checked. `'any'` stands for no backend in particular. */
  readonly version: 'webgl1' | 'webgl2' | 'webgpu' | 'any';
  /** For a backend from `defineBackend`: its type, and what it lacks that every built-in backend has. */
  readonly custom?: { readonly type: string; readonly lacks: readonly string[] };
  readonly features: readonly Feature[];
  readonly limits: Limits;
  /** What can be done with each format. One that is missing cannot be used at all. */
  readonly formats: Readonly<Partial<Record<TextureFormat, readonly FormatAbility[]>>>;
}

/** WebGL 1 has only floats to carry a whole number to a shader. */
export const LARGEST_EXACT_FLOAT = 2 ** 24;

const VERSION_NAMES = {
  webgl1: 'this WebGL 1 context',
  webgl2: 'this WebGL 2 context',
  webgpu: 'this WebGPU device',
  any: 'this backend',
};

function nameOf({ version, custom }: Capabilities): string {
  return custom ? `the backend "${custom.type}"` : VERSION_NAMES[version];
}

/** Everything that some backend can do. */
export function anyCapabilities(): Capabilities {
  const abilitiesOf = (format: TextureFormat): readonly FormatAbility[] =>
    FORMATS[format].kind === 'compressed' ? ['sample', 'filter'] : ABILITIES;
  return freezeCapabilities({
    version: 'any',
    features: Object.keys(FEATURES) as Feature[],
    limits: {
      maxTextureSize: 32768,
      maxCubeTextureSize: 32768,
      max3dTextureSize: 16384,
      maxTextureLayers: 2048,
      maxBufferSize: 2 ** 31 - 1,
      maxColorAttachments: 8,
      maxVertexAttributes: 32,
      maxVertexStride: 2048,
      maxVaryings: 32,
      maxVertexTextures: 64,
      maxFragmentTextures: 64,
      maxLineWidth: 255,
      maxWorkgroups: 65535,
    },
    formats: Object.fromEntries(FORMAT_NAMES.map((format) => [format, abilitiesOf(format)])),
  });
}

export function freezeCapabilities(capabilities: Capabilities): Capabilities {
  const { features, limits, formats } = capabilities;
  [features, limits, formats, ...Object.values(formats)].forEach(Object.freeze);
  return Object.freeze(capabilities);
}

export function hasFeature({ features }: Capabilities, feature: Feature): boolean {
  return features.includes(feature);
}

export function canDo(
  { formats }: Capabilities,
  format: TextureFormat,
  ability: FormatAbility,
): boolean {
  return formats[format]?.includes(ability) ?? false;
}

/** `fix` is how to do without it in the case at hand. */
export function needFeature(capabilities: Capabilities, feature: Feature, fix?: string): void {
  if (hasFeature(capabilities, feature)) return;
  const [what, where] = FEATURES[feature];
  const reason = `${what} needs the feature "${feature}", which ${nameOf(capabilities)} lacks; ${where}`;
  throw new DrawlistError('unsupported', fix ? `${reason}; here, ${fix}` : reason, { feature });
}

/** For what only a backend from `defineBackend` can lack. */
export function needMethod(capabilities: Capabilities, feature: string): void {
  if (!capabilities.custom?.lacks.includes(feature)) return;
  const reason = `${nameOf(capabilities)} has no ${feature}; the built-in backends have it`;
  throw new DrawlistError('unsupported', reason, { feature });
}

/* @__ADVICE__ */
function whereToFind(format: TextureFormat, ability: FormatAbility): string {
  const { kind, component } = FORMATS[format];
  if (ability === 'storage') return 'WebGPU has it for the rgba formats and for r32 ones';
  if (kind === 'compressed')
    return 'desktop GPUs sample bc formats, and mobile ones etc2, eac and astc';
  if (component === '8snorm' && ability !== 'sample' && ability !== 'filter')
    return 'use an unorm or float format';
  if (format === 'rg11b10ufloat' && ability !== 'sample' && ability !== 'filter')
    return 'only some devices have it; use rgba16float';
  if (component === '32float' && ability !== 'sample' && ability !== 'render') {
    return `only some devices have it; use a 16float format${ability === 'filter' ? ', or "nearest" filters' : ''}`;
  }
  return MODERN;
}

export function needAbility(
  capabilities: Capabilities,
  format: TextureFormat,
  ability: FormatAbility,
): void {
  if (canDo(capabilities, format, ability)) return;
  const feature = `${ability}:${format}`;
  const lacks = `${nameOf(capabilities)} lacks the ability "${ability}" for ${format}`;
  throw new DrawlistError('unsupported', `${lacks}; ${whereToFind(format, ability)}`, { feature });
}

/** `maxTextureSize of this WebGL 1 context is 4096`. */
export function describeLimit(capabilities: Capabilities, limit: keyof Limits): string {
  return `${limit} of ${nameOf(capabilities)} is ${capabilities.limits[limit]}`;
}

export function needWithin(
  capabilities: Capabilities,
  limit: keyof Limits,
  value: number,
  what: string,
): void {
  if (value <= (capabilities.limits[limit] ?? Infinity)) return;
  const reason = `${what} is ${value}, but ${describeLimit(capabilities, limit)}; stay within it`;
  throw new DrawlistError('limit', reason);
}
