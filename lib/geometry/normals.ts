/** Normals for any triangle mesh. */
import * as z from 'zod/mini';
import { at } from '../errors.js';
import { options, parse } from '../schema.js';
import { geometry, type Column, type Geometry } from './geometry.js';
import { readMesh, type Mesh, type MeshColumns } from './mesh.js';
import type { Point } from './patches.js';

const normalSchema = () =>
  options({
    /** Gives each triangle its own vertices and normal; the result has no indices. Default false. */
    flat: z.optional(z.boolean()),
    /**
     * Smooths across separate vertices at the same place, such as a texture's seam.
     * Default: true for a mesh without indices, false for one with them.
     */
    weld: z.optional(z.boolean()),
  });

/** What `withNormals` takes beside the mesh. */
export type NormalOptions = z.input<ReturnType<typeof normalSchema>>;

/** For a vertex that no triangle with an area touches. A zero would be NaN once normalised. */
const NO_DIRECTION: Point = [0, 1, 0];

function withoutIndices(mesh: MeshColumns): MeshColumns {
  const { indices } = mesh;
  if (!indices) return mesh;
  const columns = new Map<string, Column>();
  for (const [name, { data, size }] of mesh.columns) {
    const spread = new Float32Array(indices.length * size);
    for (let i = 0; i < spread.length; i++) {
      spread[i] = data[indices[Math.floor(i / size)] * size + (i % size)];
    }
    columns.set(name, { data: spread, size });
  }
  return { columns, positions: columns.get('position')!.data, indices: undefined };
}

/** For each vertex, the one that gathers its normal: itself, or the first at the same place. */
function gatherers(xyz: Float32Array, weld: boolean): Uint32Array {
  const firstAt = new Map<string, number>();
  return new Uint32Array(xyz.length / 3).map((_, vertex) => {
    if (!weld) return vertex;
    const place = `${xyz[3 * vertex]} ${xyz[3 * vertex + 1]} ${xyz[3 * vertex + 2]}`;
    if (!firstAt.has(place)) firstAt.set(place, vertex);
    return firstAt.get(place)!;
  });
}

function edge(xyz: Float32Array, from: number, to: number): Point {
  const [a, b] = [3 * from, 3 * to];
  return [xyz[b] - xyz[a], xyz[b + 1] - xyz[a + 1], xyz[b + 2] - xyz[a + 2]];
}

/** Adds a triangle's normal to one corner, weighted by the angle there. */
function addCorner(sums: Float64Array, vertex: number, a: Point, b: Point): void {
  const cross = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const length = Math.sqrt(cross[0] ** 2 + cross[1] ** 2 + cross[2] ** 2);
  if (length === 0) return;
  const angle = Math.atan2(length, a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
  for (let axis = 0; axis < 3; axis++) sums[3 * vertex + axis] += (cross[axis] / length) * angle;
}

function vertexNormals({ positions, indices }: MeshColumns, weld: boolean): Float32Array {
  const gatherer = gatherers(positions, weld);
  const corners = indices?.map((vertex) => gatherer[vertex]) ?? gatherer;
  const sums = new Float64Array(positions.length);
  for (let corner = 0; corner < corners.length; corner++) {
    const first = corner - (corner % 3);
    const vertex = corners[corner];
    const toNext = edge(positions, vertex, corners[first + ((corner + 1) % 3)]);
    const toPrevious = edge(positions, vertex, corners[first + ((corner + 2) % 3)]);
    addCorner(sums, vertex, toNext, toPrevious);
  }
  const normals = new Float32Array(positions.length);
  gatherer.forEach((from, vertex) => {
    const [x, y, z] = [sums[3 * from], sums[3 * from + 1], sums[3 * from + 2]];
    const length = Math.hypot(x, y, z);
    normals.set(length > 0 ? [x / length, y / length, z / length] : NO_DIRECTION, 3 * vertex);
  });
  return normals;
}

/**
 * A geometry from any triangle mesh, with normals worked out from its counter-clockwise faces.
 * Faces count by their angle at a vertex, so the way that a surface was cut up does not show.
 * Other attributes are carried over, and the mesh is not changed.
 */
export function withNormals(mesh: Mesh, settings: NormalOptions = {}): Geometry<string> {
  return at('withNormals', () => {
    const { flat = false, weld } = parse(normalSchema(), settings);
    const read = flat ? withoutIndices(readMesh(mesh)) : readMesh(mesh);
    const data = vertexNormals(read, !flat && (weld ?? !read.indices));
    return geometry(new Map([...read.columns, ['normal', { data, size: 3 }]]), read.indices);
  });
}
