/** Buffers and their binding points. */
import {
  anything,
  call,
  lifeCycle,
  long,
  nullable,
  object,
  optional,
  uint,
  view,
  wrongType,
  type Calls,
} from '../binding/idl.js';
import { handleOf } from '../binding/objects.js';
import { enums, GL, nameOf } from '../constants.js';
import { checkSingleUse } from '../drawing/feedback-object.js';
import {
  checkEnum,
  checkIndex,
  checkNotNegative,
  GlError,
  invalidEnum,
  invalidOperation,
  invalidValue,
} from '../errors.js';
import { bytesOf, tagOf } from '../formats/layouts.js';
import type { State } from '../state.js';
import { BufferObject, type BufferRange } from '../storage/buffer.js';

const COPY_TARGETS = enums('COPY_READ_BUFFER COPY_WRITE_BUFFER');
const TARGETS_1 = enums('ARRAY_BUFFER ELEMENT_ARRAY_BUFFER');
const TARGETS_2 = [
  ...TARGETS_1,
  ...COPY_TARGETS,
  ...enums('PIXEL_PACK_BUFFER PIXEL_UNPACK_BUFFER TRANSFORM_FEEDBACK_BUFFER UNIFORM_BUFFER'),
];
const USAGES_1 = enums('STREAM_DRAW STATIC_DRAW DYNAMIC_DRAW');
const USAGES_2 = [
  ...USAGES_1,
  ...enums('STREAM_READ STATIC_READ DYNAMIC_READ STREAM_COPY STATIC_COPY DYNAMIC_COPY'),
];

const maybeBuffer = nullable(object(BufferObject));

function checkTarget(gl: State, target: number): void {
  checkEnum('target', target, gl.isWebGL2 ? TARGETS_2 : TARGETS_1);
}

function boundTo(gl: State, target: number): BufferObject {
  checkTarget(gl, target);
  const bound =
    target === GL.ELEMENT_ARRAY_BUFFER ? gl.vertexArray.indices : gl.buffers.get(target);
  return bound ?? invalidOperation(`no buffer is bound to ${nameOf(target)}`);
}

/** For a call that reads or writes its bytes. */
function accessed(gl: State, target: number): BufferObject {
  const bound = boundTo(gl, target);
  checkSingleUse(gl, bound);
  return bound;
}

function bind(gl: State, target: number, buffer: BufferObject | null): void {
  const isIndices = target === GL.ELEMENT_ARRAY_BUFFER;
  if (buffer) {
    buffer.holdsIndices ??= isIndices;
    if (buffer.holdsIndices !== isIndices && !COPY_TARGETS.includes(target))
      invalidOperation('a buffer holds either indices or other data, as its first binding decides');
    buffer.wasBound = true;
  }
  if (isIndices) gl.vertexArray.setIndices(buffer);
  else gl.buffers.set(target, buffer);
}

function unbind(gl: State, buffer: BufferObject): void {
  const { vertexArray } = gl;
  for (const [target, bound] of gl.buffers) if (bound === buffer) gl.buffers.delete(target);
  if (vertexArray.indices === buffer) vertexArray.setIndices(null);
  vertexArray.attributes.forEach((pointer, index) => {
    if (pointer.buffer === buffer) vertexArray.change(index, { buffer: null });
  });
  for (const ranges of [gl.uniformBuffers, gl.feedback.ranges]) {
    for (const [index, range] of ranges.entries())
      if (range?.buffer === buffer) ranges[index] = undefined;
  }
}

const isArrayBuffer = (value: unknown): value is ArrayBuffer =>
  tagOf(value)?.endsWith('ArrayBuffer') ?? false;

/** The elements of an array from `offset` on, and all of them if `length` is 0. */
export function partOf(array: ArrayBufferView, offset: number, length = 0): ArrayBufferView {
  const elements = 'length' in array ? (array as Uint8Array) : bytesOf(array);
  if (offset + length > elements.length)
    invalidValue(`the offset and length pass the array's ${elements.length} elements`);
  const isWhole = offset === 0 && length === 0;
  return isWhole ? elements : elements.subarray(offset, length ? offset + length : undefined);
}

function dataOf(gl: State, given: unknown, offset: number, length: number): ArrayBufferView {
  if (isArrayBuffer(given)) return given.byteLength > 0 ? new Uint8Array(given) : new Uint8Array(0);
  if (!ArrayBuffer.isView(given)) wrongType('an ArrayBuffer or a view of one');
  return gl.isWebGL2 ? partOf(given, offset, length) : given;
}

function checkWithin({ size }: BufferObject, offset: number, length: number): void {
  checkNotNegative('the offset and the size', offset, length);
  if (offset + length > size)
    invalidValue(`${length} bytes from byte ${offset} do not fit in the buffer's ${size}`);
}

const part = [optional(uint, 0), optional(uint, 0)] as const;

