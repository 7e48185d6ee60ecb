/** The capabilities of typical targets, so that "would this run there?" needs no GPU. */
import * as z from 'zod/mini';
import {
  anyCapabilities,
  FEATURES,
  freezeCapabilities,
  type Capabilities,
  type Feature,
  type FormatAbility,
  type Limits,
} from '../../plan/capabilities.js';
import {
  FORMAT_NAMES,
  FORMATS,
  type FormatInfo,
  type TextureFormat,
} from '../../descriptors/formats.js';
import { custom, isPlainObject, options, parse } from '../../schema.js';
import { oneOf } from '../../wording.js';

type Abilities = Partial<Record<FormatAbility, boolean>>;

interface Preset extends Omit<Capabilities, 'formats'> {
  abilities(format: FormatInfo, name: TextureFormat): Abilities;
}

const ALL_FEATURES = Object.keys(FEATURES) as Feature[];
/** No preset has timers, since many devices lack them. */
const USUAL_FEATURES = ALL_FEATURES.filter((name) => name !== 'timer-query');
const ONLY_WEBGPU: Feature[] = ['cube-array', 'wgsl', 'compute', 'indirect'];
const WEBGL2_EXTENSIONS: Feature[] = ['anisotropy', 'independent-blend'];
const EVERYTHING_BUT_STORAGE = { sample: true, filter: true, render: true, blend: true };

const WEBGL1_LIMITS: Limits = {
  maxTextureSize: 4096,
  maxCubeTextureSize: 4096,
  max3dTextureSize: 0,
  maxTextureLayers: 0,
  maxBufferSize: 2 ** 31 - 1,
  maxColorAttachments: 1,
  maxVertexAttributes: 16,
  maxVertexStride: 255,
  maxVaryings: 8,
  maxVertexTextures: 4,
  maxFragmentTextures: 8,
  maxLineWidth: 1,
  maxWorkgroups: 0,
};

const OPTIONAL_LIMITS: readonly (keyof Limits)[] = [
  'maxVertexUniformVectors',
  'maxFragmentUniformVectors',
  'maxUniformBlocks',
  'maxUniformBlockSize',
];

/** WebGL 1 with no extension for formats. */
function plainWebGL1({ kind, component }: FormatInfo, name: TextureFormat): Abilities {
  if (kind === 'depth-stencil') return { render: !name.includes('float') };
  return component === '8unorm' && !name.endsWith('srgb') ? EVERYTHING_BUT_STORAGE : {};
}

/** What WebGL 2 with EXT_color_buffer_float, and WebGPU, both do with a colour format. */
function modernColor({ scalar, component }: FormatInfo): Abilities {
  const filter = scalar === 'float' && component !== '32float';
  const render = component !== '8snorm';
  return { sample: true, filter, render, blend: filter && render, multisample: filter && render };
}

