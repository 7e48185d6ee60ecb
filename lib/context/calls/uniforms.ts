/** Uniforms outside blocks: their locations, and the calls that set and get them. */
import { createHandle, targetOf } from '../binding/handles.js';
import {
  bool,
  call,
  float,
  int,
  numbers,
  optional,
  uint,
  wrongType,
  type Calls,
  type Param,
} from '../binding/idl.js';
import { checkIndex, invalidOperation, invalidValue } from '../errors.js';
import type { Scalar } from '../formats/table.js';
import type { Linked } from '../programs/link.js';
import { splitIndex, wordsOf } from '../programs/types.js';
import type { Leaf } from '../programs/uniforms.js';
import type { State } from '../state.js';
import { activeInfo, glslName, itemAt, program } from './programs.js';

class Location {
  constructor(
    readonly linked: Linked,
    readonly leaf: Leaf,
    readonly element: number,
  ) {}
}

const location: Param<Location> = (value) => {
  const target = targetOf(value);
  return target instanceof Location ? target : wrongType('a WebGLUniformLocation');
};

const maybeLocation: Param<Location | null> = (value, gl) =>
  value === null || value === undefined ? null : location(value, gl);

/** What a call gives for each element. */
interface Shape {
  readonly scalar: Scalar;
  readonly rows: number;
  readonly columns: number;
}

function checkShape(gl: State, { linked, leaf }: Location, { scalar, rows, columns }: Shape): void {
  if (linked !== gl.program?.linked)
    invalidOperation('the location is not of the program in use, as it was last linked');
  const { type } = leaf;
  const fits = type.sampler ? scalar === 'int' : type.scalar === scalar || type.scalar === 'bool';
  if (!fits || type.rows !== rows || type.columns !== columns)
    invalidOperation(`the uniform "${leaf.name}" is ${type.name}, which this call does not set`);
}

function transposed(
  values: ArrayLike<number>,
  from: number,
  count: number,
  { rows, columns }: Shape,
): number[] {
  const size = rows * columns;
  return Array.from({ length: count }, (_, index) => {
    const within = index % size;
    return values[from + index - within + (within % rows) * columns + Math.floor(within / rows)];
  });
}

/** Gives whether a bit has changed. */
function store(
  { leaf, element }: Location,
  values: ArrayLike<number>,
  from: number,
  count: number,
): boolean {
  const { type, root } = leaf;
  const { ints, floats } = root;
  const start = leaf.start + element * wordsOf(type);
  const isFloat = type.scalar === 'float' && !type.sampler;
  const isBool = type.scalar === 'bool';
  let changed = 0;
  for (let at = start, index = from; at < start + count; at++, index++) {
    const old = ints[at];
    if (isFloat) floats[at] = values[index];
    else ints[at] = isBool ? Number(values[index] !== 0) : values[index];
    changed |= old ^ ints[at];
  }
  return changed !== 0;
}

function setUniform(
  gl: State,
  at: Location | null,
  shape: Shape,
  values: ArrayLike<number>,
  from = 0,
  length = 0,
  transpose = false,
): void {
  if (!at) return;
  const { leaf, element } = at;
  const words = shape.rows * shape.columns;
  const given = length || values.length - from;
  if (transpose && !gl.isWebGL2) invalidValue('WebGL 1 cannot transpose');
  if (given < words || given % words !== 0 || from + given > values.length)
    invalidValue(
      `"${leaf.name}" takes a multiple of ${words} numbers from within the array, got ${given}`,
    );
  checkShape(gl, at, shape);
  if (given > words && !leaf.isArray) invalidOperation(`the uniform "${leaf.name}" is no array`);
  const count = Math.min(given, (leaf.size - element) * words);
  for (let index = 0; leaf.type.sampler && index < count; index++)
    checkIndex('a texture unit', values[from + index] | 0, gl.units.length);
  const isChanged = transpose
    ? store(at, transposed(values, from, count, shape), 0, count)
    : store(at, values, from, count);
  // A draw finds out whether a sampler's new unit has another texture.
  if (leaf.type.sampler) gl.lastDraw = undefined;
  else if (isChanged) leaf.root.changed();
}

const SCALARS = { f: ['float', float], i: ['int', int], ui: ['uint', uint] } as const;

/** WebGL 1 has no offset and no length. */
const webgl2Only = optional<number>((value, gl) => (gl.isWebGL2 ? uint(value, gl) : 0), 0);

function vectorCalls(suffixes: readonly (keyof typeof SCALARS)[]): Calls {
  const entries = suffixes.flatMap((suffix) =>
    [1, 2, 3, 4].flatMap((rows) => {
      const [scalar, param] = SCALARS[suffix];
      const shape = { scalar, rows, columns: 1 };
      const params = Array.from({ length: rows }, () => param);
      const plain = call([maybeLocation, ...params], (gl, at, ...values) =>
        setUniform(gl, at, shape, values, 0, rows),
      );
      const listed = call(
        [maybeLocation, numbers, webgl2Only, webgl2Only],
        (gl, at, values, from, length) => setUniform(gl, at, shape, values, from, length),
      );
      return [
        [`uniform${rows}${suffix}`, plain],
        [`uniform${rows}${suffix}v`, listed],
      ];
    }),
  );
  return Object.fromEntries(entries);
}

function matrixCalls(sizes: readonly string[]): Calls {
  const entries = sizes.map((size) => {
    const [columns, rows = columns] = size.split('x').map(Number);
    const shape = { scalar: 'float', rows, columns } as const;
    const set = call(
      [maybeLocation, bool, numbers, webgl2Only, webgl2Only],
      (gl, at, transpose, values, from, length) =>
        setUniform(gl, at, shape, values, from, length, transpose),
    );
    return [`uniformMatrix${size}fv`, set];
  });
  return Object.fromEntries(entries);
}

function valueAt({ leaf: { type, root, start }, element }: Location): unknown {
  const first = start + element * wordsOf(type);
  const ints = root.ints.slice(first, first + wordsOf(type));
  const values = {
    int: () => ints,
    uint: () => new Uint32Array(ints.buffer),
    float: () => new Float32Array(ints.buffer),
    bool: () => Array.from(ints, Boolean),
  }[type.sampler ? 'int' : type.scalar]();
  return values.length === 1 ? values[0] : values;
}

export const webgl1: Calls = {
  ...vectorCalls(['f', 'i']),
  ...matrixCalls(['2', '3', '4']),
  getActiveUniform: call([program, uint], (_, { linked }, index) => {
    const { name, leaf } = itemAt(linked?.uniforms, index);
    return activeInfo(name, leaf.type, leaf.size);
  }),
  getUniformLocation: call([program, glslName], (_, target, name) => {
    const linked = target.checkLinked();
    const [base, element] = splitIndex(name);
    const leaf = linked.uniforms.find((one) => one.leaf.name === base && !one.member)?.leaf;
    if (!leaf || (element !== undefined && (!leaf.isArray || element >= leaf.size))) return null;
    return createHandle('WebGLUniformLocation', new Location(linked, leaf, element ?? 0));
  }),
  getUniform: call([program, location], (_, { linked }, at) =>
    at.linked === linked
      ? valueAt(at)
      : invalidOperation('the location is not of this program, as it was last linked'),
  ),
};

export const webgl2: Calls = {
  ...vectorCalls(['ui']),
  ...matrixCalls(['2x3', '2x4', '3x2', '3x4', '4x2', '4x3']),
};
