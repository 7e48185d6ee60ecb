/** The parts of glTF's JSON that are read, with the specification's defaults. Other keys are dropped. */
import * as z from 'zod/mini';
import { _default as or, optional } from 'zod/mini';
import { checked, notNegative, numbers, positive, valueThat, whole } from '../checks.js';
import { DRACO, MESHOPT } from './extensions.js';
import { checkLimit } from './faults.js';

const name = optional(z.string());
const offset = or(whole(0), 0);
const vector = (...usual: number[]) => or(numbers<number[]>(usual.length), usual);
const listOf = <Item extends z.ZodMiniType>(item: Item) => or(z.array(item), []);
const extensions = <Shape extends z.core.$ZodLooseShape>(shape: Shape) =>
  optional(z.partial(z.object(shape)));

/** The schema of an index into the file's list of this name. */
type IndexOf = (list: string) => z.ZodMiniCustom<number, number>;

function dataShape(indexOf: IndexOf) {
  const range = { buffer: indexOf('buffers'), byteOffset: offset, byteLength: whole(0) };
  const sparsePart = { bufferView: indexOf('bufferViews'), byteOffset: offset };
  const meshopt = z.object({
    ...range,
    byteStride: whole(1),
    count: whole(1),
    mode: z.enum(['ATTRIBUTES', 'TRIANGLES', 'INDICES']),
    filter: or(z.enum(['NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL']), 'NONE'),
  });
  const sparse = z.object({
    count: whole(1),
    indices: z.object({ ...sparsePart, componentType: z.literal([5121, 5123, 5125]) }),
    values: z.object(sparsePart),
  });
  return {
    buffers: listOf(z.object({ uri: optional(z.string()), byteLength: whole(0) })),
    bufferViews: listOf(
      z.object({
        ...range,
        byteStride: optional(whole(0)),
        extensions: extensions({ [MESHOPT]: meshopt }),
      }),
    ),
    accessors: listOf(
      z.object({
        bufferView: optional(indexOf('bufferViews')),
        byteOffset: offset,
        componentType: z.literal([5120, 5121, 5122, 5123, 5125, 5126]),
        normalized: or(z.boolean(), false),
        count: whole(0),
        type: z.enum(['SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4']),
        sparse: optional(sparse),
      }),
    ),
  };
}

function materialShape(indexOf: IndexOf) {
  const wrap = or(z.literal([33071, 33648, 10497]), 10497);
  const source = optional(indexOf('images'));
  const transform = z.object({
    offset: vector(0, 0),
    rotation: or(z.number(), 0),
    scale: vector(1, 1),
    texCoord: optional(whole(0)),
  });
  const map = optional(
    z.object({
      index: indexOf('textures'),
      texCoord: or(whole(0), 0),
      scale: optional(z.number()),
      strength: optional(z.number()),
      extensions: extensions({ KHR_texture_transform: transform }),
    }),
  );
  const metallicRoughness = z.object({
    baseColorFactor: optional(numbers<number[]>(4)),
    metallicFactor: optional(z.number()),
    roughnessFactor: optional(z.number()),
    baseColorTexture: map,
    metallicRoughnessTexture: map,
  });
  return {
    images: listOf(
      z.object({ uri: optional(z.string()), bufferView: optional(indexOf('bufferViews')) }),
    ),
    samplers: listOf(
      z.object({
        magFilter: or(z.literal([9728, 9729]), 9729),
        minFilter: or(z.literal([9728, 9729, 9984, 9985, 9986, 9987]), 9987),
        wrapS: wrap,
        wrapT: wrap,
      }),
    ),
    textures: listOf(
      z.object({
        source,
        sampler: optional(indexOf('samplers')),
        extensions: extensions({ EXT_texture_webp: z.object({ source }) }),
      }),
    ),
    materials: listOf(
      z.object({
        name,
        pbrMetallicRoughness: optional(metallicRoughness),
        normalTexture: map,
        occlusionTexture: map,
        emissiveTexture: map,
        emissiveFactor: optional(numbers<number[]>(3)),
        alphaMode: optional(z.enum(['OPAQUE', 'MASK', 'BLEND'])),
        alphaCutoff: optional(z.number()),
        doubleSided: optional(z.boolean()),
        extensions: extensions({
          KHR_materials_unlit: z.object({}),
          KHR_materials_emissive_strength: z.object({ emissiveStrength: optional(notNegative) }),
        }),
      }),
    ),
  };
}