export const webgl1: Calls = {
  ...lifeCycle('Buffer', BufferObject, unbind),
  bindBuffer: call([uint, maybeBuffer], (gl, target, buffer) => {
    checkTarget(gl, target);
    bind(gl, target, buffer);
  }),
  bufferData: call([uint, anything, uint, ...part], (gl, target, given, usage, offset, length) => {
    const buffer = accessed(gl, target);
    checkEnum('usage', usage, gl.isWebGL2 ? USAGES_2 : USAGES_1);
    if (given === null || given === undefined) invalidValue('give data or a size, got null');
    const isData = isArrayBuffer(given) || ArrayBuffer.isView(given);
    const data = isData ? dataOf(gl, given, offset, length) : undefined;
    const size = data?.byteLength ?? long(Number(given), gl);
    checkNotNegative('the size', size);
    if (size > gl.capabilities.limits.maxBufferSize)
      throw new GlError(
        GL.OUT_OF_MEMORY,
        `${size} bytes are more than the backend's maxBufferSize`,
      );
    buffer.allocate(size, data);
    buffer.usage = usage;
  }),
  bufferSubData: call([uint, long, anything, ...part], (gl, target, at, given, offset, length) => {
    const data = dataOf(gl, given, offset, length);
    const buffer = accessed(gl, target);
    checkWithin(buffer, at, data.byteLength);
    buffer.write(at, data);
  }),
  getBufferParameter: call([uint, uint], (gl, target, pname) => {
    checkEnum('pname', pname, [GL.BUFFER_SIZE, GL.BUFFER_USAGE]);
    return boundTo(gl, target)[pname === GL.BUFFER_SIZE ? 'size' : 'usage'];
  }),
};

function rangesOf(gl: State, target: number, index: number): (BufferRange | undefined)[] {
  checkEnum('target', target, [GL.UNIFORM_BUFFER, GL.TRANSFORM_FEEDBACK_BUFFER]);
  const { MAX_UNIFORM_BUFFER_BINDINGS, MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS } = gl.limits;
  const isUniform = target === GL.UNIFORM_BUFFER;
  const count = isUniform ? MAX_UNIFORM_BUFFER_BINDINGS : MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS;
  checkIndex('the index', index, count);
  return isUniform ? gl.uniformBuffers : gl.feedback.ranges;
}

function bindRange(
  gl: State,
  target: number,
  index: number,
  buffer: BufferObject | null,
  range?: Omit<BufferRange, 'buffer'>,
): void {
  const ranges = rangesOf(gl, target, index);
  const isFeedback = target === GL.TRANSFORM_FEEDBACK_BUFFER;
  if (isFeedback && gl.feedback.active)
    invalidOperation('transform feedback is active; end it first');
  if (buffer && range) {
    const { offset, size } = range;
    const step = isFeedback ? 4 : gl.limits.UNIFORM_BUFFER_OFFSET_ALIGNMENT;
    if (offset < 0 || size <= 0 || offset % step !== 0 || (isFeedback && size % 4 !== 0))
      invalidValue(`the range must have a size, and start at a multiple of ${step} bytes`);
  }
  bind(gl, target, buffer);
  ranges[index] = buffer ? { buffer, offset: 0, size: 0, ...range } : undefined;
}

const INDEXED: Readonly<Record<number, readonly [number, keyof BufferRange] | undefined>> = {
  [GL.UNIFORM_BUFFER_BINDING]: [GL.UNIFORM_BUFFER, 'buffer'],
  [GL.UNIFORM_BUFFER_START]: [GL.UNIFORM_BUFFER, 'offset'],
  [GL.UNIFORM_BUFFER_SIZE]: [GL.UNIFORM_BUFFER, 'size'],
  [GL.TRANSFORM_FEEDBACK_BUFFER_BINDING]: [GL.TRANSFORM_FEEDBACK_BUFFER, 'buffer'],
  [GL.TRANSFORM_FEEDBACK_BUFFER_START]: [GL.TRANSFORM_FEEDBACK_BUFFER, 'offset'],
  [GL.TRANSFORM_FEEDBACK_BUFFER_SIZE]: [GL.TRANSFORM_FEEDBACK_BUFFER, 'size'],
};

export const webgl2: Calls = {
  bindBufferBase: call([uint, uint, maybeBuffer], (gl, target, index, buffer) =>
    bindRange(gl, target, index, buffer),
  ),
  bindBufferRange: call(
    [uint, uint, maybeBuffer, long, long],
    (gl, target, index, buffer, offset, size) =>
      bindRange(gl, target, index, buffer, { offset, size }),
  ),
  getIndexedParameter: call([uint, uint], (gl, pname, index) => {
    const [target, key] = INDEXED[pname] ?? invalidEnum('target', pname);
    const range = rangesOf(gl, target, index)[index];
    return key === 'buffer' ? handleOf(range?.buffer) : (range?.[key] ?? 0);
  }),
  copyBufferSubData: call([uint, uint, long, long, long], (gl, from, to, readAt, writeAt, size) => {
    const [source, target] = [accessed(gl, from), accessed(gl, to)];
    checkWithin(source, readAt, size);
    checkWithin(target, writeAt, size);
    if (source.holdsIndices !== target.holdsIndices)
      invalidOperation('indices and other data cannot be copied to each other');
    if (source === target && Math.abs(readAt - writeAt) < size)
      invalidValue('the two ranges overlap');
    if (size > 0) target.copyFrom(source, readAt, writeAt, size);
  }),
  getBufferSubData: call([uint, long, view, ...part], (gl, target, at, array, offset, length) => {
    const buffer = accessed(gl, target);
    if (target === GL.TRANSFORM_FEEDBACK_BUFFER && gl.feedback.active)
      invalidOperation('transform feedback is active; end it first');
    const into = bytesOf(partOf(array, offset, length));
    checkWithin(buffer, at, into.length);
    into.set(buffer.bytes().subarray(at, at + into.length));
  }),
};
