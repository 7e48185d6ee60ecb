/** Morph targets and skins, on the CPU. */
import { mat3, vec3 } from 'gl-matrix';
import type { Attributes, Influences, Primitive, Skin, Values } from '../gltf.js';
import { memo } from '../memo.js';
import { isMirroring, product } from './matrices.js';
import type { Pose } from './pose.js';

/** The numbers of one joint: the upper three rows of its matrix. */
export const JOINT_SIZE = 12;

function addScaled({ data, size, count }: Values, target: Values, weight: number): void {
  const channels = Math.min(size, target.size);
  for (let vertex = 0; vertex < count; vertex++) {
    for (let channel = 0; channel < channels; channel++) {
      data[vertex * size + channel] += weight * target.data[vertex * target.size + channel];
    }
  }
}

/** The attributes that these weights change. */
export function morphed(
  { attributes, targets }: Primitive,
  weights: readonly number[],
): Attributes {
  const changed: Record<string, Values> = {};
  targets.forEach((target, index) => {
    if (weights[index] === 0) return;
    for (const [name, offsets] of Object.entries(target)) {
      if (!(name in attributes)) continue;
      changed[name] ??= { ...attributes[name], data: attributes[name].data.slice() };
      addScaled(changed[name], offsets, weights[index]);
    }
  });
  return changed;
}

const rowsOfPose = memo<Map<Skin, Float32Array>>();

/** For each joint, the rows of the matrix from the mesh's space to the world's. */
export function jointRows(pose: Pose, skin: Skin): Float32Array {
  const known = rowsOfPose(pose, () => new Map());
  let rows = known.get(skin);
  if (rows) return rows;
  known.set(skin, (rows = new Float32Array(skin.joints.length * JOINT_SIZE)));
  for (const [joint, node] of skin.joints.entries()) {
    const matrix = product(pose.worlds[node], skin.inverseBindMatrices[joint]);
    for (let at = 0; at < JOINT_SIZE; at++) {
      rows[joint * JOINT_SIZE + at] = matrix[(at % 4) * 4 + (at >> 2)];
    }
  }
  return rows;
}

/** Fills `matrix`, column by column, with the mean of a vertex's joints by their weights. */
function blendJoints(
  matrix: number[],
  rows: Float32Array,
  influences: readonly Influences[],
  vertex: number,
): void {
  matrix.fill(0);
  let total = 0;
  for (const { joints, weights } of influences) {
    for (let slot = 4 * vertex; slot < 4 * vertex + 4; slot++) {
      const weight = weights.data[slot];
      if (weight === 0) continue;
      const start = Math.floor(joints.data[slot]) * JOINT_SIZE;
      for (let at = 0; at < JOINT_SIZE; at++) {
        matrix[(at % 4) * 4 + (at >> 2)] += weight * rows[start + at];
      }
      total += weight;
    }
  }
  // A vertex with no weight follows the first joint, as in the vertex shader.
  for (let at = 0; at < JOINT_SIZE; at++) {
    const place = (at % 4) * 4 + (at >> 2);
    matrix[place] = total > 0 ? matrix[place] / total : rows[at];
  }
  matrix[15] = 1;
}

type Move = (vector: number[], matrix: number[]) => void;

const linear = Array.from({ length: 9 }, () => 0);

const MOVES: Readonly<Record<string, Move>> = {
  position: (vector, matrix) => vec3.transformMat4(vector, vector, matrix),
  normal(vector, matrix) {
    if (mat3.normalFromMat4(linear, matrix)) vec3.transformMat3(vector, vector, linear);
  },
  tangent(vector, matrix) {
    vec3.transformMat3(vector, vector, mat3.fromMat4(linear, matrix));
    if (isMirroring(matrix)) vector[3] = -vector[3];
  },
};

/** Positions, normals and tangents in the world's space. */
export function skinned(
  attributes: Attributes,
  influences: readonly Influences[],
  rows: Float32Array,
): Attributes {
  const moving = Object.entries(attributes)
    .filter(([name]) => name in MOVES)
    .map(([name, values]) => [name, { ...values, data: values.data.slice() }] as const);
  const matrix = Array.from({ length: 16 }, () => 0);
  const vector = [0, 0, 0, 0];
  for (let vertex = 0; vertex < attributes.position.count; vertex++) {
    blendJoints(matrix, rows, influences, vertex);
    for (const [name, { data, size }] of moving) {
      for (let at = 0; at < size; at++) vector[at] = data[vertex * size + at];
      MOVES[name](vector, matrix);
      for (let at = 0; at < size; at++) data[vertex * size + at] = vector[at];
    }
  }
  return Object.fromEntries(moving);
}
