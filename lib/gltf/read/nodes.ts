/** Reads nodes, with their skins, instances and lights. */
import { mat4, quat } from 'gl-matrix';
import type { Matrix, Node, Primitive, Skin } from '../gltf.js';
import type { Light } from '../light/lighting.js';
import { compose, IDENTITY, product } from '../pose/matrices.js';
import { extremesOf, type Accessors } from './accessors.js';
import { budget, invalid } from './faults.js';
import type { Hierarchy } from './hierarchy.js';
import type { Json } from './schema.js';

type Given = Json['nodes'][number];
type Transform = Pick<Node, 'translation' | 'rotation' | 'scale' | 'local'>;

function readSkin(given: Json['skins'][number], place: string, accessors: Accessors): Skin {
  const { joints, inverseBindMatrices: index } = given;
  if (index === undefined) return { joints, inverseBindMatrices: joints.map(() => IDENTITY) };
  const { data, count } = accessors.values(index, ['MAT4'], `${place}.inverseBindMatrices`);
  if (count < joints.length) {
    throw invalid(place, `it has ${joints.length} joints, but ${count} inverse bind matrices`);
  }
  const matrices = joints.map((_, joint) => [...data.subarray(joint * 16, joint * 16 + 16)]);
  return { joints, inverseBindMatrices: matrices };
}

function checkJoints({ influences, label }: Primitive, { joints }: Skin, place: string): void {
  for (const influence of influences) {
    const { least, most } = extremesOf(influence.joints.data);
    if (least >= 0 && most < joints.length) continue;
    const joint = least < 0 ? least : most;
    throw invalid(place, `"${label}" uses joint ${joint}, but the skin has ${joints.length}`);
  }
}

function transformOf({ matrix, translation, rotation, scale }: Given): Transform {
  if (matrix) {
    // Only a file that breaks the rules animates such a node, but then it needs the parts.
    const parts = { translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };
    mat4.decompose(parts.rotation, parts.translation, parts.scale, matrix);
    return { ...parts, local: matrix };
  }
  const unit = quat.normalize([0, 0, 0, 1], rotation) as number[];
  return { translation, rotation: unit, scale, local: compose(translation, unit, scale) };
}

/** `spend` is told how many instances there are, before memory is spent on them. */
function readInstances(
  attributes: Record<string, number>,
  place: string,
  accessors: Accessors,
  spend: (count: number) => void,
): Float32Array | undefined {
  const parts = Object.entries({
    TRANSLATION: [0, 0, 0],
    ROTATION: [0, 0, 0, 1],
    SCALE: [1, 1, 1],
  });
  const columns = parts.map(([name, { length }]) =>
    name in attributes
      ? accessors.values(attributes[name], [length === 3 ? 'VEC3' : 'VEC4'], `${place}.${name}`)
      : undefined,
  );
  const counts = new Set(columns.flatMap((values) => values?.count ?? []));
  if (counts.size === 0) return undefined;
  if (counts.size > 1) throw invalid(place, `their counts differ: ${[...counts].join(' and ')}`);
  const [count] = counts;
  spend(count);

  const matrices = new Float32Array(count * 16);
  for (let index = 0; index < count; index++) {
    const [translation, rotation, scale] = columns.map((values, part) =>
      values
        ? [...values.data.subarray(index * values.size, (index + 1) * values.size)]
        : parts[part][1],
    );
    quat.normalize(rotation, rotation);
    matrices.set(compose(translation, rotation, scale), index * 16);
  }
  return matrices;
}

function lightOf(json: Json, { extensions }: Given): Light | undefined {
  const index = extensions?.KHR_lights_punctual?.light;
  if (index === undefined) return undefined;
  const { spot, range, ...light } = json.extensions!.KHR_lights_punctual!.lights[index];
  return { ...light, ...spot, range: range || undefined };
}

export function readNodes(
  json: Json,
  { parents, order }: Hierarchy,
  meshes: readonly Primitive[][],
  accessors: Accessors,
): Node[] {
  const skins = json.skins.map((skin, index) => readSkin(skin, `skins[${index}]`, accessors));
  const [spendDraws, spendInstances] = [budget('draws'), budget('instances')];
  const [spendVertices, spendDeformations] = [budget('vertices'), budget('deformations')];

  function readNode(given: Given, place: string, parentWorld: Matrix): Omit<Node, 'parent'> {
    const primitives = given.mesh === undefined ? [] : meshes[given.mesh];
    const skin = given.skin === undefined ? undefined : skins[given.skin];
    spendDraws(primitives.length, place);
    const instances = readInstances(
      given.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {},
      `${place}.extensions.EXT_mesh_gpu_instancing.attributes`,
      accessors,
      (count) => spendInstances(count * Math.max(primitives.length, 1), place),
    );
    const copies = instances ? instances.length / 16 : 1;
    let targets = 0;
    for (const primitive of primitives) {
      const { count } = primitive.attributes.position;
      const joints = skin ? 4 * primitive.influences.length : 0;
      spendVertices(copies * (primitive.indices?.length ?? count), place);
      spendDeformations(count * (primitive.targets.length + joints), place);
      if (skin) checkJoints(primitive, skin, place);
      targets = Math.max(targets, primitive.targets.length);
    }
    const weights = given.weights ?? json.meshes[given.mesh ?? -1]?.weights ?? [];
    const transform = transformOf(given);
    return {
      ...transform,
      world: product(parentWorld, transform.local),
      primitives,
      weights: Array.from({ length: targets }, (_, target) => weights[target] ?? 0),
      skin,
      instances,
      camera: given.camera,
      light: lightOf(json, given),
    };
  }

  const nodes = Array.from<Node>({ length: order.length });
  for (const index of order) {
    const [parent, place] = [parents[index], `nodes[${index}]`];
    nodes[index] = {
      parent,
      ...readNode(json.nodes[index], place, nodes[parent]?.world ?? IDENTITY),
    };
    if (!nodes[index].world.every((value) => Number.isFinite(Math.fround(value)))) {
      throw invalid(place, 'its transform is too large for 32-bit floats');
    }
  }
  return nodes;
}
