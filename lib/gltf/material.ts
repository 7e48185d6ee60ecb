/** Materials as plain data, and how to change them. */
import * as z from 'zod/mini';
import type { Pixels, SamplerOptions, ShaderModule, Uniforms } from '../index.js';
import { checked, numbers, options, valueThat, whole } from './checks.js';
import { gltfSchema, type Gltf } from './gltf.js';

export const MAP_NAMES = [
  'baseColor',
  'metallicRoughness',
  'normal',
  'occlusion',
  'emissive',
] as const;

export type MapName = (typeof MAP_NAMES)[number];

/** A picture on a material. */
export interface GltfMap {
  /** `rgba8unorm`, as `loadImage` gives it. It must never change. */
  readonly image: Pixels;
  /** Default: linear and repeating. */
  readonly sampler?: SamplerOptions;
  /** Default `true`. */
  readonly mipmaps?: boolean;
  /** Which of the mesh's texture coordinates to use. Default 0. */
  readonly uvSet?: number;
  /** `[a, b, c, d, e, f]` moves u to `a u + b v + c`, and v to `d u + e v + f`. */
  readonly uvTransform?: readonly number[];
}

/** glTF's metallic-roughness material. Colours are in linear light, and multiply their maps. */
export interface GltfMaterial {
  /** As in the file. */
  readonly name?: string;
  /** Red, green, blue and alpha. */
  readonly baseColor: readonly number[];
  /** From 0 to 1. */
  readonly metallic: number;
  /** From 0 for a mirror to 1. */
  readonly roughness: number;
  /** Red, green and blue, times the emissive strength. */
  readonly emissive: readonly number[];
  /** Multiplies the x and y of the normal map. */
  readonly normalScale: number;
  /** How much the occlusion map counts, from 0 to 1. */
  readonly occlusionStrength: number;
  /** Whether alpha is ignored, compared with `alphaCutoff`, or blended. */
  readonly alphaMode: 'OPAQUE' | 'MASK' | 'BLEND';
  /** With `'MASK'`, what has a lower alpha is not drawn. */
  readonly alphaCutoff: number;
  /** Whether back faces are drawn too. */
  readonly doubleSided: boolean;
  /** Shows the base colour with no lighting. */
  readonly unlit: boolean;
  /** Its textures. When `mapMaterials` is given these, they replace all that it had. */
  readonly maps: { readonly [Name in MapName]?: GltfMap };
  /** Your own fragment shader, in place of the built-in one. */
  readonly fragment?: string;
  /** More modules for the shader. */
  readonly modules?: readonly ShaderModule[];
  /** Values for the uniforms of `fragment` and `modules`. */
  readonly uniforms?: Uniforms;
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

const mapSchema = options({
  image: valueThat<Pixels>(
    'rgba8unorm pixels, as from loadImage()',
    (image?: Pixels) =>
      image?.format === 'rgba8unorm' && image.data?.length === image.width * image.height * 4,
  ),
  sampler: z.optional(valueThat<SamplerOptions>('an object', isObject)),
  mipmaps: z.optional(z.boolean()),
  uvSet: z.optional(whole(0)),
  uvTransform: z.optional(numbers<readonly number[]>(6)),
});

const materialSchema = options({
  name: z.optional(z.string()),
  baseColor: numbers<readonly number[]>(4),
  metallic: z.number(),
  roughness: z.number(),
  emissive: numbers<readonly number[]>(3),
  normalScale: z.number(),
  occlusionStrength: z.number(),
  alphaMode: z.enum(['OPAQUE', 'MASK', 'BLEND']),
  alphaCutoff: z.number(),
  doubleSided: z.boolean(),
  unlit: z.boolean(),
  maps: options(Object.fromEntries(MAP_NAMES.map((name) => [name, z.optional(mapSchema)]))),
  fragment: z.optional(z.string()),
  modules: z.optional(z.array(valueThat<ShaderModule>('a shader module', isObject))),
  uniforms: z.optional(valueThat<Uniforms>('an object of values by name', isObject)),
});

const argumentsSchema = z.object({
  change: valueThat('a function', (value) => typeof value === 'function'),
  gltf: gltfSchema,
});

/** A copy that cannot change. Pictures are shared. */
export function frozenMaterial(material: GltfMaterial): GltfMaterial {
  const maps = Object.entries(material.maps)
    .filter(([, map]) => map !== undefined)
    .map(([name, map]) => [name, Object.freeze({ ...map })]);
  return Object.freeze({
    ...material,
    baseColor: Object.freeze([...material.baseColor]),
    emissive: Object.freeze([...material.emissive]),
    maps: Object.freeze(Object.fromEntries(maps)),
  });
}

/**
 * The model with other materials. What `change` gives is laid over the material, and `undefined`
 * keeps it. Meshes and pictures are shared with the first model.
 */
export function mapMaterials(
  change: (material: GltfMaterial, index: number) => Partial<GltfMaterial> | undefined,
  gltf: Gltf,
): Gltf {
  checked(argumentsSchema, { change, gltf }, 'mapMaterials');
  const materials = gltf.materials.map((material, index) => {
    const changes = change(material, index);
    if (!changes || changes === material) return material;
    const place = `mapMaterials > material ${index}`;
    return frozenMaterial(checked(materialSchema, { ...material, ...changes }, place));
  });
  return Object.freeze({ ...gltf, materials: Object.freeze(materials) });
}
