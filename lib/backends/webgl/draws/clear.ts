/** Clears a pass's attachments, whatever state the draws before it left. */
import type { PassStep } from '../../../plan/plan.js';
import { FORMATS, type TextureFormat } from '../../../descriptors/formats.js';
import { INITIAL_STATE, type Color } from '../../../descriptors/parameters/fields.js';
import type { Fbo, Framebuffers } from '../storage/framebuffers.js';
import type { GlContext } from '../context/gl-context.js';

const { colorMask, depthMask, stencilWriteMask, stencilBackWriteMask } = INITIAL_STATE;
const UNMASKED = {
  colorMask,
  depthMask,
  stencilWriteMask,
  stencilBackWriteMask,
  scissorTest: false,
  rasterizerDiscard: false,
};

function clearColor(
  { gl, state, isWebGL2 }: GlContext,
  index: number,
  format: TextureFormat,
  color: Color,
): void {
  const { scalar, channels } = FORMATS[format];
  if (scalar === 'int') return gl.clearBufferiv(gl.COLOR, index, [...color]);
  if (scalar === 'uint') return gl.clearBufferuiv(gl.COLOR, index, [...color]);
  if (isWebGL2) return gl.clearBufferfv(gl.COLOR, index, [...color]);
  const [red, green] = color;
  state.apply({ clearColor: channels === 4 ? color : [red, channels > 1 ? green : 0, 0, 1] });
  gl.clear(gl.COLOR_BUFFER_BIT);
}

export function clear(
  context: GlContext,
  framebuffers: Framebuffers,
  fbo: Fbo,
  step: PassStep,
): void {
  const { gl, state } = context;
  const { target, clearColors, clearStencil } = step;
  const depth = target?.depthStencil && context.host.texture(target.depthStencil).handle;
  const clearDepth = step.clearDepth === false && depth?.isNew ? 1 : step.clearDepth;
  if (depth) depth.isNew = false;
  if (target && target.color.length > 1) state.resendAttachments();
  if (clearDepth === false && clearStencil === false && !clearColors.some(Boolean)) return;
  state.apply(UNMASKED);
  clearColors.forEach((color, index) => {
    if (!color) return;
    framebuffers.setDrawMask(fbo, 1 << index);
    clearColor(context, index, target?.color[index].format ?? 'rgba8unorm', color);
  });
  if (clearDepth !== false) state.apply({ clearDepth });
  if (clearStencil !== false) state.apply({ clearStencil });
  const bits =
    (clearDepth === false ? 0 : gl.DEPTH_BUFFER_BIT) |
    (clearStencil === false ? 0 : gl.STENCIL_BUFFER_BIT);
  if (bits !== 0) gl.clear(bits);
}
