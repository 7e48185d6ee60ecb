/** The extensions. Most only let other calls take more, and those ask `gl.has`. */
import type { Feature, TextureFormat } from '../../index.js';
import { call, text, type Call, type Calls } from '../binding/idl.js';
import { methodOf } from '../binding/methods.js';
import { GL, type EnumName } from '../constants.js';
import { COMPRESSED_EXTENSIONS } from '../formats/compressed.js';
import type { Host, State } from '../state.js';
import * as draws from './draws.js';
import * as framebuffers from './framebuffers.js';
import { loss } from './loss.js';
import * as vertexArrays from './vertex-arrays.js';

interface Extension {
  /** Default: both. */
  readonly version?: 1 | 2;
  /** Whether the backend can do it. Default: any can. */
  readonly needs?: (gl: State) => boolean;
  readonly constants?: Readonly<Record<string, number>>;
  readonly calls?: Calls;
  /** Those that come on with it, where the backend has them. */
  readonly implies?: readonly string[];
}

const feature = (name: Feature) => (gl: State) => gl.backendHas(name);
const can =
  (ability: 'sample' | 'filter' | 'render' | 'blend', format: TextureFormat) => (gl: State) =>
    gl.backendCan(ability, format);

/** WebGL 2's enums, under names that end in `suffix`. */
function constants(suffix: string, names: string): Extension['constants'] {
  const entries = names.split(/\s+/).map((name) => [`${name}_${suffix}`, GL[name as EnumName]]);
  return Object.fromEntries(entries);
}

/** WebGL 2's calls, under names that end in `suffix`. */
function calls(suffix: string, names: string): Calls {
  const all: Record<string, Call> = {
    ...draws.webgl2,
    ...vertexArrays.webgl2,
    ...framebuffers.webgl2,
  };
  return Object.fromEntries(names.split(' ').map((name) => [name + suffix, all[name]]));
}

const numbered = (prefix: string): string =>
  Array.from({ length: 16 }, (_, index) => prefix + index).join(' ');

const COMPONENT_TYPES = 'FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE UNSIGNED_NORMALIZED';

const compressed = Object.entries(COMPRESSED_EXTENSIONS).map(
  ([name, formats]): [string, Extension] => [
    name,
    {
      needs: (gl) =>
        formats.every(([, , stored]) => gl.backendCan('sample', stored as TextureFormat)),
      constants: Object.fromEntries(formats),
      calls: name.endsWith('astc') ? { getSupportedProfiles: call([], () => ['ldr']) } : {},
    },
  ],
);

const EXTENSIONS: Readonly<Record<string, Extension>> = {
  ANGLE_instanced_arrays: {
    version: 1,
    needs: feature('instancing'),
    constants: constants('ANGLE', 'VERTEX_ATTRIB_ARRAY_DIVISOR'),
    calls: calls('ANGLE', 'drawArraysInstanced drawElementsInstanced vertexAttribDivisor'),
  },
  EXT_blend_minmax: {
    version: 1,
    needs: feature('blend-minmax'),
    constants: constants('EXT', 'MIN MAX'),
  },
  EXT_color_buffer_float: {
    version: 2,
    needs: can('render', 'rgba32float'),
    implies: ['EXT_float_blend'],
  },
  EXT_color_buffer_half_float: {
    needs: can('render', 'rgba16float'),
    constants: constants('EXT', `RGBA16F RGB16F ${COMPONENT_TYPES}`),
  },
  EXT_float_blend: { needs: can('blend', 'rgba32float') },
  EXT_frag_depth: { version: 1, needs: feature('frag-depth') },
  EXT_shader_texture_lod: { version: 1, needs: feature('texture-lod') },
  EXT_sRGB: {
    version: 1,
    needs: can('render', 'rgba8unorm-srgb'),
    constants: constants(
      'EXT',
      'SRGB SRGB_ALPHA SRGB8_ALPHA8 FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING',
    ),
  },
  EXT_texture_filter_anisotropic: {
    needs: feature('anisotropy'),
    constants: constants('EXT', 'TEXTURE_MAX_ANISOTROPY MAX_TEXTURE_MAX_ANISOTROPY'),
  },
  OES_element_index_uint: { version: 1, needs: feature('uint32-indices') },
  OES_fbo_render_mipmap: { version: 1, needs: feature('render-to-level') },
  OES_standard_derivatives: {
    version: 1,
    needs: feature('derivatives'),
    constants: constants('OES', 'FRAGMENT_SHADER_DERIVATIVE_HINT'),
  },
  OES_texture_float: {
    version: 1,
    needs: can('sample', 'rgba32float'),
    implies: ['WEBGL_color_buffer_float'],
  },
  OES_texture_float_linear: { needs: can('filter', 'rgba32float') },
  OES_texture_half_float: {
    version: 1,
    needs: can('sample', 'rgba16float'),
    constants: { HALF_FLOAT_OES: GL.HALF_FLOAT_OES },
    implies: ['EXT_color_buffer_half_float'],
  },
  OES_texture_half_float_linear: { version: 1, needs: can('filter', 'rgba16float') },
  OES_vertex_array_object: {
    version: 1,
    constants: constants('OES', 'VERTEX_ARRAY_BINDING'),
    calls: calls('OES', 'createVertexArray deleteVertexArray isVertexArray bindVertexArray'),
  },
  WEBGL_color_buffer_float: {
    version: 1,
    needs: can('render', 'rgba32float'),
    constants: constants('EXT', `RGBA32F ${COMPONENT_TYPES}`),
    implies: ['EXT_float_blend'],
  },
  WEBGL_debug_renderer_info: { constants: constants('WEBGL', 'UNMASKED_VENDOR UNMASKED_RENDERER') },
  WEBGL_depth_texture: {
    version: 1,
    needs: feature('depth-textures'),
    constants: constants('WEBGL', 'UNSIGNED_INT_24_8'),
  },
  WEBGL_draw_buffers: {
    version: 1,
    needs: feature('draw-buffers'),
    constants: constants(
      'WEBGL',
      `MAX_COLOR_ATTACHMENTS MAX_DRAW_BUFFERS ${numbered('COLOR_ATTACHMENT')} ${numbered('DRAW_BUFFER')}`,
    ),
    calls: calls('WEBGL', 'drawBuffers'),
  },
  WEBGL_lose_context: { calls: loss },
  WEBGL_multi_draw: {
    needs: feature('instancing'),
    calls: draws.multiDraws,
    implies: ['ANGLE_instanced_arrays'],
  },
  ...Object.fromEntries(compressed),
};

function supported(gl: State): string[] {
  return Object.keys(EXTENSIONS).filter((name) => {
    const { version = gl.host.version, needs } = EXTENSIONS[name];
    return version === gl.host.version && (needs?.(gl) ?? true);
  });
}

function getExtension(gl: State, given: string): object | null {
  const name = supported(gl).find((one) => one.toLowerCase() === given.toLowerCase());
  if (!name || gl.has(name)) return gl.extensions.get(name ?? '') ?? null;
  const { constants: enums, calls: own = {}, implies = [] } = EXTENSIONS[name];
  const host = gl.host as Host;
  const methods = Object.entries(own).map(([key, one]) => [key, methodOf(key, one, () => host.gl)]);
  const prototype = { ...enums, ...Object.fromEntries(methods), [Symbol.toStringTag]: name };
  const extension: object = Object.create(prototype);
  gl.extensions.set(name, extension);
  gl.imageRevision++;
  for (const implied of implies) getExtension(gl, implied);
  return extension;
}

export const webgl1: Calls = {
  getSupportedExtensions: call([], supported),
  getExtension: call([text], getExtension),
};
