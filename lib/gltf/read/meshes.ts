/** Reads the primitives of meshes. */
import type { Attributes, Influences, Primitive, Values } from '../gltf.js';
import type { GltfMaterial } from '../material.js';
import { extremesOf, type Accessors, type AccessorType } from './accessors.js';
import { invalid } from './faults.js';
import type { Json } from './schema.js';

type Given = Json['meshes'][number]['primitives'][number];

/** By glTF's `mode`. */
const TOPOLOGIES = [
  'point-list',
  'line-list',
  'line-loop',
  'line-strip',
  'triangle-list',
  'triangle-strip',
  'triangle-fan',
] as const;

interface Semantic {
  readonly name: string;
  readonly types: readonly AccessorType[];
  /** In a morph target, where they differ. */
  readonly targetTypes?: readonly AccessorType[];
}

const SEMANTICS: Readonly<Record<string, Semantic>> = {
  POSITION: { name: 'position', types: ['VEC3'] },
  NORMAL: { name: 'normal', types: ['VEC3'] },
  TANGENT: { name: 'tangent', types: ['VEC4'], targetTypes: ['VEC3', 'VEC4'] },
  COLOR_0: { name: 'color', types: ['VEC3', 'VEC4'] },
  TEXCOORD_0: { name: 'uv0', types: ['VEC2'] },
  TEXCOORD_1: { name: 'uv1', types: ['VEC2'] },
  TEXCOORD_2: { name: 'uv2', types: ['VEC2'] },
  TEXCOORD_3: { name: 'uv3', types: ['VEC2'] },
};

function checkCount(values: Values, count: number, place: string): Values {
  if (values.count === count) return values;
  throw invalid(place, `it has ${values.count} elements, but POSITION has ${count}`);
}

function readPrimitive(
  given: Given,
  place: string,
  accessors: Accessors,
): Omit<Primitive, 'label' | 'material'> {
  const own = `${place}.attributes`;
  const { count } = accessors.values(given.attributes.POSITION, ['VEC3'], `${own}.POSITION`);

  function readSet(indices: Record<string, number>, where: string, isTarget: boolean): Attributes {
    const present = Object.entries(SEMANTICS).filter(([semantic]) => semantic in indices);
    const entries = present.map(([semantic, { name, types, targetTypes = types }]) => {
      const read = name === 'position' ? accessors.values : accessors.mendedValues;
      const values = read(
        indices[semantic],
        isTarget ? targetTypes : types,
        `${where}.${semantic}`,
      );
      return [name, checkCount(values, count, `${where}.${semantic}`)];
    });
    return Object.fromEntries(entries);
  }

  function readInfluence(semantic: string): Values {
    const [index, where] = [given.attributes[semantic], `${own}.${semantic}`];
    if (index === undefined) throw invalid(own, `it lacks ${semantic}`);
    return checkCount(accessors.mendedValues(index, ['VEC4'], where), count, where);
  }
  const influences: Influences[] = [];
  for (let set = 0; `JOINTS_${set}` in given.attributes; set++) {
    influences.push({
      joints: readInfluence(`JOINTS_${set}`),
      weights: readInfluence(`WEIGHTS_${set}`),
    });
  }

  const indices =
    given.indices === undefined ? undefined : accessors.indices(given.indices, `${place}.indices`);
  if (indices && extremesOf(indices).most >= count) {
    const fault = `it has the index ${extremesOf(indices).most}, but there are ${count} vertices`;
    throw invalid(`${place}.indices`, fault);
  }
  return {
    topology: TOPOLOGIES[given.mode],
    attributes: readSet(given.attributes, own, false),
    indices,
    influences,
    targets: given.targets.map((one, index) => readSet(one, `${place}.targets[${index}]`, true)),
  };
}

function missingUvSets({ attributes }: Primitive, material?: GltfMaterial): number[] {
  const sets = Object.values(material?.maps ?? {}).map(({ uvSet = 0 }) => uvSet);
  return sets.filter((set) => !(`uv${set}` in attributes));
}

/** For each mesh, the primitives that draw something. The default material comes after the file's. */
export function readMeshes(
  json: Json,
  accessors: Accessors,
  materials: readonly GltfMaterial[],
  warnings: Set<string>,
): Primitive[][] {
  return json.meshes.map((mesh, meshIndex) =>
    mesh.primitives.flatMap((given, index) => {
      const place = `meshes[${meshIndex}].primitives[${index}]`;
      if (given.attributes.POSITION === undefined) {
        warnings.add(`${place} has no POSITION, and is left out`);
        return [];
      }
      const name = mesh.name || `mesh ${meshIndex}`;
      const primitive: Primitive = {
        ...readPrimitive(given, place, accessors),
        label: mesh.primitives.length > 1 ? `${name}/${index}` : name,
        material: given.material ?? materials.length,
      };
      for (const set of missingUvSets(primitive, materials[primitive.material])) {
        warnings.add(`${place} has no usable TEXCOORD_${set}, so a map is read at one point`);
      }
      const drawn = primitive.indices?.length ?? primitive.attributes.position.count;
      return drawn > 0 ? [primitive] : [];
    }),
  );
}
