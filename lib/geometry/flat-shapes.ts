/** Shapes made of flat faces. */
import * as z from 'zod/mini';
import { options, parse } from '../schema.js';
import type { Geometry } from './geometry.js';
import { divisions, extent, fromPatches, shape, type Patch, type Point } from './patches.js';

const planeSchema = () =>
  options({
    /** Along x. Default 1. */
    width: extent(),
    /** Along y. Default 1. */
    height: extent(),
    /** Cells along each side, up to 1024. Default 1. */
    segments: divisions(1),
  });

const cubeSchema = () =>
  options({
    /** The length of every edge that has none of its own below. Default 1. */
    size: extent(),
    /** Along x. */
    width: extent(),
    /** Along y. */
    height: extent(),
    /** Along z. */
    depth: extent(),
    /** Cells along each edge, up to 256. Default 1. */
    segments: divisions(1, 256),
  });

/** What `plane` takes. */
export type PlaneOptions = z.input<ReturnType<typeof planeSchema>>;
/** What `cube` takes. */
export type CubeOptions = z.input<ReturnType<typeof cubeSchema>>;

type Face = readonly [normal: Point, right: Point, up: Point];

// prettier-ignore
const FACES: readonly Face[] = [
  [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
  [[0, 0, -1], [-1, 0, 0], [0, 1, 0]],
  [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
  [[-1, 0, 0], [0, 0, 1], [0, 1, 0]],
  [[0, 1, 0], [1, 0, 0], [0, 0, -1]],
  [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
];

function facePatch([normal, right, up]: Face, size: Point, segments: number): Patch {
  // Whole numbers first, so that faces which count from opposite ends meet exactly.
  const fromCentre = (step: number): number => (2 * step - segments) / segments;
  return {
    columns: segments,
    rows: segments,
    vertexAt(column, row) {
      const along = (axis: number): number =>
        ((normal[axis] + right[axis] * fromCentre(column) + up[axis] * fromCentre(row)) / 2) *
        size[axis];
      return {
        position: [along(0), along(1), along(2)],
        normal,
        uv: [column / segments, row / segments],
      };
    },
  };
}

/** A rectangle at z = 0 that faces +z. */
export function plane(settings: PlaneOptions = {}): Geometry {
  const { width = 1, height = 1, segments = 1 } = parse(planeSchema(), settings, 'plane');
  return fromPatches([facePatch(FACES[0], [width, height, 0], segments)]);
}

/** A box with hard edges. Each face shows the whole texture, upright on the four sides. */
export function cube(settings: CubeOptions = {}): Geometry {
  const parsed = parse(cubeSchema(), settings, 'cube');
  const { size = 1, width = size, height = size, depth = size, segments = 1 } = parsed;
  return fromPatches(FACES.map((face) => facePatch(face, [width, height, depth], segments)));
}

/** One triangle in clip space that covers the viewport, across which uv runs from 0 to 1. */
export function fullScreenTriangle(): Geometry {
  return shape(
    Float32Array.of(-1, -1, 0, 3, -1, 0, -1, 3, 0),
    Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1),
    Float32Array.of(0, 0, 2, 0, 0, 2),
  );
}
