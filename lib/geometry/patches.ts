/** Every shape is a few grids of vertices; this joins them into triangles. */
import * as z from 'zod/mini';
import { custom, whole } from '../schema.js';
import { geometry, type Geometry } from './geometry.js';

export type Point = readonly [number, number, number];

export interface Vertex {
  readonly position: Point;
  readonly normal: Point;
  readonly uv: readonly [number, number];
}

/** A grid of cells. Seen from outside, columns run to the right and rows run up. */
export interface Patch {
  readonly columns: number;
  readonly rows: number;
  readonly vertexAt: (column: number, row: number) => Vertex;
}

type Optional = z.ZodMiniOptional<z.ZodMiniCustom<number, number>>;

/** A length that 32-bit floats hold with room to spare. */
export function extent(): Optional {
  return z.optional(
    custom<number>(
      'a number from 1e-30 to 1e30',
      (value) => typeof value === 'number' && value >= 1e-30 && value <= 1e30,
    ),
  );
}

/** A number of cells. The limit keeps a shape near a million vertices. */
export function divisions(min: number, max = 1024): Optional {
  return z.optional(whole(min, max));
}

/** The triangles of one patch, less those of no area where a row meets in a pole or a tip. */
function addTriangles(indices: number[], patch: Patch, first: number, xyz: Float32Array): void {
  const apart = (a: number, b: number): boolean =>
    xyz[3 * a] !== xyz[3 * b] ||
    xyz[3 * a + 1] !== xyz[3 * b + 1] ||
    xyz[3 * a + 2] !== xyz[3 * b + 2];
  const stride = patch.columns + 1;
  for (let row = 0; row < patch.rows; row++) {
    for (let column = 0; column < patch.columns; column++) {
      const below = first + row * stride + column;
      const above = below + stride;
      if (apart(below, below + 1)) indices.push(below, below + 1, above + 1);
      if (apart(above, above + 1)) indices.push(below, above + 1, above);
    }
  }
}

/** A geometry from positions, normals and uvs. */
export function shape(
  position: Float32Array,
  normal: Float32Array,
  uv: Float32Array,
  indices?: readonly number[],
): Geometry {
  const columns = new Map([
    ['position', { data: position, size: 3 }],
    ['normal', { data: normal, size: 3 }],
    ['uv', { data: uv, size: 2 }],
  ]);
  return geometry(columns, indices) as Geometry;
}

/** One indexed geometry from patches. They share no vertices, so their joins are hard edges. */
export function fromPatches(patches: readonly Patch[]): Geometry {
  const count = patches.reduce((sum, { columns, rows }) => sum + (columns + 1) * (rows + 1), 0);
  const positions = new Float32Array(3 * count);
  const normals = new Float32Array(3 * count);
  const uvs = new Float32Array(2 * count);
  const indices: number[] = [];
  let next = 0;
  for (const patch of patches) {
    const first = next;
    for (let row = 0; row <= patch.rows; row++) {
      for (let column = 0; column <= patch.columns; column++, next++) {
        const { position, normal, uv } = patch.vertexAt(column, row);
        positions.set(position, 3 * next);
        normals.set(normal, 3 * next);
        uvs.set(uv, 2 * next);
      }
    }
    addTriangles(indices, patch, first, positions);
  }
  return shape(positions, normals, uvs, indices);
}
