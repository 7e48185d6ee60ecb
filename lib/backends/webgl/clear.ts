/** Clears a pass's attachments, whatever state the draws before it left. */
import type { PassStep } from '../../commands/plan.js';
import { FORMATS, type TextureFormat } from '../../descriptors/formats.js';
import { INITIAL_STATE, type Color } from '../../descriptors/parameters/fields.js';
import type { Fbo, Framebuffers } from './framebuffers.js';
import type { Link } from './link.js';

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
  { gl, state, isWebGL2 }: Link,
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

export function clear(link: Link, framebuffers: Framebuffers, fbo: Fbo, step: PassStep): void {
  const { gl, state } = link;
  const { target, clearColors, clearStencil } = step;
  const depth = target?.depthStencil && link.host.texture(target.depthStencil).handle;
  const clearDepth = step.clearDepth === false && depth?.isNew ? 1 : step.clearDepth;
  if (depth) depth.isNew = false;
  if (clearDepth === false && clearStencil === false && !clearColors.some(Boolean)) return;
  state.apply(UNMASKED);
  clearColors.forEach((color, index) => {
    if (!color) return;
    framebuffers.setDrawMask(fbo, 1 << index);
    clearColor(link, index, target?.color[index].format ?? 'rgba8unorm', color);
  });
  if (clearDepth !== false) state.apply({ clearDepth });
  if (clearStencil !== false) state.apply({ clearStencil });
  const bits =
    (clearDepth === false ? 0 : gl.DEPTH_BUFFER_BIT) |
    (clearStencil === false ? 0 : gl.STENCIL_BUFFER_BIT);
  if (bits !== 0) gl.clear(bits);
}
