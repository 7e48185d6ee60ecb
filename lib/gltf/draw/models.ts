/** A primitive and its material as a `model`. */
import { buffer, model } from '../../index.js';
import type { AttributeInput, Buffer, Model, RenderParameters, Uniforms } from '../../index.js';
import type { UniformValue, VertexFormat } from '../../index.js';
import type { Attributes, Primitive } from '../gltf.js';
import { MAP_NAMES, type GltfMap, type GltfMaterial, type MapName } from '../material.js';
import { keyedMemo, memo } from '../memo.js';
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
  return buffers(data, () => buffer({ label, data, copy: false }));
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
  return Object.fromEntries(Object.entries(defines).filter(([, value]) => value));
}

/** What the shader needs to read one map. */
function mapInputs(
  name: MapName,
  material: GltfMaterial,
  { attributes }: Primitive,
  support: Support,
): { defines: Defines; uniforms: Uniforms } {
  const map = material.maps[name] as GltfMap;
  const isSrgb = SRGB_MAPS.includes(name);
  const { texture, ownSize } = textureOf(
    map,
    isSrgb,
    support,
    `${material.name || 'material'} ${name}`,
  );
  const [macro, uv] = [macroName(name), `uv${map.uvSet ?? 0}`];
  const defines: Record<string, string | boolean> = {
    [`${macro}_UV`]: uv in attributes ? varyingName(uv) : 'vec2(0.0)',
  };
  const uniforms: Record<string, UniformValue> = { [`${name}Map`]: texture };
  if (map.uvTransform) {
    defines[`${macro}_TRANSFORM`] = true;
    uniforms[`${name}Transform`] = map.uvTransform;
  }
  if (ownSize) {
    defines[`${macro}_SIZES`] = true;
    defines[`${macro}_SRGB`] = isSrgb && !support.srgb;
    defines[`${macro}_NEAREST`] = texture.sampler.magFilter === 'nearest';
    uniforms[`${name}Sizes`] = [...ownSize, texture.width, texture.height];
  }
  return { defines, uniforms };
}

function factorsOf(material: GltfMaterial): Uniforms {
  return {
    baseColorFactor: material.baseColor,
    emissiveFactor: material.emissive,
    metallicFactor: material.metallic,
    roughnessFactor: material.roughness,
    normalScale: material.normalScale,
    occlusionStrength: material.occlusionStrength,
    alphaCutoff: material.alphaCutoff,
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
  const maps = MAP_NAMES.filter((name) => material.maps[name]).map((name) =>
    mapInputs(name, material, primitive, style.support),
  );
  const defines = [
    style.defines,
    definesOf(primitive, material, use),
    ...maps.map((map) => map.defines),
  ];
  const uniforms = [factorsOf(material), ...maps.map((map) => map.uniforms), material.uniforms];
  const shader = shaderFor(material, Object.assign({}, ...defines));
  return model({
    label,
    shader,
    attributes: inputsOf({ ...attributes, ...influences[0] }, shader, label),
    indices: indices && bufferOf(indices, label),
    topology,
    uniforms: Object.assign({}, ...uniforms),
    parameters: parametersOf(material),
  });
}

const modelsOfMaterial = keyedMemo<WeakMap<Primitive, Model>>();

export function modelOf(
  primitive: Primitive,
  material: GltfMaterial,
  use: Use,
  style: Style,
): Model {
  const key = `${use.joints} ${use.isInstanced} ${style.key}`;
  const models = modelsOfMaterial(material, key, () => new WeakMap());
  if (!models.has(primitive)) models.set(primitive, build(primitive, material, use, style));
  return models.get(primitive) as Model;
}
