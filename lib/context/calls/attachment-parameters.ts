/** `getFramebufferAttachmentParameter`. */
import { call, uint, type Calls } from '../binding/idl.js';
import { enums, GL } from '../constants.js';
import { invalidEnum, invalidOperation } from '../errors.js';
import { isSrgb, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import type { Attachment, FramebufferObject } from '../storage/framebuffer.js';
import { TextureObject } from '../storage/texture.js';
import { boundFramebuffer, checkPoint } from './framebuffers.js';

const BITS = enums(
  ['RED', 'GREEN', 'BLUE', 'ALPHA', 'DEPTH', 'STENCIL']
    .map((channel) => `FRAMEBUFFER_ATTACHMENT_${channel}_SIZE`)
    .join(' '),
);

const COMPONENT_TYPES = {
  unorm: GL.UNSIGNED_NORMALIZED,
  snorm: GL.SIGNED_NORMALIZED,
  float: GL.FLOAT,
  int: GL.INT,
  uint: GL.UNSIGNED_INT,
};

const DEFAULT_POINTS: Readonly<Record<number, number | undefined>> = {
  [GL.BACK]: GL.COLOR_ATTACHMENT0,
  [GL.DEPTH]: GL.DEPTH_ATTACHMENT,
  [GL.STENCIL]: GL.STENCIL_ATTACHMENT,
};

function attachmentAt(
  gl: State,
  framebuffer: FramebufferObject,
  point: number,
): Attachment | undefined {
  const { attachments, isDefault } = framebuffer;
  if (isDefault && !gl.isWebGL2) invalidOperation('no framebuffer is bound');
  if (isDefault)
    return attachments.get(DEFAULT_POINTS[point] ?? invalidEnum('the attachment', point));
  checkPoint(gl, point);
  if (point !== GL.DEPTH_STENCIL_ATTACHMENT || !gl.isWebGL2) return attachments.get(point);
  const [depth, stencil] = [GL.DEPTH_ATTACHMENT, GL.STENCIL_ATTACHMENT].map((one) =>
    attachments.get(one),
  );
  return depth?.object === stencil?.object
    ? depth
    : invalidOperation('depth and stencil are different images');
}

function ofTexture(
  gl: State,
  { object, level, face, layer }: Attachment,
  pname: number,
): number | undefined {
  if (!(object instanceof TextureObject)) return undefined;
  if (pname === GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL) return level;
  if (pname === GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)
    return object.target === GL.TEXTURE_CUBE_MAP ? GL.TEXTURE_CUBE_MAP_POSITIVE_X + face : 0;
  return pname === GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER && gl.isWebGL2 ? layer : undefined;
}

function ofFormat(
  gl: State,
  format: Format | undefined,
  point: number,
  pname: number,
): number | undefined {
  if (BITS.includes(pname) && gl.isWebGL2) return format?.bits[BITS.indexOf(pname)] ?? 0;
  if (pname === GL.FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING && gl.hasModern('EXT_sRGB'))
    return format && isSrgb(format) ? GL.SRGB : GL.LINEAR;
  const hasTypes =
    gl.hasModern('WEBGL_color_buffer_float') || gl.has('EXT_color_buffer_half_float');
  if (pname !== GL.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE || !hasTypes) return undefined;
  if (point === GL.DEPTH_STENCIL_ATTACHMENT) invalidOperation('depth and stencil differ in type');
  return format ? COMPONENT_TYPES[format.kind] : GL.NONE;
}

function getParameter(gl: State, target: number, point: number, pname: number): unknown {
  const framebuffer = boundFramebuffer(gl, target);
  const attachment = attachmentAt(gl, framebuffer, point);
  const isName = pname === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME;
  if (pname === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) {
    if (!attachment) return GL.NONE;
    if (framebuffer.isDefault) return GL.FRAMEBUFFER_DEFAULT;
    return attachment.object instanceof TextureObject ? GL.TEXTURE : GL.RENDERBUFFER;
  }
  if (!attachment && !gl.isWebGL2) invalidEnum('with nothing attached, pname', pname);
  if (!attachment)
    return isName && !framebuffer.isDefault ? null : invalidOperation('nothing is attached');
  if (isName && !framebuffer.isDefault) return attachment.object.handle;
  const format = attachment.object.images.at(attachment.level, attachment.face)?.format;
  return (
    ofTexture(gl, attachment, pname) ??
    ofFormat(gl, format, point, pname) ??
    invalidEnum('pname', pname)
  );
}

export const webgl1: Calls = {
  getFramebufferAttachmentParameter: call([uint, uint, uint], getParameter),
};
