/** Renderbuffers. */
import { call, int, lifeCycle, nullable, object, uint, type Calls } from '../binding/idl.js';
import { enums, GL, nameOf } from '../constants.js';
import {
  checkEnum,
  checkNotNegative,
  invalidEnum,
  invalidOperation,
  invalidValue,
} from '../errors.js';
import { isRenderable } from '../formats/rules.js';
import { scalarOf, SIZED_FORMATS, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import { RenderbufferObject } from '../storage/renderbuffer.js';

const FORMATS_1 = enums(`RGBA4 RGB565 RGB5_A1 DEPTH_COMPONENT16 STENCIL_INDEX8 DEPTH_STENCIL
  RGBA32F RGBA16F RGB16F`);
const BITS = enums(`RENDERBUFFER_RED_SIZE RENDERBUFFER_GREEN_SIZE RENDERBUFFER_BLUE_SIZE
  RENDERBUFFER_ALPHA_SIZE RENDERBUFFER_DEPTH_SIZE RENDERBUFFER_STENCIL_SIZE`);

function bound(gl: State, target: number): RenderbufferObject {
  checkEnum('target', target, [GL.RENDERBUFFER]);
  return gl.renderbuffer ?? invalidOperation('no renderbuffer is bound');
}

function formatOf(gl: State, internal: number): Format {
  const format = SIZED_FORMATS.get(internal === GL.DEPTH_STENCIL ? GL.DEPTH24_STENCIL8 : internal);
  const isKnown =
    gl.isWebGL2 ||
    FORMATS_1.includes(internal) ||
    (internal === GL.SRGB8_ALPHA8 && gl.has('EXT_sRGB'));
  return format && isKnown && isRenderable(gl, format)
    ? format
    : invalidEnum('the internal format', internal);
}

function maxSamplesOf(gl: State, format: Format): number {
  const can = scalarOf(format) === 'float' && gl.backendCan('multisample', format.stored);
  return can ? gl.limits.MAX_SAMPLES : 0;
}

function allocate(
  gl: State,
  target: number,
  samples: number,
  internal: number,
  width: number,
  height: number,
): void {
  const renderbuffer = bound(gl, target);
  const format = formatOf(gl, internal);
  checkNotNegative('the size and the samples', width, height, samples);
  if (Math.max(width, height) > gl.limits.MAX_RENDERBUFFER_SIZE)
    invalidValue(`a renderbuffer may be ${gl.limits.MAX_RENDERBUFFER_SIZE} pixels a side`);
  const most = maxSamplesOf(gl, format);
  if (samples > most) invalidOperation(`${nameOf(internal)} takes ${most} samples, got ${samples}`);
  renderbuffer.allocate(internal, format, width, height, samples && most);
}

function getRenderbufferParameter(gl: State, target: number, pname: number): number {
  const image = bound(gl, target).images.at(0);
  if (pname === GL.RENDERBUFFER_WIDTH) return image?.width ?? 0;
  if (pname === GL.RENDERBUFFER_HEIGHT) return image?.height ?? 0;
  if (pname === GL.RENDERBUFFER_INTERNAL_FORMAT) return image?.internal ?? GL.RGBA4;
  if (pname === GL.RENDERBUFFER_SAMPLES && gl.isWebGL2) return image?.samples ?? 0;
  checkEnum('pname', pname, BITS);
  return image?.format.bits[BITS.indexOf(pname)] ?? 0;
}

export const webgl1: Calls = {
  ...lifeCycle('Renderbuffer', RenderbufferObject, (gl, deleted) => {
    if (gl.renderbuffer === deleted) gl.renderbuffer = null;
    gl.drawFramebuffer.detach(deleted);
    gl.readFramebuffer.detach(deleted);
  }),
  bindRenderbuffer: call(
    [uint, nullable(object(RenderbufferObject))],
    (gl, target, renderbuffer) => {
      checkEnum('target', target, [GL.RENDERBUFFER]);
      if (renderbuffer) renderbuffer.wasBound = true;
      gl.renderbuffer = renderbuffer;
    },
  ),
  renderbufferStorage: call([uint, uint, int, int], (gl, target, internal, width, height) =>
    allocate(gl, target, 0, internal, width, height),
  ),
  getRenderbufferParameter: call([uint, uint], getRenderbufferParameter),
};

export const webgl2: Calls = {
  renderbufferStorageMultisample: call(
    [uint, int, uint, int, int],
    (gl, target, samples, internal, width, height) => {
      if (internal === GL.DEPTH_STENCIL && samples > 0)
        invalidOperation('with samples, use DEPTH24_STENCIL8');
      allocate(gl, target, samples, internal, width, height);
    },
  ),
  getInternalformatParameter: call([uint, uint, uint], (gl, target, internal, pname) => {
    checkEnum('target', target, [GL.RENDERBUFFER]);
    checkEnum('pname', pname, [GL.SAMPLES]);
    const isUnsized = internal === GL.RGB || internal === GL.RGBA;
    const most = isUnsized ? 0 : maxSamplesOf(gl, formatOf(gl, internal));
    return Int32Array.from(most > 0 ? [most] : []);
  }),
};
