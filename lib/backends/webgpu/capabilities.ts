/** What to ask an adapter for, and what a device can then do. */
import {
  FEATURES,
  freezeCapabilities,
  type Capabilities,
  type Feature,
  type FormatAbility,
} from '../../plan/capabilities.js';
import { FORMAT_NAMES, FORMATS, type TextureFormat } from '../../descriptors/formats.js';

const OPTIONAL_FEATURES = [
  'core-features-and-limits',
  'depth32float-stencil8',
  'float32-blendable',
  'float32-filterable',
  'indirect-first-instance',
  'rg11b10ufloat-renderable',
  'texture-compression-astc',
  'texture-compression-bc',
  'texture-compression-etc2',
  'timestamp-query',
  // Only hand-written WGSL can use these.
  'shader-f16',
  'subgroups',
];

/** A device with every feature that is of use, and the adapter's own limits. */
export function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const requiredLimits: Record<string, number> = {};
  // The limits are getters of a prototype.
  for (const name in adapter.limits) {
    const value = adapter.limits[name as keyof GPUSupportedLimits];
    if (typeof value === 'number') requiredLimits[name] = value;
  }
  const requiredFeatures = OPTIONAL_FEATURES.filter((name) => adapter.features.has(name));
  return adapter.requestDevice({
    label: 'drawlist',
    requiredFeatures: requiredFeatures as GPUFeatureName[],
    requiredLimits,
  });
}

/** From the table "Texture Format Capabilities" of the WebGPU specification. */
function abilitiesOf(format: TextureFormat, features: GPUSupportedFeatures): FormatAbility[] {
  const { kind, component, scalar, depth } = FORMATS[format];
  if (kind === 'compressed') {
    const family = /^(bc|astc)/.exec(format)?.[0] ?? 'etc2';
    return features.has(`texture-compression-${family}`) ? ['sample', 'filter'] : [];
  }
  if (kind === 'depth-stencil') {
    if (format === 'depth32float-stencil8' && !features.has(format)) return [];
    return depth ? ['sample', 'filter', 'render', 'multisample'] : ['render', 'multisample'];
  }
  const isFloat = scalar === 'float';
  const isWide = component?.startsWith('32') ?? false;
  const render =
    format === 'rg11b10ufloat' ? features.has('rg11b10ufloat-renderable') : component !== '8snorm';
  const abilities: Record<FormatAbility, boolean> = {
    sample: true,
    filter: isFloat && (!isWide || features.has('float32-filterable')),
    render,
    blend: isFloat && render && (!isWide || features.has('float32-blendable')),
    multisample: isFloat && render && !isWide,
    storage: isWide || (format.startsWith('rgba') && !format.endsWith('srgb')),
  };
  return (Object.keys(abilities) as FormatAbility[]).filter((ability) => abilities[ability]);
}

export function capabilitiesOf({ features, limits }: GPUDevice): Capabilities {
  const formats = FORMAT_NAMES.map((format) => [format, abilitiesOf(format, features)] as const);
  const textures = Math.min(
    limits.maxSampledTexturesPerShaderStage,
    limits.maxSamplersPerShaderStage,
  );
  return freezeCapabilities({
    version: 'webgpu',
    features: (Object.keys(FEATURES) as Feature[]).filter((name) =>
      name === 'timer-query' ? features.has('timestamp-query') : name !== 'sample-coverage',
    ),
    limits: {
      maxTextureSize: limits.maxTextureDimension2D,
      maxCubeTextureSize: limits.maxTextureDimension2D,
      max3dTextureSize: limits.maxTextureDimension3D,
      maxTextureLayers: limits.maxTextureArrayLayers,
      maxBufferSize: Math.min(limits.maxBufferSize, 2 ** 31 - 1),
      maxColorAttachments: limits.maxColorAttachments,
      maxVertexAttributes: limits.maxVertexAttributes,
      maxVertexStride: limits.maxVertexBufferArrayStride,
      // `gl_FrontFacing`, and drawing points, each take one.
      maxVaryings: limits.maxInterStageShaderVariables - 1,
      maxVertexTextures: textures,
      maxFragmentTextures: textures,
      maxLineWidth: 1,
      maxWorkgroups: limits.maxComputeWorkgroupsPerDimension,
      maxUniformBlocks: limits.maxUniformBuffersPerShaderStage,
      maxUniformBlockSize: limits.maxUniformBufferBindingSize,
    },
    formats: Object.fromEntries(formats.filter(([, abilities]) => abilities.length > 0)),
  });
}
