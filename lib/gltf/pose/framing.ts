/** The camera of a picture for which none was given. */
import { mat4 } from 'gl-matrix';
import { clamp, framePoints, orbitCamera, type Camera } from '../../math/index.js';
import type { Gltf, Matrix } from '../gltf.js';
import { keyedMemo } from '../memo.js';
import { boxAround, MOST_POINTS, pointsOf, type Points } from './bounds.js';
import { poseOf, type PoseOptions } from './pose.js';

/** An animation is looked at in even steps, of which a large model gets fewer. */
const [LEAST_STEPS, MOST_STEPS] = [4, 32];
const VERTICES_PER_PART = 12;
const RING_POINTS = 48;
/** A turning model is taken for a stack of this many discs. */
const DISCS = 32;

/** About what one pose costs, in vertices: those that deform, and the work of each node and instance. */
function costOf({ nodes }: Gltf): number {
  const costs = nodes.map(({ primitives, skin, weights, instances }) => {
    const deformed = skin || weights.length > 0 ? primitives : [];
    const vertices = deformed.reduce((sum, { attributes }) => sum + attributes.position.count, 0);
    const copies = instances ? instances.length / 16 : 1;
    return vertices + VERTICES_PER_PART * (1 + copies * primitives.length);
  });
  return costs.reduce((sum, cost) => sum + cost, 1);
}

/** A camera that followed the model would hide its motion, so one view must hold all of it. */
function pointsToFrame(gltf: Gltf, given: PoseOptions): Points {
  const { animation, scene } = given;
  const first = poseOf(gltf, { animation, scene });
  if (given.time === undefined || !first.animation) return pointsOf(first);
  const { duration } = first.animation;
  const steps = clamp(Math.floor(MOST_POINTS / costOf(gltf)), LEAST_STEPS, MOST_STEPS);
  const clouds = Array.from({ length: steps + 1 }, (_, step) => {
    const pose = poseOf(gltf, { animation, scene, time: (duration * step) / steps });
    return pointsOf(pose, MOST_POINTS / steps);
  });
  const points = new Float64Array(clouds.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const cloud of clouds) {
    points.set(cloud, at);
    at += cloud.length;
  }
  return points;
}

function middleOf(points: Points): number[] {
  const { min, max } = boxAround(points);
  return [0, 1, 2].map((axis) => (min[axis] + max[axis]) / 2);
}

/** Points around all that the model sweeps as it turns about its upright axis. */
function swept(points: Points): Points {
  const { min, max } = boxAround(points);
  const [x, , z] = middleOf(points);
  const step = (max[1] - min[1]) / DISCS;
  const radii = new Float64Array(DISCS);
  for (let at = 0; at < points.length; at += 3) {
    const disc = Math.min(DISCS - 1, Math.floor((points[at + 1] - min[1]) / step) || 0);
    radii[disc] = Math.max(radii[disc], Math.hypot(points[at] - x, points[at + 2] - z));
  }
  const ring = (radius: number, y: number): number[] =>
    Array.from({ length: RING_POINTS }, (_, index) => (2 * Math.PI * index) / RING_POINTS).flatMap(
      (angle) => [x + radius * Math.sin(angle), y, z + radius * Math.cos(angle)],
    );
  const rims = [...radii].flatMap((radius, disc) =>
    [disc, disc + 1].flatMap((edge) => ring(radius, min[1] + edge * step)),
  );
  return Float64Array.from(rims);
}

interface Framing {
  readonly middle: readonly number[];
  /** For the shape of picture that was asked for last. */
  last?: { readonly aspect: number; readonly camera: Camera };
}

export interface FramingChoice extends Pick<PoseOptions, 'time' | 'animation' | 'scene'> {
  readonly turn?: number;
}

const framings = keyedMemo<Framing>();

function framingOf(gltf: Gltf, given: FramingChoice): [Framing, () => Points] {
  const { scene, animation, time, turn } = given;
  const key = JSON.stringify({
    scene,
    animation,
    isStill: time === undefined,
    turns: turn !== undefined,
  });
  // The points may take many megabytes, so they are not kept.
  let points: Points | undefined;
  const getPoints = (): Points => (points ??= pointsToFrame(gltf, given));
  return [framings(gltf.nodes, key, () => ({ middle: middleOf(getPoints()) })), getPoints];
}

export function framingCamera(gltf: Gltf, given: FramingChoice, aspect: number): Camera {
  const [framing, getPoints] = framingOf(gltf, given);
  if (framing.last?.aspect !== aspect) {
    const points = given.turn === undefined ? getPoints() : swept(getPoints());
    framing.last = { aspect, camera: orbitCamera(framePoints(points, { aspect }), aspect) };
  }
  return framing.last.camera;
}

/** Turns the model about the upright axis through its middle. */
export function turning(gltf: Gltf, given: FramingChoice): Matrix | undefined {
  if (given.turn === undefined) return undefined;
  const [x, , z] = framingOf(gltf, given)[0].middle;
  const matrix = mat4.fromTranslation([], [x, 0, z]);
  mat4.rotateY(matrix, matrix, given.turn);
  return mat4.translate(matrix, matrix, [-x, 0, -z]) as Matrix;
}
