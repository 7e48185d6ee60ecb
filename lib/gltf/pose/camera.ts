/** A model's own cameras and lights, where its nodes put them. */
import { mat4, vec3 } from 'gl-matrix';
import * as z from 'zod/mini';
import { DrawlistError } from '../../index.js';
import type { Camera } from '../../math/index.js';
import { checked, options, positive, shown, within } from '../checks.js';
import { gltfSchema, type Gltf, type Lens, type Matrix } from '../gltf.js';
import type { Light } from '../light/lighting.js';
import { memo } from '../memo.js';
import { chosen, choiceSchema, nodesIn, poseOf, poseShape } from './pose.js';
import type { Pose, PoseOptions } from './pose.js';

const columnOf = (matrix: Matrix, column: number): number[] =>
  matrix.slice(4 * column, 4 * column + 3);

/** A picture of another shape than the lens shows more on two sides. Nothing is cut off or stretched. */
function projectionOf(lens: Lens, aspect: number): Matrix {
  if ('yfov' in lens) {
    const { yfov, aspectRatio, znear, zfar = Infinity } = lens;
    const slope = Math.tan(yfov / 2) * Math.max(1, (aspectRatio || aspect) / aspect);
    return mat4.perspective([], 2 * Math.atan(slope), aspect, znear, zfar) as Matrix;
  }
  const { xmag, ymag, znear, zfar } = lens;
  const height = Math.max(Math.abs(ymag), Math.abs(xmag) / aspect);
  const [right, top] = [Math.sign(xmag) * height * aspect, Math.sign(ymag) * height];
  return mat4.ortho([], -right, right, -top, top, znear, zfar) as Matrix;
}

/** The node's scale plays no part. */
function viewOf(world: Matrix): Matrix {
  const eye = columnOf(world, 3);
  const [up, back] = [1, 2].map((column) => vec3.normalize([], columnOf(world, column)));
  return mat4.lookAt([], eye, vec3.subtract([], eye, back), up) as Matrix;
}

export function cameraIn(pose: Pose, choice: string | number, aspect: number): Camera {
  const { gltf, scene, worlds } = pose;
  const camera = chosen('camera', gltf.cameras, choice);
  const index = gltf.cameras.indexOf(camera);
  const holdsIt = (node: number): boolean => gltf.nodes[node].camera === index;
  const node = nodesIn(gltf, scene).find(holdsIt) ?? gltf.order.find(holdsIt);
  if (node === undefined) {
    const reason = `no node has the camera ${shown(choice)}, so it has no place; choose another`;
    throw new DrawlistError('out-of-range', reason);
  }
  return Object.freeze({
    view: viewOf(worlds[node]),
    projection: projectionOf(camera.lens, aspect),
  });
}

const lightNodes = memo<number[]>();

export function lightsIn({ gltf, scene, worlds }: Pose): Light[] {
  const nodes = lightNodes(scene, () =>
    nodesIn(gltf, scene).filter((node) => gltf.nodes[node].light),
  );
  return nodes.map((node) => ({
    ...(gltf.nodes[node].light as Light),
    position: columnOf(worlds[node], 3),
    direction: vec3.negate([], columnOf(worlds[node], 2)),
  }));
}

const schema = z.object({
  gltf: gltfSchema,
  camera: choiceSchema,
  options: options({ ...poseShape, aspect: positive }),
});

/** One of a model's own cameras, by its index or name. */
export function gltfCamera(
  gltf: Gltf,
  camera: string | number,
  given: PoseOptions & {
    /** The picture's width divided by its height. */
    readonly aspect: number;
  },
): Camera {
  return within('gltfCamera', () => {
    checked(schema, { gltf, camera, options: given });
    return cameraIn(poseOf(gltf, given), camera, given.aspect);
  });
}
