/** `getParameter`, `getError`, and what tells of the context itself. */
import { call, uint, type Calls } from '../binding/idl.js';
import { handleOf } from '../binding/objects.js';
import { GL, WEBGL1_CONSTANTS, type EnumName } from '../constants.js';
import { FIELD_NAMES, FIELDS, type FieldName } from '../drawing/render-state.js';
import { invalidEnum, invalidOperation } from '../errors.js';
import { compressedFormats } from '../formats/compressed.js';
import type { Limits } from '../limits.js';
import type { State } from '../state.js';
import type { FramebufferObject } from '../storage/framebuffer.js';
import { MAX_ANISOTROPY } from '../storage/sampling.js';
import { ownPairOf } from './reads.js';
import { hasHint, isStoreFlag, storeModeOf } from './render-state.js';

type Getter = (gl: State) => unknown;

const buffer =
  (target: number): Getter =>
  (gl) =>
    handleOf(gl.buffers.get(target));
const texture =
  (target: number): Getter =>
  (gl) =>
    handleOf(gl.units[gl.activeUnit].textures.get(target));
const framebuffer = (one: FramebufferObject): object | null => (one.isDefault ? null : one.handle);

/** The drawing buffer calls its colour `BACK`. */
const bufferName = (of: FramebufferObject, point: number = GL.NONE): number =>
  of.isDefault && point !== GL.NONE ? GL.BACK : point;

const bits =
  (point: number, channel: number): Getter =>
  (gl) =>
    gl.drawFramebuffer.viewAt(point)?.image.format.bits[channel] ?? 0;

function samples({ drawFramebuffer }: State): number {
  const isComplete = drawFramebuffer.status() === GL.FRAMEBUFFER_COMPLETE;
  return isComplete ? drawFramebuffer.anyImage().samples : 0;
}

const ownPair =
  (part: 0 | 1): Getter =>
  (gl) => {
    const { readFramebuffer: from } = gl;
    const view = from.status() === GL.FRAMEBUFFER_COMPLETE && from.viewAt(from.readBuffer);
    return view
      ? ownPairOf(gl, view.image.format)[part]
      : invalidOperation('there is no buffer to read');
  };

/** WebGPU draws points as squares of any size, and WebGL drivers have at least this. */
const MAX_POINT_SIZE = 255;

const GETTERS: Readonly<Partial<Record<EnumName, Getter>>> = {
  VENDOR: () => 'drawlist',
  RENDERER: () => 'drawlist',
  UNMASKED_VENDOR: () => 'drawlist',
  UNMASKED_RENDERER: () => 'drawlist',
  VERSION: ({ host }) => `WebGL ${host.version}.0 (drawlist)`,
  SHADING_LANGUAGE_VERSION: (gl) => `WebGL GLSL ES ${gl.isWebGL2 ? '3.00' : '1.0'} (drawlist)`,
  ALIASED_LINE_WIDTH_RANGE: (gl) => Float32Array.of(1, gl.capabilities.limits.maxLineWidth),
  ALIASED_POINT_SIZE_RANGE: () => Float32Array.of(1, MAX_POINT_SIZE),
  MAX_VIEWPORT_DIMS: ({ limits }) => new Int32Array(2).fill(limits.MAX_TEXTURE_SIZE),
  MAX_TEXTURE_MAX_ANISOTROPY: () => MAX_ANISOTROPY,
  COMPRESSED_TEXTURE_FORMATS: (gl) =>
    Uint32Array.from(compressedFormats(gl), ({ internal }) => internal),

  ACTIVE_TEXTURE: (gl) => GL.TEXTURE0 + gl.activeUnit,
  CURRENT_PROGRAM: (gl) => handleOf(gl.program),
  ARRAY_BUFFER_BINDING: buffer(GL.ARRAY_BUFFER),
  COPY_READ_BUFFER_BINDING: buffer(GL.COPY_READ_BUFFER),
  COPY_WRITE_BUFFER_BINDING: buffer(GL.COPY_WRITE_BUFFER),
  PIXEL_PACK_BUFFER_BINDING: buffer(GL.PIXEL_PACK_BUFFER),
  PIXEL_UNPACK_BUFFER_BINDING: buffer(GL.PIXEL_UNPACK_BUFFER),
  TRANSFORM_FEEDBACK_BUFFER_BINDING: buffer(GL.TRANSFORM_FEEDBACK_BUFFER),
  UNIFORM_BUFFER_BINDING: buffer(GL.UNIFORM_BUFFER),
  ELEMENT_ARRAY_BUFFER_BINDING: (gl) => handleOf(gl.vertexArray.indices),
  VERTEX_ARRAY_BINDING: (gl) =>
    gl.vertexArray === gl.defaultVertexArray ? null : gl.vertexArray.handle,
  TEXTURE_BINDING_2D: texture(GL.TEXTURE_2D),
  TEXTURE_BINDING_CUBE_MAP: texture(GL.TEXTURE_CUBE_MAP),
  TEXTURE_BINDING_3D: texture(GL.TEXTURE_3D),
  TEXTURE_BINDING_2D_ARRAY: texture(GL.TEXTURE_2D_ARRAY),
  SAMPLER_BINDING: (gl) => handleOf(gl.units[gl.activeUnit].sampler),
  RENDERBUFFER_BINDING: (gl) => handleOf(gl.renderbuffer),
  FRAMEBUFFER_BINDING: (gl) => framebuffer(gl.drawFramebuffer),
  READ_FRAMEBUFFER_BINDING: (gl) => framebuffer(gl.readFramebuffer),
  TRANSFORM_FEEDBACK_BINDING: (gl) =>
    gl.feedback === gl.defaultFeedback ? null : gl.feedback.handle,
  TRANSFORM_FEEDBACK_ACTIVE: (gl) => gl.feedback.active !== undefined,
  TRANSFORM_FEEDBACK_PAUSED: (gl) => gl.feedback.isPaused,

  READ_BUFFER: ({ readFramebuffer }) => bufferName(readFramebuffer, readFramebuffer.readBuffer),
  RED_BITS: bits(GL.COLOR_ATTACHMENT0, 0),
  GREEN_BITS: bits(GL.COLOR_ATTACHMENT0, 1),
  BLUE_BITS: bits(GL.COLOR_ATTACHMENT0, 2),
  ALPHA_BITS: bits(GL.COLOR_ATTACHMENT0, 3),
  DEPTH_BITS: bits(GL.DEPTH_ATTACHMENT, 4),
  STENCIL_BITS: bits(GL.STENCIL_ATTACHMENT, 5),
  SAMPLES: samples,
  SAMPLE_BUFFERS: (gl) => Number(samples(gl) > 0),
  IMPLEMENTATION_COLOR_READ_FORMAT: ownPair(0),
  IMPLEMENTATION_COLOR_READ_TYPE: ownPair(1),
};

