/** Attribute pointers, their current values, and vertex array objects. */
import {
  bool,
  call,
  float,
  int,
  lifeCycle,
  long,
  nullable,
  numbers,
  object,
  uint,
  type Calls,
} from '../binding/idl.js';
import { handleOf } from '../binding/objects.js';
import { enums, GL } from '../constants.js';
import { typeBytes } from '../drawing/attributes.js';
import { VertexArrayObject, type CurrentValue, type Pointer } from '../drawing/vertex-array.js';
import {
  checkEnum,
  checkIndex,
  checkNotNegative,
  invalidEnum,
  invalidOperation,
  invalidValue,
} from '../errors.js';
import type { State } from '../state.js';

const SHORT_TYPES = enums('BYTE UNSIGNED_BYTE SHORT UNSIGNED_SHORT');
const INTEGER_TYPES = [...SHORT_TYPES, ...enums('INT UNSIGNED_INT')];
const PACKED_TYPES = enums('INT_2_10_10_10_REV UNSIGNED_INT_2_10_10_10_REV');
const TYPES_1 = [...SHORT_TYPES, GL.FLOAT];
const TYPES_2 = [...INTEGER_TYPES, ...PACKED_TYPES, GL.FLOAT, GL.HALF_FLOAT];
const MAX_STRIDE = 255;

function pointerAt(gl: State, index: number): Pointer {
  checkIndex('the index of an attribute', index, gl.limits.MAX_VERTEX_ATTRIBS);
  return gl.vertexArray.attributes[index];
}

function change(gl: State, index: number, changes: Partial<Pointer>): void {
  pointerAt(gl, index);
  gl.vertexArray.change(index, changes);
}

function setPointer(
  gl: State,
  index: number,
  given: Omit<Pointer, 'isEnabled' | 'buffer' | 'divisor'>,
): void {
  const { size, type, stride, offset, isInteger } = given;
  pointerAt(gl, index);
  if (size < 1 || size > 4) invalidValue(`the size must be from 1 to 4, got ${size}`);
  const floatTypes = gl.isWebGL2 ? TYPES_2 : TYPES_1;
  checkEnum('type', type, isInteger ? INTEGER_TYPES : floatTypes);
  checkNotNegative('the stride and the offset', stride, offset);
  if (stride > MAX_STRIDE) invalidValue(`the stride may be ${MAX_STRIDE} bytes, got ${stride}`);
  if (PACKED_TYPES.includes(type) && size !== 4)
    invalidOperation('a packed type needs a size of 4');
  if (stride % typeBytes(type) !== 0 || offset % typeBytes(type) !== 0)
    invalidOperation(`the stride and the offset must be multiples of ${typeBytes(type)} bytes`);
  const buffer = gl.buffers.get(GL.ARRAY_BUFFER) ?? null;
  if (!buffer && offset !== 0) invalidOperation('no buffer is bound to ARRAY_BUFFER');
  gl.vertexArray.change(index, { ...given, buffer });
}

type ValueClass = typeof Float32Array | typeof Int32Array | typeof Uint32Array;

function setValue(
  gl: State,
  index: number,
  Class: ValueClass,
  count: number,
  given: ArrayLike<number>,
): void {
  pointerAt(gl, index);
  if (given.length < count) invalidValue(`give ${count} numbers, got ${given.length}`);
  const value: CurrentValue = new Class(
    [0, 0, 0, 1].map((missing, at) => (at < count ? given[at] : missing)),
  );
  const old = gl.currentValues[index];
  if (old instanceof Class && value.every((number, at) => number === old[at])) return;
  gl.currentValues[index] = value;
  gl.currentValuesRevision++;
}

/** `vertexAttrib4f` and `vertexAttrib4fv`, or a pair like them. */
function valueCalls(suffix: string, Class: ValueClass, count: number): Calls {
  const scalars = Array.from({ length: count }, () => (Class === Float32Array ? float : int));
  return {
    [`vertexAttrib${suffix}`]: call([uint, ...scalars], (gl, index, ...given) =>
      setValue(gl, index, Class, count, given),
    ),
    [`vertexAttrib${suffix}v`]: call([uint, numbers], (gl, index, given) =>
      setValue(gl, index, Class, count, given),
    ),
  };
}

const POINTER_KEYS: Readonly<Record<number, keyof Pointer | undefined>> = {
  [GL.VERTEX_ATTRIB_ARRAY_ENABLED]: 'isEnabled',
  [GL.VERTEX_ATTRIB_ARRAY_SIZE]: 'size',
  [GL.VERTEX_ATTRIB_ARRAY_STRIDE]: 'stride',
  [GL.VERTEX_ATTRIB_ARRAY_TYPE]: 'type',
  [GL.VERTEX_ATTRIB_ARRAY_NORMALIZED]: 'isNormalized',
};

function getVertexAttrib(gl: State, index: number, pname: number): unknown {
  const pointer = pointerAt(gl, index);
  if (pname === GL.CURRENT_VERTEX_ATTRIB) return gl.currentValues[index].slice();
  if (pname === GL.VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) return handleOf(pointer.buffer);
  if (pname === GL.VERTEX_ATTRIB_ARRAY_INTEGER && gl.isWebGL2) return pointer.isInteger;
  if (pname === GL.VERTEX_ATTRIB_ARRAY_DIVISOR && gl.hasModern('ANGLE_instanced_arrays'))
    return pointer.divisor;
  return pointer[POINTER_KEYS[pname] ?? invalidEnum('pname', pname)];
}

export const webgl1: Calls = {
  enableVertexAttribArray: call([uint], (gl, index) => change(gl, index, { isEnabled: true })),
  disableVertexAttribArray: call([uint], (gl, index) => change(gl, index, { isEnabled: false })),
  vertexAttribPointer: call(
    [uint, int, uint, bool, int, long],
    (gl, index, size, type, isNormalized, stride, offset) =>
      setPointer(gl, index, { size, type, isNormalized, isInteger: false, stride, offset }),
  ),
  ...Object.assign(
    {},
    ...[1, 2, 3, 4].map((count) => valueCalls(`${count}f`, Float32Array, count)),
  ),
  getVertexAttrib: call([uint, uint], getVertexAttrib),
  getVertexAttribOffset: call([uint, uint], (gl, index, pname) => {
    checkEnum('pname', pname, [GL.VERTEX_ATTRIB_ARRAY_POINTER]);
    return pointerAt(gl, index).offset;
  }),
};

export const webgl2: Calls = {
  ...lifeCycle('VertexArray', VertexArrayObject, (gl, deleted) => {
    if (gl.vertexArray === deleted) gl.vertexArray = gl.defaultVertexArray;
  }),
  bindVertexArray: call([nullable(object(VertexArrayObject))], (gl, vertexArray) => {
    gl.vertexArray = vertexArray ?? gl.defaultVertexArray;
    gl.vertexArray.wasBound = true;
  }),
  vertexAttribDivisor: call([uint, uint], (gl, index, divisor) => change(gl, index, { divisor })),
  vertexAttribIPointer: call(
    [uint, int, uint, int, long],
    (gl, index, size, type, stride, offset) =>
      setPointer(gl, index, { size, type, isNormalized: false, isInteger: true, stride, offset }),
  ),
  ...valueCalls('I4i', Int32Array, 4),
  ...valueCalls('I4ui', Uint32Array, 4),
};
