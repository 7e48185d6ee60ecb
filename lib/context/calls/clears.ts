/** `clear` and the `clearBuffer` calls. */
import {
  call,
  float,
  int,
  numbers,
  optional,
  uint,
  type Call,
  type Calls,
} from '../binding/idl.js';
import { GL } from '../constants.js';
import { clear, type Clear } from '../drawing/clear.js';
import { clamp } from '../drawing/render-state.js';
import { drawTarget } from '../drawing/target.js';
import { checkEnum, checkIndex, invalidOperation, invalidValue } from '../errors.js';
import { scalarOf, type Scalar } from '../formats/table.js';
import type { State } from '../state.js';

function clearAs(gl: State, scalar: Scalar, given: Clear): void {
  const target = drawTarget(gl);
  target.colors.forEach((view, index) => {
    const own = view && given.colors?.[index] && scalarOf(view.image.format);
    if (own && own !== scalar)
      invalidOperation(`draw buffer ${index} holds ${own}s; use the clearBuffer call for those`);
  });
  clear(gl, target, given);
}

function clearMask(gl: State, mask: number): void {
  if (mask & ~(GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT))
    invalidValue('the mask has a bit that is no buffer');
  const { clearColor, clearDepth, clearStencil } = gl.render.values;
  clearAs(gl, 'float', {
    colors: mask & GL.COLOR_BUFFER_BIT ? gl.drawFramebuffer.drawBuffers.map(() => clearColor) : [],
    depth: mask & GL.DEPTH_BUFFER_BIT ? clearDepth : undefined,
    stencil: mask & GL.STENCIL_BUFFER_BIT ? clearStencil : undefined,
  });
}

/** `other` is the buffer beside colour that the call can clear. */
function clearBuffer(scalar: Scalar, other: number = GL.COLOR): Call {
  const convert = { float, int, uint }[scalar];
  return call([uint, int, numbers, optional(uint, 0)], (gl, buffer, index, given, offset) => {
    checkEnum('the buffer', buffer, [GL.COLOR, other]);
    const count = buffer === GL.COLOR ? 4 : 1;
    if (offset + count > given.length) invalidValue(`give ${count} numbers from the offset on`);
    checkIndex('the draw buffer', index, buffer === GL.COLOR ? gl.limits.MAX_DRAW_BUFFERS : 1);
    const values = Array.from({ length: count }, (_, at) => convert(given[offset + at], gl));
    if (buffer === GL.DEPTH) return clearAs(gl, scalar, { depth: clamp(values[0], 0, 1) });
    if (buffer === GL.STENCIL) return clearAs(gl, scalar, { stencil: values[0] });
    const colors = Array.from({ length: index + 1 }, (_, at) =>
      at === index ? values : undefined,
    );
    clearAs(gl, scalar, { colors });
  });
}

export const webgl1: Calls = { clear: call([uint], clearMask) };

export const webgl2: Calls = {
  clearBufferfv: clearBuffer('float', GL.DEPTH),
  clearBufferiv: clearBuffer('int', GL.STENCIL),
  clearBufferuiv: clearBuffer('uint'),
  clearBufferfi: call([uint, int, float, int], (gl, buffer, index, depth, stencil) => {
    checkEnum('the buffer', buffer, [GL.DEPTH_STENCIL]);
    checkIndex('the draw buffer', index, 1);
    clearAs(gl, 'float', { depth: clamp(depth, 0, 1), stencil });
  }),
};