/** What brings an enum that the version does not have by itself. */
const EXTENSIONS: Readonly<Record<number, string | undefined>> = {
  [GL.MAX_TEXTURE_MAX_ANISOTROPY]: 'EXT_texture_filter_anisotropic',
  [GL.UNMASKED_VENDOR]: 'WEBGL_debug_renderer_info',
  [GL.UNMASKED_RENDERER]: 'WEBGL_debug_renderer_info',
};
const WEBGL1_EXTENSIONS: Readonly<Record<number, string | undefined>> = {
  [GL.VERTEX_ARRAY_BINDING]: 'OES_vertex_array_object',
  [GL.MAX_COLOR_ATTACHMENTS]: 'WEBGL_draw_buffers',
  [GL.MAX_DRAW_BUFFERS]: 'WEBGL_draw_buffers',
};

function fieldGetter(name: FieldName): Getter {
  return ({ render }) => {
    const value = render.values[name];
    if (typeof value !== 'object') return value;
    if (name === 'colorMask') return [...value];
    return new (name === 'viewport' || name === 'scissor' ? Int32Array : Float32Array)(
      value as number[],
    );
  };
}

const WEBGL1_ENUMS = new Set<number>(Object.values(WEBGL1_CONSTANTS));
const LIMIT_NAME = /^(MAX_|MIN_|SUBPIXEL_BITS|UNIFORM_BUFFER_OFFSET_ALIGNMENT)/;

const BY_ENUM = new Map<number, Getter>([
  ...Object.entries(GL)
    .filter(([name]) => LIMIT_NAME.test(name))
    .map(([name, pname]): [number, Getter] => [
      pname,
      ({ limits }) => limits[name as keyof Limits],
    ]),
  ...FIELD_NAMES.map((name): [number, Getter] => [FIELDS[name].pname, fieldGetter(name)]),
  ...Object.entries(GETTERS).map(([name, get]): [number, Getter] => [GL[name as EnumName], get]),
]);

function exists(gl: State, pname: number): boolean {
  const extension = EXTENSIONS[pname] ?? (gl.isWebGL2 ? undefined : WEBGL1_EXTENSIONS[pname]);
  return extension ? gl.has(extension) : gl.isWebGL2 || WEBGL1_ENUMS.has(pname);
}

function getParameter(gl: State, pname: number): unknown {
  const get = BY_ENUM.get(pname);
  if (get && exists(gl, pname)) return get(gl);
  if (hasHint(gl, pname)) return gl.hints.get(pname);
  const mode = storeModeOf(gl, pname);
  if (mode) return isStoreFlag(mode) ? gl.pixelStore[mode] !== 0 : gl.pixelStore[mode];
  const index = pname - GL.DRAW_BUFFER0;
  if (index < 0 || index >= gl.limits.MAX_DRAW_BUFFERS || !gl.hasModern('WEBGL_draw_buffers'))
    invalidEnum('pname', pname);
  return bufferName(gl.drawFramebuffer, gl.drawFramebuffer.drawBuffers[index]);
}

export const webgl1: Calls = {
  getParameter: call([uint], getParameter),
  getError: call([], ({ errors }) => {
    const [oldest = GL.NO_ERROR] = errors;
    errors.delete(oldest);
    return oldest;
  }),
  getContextAttributes: call([], ({ host }) => ({ ...host.attributes })),
  isContextLost: call([], ({ isLost }) => isLost),
};
