/** Framebuffers, their attachments, and which of those are drawn to and read. */
import {
  call,
  int,
  lifeCycle,
  nullable,
  object,
  sequence,
  uint,
  type Calls,
} from '../binding/idl.js';
import { enums, GL, nameOf } from '../constants.js';
import {
  checkEnum,
  checkIndex,
  checkNotNegative,
  invalidEnum,
  invalidOperation,
  invalidValue,
} from '../errors.js';
import type { State } from '../state.js';
import { FramebufferObject, type Attachment } from '../storage/framebuffer.js';
import { RenderbufferObject } from '../storage/renderbuffer.js';
import { TextureObject } from '../storage/texture.js';
import { checkLevel, faceOf, isLayered } from './texture-sites.js';

const TARGETS = enums('FRAMEBUFFER DRAW_FRAMEBUFFER READ_FRAMEBUFFER');
const DEPTH_STENCIL_POINTS = enums('DEPTH_ATTACHMENT STENCIL_ATTACHMENT DEPTH_STENCIL_ATTACHMENT');

export function boundFramebuffer(gl: State, target: number): FramebufferObject {
  checkEnum('target', target, gl.isWebGL2 ? TARGETS : [GL.FRAMEBUFFER]);
  return target === GL.READ_FRAMEBUFFER ? gl.readFramebuffer : gl.drawFramebuffer;
}

/** Whether it is a colour attachment in any implementation. */
const namesColor = (point: number): boolean =>
  point >= GL.COLOR_ATTACHMENT0 && point < GL.COLOR_ATTACHMENT0 + 32;

function hasColor(gl: State, point: number): boolean {
  const count = gl.hasModern('WEBGL_draw_buffers') ? gl.limits.MAX_COLOR_ATTACHMENTS : 1;
  return namesColor(point) && point < GL.COLOR_ATTACHMENT0 + count;
}

export function checkPoint(gl: State, point: number): void {
  if (!hasColor(gl, point)) checkEnum('the attachment', point, DEPTH_STENCIL_POINTS);
}

function attach(
  gl: State,
  target: number,
  point: number,
  attachment: () => Attachment | undefined,
): void {
  const framebuffer = boundFramebuffer(gl, target);
  checkPoint(gl, point);
  const attached = attachment();
  if (framebuffer.isDefault) invalidOperation('no framebuffer is bound');
  if (attached && !attached.object.wasBound)
    invalidOperation('bind an object once before attaching it');
  framebuffer.attach(point, attached);
}

function imageOf(
  gl: State,
  target: number,
  texture: TextureObject | null,
  level: number,
): Attachment | undefined {
  const face = faceOf(target);
  if (face === undefined) checkEnum('the texture target', target, [GL.TEXTURE_2D]);
  if (!texture) return undefined;
  if (texture.target !== (face === undefined ? GL.TEXTURE_2D : GL.TEXTURE_CUBE_MAP))
    invalidOperation(`the texture has no ${nameOf(target)}`);
  checkLevel(gl, texture.target, level);
  if (level > 0 && !gl.hasModern('OES_fbo_render_mipmap')) invalidValue('the level must be 0');
  return { object: texture, level, face: face ?? 0, layer: 0 };
}

function layerOf(gl: State, texture: TextureObject, level: number, layer: number): Attachment {
  const { MAX_3D_TEXTURE_SIZE, MAX_ARRAY_TEXTURE_LAYERS } = gl.limits;
  if (!isLayered(texture.target)) invalidOperation('the texture has no layers');
  checkLevel(gl, texture.target, level);
  checkIndex(
    'the layer',
    layer,
    texture.target === GL.TEXTURE_3D ? MAX_3D_TEXTURE_SIZE : MAX_ARRAY_TEXTURE_LAYERS,
  );
  return { object: texture, level, face: 0, layer };
}

/** `BACK` becomes the attachment that stands for it. */
function pointFor(gl: State, framebuffer: FramebufferObject, buffer: number): number {
  if (buffer === GL.NONE) return buffer;
  if (buffer !== GL.BACK && !namesColor(buffer)) invalidEnum('the buffer', buffer);
  if (framebuffer.isDefault ? buffer !== GL.BACK : !hasColor(gl, buffer))
    invalidOperation(`this framebuffer has no ${nameOf(buffer)}`);
  return framebuffer.isDefault ? GL.COLOR_ATTACHMENT0 : buffer;
}

