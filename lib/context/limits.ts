/** What `getParameter` tells of the implementation. It follows the backend's capabilities. */
import type { Capabilities } from '../index.js';

export type Limits = Readonly<ReturnType<typeof limitsOf>>;

/** Engines size their shaders by this, so a recording for no backend in particular keeps to what all have. */
const PORTABLE_TEXTURE_UNITS = 16;

export function limitsOf({ limits, features, version }: Capabilities) {
  const mostUnits = version === 'any' ? PORTABLE_TEXTURE_UNITS : Infinity;
  const vertexUnits = Math.min(limits.maxVertexTextures, mostUnits);
  const fragmentUnits = Math.min(limits.maxFragmentTextures, mostUnits);
  const {
    maxVertexUniformVectors = 1024,
    maxFragmentUniformVectors = 1024,
    maxUniformBlocks = 12,
    maxUniformBlockSize = 65536,
  } = limits;
  const blockComponents = (maxUniformBlocks * maxUniformBlockSize) / 4;
  return {
    MAX_TEXTURE_SIZE: limits.maxTextureSize,
    MAX_RENDERBUFFER_SIZE: limits.maxTextureSize,
    MAX_CUBE_MAP_TEXTURE_SIZE: limits.maxCubeTextureSize,
    MAX_VERTEX_ATTRIBS: limits.maxVertexAttributes,
    MAX_VARYING_VECTORS: limits.maxVaryings,
    MAX_VERTEX_UNIFORM_VECTORS: maxVertexUniformVectors,
    MAX_FRAGMENT_UNIFORM_VECTORS: maxFragmentUniformVectors,
    MAX_VERTEX_TEXTURE_IMAGE_UNITS: vertexUnits,
    MAX_TEXTURE_IMAGE_UNITS: fragmentUnits,
    MAX_COMBINED_TEXTURE_IMAGE_UNITS: vertexUnits + fragmentUnits,
    SUBPIXEL_BITS: 4,
    MAX_COLOR_ATTACHMENTS: limits.maxColorAttachments,
    MAX_DRAW_BUFFERS: limits.maxColorAttachments,
    MAX_3D_TEXTURE_SIZE: limits.max3dTextureSize,
    MAX_ARRAY_TEXTURE_LAYERS: limits.maxTextureLayers,
    MAX_SAMPLES: features.includes('multisample') ? 4 : 0,
    MAX_ELEMENT_INDEX: 2 ** 31 - 1,
    MAX_ELEMENTS_INDICES: 2 ** 24,
    MAX_ELEMENTS_VERTICES: 2 ** 24,
    MAX_TEXTURE_LOD_BIAS: 2,
    MIN_PROGRAM_TEXEL_OFFSET: -8,
    MAX_PROGRAM_TEXEL_OFFSET: 7,
    MAX_VARYING_COMPONENTS: limits.maxVaryings * 4,
    MAX_VERTEX_OUTPUT_COMPONENTS: (limits.maxVaryings + 1) * 4,
    MAX_FRAGMENT_INPUT_COMPONENTS: limits.maxVaryings * 4,
    MAX_VERTEX_UNIFORM_COMPONENTS: maxVertexUniformVectors * 4,
    MAX_FRAGMENT_UNIFORM_COMPONENTS: maxFragmentUniformVectors * 4,
    MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS: maxVertexUniformVectors * 4 + blockComponents,
    MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS: maxFragmentUniformVectors * 4 + blockComponents,
    MAX_VERTEX_UNIFORM_BLOCKS: maxUniformBlocks,
    MAX_FRAGMENT_UNIFORM_BLOCKS: maxUniformBlocks,
    MAX_COMBINED_UNIFORM_BLOCKS: maxUniformBlocks * 2,
    MAX_UNIFORM_BUFFER_BINDINGS: Math.max(72, maxUniformBlocks * 2),
    MAX_UNIFORM_BLOCK_SIZE: maxUniformBlockSize,
    UNIFORM_BUFFER_OFFSET_ALIGNMENT: 256,
    MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS: 64,
    MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS: 4,
    MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS: 4,
    MAX_SERVER_WAIT_TIMEOUT: 0,
    MAX_CLIENT_WAIT_TIMEOUT_WEBGL: 0,
  };
}
