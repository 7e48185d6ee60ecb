/** Reads materials, and decodes the pictures that they use. */
import type { Pixels, SamplerOptions } from '../../index.js';
import { placed } from '../checks.js';
import { frozenMaterial, type GltfMap, type GltfMaterial, type MapName } from '../material.js';
import { bytesIn, type Buffers } from './buffers.js';
import { budget, invalid } from './faults.js';
import type { ReadUri } from './resources.js';
import type { Json } from './schema.js';

type Material = Json['materials'][number];
type TextureInfo = NonNullable<Material['normalTexture']>;
type Sampling = Pick<GltfMap, 'sampler' | 'mipmaps'>;

export interface ImageSources {
  readonly buffers: Buffers;
  readonly readUri: ReadUri;
  readonly decodeImage: (bytes: Uint8Array) => Promise<Pixels>;
}

type Filter = NonNullable<SamplerOptions['minFilter']>;

/** By GL enum: the filter within a mip level, and the one between levels if there are any. */
const FILTERS: Readonly<Record<number, readonly [Filter, Filter?]>> = {
  9728: ['nearest'],
  9729: ['linear'],
  9984: ['nearest', 'nearest'],
  9985: ['linear', 'nearest'],
  9986: ['nearest', 'linear'],
  9987: ['linear', 'linear'],
};
const ADDRESS_MODES = { 33071: 'clamp-to-edge', 33648: 'mirror-repeat', 10497: 'repeat' } as const;

function samplingOf({ magFilter, minFilter, wrapS, wrapT }: Json['samplers'][number]): Sampling {
  const [withinLevel, betweenLevels] = FILTERS[minFilter];
  return {
    mipmaps: betweenLevels !== undefined,
    sampler: Object.freeze({
      magFilter: FILTERS[magFilter][0],
      minFilter: withinLevel,
      mipmapFilter: betweenLevels ?? 'linear',
      addressModeU: ADDRESS_MODES[wrapS],
      addressModeV: ADDRESS_MODES[wrapT],
    }),
  };
}

function placementOf({
  texCoord,
  extensions,
}: TextureInfo): Pick<GltfMap, 'uvSet' | 'uvTransform'> {
  const given = extensions?.KHR_texture_transform;
  if (!given) return { uvSet: texCoord };
  const { offset, rotation, scale } = given;
  const [sin, cos] = [Math.sin(rotation), Math.cos(rotation)];
  const uRow = [cos * scale[0], sin * scale[1], offset[0]];
  const vRow = [-sin * scale[0], cos * scale[1], offset[1]];
  return { uvSet: given.texCoord ?? texCoord, uvTransform: Object.freeze([...uRow, ...vRow]) };
}

function texturesOf(material: Material): Record<MapName, TextureInfo | undefined> {
  return {
    baseColor: material.pbrMetallicRoughness?.baseColorTexture,
    metallicRoughness: material.pbrMetallicRoughness?.metallicRoughnessTexture,
    normal: material.normalTexture,
    occlusion: material.occlusionTexture,
    emissive: material.emissiveTexture,
  };
}

/** With no arguments, it gives glTF's default material. */
export function toMaterial(material: Material = {}, maps: GltfMaterial['maps'] = {}): GltfMaterial {
  const { pbrMetallicRoughness: factors, emissiveFactor = [0, 0, 0], extensions } = material;
  const strength = extensions?.KHR_materials_emissive_strength?.emissiveStrength ?? 1;
  return frozenMaterial({
    name: material.name,
    baseColor: factors?.baseColorFactor ?? [1, 1, 1, 1],
    metallic: factors?.metallicFactor ?? 1,
    roughness: factors?.roughnessFactor ?? 1,
    emissive: emissiveFactor.map((channel) => channel * strength),
    normalScale: material.normalTexture?.scale ?? 1,
    occlusionStrength: material.occlusionTexture?.strength ?? 1,
    alphaMode: material.alphaMode ?? 'OPAQUE',
    alphaCutoff: material.alphaCutoff ?? 0.5,
    doubleSided: material.doubleSided ?? false,
    unlit: extensions?.KHR_materials_unlit !== undefined,
    maps,
  });
}

async function readImage(json: Json, index: number, sources: ImageSources): Promise<Pixels> {
  const place = `images[${index}]`;
  const { uri, bufferView } = json.images[index];
  let bytes: Uint8Array;
  if (bufferView !== undefined)
    bytes = bytesIn(sources.buffers, json.bufferViews[bufferView], place);
  else if (uri !== undefined) bytes = await sources.readUri(uri, place);
  else throw invalid(place, 'it has no uri and no bufferView');
  return sources.decodeImage(bytes).catch((error: unknown) => Promise.reject(placed(place, error)));
}

/** Pictures are decoded one by one, so that the limit on their pixels holds before memory runs out. */
export async function readMaterials(
  json: Json,
  sources: ImageSources,
  warnings: Set<string>,
): Promise<GltfMaterial[]> {
  const images: Pixels[] = [];
  const spend = budget('pixels');
  const counted = new Set<string>();

  async function readMap(info: TextureInfo): Promise<GltfMap | undefined> {
    const texture = json.textures[info.index];
    const source = texture.extensions?.EXT_texture_webp?.source ?? texture.source;
    if (source === undefined) {
      warnings.add(`textures[${info.index}] has no PNG, JPEG or WebP image, and is left out`);
      return undefined;
    }
    const image = (images[source] ??= await readImage(json, source, sources));
    const sampling =
      texture.sampler === undefined ? {} : samplingOf(json.samplers[texture.sampler]);
    // Each way to sample a picture becomes a texture of its own.
    const key = `${source} ${JSON.stringify(sampling)}`;
    if (!counted.has(key)) spend(image.width * image.height, `images[${source}]`);
    counted.add(key);
    return { image, ...sampling, ...placementOf(info) };
  }

  const materials: GltfMaterial[] = [];
  for (const material of json.materials) {
    const maps: Record<string, GltfMap | undefined> = {};
    for (const [name, info] of Object.entries(texturesOf(material))) {
      if (info) maps[name] = await readMap(info);
    }
    materials.push(toMaterial(material, maps));
  }
  return materials;
}
