import { shaderModule, type ShaderModule } from '../../index.js';
import { REFLECTANCE_TILE, ROUGHEST_TILE, TILE_EXTRA } from './environment.js';
import { EXPONENT_BIAS } from './radiance.js';

const SURFACE = `struct PbrSurface {
  vec3 color;
  float metallic;
  float roughness;
  vec3 normal;
  float occlusion;
};

const float PBR_PI = 3.14159265;
// What an insulator with a refractive index of 1.5 reflects, seen straight on.
const float PBR_F0 = 0.04;

vec3 pbr_unit(vec3 v) { return v * inversesqrt(max(dot(v, v), 1e-30)); }
`;

/** The BRDF of appendix B of the glTF specification, and the lights of KHR_lights_punctual. */
const PUNCTUAL_LIGHTS = `
// A light with no size would show no highlight at all on a perfect mirror.
const float PBR_LEAST_ROUGHNESS = 0.045;

vec3 pbr_reflected(PbrSurface surface, vec3 toEye, vec3 toLight) {
  vec3 halfway = pbr_unit(toEye + toLight);
  float lit = clamp(dot(surface.normal, toLight), 0.0, 1.0);
  float facing = clamp(dot(surface.normal, toEye), 0.0, 1.0);
  float aligned = clamp(dot(surface.normal, halfway), 0.0, 1.0);
  float alpha2 = pow(max(surface.roughness, PBR_LEAST_ROUGHNESS), 4.0);

  float spread = aligned * aligned * (alpha2 - 1.0) + 1.0;
  float distribution = alpha2 / (PBR_PI * spread * spread);
  float hidden = lit * sqrt(mix(facing * facing, 1.0, alpha2))
    + facing * sqrt(mix(lit * lit, 1.0, alpha2));
  float specular = distribution * 0.5 / max(hidden, 1e-6);
  float grazing = pow(1.0 - clamp(dot(toEye, halfway), 0.0, 1.0), 5.0);

  vec3 insulator = mix(surface.color / PBR_PI, vec3(specular), mix(PBR_F0, 1.0, grazing));
  vec3 metal = specular * mix(surface.color, vec3(1.0), grazing);
  return lit * mix(insulator, metal, surface.metallic);
}

#if PBR_LIGHTS > 0
struct PbrLight {
  // w: 1 / range, or 0 with no range. It is -1 for a directional light.
  vec4 position;
  // w of these two: the scale and the offset that turn a cosine into the cone's falloff.
  vec4 direction;
  vec4 color;
};
uniform PbrLight pbrLights[PBR_LIGHTS];

vec3 pbr_punctual(PbrSurface surface, vec3 position, vec3 toEye, PbrLight light) {
  vec3 toLight = -light.direction.xyz;
  float strength = 1.0;
  if (light.position.w >= 0.0) {
    toLight = light.position.xyz - position;
    float squared = max(dot(toLight, toLight), 1e-12);
    toLight *= inversesqrt(squared);
    float beyond = squared * light.position.w * light.position.w;
    float cone = clamp(light.color.w - dot(light.direction.xyz, toLight) * light.direction.w, 0.0, 1.0);
    strength = cone * cone * clamp(1.0 - beyond * beyond, 0.0, 1.0) / squared;
  }
  return light.color.rgb * strength * pbr_reflected(surface, toEye, toLight);
}
#endif
`;