function sceneShape(indexOf: IndexOf) {
  const attributes = z.record(z.string(), indexOf('accessors'));
  const weights = optional(z.array(z.number()));
  const draco = z.object({
    bufferView: indexOf('bufferViews'),
    attributes: z.record(z.string(), whole(0)),
  });
  const primitive = z.object({
    attributes,
    indices: optional(indexOf('accessors')),
    material: optional(indexOf('materials')),
    mode: or(z.literal([0, 1, 2, 3, 4, 5, 6]), 4),
    targets: listOf(attributes),
    extensions: extensions({ [DRACO]: draco }),
  });
  const node = z.object({
    name,
    children: listOf(indexOf('nodes')),
    matrix: optional(numbers<number[]>(16)),
    translation: vector(0, 0, 0),
    rotation: vector(0, 0, 0, 1),
    scale: vector(1, 1, 1),
    mesh: optional(indexOf('meshes')),
    skin: optional(indexOf('skins')),
    camera: optional(indexOf('cameras')),
    weights,
    extensions: extensions({
      KHR_lights_punctual: z.object({ light: indexOf('lights') }),
      EXT_mesh_gpu_instancing: z.object({ attributes }),
    }),
  });
  const channel = z.object({
    sampler: whole(0),
    target: z.object({ node: optional(indexOf('nodes')), path: z.string() }),
  });
  const sampler = z.object({
    input: indexOf('accessors'),
    output: indexOf('accessors'),
    interpolation: or(z.enum(['LINEAR', 'STEP', 'CUBICSPLINE']), 'LINEAR'),
  });
  return {
    meshes: listOf(z.object({ name, primitives: z.array(primitive), weights })),
    nodes: listOf(node),
    skins: listOf(
      z.object({
        joints: z.array(indexOf('nodes')),
        inverseBindMatrices: optional(indexOf('accessors')),
      }),
    ),
    animations: listOf(z.object({ name, channels: listOf(channel), samplers: listOf(sampler) })),
    scenes: listOf(z.object({ name, nodes: listOf(indexOf('nodes')) })),
    scene: optional(indexOf('scenes')),
  };
}

const notZero = valueThat<number>(
  'a number other than 0',
  (value: number) => Number.isFinite(value) && value !== 0,
);

const camera = z.object({
  name,
  type: z.enum(['perspective', 'orthographic']),
  perspective: optional(
    z.object({
      yfov: positive,
      aspectRatio: optional(notNegative),
      znear: positive,
      zfar: optional(positive),
    }),
  ),
  orthographic: optional(
    z.object({ xmag: notZero, ymag: notZero, znear: z.number(), zfar: positive }),
  ),
});

const light = z.object({
  type: z.enum(['directional', 'point', 'spot']),
  color: vector(1, 1, 1),
  intensity: or(notNegative, 1),
  range: optional(notNegative),
  spot: optional(
    z.object({ innerConeAngle: optional(notNegative), outerConeAngle: optional(notNegative) }),
  ),
});

function schemaWith(indexOf: IndexOf) {
  return z.object({
    ...dataShape(indexOf),
    ...materialShape(indexOf),
    ...sceneShape(indexOf),
    cameras: listOf(camera),
    extensionsRequired: listOf(z.string()),
    extensions: extensions({ KHR_lights_punctual: z.object({ lights: listOf(light) }) }),
  });
}

export type Json = z.output<ReturnType<typeof schemaWith>>;

type Unchecked = Record<string, unknown> & {
  extensions?: { KHR_lights_punctual?: { lights?: unknown } };
};

/** Checks the type of every value, and that every index leads somewhere. */
export function checkJson(json: unknown): Json {
  const root = json as Unchecked;
  const lists: Unchecked = { ...root, lights: root.extensions?.KHR_lights_punctual?.lights };
  const lengthOf = (list: unknown): number => (Array.isArray(list) ? list.length : 0);
  for (const [key, list] of Object.entries(lists)) checkLimit('items', lengthOf(list), key);
  const indexOf: IndexOf = (key) => {
    const length = lengthOf(lists[key]);
    const fits = (index: number): boolean =>
      Number.isInteger(index) && index >= 0 && index < length;
    return valueThat(`the index of one of the file's ${length} ${key}`, fits);
  };
  return checked(schemaWith(indexOf), json);
}
