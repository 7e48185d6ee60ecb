/** `compileShader`: checks one stage by WebGL's rules, under the extensions that are on. */
import {
  DrawlistError,
  reflectStage,
  type ShaderModule,
  type StageReflection,
} from '../../index.js';
import { GL } from '../constants.js';
import type { State } from '../state.js';
import type { ShaderObject } from './objects.js';

/** What `shader` needs beside a source. */
export interface Assembly {
  readonly defines: Readonly<Record<string, string | number | boolean>>;
  readonly modules: readonly ShaderModule[];
}

export interface Compiled extends Assembly {
  /** With a `#version` line. */
  readonly source: string;
  readonly reflection: StageReflection;
}

/** The uniform behind `gl_DrawID`. No shader can have the name, since WebGL reserves its prefix. */
export const DRAW_ID = 'webgl_DrawID';

const MULTI_DRAW: Assembly = {
  defines: { GL_ANGLE_multi_draw: 1, gl_DrawID: DRAW_ID },
  modules: [{ name: 'multi-draw', vertex: `uniform highp int ${DRAW_ID};` }],
};

/** The extensions of GLSL ES 1.00, which drawlist has unless they are taken away. */
const SHADER_EXTENSIONS = {
  GL_OES_standard_derivatives: 'OES_standard_derivatives',
  GL_EXT_shader_texture_lod: 'EXT_shader_texture_lod',
  GL_EXT_frag_depth: 'EXT_frag_depth',
  GL_EXT_draw_buffers: 'WEBGL_draw_buffers',
};

/** Only what the source names is defined, so that a trace holds nothing idle. */
function assemblyFor(gl: State, source: string): Assembly {
  const hidden = Object.entries(SHADER_EXTENSIONS)
    .filter(([macro, extension]) => source.includes(macro) && !gl.has(extension))
    .map(([macro]) => [macro, false]);
  const hasDrawBuffers = gl.hasModern('WEBGL_draw_buffers');
  const constants = {
    gl_MaxVertexAttribs: gl.limits.MAX_VERTEX_ATTRIBS,
    gl_MaxVertexUniformVectors: gl.limits.MAX_VERTEX_UNIFORM_VECTORS,
    gl_MaxFragmentUniformVectors: gl.limits.MAX_FRAGMENT_UNIFORM_VECTORS,
    gl_MaxVaryingVectors: gl.limits.MAX_VARYING_VECTORS,
    gl_MaxVertexTextureImageUnits: gl.limits.MAX_VERTEX_TEXTURE_IMAGE_UNITS,
    gl_MaxCombinedTextureImageUnits: gl.limits.MAX_COMBINED_TEXTURE_IMAGE_UNITS,
    gl_MaxTextureImageUnits: gl.limits.MAX_TEXTURE_IMAGE_UNITS,
    gl_MaxDrawBuffers: hasDrawBuffers ? gl.limits.MAX_DRAW_BUFFERS : 1,
  };
  const named = Object.entries(constants).filter(([name]) => source.includes(name));
  const defines = Object.fromEntries([...hidden, ...named]);
  const isMultiDraw = gl.has('WEBGL_multi_draw') && source.includes('GL_ANGLE_multi_draw');
  return isMultiDraw
    ? { ...MULTI_DRAW, defines: { ...defines, ...MULTI_DRAW.defines } }
    : { defines, modules: [] };
}

/** In the form that drivers have, since engines look for the line in it. */
export function infoLogOf(error: unknown): string {
  if (!(error instanceof DrawlistError)) throw error;
  return `ERROR: 0:${error.location?.line ?? 0}: ${error.reason}\n`;
}

export function compile(gl: State, shader: ShaderObject): void {
  const { source, type } = shader;
  const stage = type === GL.VERTEX_SHADER ? 'vertex' : 'fragment';
  const assembly = assemblyFor(gl, source);
  try {
    const reflection = reflectStage({ stage, source, webgl: gl.host.version, ...assembly });
    const versioned = reflection.version ? source : `#version 100\n${source}`;
    shader.compiled = { ...assembly, source: versioned, reflection };
    shader.infoLog = '';
  } catch (error) {
    shader.compiled = undefined;
    shader.infoLog = infoLogOf(error);
  }
}
