/** Reads the forms in which meshes come into checked columns of floats. */
import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { byName, custom, isPlainObject, options, parse } from '../schema.js';
import { plural, show } from '../wording.js';
import { FLOAT_FORMATS, type Column } from './geometry.js';

/** Numbers in one run, or in a row for each vertex or triangle. */
type Numbers = ArrayLike<number> | readonly ArrayLike<number>[];
type Attribute =
  | Numbers
  | {
      /** The numbers of all vertices. */
      readonly data: Numbers;
      /** A float format such as `'float32x3'`, which says how many numbers a vertex has. */
      readonly format?: string;
    };

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

const numbers = () => custom<Numbers>('an array, an array of arrays or a typed array', isList);

const listsSchema = () =>
  options({
    /** x, y and z for each vertex. */
    positions: numbers(),
    /** Three vertex numbers for each triangle. */
    cells: z.optional(numbers()),
    /** Another name for `cells`. */
    indices: z.optional(numbers()),
    /** u and v for each vertex. */
    uvs: z.optional(numbers()),
    /** Replaced by the new normals. */
    normals: z.optional(numbers()),
  });

const geometrySchema = () =>
  options({
    /** `position`, and any others to carry over. */
    attributes: byName<Attribute>(),
    /** Three vertex numbers for each triangle. */
    indices: z.optional(numbers()),
    /** Only lists of triangles are taken. */
    topology: z.optional(z.literal('triangle-list')),
  });

/** Triangles as `{ positions, cells }`, the form of mesh packages on npm, or as a geometry. */
export type Mesh =
  z.input<ReturnType<typeof listsSchema>> | z.input<ReturnType<typeof geometrySchema>>;

/** A checked copy of a mesh, without its normals. */
export interface MeshColumns {
  readonly columns: ReadonlyMap<string, Column>;
  readonly positions: Float32Array;
  readonly indices: readonly number[] | undefined;
}

function refuse(reason: string): never {
  throw new DrawlistError('invalid-value', reason);
}

/** `size` is the count of numbers in each row, where it is known. */
function flatten(name: string, given: Numbers, size: number | undefined): number[] {
  const first = given[0];
  const rowSize = isList(first) ? (size ?? first.length) : undefined;
  const flat: number[] = [];
  for (let index = 0; index < given.length; index++) {
    const item = given[index];
    if (rowSize === undefined ? !isFloat(item) : !isRow(item, rowSize)) {
      const expected = plural(rowSize ?? 1, 'finite number');
      refuse(`${name}[${index}] must be ${expected}, got ${show(item)}`);
    }
    if (typeof item === 'number') flat.push(item);
    else for (let i = 0; i < item.length; i++) flat.push(item[i]);
  }
  if (size !== undefined && flat.length % size !== 0) {
    refuse(`${name} must come in groups of ${size}, got ${plural(flat.length, 'number')}`);
  }
  return flat;
}

function isFloat(value: unknown): boolean {
  return typeof value === 'number' && Number.isFinite(Math.fround(value));
}

function isRow(value: unknown, size: number): boolean {
  return isList(value) && value.length === size && Array.from(value).every(isFloat);
}

function unwrap(name: string, attribute: unknown): [data: Numbers, size: number | undefined] {
  if (!isPlainObject(attribute)) return [parse(numbers(), attribute, name), undefined];
  const schema = options({ data: numbers(), format: z.optional(z.enum(FLOAT_FORMATS)) });
  const { data, format } = parse(schema, attribute, name);
  return [data, format && FLOAT_FORMATS.indexOf(format) + 1];
}

function readColumn(name: string, attribute: unknown, vertexCount: number): Column {
  const [given, stated] = unwrap(name, attribute);
  const data = new Float32Array(flatten(name, given, stated));
  const size = stated ?? (vertexCount === 0 ? 2 : data.length / vertexCount);
  if (!FLOAT_FORMATS[size - 1] || data.length !== size * vertexCount) {
    const vertices = plural(vertexCount, 'vertex', 'vertices');
    const got = plural(data.length, 'number');
    refuse(`${name} must have ${stated ?? '1 to 4'} numbers for each of ${vertices}, got ${got}`);
  }
  return { data, size };
}

function readIndices(given: Numbers | undefined, vertexCount: number): number[] | undefined {
  const vertices = plural(vertexCount, 'vertex', 'vertices');
  if (given === undefined) {
    if (vertexCount % 3 === 0) return undefined;
    refuse(`a mesh without indices must have 3 vertices to a triangle, got ${vertices}`);
  }
  const indices = flatten('indices', given, 3);
  const stray = indices.find((i) => !Number.isInteger(i) || i < 0 || i >= vertexCount);
  if (stray === undefined) return indices;
  const reason = `index ${stray} names none of the ${vertices}; use whole numbers counted from 0`;
  throw new DrawlistError('out-of-range', reason);
}

function asGeometry(mesh: Mesh): z.output<ReturnType<typeof geometrySchema>> {
  if (isPlainObject(mesh) && 'attributes' in mesh) return parse(geometrySchema(), mesh);
  const { positions, cells, indices, uvs } = parse(listsSchema(), mesh);
  if (cells && indices) refuse('cells and indices mean the same; give only one of them');
  const uv = uvs && { uv: { data: uvs, format: 'float32x2' } };
  return { attributes: { position: positions, ...uv }, indices: cells ?? indices };
}

/** Checks and copies a mesh. */
export function readMesh(mesh: Mesh): MeshColumns {
  const { attributes, indices } = asGeometry(mesh);
  const [given, size = 3] = unwrap('position', attributes.position);
  if (size !== 3) refuse(`position must be "float32x3", got ${show(FLOAT_FORMATS[size - 1])}`);
  const positions = new Float32Array(flatten('position', given, 3));
  const vertexCount = positions.length / 3;
  const columns = new Map<string, Column>([['position', { data: positions, size: 3 }]]);
  for (const [name, attribute] of Object.entries(attributes)) {
    if (name === 'position' || name === 'normal') continue;
    columns.set(name, readColumn(name, attribute, vertexCount));
  }
  return { columns, positions, indices: readIndices(indices, vertexCount) };
}
