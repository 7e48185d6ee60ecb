/** A primitive and its material as a `model`. */
import { buffer, model } from '../../index.js';
import type { AttributeInput, Buffer, Model, RenderParameters, Uniforms } from '../../index.js';
import type { VertexFormat } from '../../index.js';
import type { Attributes, Primitive } from '../gltf.js';
import { MAP_NAMES, type GltfMaterial } from '../material.js';
import { memo } from '../memo.js';
import type { Support } from '../support.js';
import { macroName, shaderFor, varyingName, type Defines } from './shader.js';
import { textureOf } from './textures.js';

/** What all the models of a frame have in common. */
export interface Style {
  /** Equal for equal styles. */
  readonly key: string;
  readonly defines: Defines;
  readonly support: Support;
}

/** How a node uses a primitive. */
export interface Use {
  /** How many joints the vertex shader has room for, or 0 if it does not skin. */
  readonly joints: number;
  readonly isInstanced: boolean;
}

const SRGB_MAPS = ['baseColor', 'emissive'];

const buffers = memo<Buffer>();

/** Primitives that share an accessor share a buffer, so that their draws can merge. */
export function bufferOf(data: Float32Array | Uint16Array | Uint32Array, label: string): Buffer {
  return buffers(data, '', () => buffer({ label, data, copy: false }));
}

/** What `model` or `draw` takes for those of these attributes that the shader has. */
export function inputsOf(
  attributes: Attributes,
  { reflection }: Model['shader'],
  label: string,
): Record<string, AttributeInput> {
  const entries = reflection.attributes
    .filter(({ name }) => name in attributes)
    .map(({ name }) => {
      const { data, size } = attributes[name];
      return [name, { buffer: bufferOf(data, label), format: `float32x${size}` as VertexFormat }];
    });
  return Object.fromEntries(entries);
}

function definesOf({ attributes, topology }: Primitive, material: GltfMaterial, use: Use): Defines {
  const { maps, alphaMode } = material;
  const hasNormals = 'normal' in attributes;
  const defines: Record<string, string | number | boolean> = {
    ALPHA_BLEND: alphaMode === 'BLEND',
    ALPHA_MASK: alphaMode === 'MASK',
    INSTANCED: use.isInstanced,
    JOINTS: use.joints,
    // Points and lines with no normals have no side for light to fall on.
    NO_SURFACE: !hasNormals && !topology.startsWith('triangle'),
    POINTS: topology === 'point-list',
    UNLIT: material.unlit,
  };
  for (const name of Object.keys(attributes)) defines[`HAS_${macroName(name)}`] = true;
  defines.HAS_TANGENT &&= hasNormals && maps.normal !== undefined;
  for (const name of MAP_NAMES) {
    const map = maps[name];
    if (!map) continue;
    const uv = `uv${map.uvSet ?? 0}`;
    defines[`${macroName(name)}_UV`] = uv in attributes ? varyingName(uv) : 'vec2(0.0)';
    defines[`${macroName(name)}_TRANSFORM`] = map.transform !== undefined;
  }
  return Object.fromEntries(Object.entries(defines).filter(([, value]) => value));
}

function uniformsOf(material: GltfMaterial, support: Support): Uniforms {
  const maps = MAP_NAMES.flatMap((name) => {
    const map = material.maps[name];
    if (!map) return [];
    const label = `${material.name || 'material'} ${name}`;
    const texture = [`${name}Map`, textureOf(map, SRGB_MAPS.includes(name), support, label)];
    return map.transform ? [texture, [`${name}Transform`, map.transform]] : [texture];
  });
  return {
    baseColorFactor: material.baseColor,
    emissiveFactor: material.emissive,
    metallicFactor: material.metallic,
    roughnessFactor: material.roughness,
    normalScale: material.normalScale,
    occlusionStrength: material.occlusionStrength,
    alphaCutoff: material.alphaCutoff,
    ...Object.fromEntries(maps),
    ...material.uniforms,
  };
}

function parametersOf({ alphaMode, doubleSided }: GltfMaterial): RenderParameters {
  return {
    depthFunc: 'less-equal',
    cullFace: doubleSided ? 'none' : 'back',
    ...(alphaMode === 'BLEND' && { blendFunc: ['one', 'one-minus-src-alpha'], depthMask: false }),
  };
}

function build(primitive: Primitive, material: GltfMaterial, use: Use, style: Style): Model {
  const { label, attributes, influences, indices, topology } = primitive;
  const shader = shaderFor(material, { ...style.defines, ...definesOf(primitive, material, use) });
  return model({
    label,
    shader,
    attributes: inputsOf({ ...attributes, ...influences[0] }, shader, label),
    indices: indices && bufferOf(indices, label),
    topology,
    uniforms: uniformsOf(material, style.support),
    parameters: parametersOf(material),
  });
}

const modelsOfMaterial = memo<WeakMap<Primitive, Model>>();

export function modelOf(primitive: Primitive, material: GltfMaterial, use: Use, style: Style): Model {
  const key = `${use.joints} ${use.isInstanced} ${style.key}`;
  const models = modelsOfMaterial(material, key, () => new WeakMap());
  if (!models.has(primitive)) models.set(primitive, build(primitive, material, use, style));
  return models.get(primitive) as Model;
}
