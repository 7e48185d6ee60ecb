import { mat4, vec3 } from 'gl-matrix';
import * as z from 'zod/mini';
import { DrawlistError, list, withUniforms } from '../../index.js';
import type { Command, Commands, Draw, Uniforms } from '../../index.js';
import type { Camera } from '../../math/index.js';
import { checked, numbers, options, within } from '../checks.js';
import { gltfSchema, type Gltf } from '../gltf.js';
import { lightingOf, lightingShape, type LightingOptions } from '../light/lighting.js';
import { memo } from '../memo.js';
import { boxAround, pointsAtRest } from '../pose/bounds.js';
import { lightsIn } from '../pose/camera.js';
import { product } from '../pose/matrices.js';
import { poseOf, poseShape, type Pose, type PoseOptions } from '../pose/pose.js';
import { supportOf } from '../support.js';
import { drawOf, drawsOf } from './part-draws.js';
import { partsOf, type Part } from './parts.js';

/** What `drawGltf` takes. */
export interface DrawGltfOptions extends PoseOptions, LightingOptions {
  /** From `orbitCamera` or `gltfCamera`, or matrices of your own. */
  readonly camera: Camera;
}

export const cameraSchema = z.object({ view: numbers(16), projection: numbers(16) });

function cameraUniforms({ view, projection }: Camera): Uniforms {
  const world = mat4.invert([], view as mat4) as number[] | null;
  if (!world) throw new DrawlistError('invalid-value', 'camera.view has no inverse; check it');
  const isOrthographic = projection[11] === 0;
  return {
    viewProjection: product(projection, view),
    cameraPosition: world.slice(12, 15),
    cameraRay: isOrthographic ? [-world[8], -world[9], -world[10], 0] : [0, 0, 0, 1],
  };
}

/** The z of the middle of a part, as the camera sees it. Farther is less. */
function depthOf(pose: Pose, { node, primitive, skin }: Part, { view }: Camera): number {
  const { min, max } = boxAround(pointsAtRest(primitive));
  const middle = vec3.lerp([], min as vec3, max as vec3, 0.5);
  const world = skin
    ? product(pose.worlds[skin.joints[0]], skin.inverseBindMatrices[0])
    : pose.worlds[node];
  return vec3.transformMat4(middle, middle, product(view, world))[2];
}

/** From back to front. The far side of a double-sided part goes before its near side. */
function blendedDraws(pose: Pose, parts: readonly Part[], camera: Camera): Draw[] {
  return parts
    .map((part) => ({ part, depth: depthOf(pose, part, camera) }))
    .sort((a, b) => a.depth - b.depth)
    .flatMap(({ part }) => {
      const hasTwoSides =
        part.material.doubleSided && part.primitive.topology.startsWith('triangle');
      return hasTwoSides ? drawsOf(pose, part, ['front', 'back']) : drawOf(pose, part);
    });
}

const keptLists = memo<Commands>();

/** `pointSize` is how many pixels of the target make one of the picture, along a side. */
export function modelCommands(gltf: Gltf, given: DrawGltfOptions, pointSize: number): Command {
  const pose = poseOf(gltf, given);
  const lighting = lightingOf({ ...given, lights: [...(given.lights ?? []), ...lightsIn(pose)] });
  const support = supportOf(given.capabilities);
  const { defines } = lighting;
  const key = JSON.stringify([defines, support]);
  const { still, moving, blended } = partsOf(pose, { key, defines, support });

  const drawAll = (parts: readonly Part[]): Draw[] => parts.map((part) => drawOf(pose, part));
  return withUniforms({ ...lighting.uniforms, ...cameraUniforms(given.camera), pointSize }, [
    given.modelMatrix ? drawAll(still) : keptLists(still, () => list(drawAll(still))),
    drawAll(moving),
    blendedDraws(pose, blended, given.camera),
  ]);
}

const schema = z.object({
  gltf: gltfSchema,
  options: options({ ...poseShape, ...lightingShape, camera: cameraSchema }),
});

/**
 * The draws of a model at a time, for a pass with a depth attachment. They write sRGB with
 * premultiplied alpha: first what is opaque, and then what blends, from back to front.
 */
export function drawGltf(gltf: Gltf, given: DrawGltfOptions): Command {
  return within('drawGltf', () => {
    checked(schema, { gltf, options: given });
    return modelCommands(gltf, given, 1);
  });
}
