/** The shader of a primitive. Defines say what its mesh and its material have. */
import { shader, shaderModule, type Shader } from '../../index.js';
import { pbrModule } from '../light/pbr-module.js';
import { MAP_NAMES, type GltfMaterial, type MapName } from '../material.js';
import { recentMemo } from '../memo.js';

export type Defines = Readonly<Record<string, string | number | boolean>>;

/** `baseColor` gives `BASE_COLOR`. */
export const macroName = (name: string): string => name.replace(/[A-Z]/g, '_$&').toUpperCase();

/** Attributes that reach the fragment stage as they are. */
const PLAIN_ATTRIBUTES = { color: 'vec4', uv0: 'vec2', uv1: 'vec2', uv2: 'vec2', uv3: 'vec2' };

export const varyingName = (name: string): string => `v${name[0].toUpperCase()}${name.slice(1)}`;

/** The line for each plain attribute, where the mesh has it. */
function forAttributes(line: (type: string, name: string, varying: string) => string): string {
  const lines = Object.entries(PLAIN_ATTRIBUTES).map(
    ([name, type]) =>
      `#ifdef HAS_${macroName(name)}\n${line(type, name, varyingName(name))}\n#endif`,
  );
  return lines.join('\n');
}

const VERTEX = `uniform mat4 modelMatrix;
uniform mat4 viewProjection;
uniform vec3 cameraPosition;

in vec3 position;
// Near the camera, floats are fine enough for derivatives wherever the model stands.
out vec3 vFromCamera;
#ifdef HAS_NORMAL
in vec3 normal;
out vec3 vNormal;
#endif
#ifdef HAS_TANGENT
in vec4 tangent;
out vec4 vTangent;
#endif
${forAttributes((type, name, varying) => `in ${type} ${name};\nout ${type} ${varying};`)}
#ifdef INSTANCED
in mat4 instanceMatrix;
#endif

#ifdef JOINTS
in vec4 joints;
in vec4 weights;
uniform vec4 jointRows[3 * JOINTS];

vec4 skinRow(int row) {
  float total = dot(weights, vec4(1.0));
  if (total <= 0.0) return jointRows[row];
  ivec4 at = 3 * ivec4(joints) + row;
  return mat4(jointRows[at.x], jointRows[at.y], jointRows[at.z], jointRows[at.w]) * weights / total;
}
#endif

uniform float pointSize;

void main() {
  mat4 matrix = modelMatrix;
#ifdef INSTANCED
  matrix *= instanceMatrix;
#endif
#ifdef JOINTS
  matrix *= transpose(mat4(skinRow(0), skinRow(1), skinRow(2), vec4(0.0, 0.0, 0.0, 1.0)));
#endif
  vec4 world = matrix * vec4(position, 1.0);
  gl_Position = viewProjection * world;
  vFromCamera = world.xyz - cameraPosition;
#ifdef POINTS
  gl_PointSize = pointSize;
#endif

#ifdef HAS_NORMAL
  // Cofactors turn normals as the inverse transpose does, and also exist where a scale is 0.
  vec3 x = matrix[0].xyz, y = matrix[1].xyz, z = matrix[2].xyz;
  mat3 cofactors = mat3(cross(y, z), cross(z, x), cross(x, y));
  float handedness = dot(cofactors[0], x) < 0.0 ? -1.0 : 1.0;
  vec3 turned = cofactors * normal;
  vNormal = handedness * turned / max(length(turned), 1e-19);
#endif
#ifdef HAS_TANGENT
  vec3 along = mat3(x, y, z) * tangent.xyz;
  vTangent = vec4(along / max(length(along), 1e-19), tangent.w * handedness);
#endif
${forAttributes((_, name, varying) => `  ${varying} = ${name};`)}
}`;

/** What a sampler does, for a texture that WebGL 1 cannot hold as it is. `sizes` are the picture's and the texture's. */
const FILTER = `vec4 gltf_decoded(vec4 texel, bool isSrgb) {
  return isSrgb ? vec4(pbrFromSrgb(texel.rgb), texel.a) : texel;
}

vec4 gltf_fetched(sampler2D map, vec2 texel, vec4 sizes, bool isSrgb) {
  vec2 stored = floor((texel + 0.5) * sizes.zw / sizes.xy) + 0.5;
  // The bias keeps the jumps of these coordinates from choosing a smaller mip level.
  return gltf_decoded(texture(map, stored / sizes.zw, -4.0), isSrgb);
}

vec4 gltf_filtered(sampler2D map, vec2 place, vec4 sizes, bool isSrgb, bool isNearest) {
  vec2 texel = place * sizes.xy - 0.5;
  vec2 low = floor(texel);
  vec2 share = isNearest ? step(0.5, texel - low) : texel - low;
  vec4 below = mix(
    gltf_fetched(map, low, sizes, isSrgb),
    gltf_fetched(map, low + vec2(1.0, 0.0), sizes, isSrgb), share.x);
  vec4 above = mix(
    gltf_fetched(map, low + vec2(0.0, 1.0), sizes, isSrgb),
    gltf_fetched(map, low + 1.0, sizes, isSrgb), share.x);
  // Where texels are smaller than pixels, the sampler's own result is near enough.
  vec4 minified = gltf_decoded(texture(map, place), isSrgb);
  float footprint = max(length(dFdx(texel)), length(dFdy(texel)));
  return footprint > 1.0 ? minified : mix(below, above, share.y);
}`;

