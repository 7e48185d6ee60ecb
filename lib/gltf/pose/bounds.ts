/** Where a posed model's vertices are. */
import * as z from 'zod/mini';
import type { Bounds } from '../../math/index.js';
import { checked, options, within } from '../checks.js';
import { gltfSchema, type Gltf, type Matrix, type Primitive } from '../gltf.js';
import { memo } from '../memo.js';
import { jointRows, morphed, skinned } from './deform.js';
import { IDENTITY, product } from './matrices.js';
import { nodesIn, poseOf, poseShape, weightsOf, type Pose, type PoseOptions } from './pose.js';

/** x, y and z of each point, one after another. */
export type Points = Float32Array | Float64Array;

/** Past this many vertices, each primitive counts as its box, and then the whole model does. */
export const MOST_POINTS = 2_000_000;

const boxes = memo<Bounds>();

export function boxAround(points: Points): Bounds {
  return boxes(points, () => {
    const start = points.length > 0 ? points.subarray(0, 3) : [0, 0, 0];
    const [min, max] = [[...start], [...start]];
    for (let at = 0; at < points.length; at++) {
      min[at % 3] = Math.min(min[at % 3], points[at]);
      max[at % 3] = Math.max(max[at % 3], points[at]);
    }
    return Object.freeze({ min: Object.freeze(min), max: Object.freeze(max) });
  });
}

const corners = memo<Points>();

function cornersAround(points: Points): Points {
  return corners(points, () => {
    const { min, max } = boxAround(points);
    return Float64Array.from({ length: 24 }, (_, at) => {
      const [corner, axis] = [Math.floor(at / 3), at % 3];
      return ((corner >> axis) & 1 ? max : min)[axis];
    });
  });
}

const usedVertices = memo<Uint32Array>();

/** Primitives may share one array of positions, and each use only a part of it. */
function drawnPoints(positions: Float32Array, { indices }: Primitive): Points {
  if (!indices) return positions;
  const used = usedVertices(indices, () => {
    const isUsed = new Uint8Array(positions.length / 3);
    for (const index of indices) isUsed[index] = 1;
    return Uint32Array.from(isUsed.keys()).filter((vertex) => isUsed[vertex] === 1);
  });
  if (used.length * 3 === positions.length) return positions;
  const points = new Float32Array(used.length * 3);
  for (let at = 0; at < points.length; at++) {
    points[at] = positions[used[Math.floor(at / 3)] * 3 + (at % 3)];
  }
  return points;
}

const restPoints = memo<Points>();

export function pointsAtRest(primitive: Primitive): Points {
  return restPoints(primitive, () => drawnPoints(primitive.attributes.position.data, primitive));
}

/** A primitive's points, and a matrix for each place where they stand. */
interface Placed {
  readonly points: Points;
  readonly matrices: readonly Matrix[];
}

function placedPoints(pose: Pose, node: number, primitive: Primitive): Placed {
  const { skin, instances } = pose.gltf.nodes[node];
  const { attributes, influences } = primitive;
  const isSkinned = skin !== undefined && influences.length > 0;
  let { position = attributes.position } = morphed(primitive, weightsOf(pose, node));
  if (isSkinned) ({ position } = skinned({ position }, influences, jointRows(pose, skin)));
  const isAtRest = position === attributes.position;
  const points = isAtRest ? pointsAtRest(primitive) : drawnPoints(position.data, primitive);
  const world = isSkinned ? IDENTITY : pose.worlds[node];
  if (!instances) return { points, matrices: [world] };
  const matrices = Array.from({ length: instances.length / 16 }, (_, index) =>
    product(world, instances.subarray(index * 16, index * 16 + 16)),
  );
  return { points, matrices };
}

function transformInto(out: Float64Array, start: number, points: Points, m: Matrix): void {
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const turned = m[axis] * points[at] + m[4 + axis] * points[at + 1];
      out[start + at + axis] = turned + m[8 + axis] * points[at + 2] + m[12 + axis];
    }
  }
}

/** Points in the world's space whose hull holds the model. There are at most `most`. */
export function pointsOf(pose: Pose, most = MOST_POINTS): Points {
  const exact = nodesIn(pose.gltf, pose.scene).flatMap((node) =>
    pose.gltf.nodes[node].primitives.map((primitive) => placedPoints(pose, node, primitive)),
  );
  const lengthOf = (all: readonly Placed[]): number =>
    all.reduce((sum, { points, matrices }) => sum + points.length * matrices.length, 0);
  const all =
    lengthOf(exact) <= 3 * most
      ? exact
      : exact.map((one) => ({ ...one, points: cornersAround(one.points) }));

  const out = new Float64Array(lengthOf(all));
  let start = 0;
  for (const { points, matrices } of all) {
    for (const matrix of matrices) {
      transformInto(out, start, points, matrix);
      start += points.length;
    }
  }
  return out.length <= 3 * most ? out : cornersAround(out);
}

const schema = z.object({ gltf: gltfSchema, options: options(poseShape) });

/** The box around a model as it is drawn: posed, morphed and skinned. An empty one is a point at the origin. */
export function gltfBounds(gltf: Gltf, given: PoseOptions = {}): Bounds {
  return within('gltfBounds', () => {
    checked(schema, { gltf, options: given });
    return boxAround(pointsOf(poseOf(gltf, given)));
  });
}
