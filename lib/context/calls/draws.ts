/** Draw calls, and those of `WEBGL_multi_draw`. */
import { call, int, long, numbers, uint, type Calls } from '../binding/idl.js';
import { GL } from '../constants.js';
import { checkMode, currentProgram, drawAll, drawOne, type DrawCall } from '../drawing/draw.js';
import { checkNotNegative, invalidEnum, invalidOperation, invalidValue } from '../errors.js';
import type { State } from '../state.js';

function arrays(mode: number, first: number, count: number, instances = 1): DrawCall {
  checkMode(mode);
  return { mode, indexBytes: 0, first, count, instances };
}

function indexBytesOf(gl: State, type: number): 1 | 2 | 4 {
  if (type === GL.UNSIGNED_SHORT) return 2;
  if (type === GL.UNSIGNED_INT && gl.hasModern('OES_element_index_uint')) return 4;
  return type === GL.UNSIGNED_BYTE ? 1 : invalidEnum('type', type);
}

function elements(
  gl: State,
  mode: number,
  count: number,
  type: number,
  offset: number,
  instances = 1,
): DrawCall {
  checkMode(mode);
  const indexBytes = indexBytesOf(gl, type);
  if (offset > 0 && offset % indexBytes !== 0)
    invalidOperation(`the offset must be a multiple of ${indexBytes} bytes, got ${offset}`);
  return { mode, indexBytes, first: offset / indexBytes, count, instances };
}

/** The WebGL 1 extension needs an attribute that steps with each vertex. */
function drawInstanced(gl: State, one: DrawCall): void {
  if (!gl.isWebGL2 && one.count > 0 && one.instances > 0) {
    const pointers = currentProgram(gl).attributes.map(
      ({ location }) => gl.vertexArray.attributes[location],
    );
    if (!pointers.some(({ isEnabled, divisor }) => isEnabled && divisor === 0))
      invalidOperation('at least one enabled attribute must have a divisor of 0');
  }
  drawOne(gl, one);
}

export const webgl1: Calls = {
  drawArrays: call([uint, int, int], (gl, mode, first, count) =>
    drawOne(gl, arrays(mode, first, count)),
  ),
  drawElements: call([uint, int, uint, long], (gl, mode, count, type, offset) =>
    drawOne(gl, elements(gl, mode, count, type, offset)),
  ),
};

export const webgl2: Calls = {
  drawArraysInstanced: call([uint, int, int, int], (gl, mode, first, count, instances) =>
    drawInstanced(gl, arrays(mode, first, count, instances)),
  ),
  drawElementsInstanced: call(
    [uint, int, uint, long, int],
    (gl, mode, count, type, offset, instances) =>
      drawInstanced(gl, elements(gl, mode, count, type, offset, instances)),
  ),
  drawRangeElements: call(
    [uint, uint, uint, int, uint, long],
    (gl, mode, start, end, count, type, offset) => {
      const one = elements(gl, mode, count, type, offset);
      if (end < start) invalidValue(`the end, ${end}, is before the start, ${start}`);
      drawOne(gl, one);
    },
  ),
};

type List = readonly [values: ArrayLike<number>, offset: number];

/** `make` gets one number of each list. */
function multiDraw(
  gl: State,
  drawCount: number,
  lists: readonly List[],
  make: (...values: number[]) => DrawCall,
): void {
  make(...lists.map(() => 0));
  checkNotNegative('drawcount', drawCount);
  if (lists.some(([values, offset]) => offset + drawCount > values.length))
    invalidOperation(`a list does not hold ${drawCount} numbers from its offset on`);
  const calls = Array.from({ length: drawCount }, (_, index) =>
    make(...lists.map(([values, offset]) => values[offset + index] | 0)),
  );
  drawAll(gl, calls);
}

export const multiDraws: Calls = {
  multiDrawArraysWEBGL: call(
    [uint, numbers, uint, numbers, uint, int],
    (gl, mode, firsts, firstsAt, counts, countsAt, drawCount) =>
      multiDraw(
        gl,
        drawCount,
        [
          [firsts, firstsAt],
          [counts, countsAt],
        ],
        (...range) => arrays(mode, range[0], range[1]),
      ),
  ),
  multiDrawArraysInstancedWEBGL: call(
    [uint, numbers, uint, numbers, uint, numbers, uint, int],
    (gl, mode, firsts, firstsAt, counts, countsAt, instances, instancesAt, drawCount) =>
      multiDraw(
        gl,
        drawCount,
        [
          [firsts, firstsAt],
          [counts, countsAt],
          [instances, instancesAt],
        ],
        (first, count, times) => arrays(mode, first, count, times),
      ),
  ),
  multiDrawElementsWEBGL: call(
    [uint, numbers, uint, uint, numbers, uint, int],
    (gl, mode, counts, countsAt, type, offsets, offsetsAt, drawCount) =>
      multiDraw(
        gl,
        drawCount,
        [
          [counts, countsAt],
          [offsets, offsetsAt],
        ],
        (count, offset) => elements(gl, mode, count, type, offset),
      ),
  ),
  multiDrawElementsInstancedWEBGL: call(
    [uint, numbers, uint, uint, numbers, uint, numbers, uint, int],
    (gl, mode, counts, countsAt, type, offsets, offsetsAt, instances, instancesAt, drawCount) =>
      multiDraw(
        gl,
        drawCount,
        [
          [counts, countsAt],
          [offsets, offsetsAt],
          [instances, instancesAt],
        ],
        (count, offset, times) => elements(gl, mode, count, type, offset, times),
      ),
  ),
};