function drawBuffers(gl: State, buffers: number[]): void {
  const framebuffer = gl.drawFramebuffer;
  if (framebuffer.isDefault && buffers.length !== 1)
    invalidOperation('the canvas takes one draw buffer');
  if (buffers.length > gl.limits.MAX_DRAW_BUFFERS)
    invalidValue('there are more than MAX_DRAW_BUFFERS');
  const points = buffers.map((buffer) => pointFor(gl, framebuffer, buffer));
  if (points.some((point, index) => point !== GL.NONE && point !== GL.COLOR_ATTACHMENT0 + index))
    invalidOperation('each draw buffer is NONE or the colour attachment of its own number');
  if (points.join() !== framebuffer.drawBuffers.join()) gl.imageRevision++;
  framebuffer.drawBuffers = points;
}

/** It is a hint, and keeping the contents is allowed. */
function invalidate(gl: State, target: number, points: number[]): void {
  const { isDefault } = boundFramebuffer(gl, target);
  for (const point of points) {
    if (isDefault) checkEnum('the attachment', point, [GL.COLOR, GL.DEPTH, GL.STENCIL]);
    else if (namesColor(point) && !hasColor(gl, point))
      invalidOperation(`there is no ${nameOf(point)}`);
    else checkPoint(gl, point);
  }
}

const enumList = sequence(uint);
const maybeTexture = nullable(object(TextureObject));

export const webgl1: Calls = {
  ...lifeCycle('Framebuffer', FramebufferObject, (gl, deleted) => {
    if (gl.drawFramebuffer === deleted) gl.drawFramebuffer = gl.drawingBuffer.framebuffer;
    if (gl.readFramebuffer === deleted) gl.readFramebuffer = gl.drawingBuffer.framebuffer;
  }),
  bindFramebuffer: call([uint, nullable(object(FramebufferObject))], (gl, target, given) => {
    boundFramebuffer(gl, target);
    const framebuffer = given ?? gl.drawingBuffer.framebuffer;
    framebuffer.wasBound = true;
    if (target !== GL.READ_FRAMEBUFFER) gl.drawFramebuffer = framebuffer;
    if (target !== GL.DRAW_FRAMEBUFFER) gl.readFramebuffer = framebuffer;
  }),
  checkFramebufferStatus: call([uint], (gl, target) => boundFramebuffer(gl, target).status()),
  framebufferRenderbuffer: call(
    [uint, uint, uint, nullable(object(RenderbufferObject))],
    (gl, target, point, kind, renderbuffer) =>
      attach(gl, target, point, () => {
        checkEnum('the renderbuffer target', kind, [GL.RENDERBUFFER]);
        return renderbuffer ? { object: renderbuffer, level: 0, face: 0, layer: 0 } : undefined;
      }),
  ),
  framebufferTexture2D: call(
    [uint, uint, uint, maybeTexture, int],
    (gl, target, point, kind, texture, level) =>
      attach(gl, target, point, () => imageOf(gl, kind, texture, level)),
  ),
};

export const webgl2: Calls = {
  framebufferTextureLayer: call(
    [uint, uint, maybeTexture, int, int],
    (gl, target, point, texture, level, layer) =>
      attach(gl, target, point, () => (texture ? layerOf(gl, texture, level, layer) : undefined)),
  ),
  drawBuffers: call([enumList], drawBuffers),
  readBuffer: call([uint], (gl, buffer) => {
    gl.readFramebuffer.readBuffer = pointFor(gl, gl.readFramebuffer, buffer);
  }),
  invalidateFramebuffer: call([uint, enumList], invalidate),
  invalidateSubFramebuffer: call(
    [uint, enumList, int, int, int, int],
    (gl, target, points, _x, _y, width, height) => {
      checkNotNegative('the size', width, height);
      invalidate(gl, target, points);
    },
  ),
};
