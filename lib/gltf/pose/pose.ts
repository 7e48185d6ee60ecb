/** Where each node is at a time. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../index.js';
import { numbers, shown, valueThat } from '../checks.js';
import type { Gltf, GltfAnimation, GltfScene, Matrix, Node, Tracks } from '../gltf.js';
import { memo } from '../memo.js';
import { sample, sampleRotation } from './keyframes.js';
import { compose, IDENTITY, product } from './matrices.js';

/** Which scene to take, at which moment, and where to put it. */
export interface PoseOptions {
  /** In seconds. Past its ends an animation holds still, so loop it with `%`. Default 0. */
  readonly time?: number;
  /** A name or an index, or `null` for the pose at rest. Default: the first animation. */
  readonly animation?: string | number | null;
  /** A name or an index. Default: the one that the file names, or its first. */
  readonly scene?: string | number;
  /** A matrix that places the whole model, with its lights and cameras. */
  readonly modelMatrix?: ArrayLike<number>;
}

export const choiceSchema = valueThat<string | number>(
  'a name or an index',
  (value) => typeof value === 'string' || Number.isInteger(value),
);

export const poseShape = {
  time: z.optional(z.number()),
  animation: z.optional(z.nullable(choiceSchema)),
  scene: z.optional(choiceSchema),
  modelMatrix: z.optional(numbers(16)),
};

export interface Pose {
  readonly gltf: Gltf;
  readonly scene: GltfScene;
  readonly animation: GltfAnimation | undefined;
  readonly time: number;
  /** For each node, from its own space to the world's. */
  readonly worlds: readonly Matrix[];
}

const MAX_LISTED = 20;

/** A name goes before an index. */
export function chosen<Item extends { readonly name?: string }>(
  what: string,
  items: readonly Item[],
  choice: string | number,
): Item {
  const found =
    typeof choice === 'string' ? items.find(({ name }) => name === choice) : items[choice];
  if (found) return found;
  const names = items.flatMap(({ name }) => (name ? shown(name) : [])).slice(0, MAX_LISTED);
  const fix =
    items.length === 0
      ? 'it has none, so leave the option out'
      : `use ${[`0 to ${items.length - 1}`, ...names].join(', or ')}`;
  throw new DrawlistError('out-of-range', `the model has no ${what} ${shown(choice)}; ${fix}`);
}

/** These nodes and all below them, each after its parent. */
function withDescendants({ nodes, order }: Gltf, tops: Iterable<number>): number[] {
  const found = new Set(tops);
  for (const index of order) if (found.has(nodes[index].parent)) found.add(index);
  return order.filter((index) => found.has(index));
}

const nodeLists = memo<number[]>();

export function nodesIn(gltf: Gltf, scene: GltfScene): readonly number[] {
  return nodeLists(scene, () => withDescendants(gltf, scene.roots));
}

export function nodesMovedBy(gltf: Gltf, animation?: GltfAnimation): readonly number[] {
  if (!animation) return [];
  return nodeLists(animation, () => withDescendants(gltf, animation.tracks.keys()));
}

function localMatrix(node: Node, tracks: Tracks | undefined, time: number): Matrix {
  if (!tracks) return node.local;
  const { translation, rotation, scale } = tracks;
  if (!translation && !rotation && !scale) return node.local;
  return compose(
    translation ? sample(translation, time) : node.translation,
    rotation ? sampleRotation(rotation, time) : node.rotation,
    scale ? sample(scale, time) : node.scale,
  );
}

function animationOf({ animations }: Gltf, choice: PoseOptions['animation']): Pose['animation'] {
  if (choice === null) return undefined;
  return choice === undefined ? animations[0] : chosen('animation', animations, choice);
}

export function poseOf(gltf: Gltf, given: PoseOptions): Pose {
  const { time = 0, modelMatrix } = given;
  const scene = chosen('scene', gltf.scenes, given.scene ?? gltf.defaultScene);
  const animation = animationOf(gltf, given.animation);
  const root = modelMatrix ? Array.from(modelMatrix) : IDENTITY;
  const worlds = gltf.nodes.map(({ world }) => world);
  for (const index of modelMatrix ? gltf.order : nodesMovedBy(gltf, animation)) {
    const node = gltf.nodes[index];
    const local = localMatrix(node, animation?.tracks.get(index), time);
    worlds[index] = product(node.parent < 0 ? root : worlds[node.parent], local);
  }
  return { gltf, scene, animation, time, worlds };
}

/** The weights of a node's morph targets. */
export function weightsOf({ gltf, animation, time }: Pose, node: number): readonly number[] {
  const track = animation?.tracks.get(node)?.weights;
  return track ? sample(track, time) : gltf.nodes[node].weights;
}