const PRESETS = {
  /** An old phone: the four extensions and the limits that nearly every WebGL 1 context has. */
  webgl1: {
    version: 'webgl1',
    features: ['instancing', 'uint32-indices', 'derivatives', 'blend-minmax'],
    limits: WEBGL1_LIMITS,
    abilities: plainWebGL1,
  },
  /** The least limits of OpenGL ES 3.0, but for textures of 4096, with EXT_color_buffer_float. */
  webgl2: {
    version: 'webgl2',
    features: USUAL_FEATURES.filter(
      (name) => !WEBGL2_EXTENSIONS.includes(name) && !ONLY_WEBGPU.includes(name),
    ),
    limits: {
      ...WEBGL1_LIMITS,
      max3dTextureSize: 256,
      maxTextureLayers: 256,
      maxColorAttachments: 4,
      maxVaryings: 15,
      maxVertexTextures: 16,
      maxFragmentTextures: 16,
      maxVertexUniformVectors: 256,
      maxFragmentUniformVectors: 224,
      maxUniformBlocks: 12,
      maxUniformBlockSize: 16384,
    },
    abilities(format, name) {
      if (format.kind === 'color')
        return { ...modernColor(format), multisample: name.includes('unorm') };
      const isDepthStencil = format.kind === 'depth-stencil';
      return { sample: format.depth, render: isDepthStencil, multisample: isDepthStencil };
    },
  },
  /** The default limits of the WebGPU specification, with no optional feature. */
  webgpu: {
    version: 'webgpu',
    features: USUAL_FEATURES.filter((name) => name !== 'sample-coverage'),
    limits: {
      maxTextureSize: 8192,
      maxCubeTextureSize: 8192,
      max3dTextureSize: 2048,
      maxTextureLayers: 256,
      maxBufferSize: 2 ** 28,
      maxColorAttachments: 8,
      maxVertexAttributes: 16,
      maxVertexStride: 2048,
      maxVaryings: 15,
      maxVertexTextures: 16,
      maxFragmentTextures: 16,
      maxLineWidth: 1,
      maxWorkgroups: 65535,
      maxUniformBlocks: 12,
      maxUniformBlockSize: 65536,
    },
    abilities(format, name) {
      const { kind, component = '', depth } = format;
      if (kind === 'compressed' || name === 'depth32float-stencil8') return {};
      if (kind !== 'color')
        return { sample: depth, filter: depth, render: true, multisample: true };
      if (name === 'rg11b10ufloat') return { sample: true, filter: true };
      const storage =
        component.startsWith('32') || (name.startsWith('rgba') && !name.endsWith('srgb'));
      return { ...modernColor(format), storage };
    },
  },
  /** The package `gl` 9 on Mesa's software renderer, as `createBackend` starts it in Node. */
  'headless-gl': {
    version: 'webgl1',
    // prettier-ignore
    features: [
      'instancing', 'uint32-indices', 'derivatives', 'texture-lod', 'draw-buffers', 'blend-minmax',
      'anisotropy',
    ],
    limits: {
      ...WEBGL1_LIMITS,
      maxTextureSize: 16384,
      maxCubeTextureSize: 16384,
      maxColorAttachments: 8,
      maxVaryings: 32,
      maxVertexTextures: 32,
      maxFragmentTextures: 32,
      maxLineWidth: 255,
      maxVertexUniformVectors: 1024,
      maxFragmentUniformVectors: 1024,
    },
    abilities: (format, name) =>
      format.component === '32float'
        ? { ...EVERYTHING_BUT_STORAGE, blend: false }
        : plainWebGL1(format, name),
  },
} satisfies Record<string, Preset>;

export type PresetName = keyof typeof PRESETS;

export const PRESET_NAMES = Object.keys(PRESETS) as PresetName[];

export const capabilitiesSchema = custom<Capabilities | PresetName>(
  `${oneOf(PRESET_NAMES)}, or the capabilities of a backend`,
  (value) => isPlainObject(value) || PRESET_NAMES.includes(value as never),
);

function fromPreset({ abilities, ...others }: Preset): Capabilities {
  const formats = FORMAT_NAMES.flatMap((name) => {
    const flags = Object.entries(abilities(FORMATS[name], name));
    const can = flags.filter(([, has]) => has).map(([ability]) => ability);
    return can.length > 0 ? [[name, can]] : [];
  });
  return { ...others, formats: Object.fromEntries(formats) };
}

/** Capabilities may come from a file, so they are checked, and copied before they are frozen. */
function checkedCopy(given: Capabilities): Capabilities {
  const limits = [
    ...Object.keys(WEBGL1_LIMITS).map((name) => [name, z.number()]),
    ...OPTIONAL_LIMITS.map((name) => [name, z.optional(z.number())]),
  ];
  const schema = options({
    version: z.enum(['webgl1', 'webgl2', 'webgpu', 'any']),
    custom: z.optional(options({ type: z.string(), lacks: z.array(z.string()) })),
    features: z.array(z.enum(ALL_FEATURES)),
    limits: options(Object.fromEntries(limits)),
    formats: z.record(z.string(), z.array(z.string())),
  });
  return parse(schema, given, 'capabilities') as unknown as Capabilities;
}

/** Those of a preset or a backend, and by default all that some backend has. */
export function capabilitiesFor(given?: Capabilities | PresetName): Capabilities {
  if (given === undefined) return anyCapabilities();
  return freezeCapabilities(
    typeof given === 'string' ? fromPreset(PRESETS[given]) : checkedCopy(given),
  );
}