/** The split sum, with Fdez-Agüera's term for light that bounces between microfacets. */
const ENVIRONMENT = `
#if PBR_ENVIRONMENT
uniform sampler2D pbrEnvironment;
uniform vec2 pbrEnvironmentSize;
uniform float pbrEnvironmentIntensity;

vec3 pbr_texel(vec2 texel) {
  vec4 stored = texture(pbrEnvironment, (texel + 0.5) / pbrEnvironmentSize);
#if PBR_RGBE
  vec4 bytes = floor(stored * 255.0 + 0.5);
  return bytes.rgb * exp2(max(bytes.a - ${EXPONENT_BIAS}.0, -100.0));
#else
  return stored.rgb;
#endif
}

vec3 pbr_tile(float tile, vec2 place) {
  float detail = pbrEnvironmentSize.y - ${TILE_EXTRA}.0;
  float halved = floor(detail * exp2(-tile) + 0.5);
  vec2 texel = place * (halved + ${TILE_EXTRA}.0 - 1.0);
  texel.x += 2.0 * (detail - halved) + ${TILE_EXTRA}.0 * tile;
#if PBR_RGBE
  vec2 low = floor(texel);
  vec2 share = texel - low;
  vec3 below = mix(pbr_texel(low), pbr_texel(low + vec2(1.0, 0.0)), share.x);
  vec3 above = mix(pbr_texel(low + vec2(0.0, 1.0)), pbr_texel(low + 1.0), share.x);
  return mix(below, above, share.y);
#else
  return pbr_texel(texel);
#endif
}

vec2 pbr_octahedron(vec3 direction) {
  vec2 place = direction.xz / max(dot(abs(direction), vec3(1.0)), 1e-20);
  if (direction.y < 0.0) place = (1.0 - abs(place.yx)) * (2.0 * step(0.0, place) - 1.0);
  return 0.5 * place + 0.5;
}

vec3 pbr_scattered(vec3 f0, vec3 once, float lost) {
  vec3 mean = f0 + (1.0 - f0) / 21.0;
  return lost * once * mean / (1.0 - lost * mean);
}

vec3 pbr_ambient(PbrSurface surface, vec3 toEye) {
  float roughness = surface.roughness;
  float facing = clamp(dot(surface.normal, toEye), 0.0, 1.0);
  vec2 lobe = pbr_tile(${REFLECTANCE_TILE}.0, vec2(sqrt(facing), roughness)).rg;
  float lost = 1.0 - lobe.x - lobe.y;

  // A rough lobe leans from the mirror's direction towards the normal.
  vec3 mirrored = reflect(-toEye, surface.normal);
  vec2 place = pbr_octahedron(mix(mirrored, surface.normal, pow(roughness, 4.0)));
  float tile = roughness * ${ROUGHEST_TILE}.0;
  float sharper = min(floor(tile), ${ROUGHEST_TILE}.0 - 1.0);
  vec3 glossy = mix(pbr_tile(sharper, place), pbr_tile(sharper + 1.0, place), tile - sharper);
  vec3 matt = pbr_tile(${ROUGHEST_TILE}.0, pbr_octahedron(surface.normal));

  vec3 coat = vec3(PBR_F0 * lobe.x + lobe.y);
  vec3 coatAgain = pbr_scattered(vec3(PBR_F0), coat, lost);
  vec3 insulator = coat * glossy + (coatAgain + surface.color * (1.0 - coat - coatAgain)) * matt;
  vec3 tint = min(surface.color, 1.0);
  vec3 once = tint * lobe.x + lobe.y;
  vec3 metal = once * glossy + pbr_scattered(tint, once, lost) * matt;
  return pbrEnvironmentIntensity * surface.occlusion * mix(insulator, metal, surface.metallic);
}
#endif

vec3 applyPbr(PbrSurface surface, vec3 position, vec3 toEye) {
  surface.normal = pbr_unit(surface.normal);
  surface.metallic = clamp(surface.metallic, 0.0, 1.0);
  surface.roughness = clamp(surface.roughness, 0.0, 1.0);
  toEye = pbr_unit(toEye);
  vec3 light = vec3(0.0);
#if PBR_LIGHTS > 0
  for (int i = 0; i < PBR_LIGHTS; i++) light += pbr_punctual(surface, position, toEye, pbrLights[i]);
#endif
#if PBR_ENVIRONMENT
  light += pbr_ambient(surface, toEye);
#endif
  return light;
}
`;

/** The formulas of Khronos's PBR Neutral, and of sRGB. */
const DISPLAY = `
uniform float pbrExposure;

vec3 pbrNeutral(vec3 light) {
  const float KNEE = 0.8 - PBR_F0;
  const float DESATURATION = 0.15;
  float least = min(min(light.r, light.g), min(light.b, 2.0 * PBR_F0));
  vec3 shifted = light - (least - least * least / (4.0 * PBR_F0));
  float peak = max(max(shifted.r, shifted.g), max(shifted.b, KNEE));
  float pressed = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
  float kept = 1.0 / (DESATURATION * (peak - pressed) + 1.0);
  return mix(vec3(pressed), shifted * (pressed / peak), kept);
}

vec3 pbrFromSrgb(vec3 color) {
  return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), step(0.04045, color));
}

vec3 pbrToDisplay(vec3 light) {
  light = max(light * pbrExposure, 0.0);
#if PBR_TONE_MAPPING
  light = pbrNeutral(light);
#endif
  light = clamp(light, 1e-10, 1.0);
  return mix(light * 12.92, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light));
}
`;

/**
 * glTF's metallic-roughness shading, for the fragment stage. `pbrLighting` gives its defines and uniforms.
 *
 * - `vec3 applyPbr(PbrSurface surface, vec3 position, vec3 toEye)` gives linear light, in the world's space.
 * - A `PbrSurface` has `color`, `metallic`, `roughness`, `normal` and `occlusion` (1 for none).
 * - `vec3 pbrToDisplay(vec3 light)` applies exposure and tone mapping, and encodes as sRGB.
 * - `vec3 pbrFromSrgb(vec3 color)` decodes sRGB, and `vec3 pbrNeutral(vec3 light)` is the tone mapping alone.
 */
export const pbrModule: ShaderModule = /* @__PURE__ */ shaderModule({
  name: 'pbr',
  defines: { PBR_LIGHTS: 0, PBR_ENVIRONMENT: false, PBR_RGBE: false, PBR_TONE_MAPPING: true },
  uniforms: { pbrExposure: 1 },
  fragment: SURFACE + PUNCTUAL_LIGHTS + ENVIRONMENT + DISPLAY,
});