/** glTF counts v from the top of a picture, and a texture from the bottom. */
function mapSource(name: MapName): string {
  const macro = macroName(name);
  return `#ifdef ${macro}_UV
uniform sampler2D ${name}Map;
#ifdef ${macro}_TRANSFORM
uniform vec3 ${name}Transform[2];
#endif
vec2 gltf_${name}Place() {
  vec2 uv = ${macro}_UV;
#ifdef ${macro}_TRANSFORM
  uv = vec2(dot(${name}Transform[0], vec3(uv, 1.0)), dot(${name}Transform[1], vec3(uv, 1.0)));
#endif
  return vec2(uv.x, 1.0 - uv.y);
}
#ifdef ${macro}_SIZES
uniform vec4 ${name}Sizes;
vec4 gltf_${name}Texel() {
  return gltf_filtered(${name}Map, gltf_${name}Place(), ${name}Sizes, ${macro}_SRGB, ${macro}_NEAREST);
}
#else
vec4 gltf_${name}Texel() { return texture(${name}Map, gltf_${name}Place()); }
#endif
#else
vec4 gltf_${name}Texel() { return vec4(1.0); }
#endif`;
}

const MATERIAL = `uniform vec4 baseColorFactor;
uniform vec3 emissiveFactor;
uniform float metallicFactor;
uniform float roughnessFactor;
uniform float normalScale;
uniform float occlusionStrength;
uniform float alphaCutoff;
uniform vec3 cameraPosition;
// An orthographic camera's direction, with w at 0. Else 0, 0, 0, 1.
uniform vec4 cameraRay;

in vec3 vFromCamera;
#ifdef HAS_NORMAL
in vec3 vNormal;
#endif
#ifdef HAS_TANGENT
in vec4 vTangent;
#endif
${forAttributes((type, _, varying) => `in ${type} ${varying};`)}
${FILTER}
${MAP_NAMES.map(mapSource).join('\n')}

vec3 gltfPosition() { return cameraPosition + vFromCamera; }
vec3 gltfToEye() { return -(cameraRay.xyz + cameraRay.w * vFromCamera); }

vec4 gltfBaseColor() {
  vec4 color = gltf_baseColorTexel();
#ifdef HAS_COLOR
  color *= vColor;
#endif
  return baseColorFactor * color;
}

vec3 gltfEmissive() { return emissiveFactor * gltf_emissiveTexel().rgb; }

vec3 gltfNormal() {
  float side = gl_FrontFacing ? 1.0 : -1.0;
#ifdef HAS_NORMAL
  vec3 normal = pbr_unit(vNormal);
#else
  vec3 normal = side * pbr_unit(cross(pbr_unit(dFdx(vFromCamera)), pbr_unit(dFdy(vFromCamera))));
#endif
#ifdef NORMAL_UV
#ifdef HAS_TANGENT
  vec3 right = pbr_unit(vTangent.xyz);
  vec3 up = cross(normal, right) * vTangent.w;
#else
  // The directions in which u and v grow on this triangle.
  vec2 uvAcross = dFdx(gltf_normalPlace()), uvUp = dFdy(gltf_normalPlace());
  vec3 stepAcross = dFdx(vFromCamera), stepUp = dFdy(vFromCamera);
  float winding = sign(uvAcross.x * uvUp.y - uvUp.x * uvAcross.y);
  vec3 alongU = winding * (uvUp.y * stepAcross - uvAcross.y * stepUp);
  vec3 alongV = winding * (uvAcross.x * stepUp - uvUp.x * stepAcross);
  vec3 right = pbr_unit(alongU - normal * dot(normal, alongU));
  vec3 up = cross(normal, right);
  if (dot(up, alongV) < 0.0) up = -up;
#endif
  vec3 bump = (2.0 * gltf_normalTexel().xyz - 1.0) * vec3(normalScale, normalScale, 1.0);
  normal = pbr_unit(mat3(right, up, normal) * bump);
#endif
  return side * normal;
}

PbrSurface gltfSurface(vec3 color) {
  vec2 finish = gltf_metallicRoughnessTexel().bg * vec2(metallicFactor, roughnessFactor);
  float occlusion = mix(1.0, gltf_occlusionTexel().r, occlusionStrength);
  return PbrSurface(color, finish.x, finish.y, gltfNormal(), occlusion);
}

vec4 gltfOutput(vec3 light, float alpha) {
#ifdef ALPHA_MASK
  if (alpha < alphaCutoff) discard;
#endif
#ifdef ALPHA_BLEND
  return vec4(pbrToDisplay(light), 1.0) * clamp(alpha, 0.0, 1.0);
#else
  return vec4(pbrToDisplay(light), 1.0);
#endif
}`;

const FRAGMENT = `out vec4 result;

void main() {
  vec4 color = gltfBaseColor();
#if defined(UNLIT)
  vec3 light = color.rgb;
#elif defined(NO_SURFACE)
  vec3 light = color.rgb + gltfEmissive();
#else
  vec3 light = applyPbr(gltfSurface(color.rgb), gltfPosition(), gltfToEye()) + gltfEmissive();
#endif
  result = gltfOutput(light, color.a);
}`;

const materialModule = /* @__PURE__ */ shaderModule({
  name: 'gltf',
  dependencies: [pbrModule],
  fragment: MATERIAL,
});

/** A model may have thousands of primitives, and few combinations of defines. */
const builtIn = recentMemo<Shader>(256);

export function shaderFor({ fragment, modules }: GltfMaterial, defines: Defines): Shader {
  const build = (): Shader =>
    shader({
      label: 'glTF material',
      vertex: VERTEX,
      fragment: fragment ?? FRAGMENT,
      modules: [materialModule, ...(modules ?? [])],
      defines,
    });
  return fragment === undefined && !modules ? builtIn(JSON.stringify(defines), build) : build();
}
