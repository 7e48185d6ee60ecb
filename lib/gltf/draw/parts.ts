/** A part is one primitive on one node. This sorts a scene's parts by what each frame must do for them. */
import type { Model } from '../../index.js';
import type { Primitive, Skin } from '../gltf.js';
import type { GltfMaterial } from '../material.js';
import { keyedMemo, memo } from '../memo.js';
import { isMirroring } from '../pose/matrices.js';
import { nodesIn, nodesMovedBy, type Pose } from '../pose/pose.js';
import { JOINT_STEP } from '../support.js';
import { modelOf, type Style } from './models.js';
import { packsOf } from './packs.js';

export interface Part {
  readonly node: number;
  readonly primitive: Primitive;
  readonly material: GltfMaterial;
  readonly model: Model;
  /** Its indices among the model's, if that is a pack. */
  readonly range: { readonly first: number; readonly count: number } | undefined;
  readonly skin: Skin | undefined;
  /** The joints of the vertex shader. With a skin, 0 means that the CPU skins. */
  readonly joints: number;
  /** Instances that all mirror, or all do not, since one draw has one front face. */
  readonly instances: Float32Array | undefined;
}

export interface Parts {
  /** Opaque, and left alone by the animation. */
  readonly still: readonly Part[];
  readonly moving: readonly Part[];
  readonly blended: readonly Part[];
}

const groupsOfInstances = memo<Float32Array[]>();

function byMirroring(matrices: Float32Array): Float32Array[] {
  return groupsOfInstances(matrices, () => {
    const mirrors = Array.from({ length: matrices.length / 16 }, (_, index) =>
      isMirroring(matrices.subarray(index * 16, index * 16 + 16)),
    );
    const kinds = [...new Set(mirrors)];
    if (kinds.length === 1) return [matrices];
    return kinds.map((kind) => matrices.filter((_, at) => mirrors[at >> 4] === kind));
  });
}

function partsOfNode({ gltf }: Pose, node: number, style: Style): Part[] {
  const { primitives, instances } = gltf.nodes[node];
  return primitives.flatMap((primitive) => {
    const sets = primitive.influences.length;
    const skin = sets > 0 ? gltf.nodes[node].skin : undefined;
    const needed = JOINT_STEP * Math.ceil((skin?.joints.length ?? 0) / JOINT_STEP);
    const joints = sets === 1 && needed <= style.support.maxJoints ? needed : 0;
    const material = gltf.materials[primitive.material];
    const packed = instances ? undefined : packsOf(gltf).get(primitive);
    const range = packed && { first: packed.first, count: packed.count };
    const use = { joints, isInstanced: Boolean(instances) };
    const model = modelOf(packed?.pack ?? primitive, material, use, style);
    const groups = instances ? byMirroring(instances) : [undefined];
    return groups.map((group) => ({
      node,
      primitive,
      material,
      model,
      range,
      skin,
      joints,
      instances: group,
    }));
  });
}

/** Brings together the parts with one key, in the order in which the keys first appear. */
function gathered(parts: readonly Part[], keyOf: (part: Part) => unknown): Part[] {
  const groups = new Map<unknown, Part[]>();
  for (const part of parts) {
    const key = keyOf(part);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(part);
  }
  return [...groups.values()].flat();
}

function sortParts(pose: Pose, style: Style): Parts {
  const all = nodesIn(pose.gltf, pose.scene).flatMap((node) => partsOfNode(pose, node, style));
  const isBlended = ({ material }: Part): boolean => material.alphaMode === 'BLEND';
  const moved = new Set(nodesMovedBy(pose.gltf, pose.animation));
  const moves = ({ node, skin }: Part): boolean =>
    moved.has(node) || (moved.size > 0 && Boolean(skin));
  // Neighbours with one mesh merge into one call, and those with one shader change little state.
  const byMesh = gathered(
    all.filter((part) => !isBlended(part)),
    ({ primitive, model, range }) =>
      range ? model : (primitive.indices ?? primitive.attributes.position),
  );
  const opaque = gathered(byMesh, ({ model }) => model.shader);
  return {
    still: opaque.filter((part) => !moves(part)),
    moving: opaque.filter(moves),
    blended: all.filter(isBlended),
  };
}

const known = keyedMemo<Parts>();

export function partsOf(pose: Pose, style: Style): Parts {
  const { gltf, scene, animation } = pose;
  const choice = [gltf.scenes.indexOf(scene), animation && gltf.animations.indexOf(animation)];
  return known(gltf, `${choice} ${style.key}`, () => sortParts(pose, style));
}
