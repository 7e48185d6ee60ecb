/** Checks what an author declares, and fills in the rest. */
import * as z from 'zod/mini';
import { FORMAT_NAMES } from '../../descriptors/formats.js';
import {
  freezeCapabilities,
  type Capabilities,
  type Feature,
  type FormatAbility,
  type Limits,
} from '../../plan/capabilities.js';
import { options, parse, whole } from '../../schema.js';
import type { AnyDevice, DeclaredCapabilities } from './interface.js';
import type { Translator } from './languages/language.js';

/** The features that a device's methods can carry. Any other is refused on every such backend. */
// prettier-ignore
const DECLARABLE: readonly Feature[] = [
  'instancing', 'uint32-indices', 'derivatives', 'texture-lod', 'frag-depth', 'draw-buffers',
  'blend-minmax', 'depth-textures', 'anisotropy', 'glsl-300', 'npot-textures', 'texture-3d',
  'lod-clamp', 'comparison-samplers', 'separate-samplers', 'srgb-mipmaps', 'render-to-level',
  'mixed-attachments', 'copy-depth', 'copy-srgb', 'multisample', 'wide-attributes',
  'sample-coverage', 'cube-array',
];

/** The least of OpenGL ES 3.0. It has no least size of a buffer, so that is WebGPU's. */
const DEFAULT_LIMITS: Limits = {
  maxTextureSize: 2048,
  maxCubeTextureSize: 2048,
  max3dTextureSize: 256,
  maxTextureLayers: 256,
  maxBufferSize: 2 ** 28,
  maxColorAttachments: 4,
  maxVertexAttributes: 16,
  maxVertexStride: 255,
  maxVaryings: 15,
  maxVertexTextures: 16,
  maxFragmentTextures: 16,
  maxLineWidth: 1,
  maxWorkgroups: 0,
  maxVertexUniformVectors: 256,
  maxFragmentUniformVectors: 224,
  maxUniformBlocks: 12,
  maxUniformBlockSize: 16384,
};

const CANVAS_FORMATS = {
  rgba8unorm: ['sample', 'filter', 'render', 'blend'],
  'depth24plus-stencil8': ['render'],
} as const;

function optionalEach(names: readonly string[], schema: z.ZodMiniType): z.ZodMiniType {
  return z.optional(options(Object.fromEntries(names.map((name) => [name, z.optional(schema)]))));
}

function declaredBy({ capabilities = {} }: AnyDevice, place: string): DeclaredCapabilities {
  const ability = z.enum(['sample', 'filter', 'render', 'blend', 'multisample']);
  const schema = options({
    features: z.optional(z.array(z.enum(DECLARABLE))),
    limits: optionalEach(
      Object.keys(DEFAULT_LIMITS),
      z.union([whole(0, Number.MAX_SAFE_INTEGER), z.number().check(z.gte(1))]),
    ),
    formats: optionalEach(FORMAT_NAMES, z.array(ability)),
  });
  return parse(schema, capabilities, `${place} > capabilities`) as DeclaredCapabilities;
}

function withoutUndefined<Values extends object>(values: Values): Values {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Values;
}

export function capabilitiesOf(
  device: AnyDevice,
  type: string,
  language: Translator,
  place: string,
): Capabilities {
  const { features = [], limits = {}, formats = {} } = declaredBy(device, place);
  const all: Record<string, readonly FormatAbility[]> = withoutUndefined(formats);
  for (const [format, abilities] of Object.entries(CANVAS_FORMATS))
    all[format] = [...new Set([...abilities, ...(all[format] ?? [])])];
  const lacks = [
    'transform',
    'resolve-depth',
    ...(['copyTexture', 'generateMipmaps'] as const).filter((method) => !device[method]),
    ...language.lacks,
  ];
  return freezeCapabilities({
    version: language.version,
    custom: Object.freeze({ type, lacks: Object.freeze(lacks) }),
    features: [...new Set([...features, ...language.features])],
    limits: { ...DEFAULT_LIMITS, ...withoutUndefined(limits) },
    formats: all,
  });
}
