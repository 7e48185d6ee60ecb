import {
  freezeCapabilities,
  type Capabilities,
  type Feature,
  type Limits,
} from '../../../plan/capabilities.js';
import { isWebGL2, type GL } from './versions.js';
import { INDEXED } from '../state/indexed.js';
import type { GlFormats } from '../storage/formats.js';

/** Each feature that WebGL 2 has, with the extension that gives it to WebGL 1, if there is one. */
const WEBGL_FEATURES: Readonly<Partial<Record<Feature, string | null>>> = {
  instancing: 'ANGLE_instanced_arrays',
  'uint32-indices': 'OES_element_index_uint',
  derivatives: 'OES_standard_derivatives',
  'texture-lod': 'EXT_shader_texture_lod',
  'frag-depth': 'EXT_frag_depth',
  'draw-buffers': 'WEBGL_draw_buffers',
  'blend-minmax': 'EXT_blend_minmax',
  'depth-textures': 'WEBGL_depth_texture',
  'glsl-300': null,
  'npot-textures': null,
  'texture-3d': null,
  'lod-clamp': null,
  'comparison-samplers': null,
  'separate-samplers': null,
  'srgb-mipmaps': null,
  'render-to-level': null,
  'mixed-attachments': null,
  'copy-depth': null,
  'copy-srgb': null,
  multisample: null,
  'wide-attributes': null,
  'occlusion-query': null,
  'sample-coverage': null,
};

export const ANISOTROPY = 'EXT_texture_filter_anisotropic';
const MAX_DRAW_BUFFERS = 0x8824;

function limitsOf(gl: GL, features: readonly Feature[]): Limits {
  const modern = isWebGL2(gl);
  const limit = (name: number): number => gl.getParameter(name);
  return {
    maxTextureSize: Math.min(limit(gl.MAX_TEXTURE_SIZE), limit(gl.MAX_RENDERBUFFER_SIZE)),
    maxCubeTextureSize: limit(gl.MAX_CUBE_MAP_TEXTURE_SIZE),
    max3dTextureSize: modern ? limit(gl.MAX_3D_TEXTURE_SIZE) : 0,
    maxTextureLayers: modern ? limit(gl.MAX_ARRAY_TEXTURE_LAYERS) : 0,
    maxBufferSize: 2 ** 31 - 1,
    maxColorAttachments: features.includes('draw-buffers') ? limit(MAX_DRAW_BUFFERS) : 1,
    maxVertexAttributes: limit(gl.MAX_VERTEX_ATTRIBS),
    maxVertexStride: 255,
    maxVaryings: limit(gl.MAX_VARYING_VECTORS),
    maxVertexTextures: limit(gl.MAX_VERTEX_TEXTURE_IMAGE_UNITS),
    maxFragmentTextures: limit(gl.MAX_TEXTURE_IMAGE_UNITS),
    maxLineWidth: gl.getParameter(gl.ALIASED_LINE_WIDTH_RANGE)[1],
    maxWorkgroups: 0,
    maxVertexUniformVectors: limit(gl.MAX_VERTEX_UNIFORM_VECTORS),
    maxFragmentUniformVectors: limit(gl.MAX_FRAGMENT_UNIFORM_VECTORS),
    ...(modern && {
      maxUniformBlocks: Math.max(
        limit(gl.MAX_VERTEX_UNIFORM_BLOCKS),
        limit(gl.MAX_FRAGMENT_UNIFORM_BLOCKS),
      ),
      maxUniformBlockSize: limit(gl.MAX_UNIFORM_BLOCK_SIZE),
    }),
  };
}

/** Asking for an extension also turns it on. */
export function capabilitiesOf(
  gl: GL,
  has: (extension: string) => boolean,
  formats: GlFormats,
): Capabilities {
  const modern = isWebGL2(gl);
  const all = Object.entries(WEBGL_FEATURES) as [Feature, string | null][];
  const features = all
    .filter(([, extension]) => modern || (extension && has(extension)))
    .map(([feature]) => feature);
  if (has(ANISOTROPY)) features.push('anisotropy');
  if (modern && has(INDEXED)) features.push('independent-blend');
  if (modern && has('EXT_disjoint_timer_query_webgl2')) features.push('timer-query');
  return freezeCapabilities({
    version: modern ? 'webgl2' : 'webgl1',
    features,
    limits: limitsOf(gl, features),
    formats: Object.fromEntries([...formats].map(([name, { abilities }]) => [name, abilities])),
  });
}
