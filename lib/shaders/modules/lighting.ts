import { shaderModule } from './module.js';

/**
 * Ambient, directional and point lights with Blinn-Phong highlights, in both stages:
 * `vec3 applyLighting(vec3 color, vec3 position, vec3 normal, vec3 eye)`, all in the lights' space.
 *
 * - The defines `DIRECTIONAL_LIGHTS` (1) and `POINT_LIGHTS` (0) say how many lights there are.
 * - `directionalLights` is an array of `{ direction, color }`: the way that the light travels.
 * - `pointLights` is an array of `{ position, color, attenuation }`: at the distance d, the light
 *   is divided by `dot(attenuation, vec3(1, d, d * d))`.
 * - `ambientLight` and `lightingSpecular` are colours, and `lightingShininess` is the exponent.
 */
export const lightingModule = /* @__PURE__ */ shaderModule({
  name: 'lighting',
  defines: { DIRECTIONAL_LIGHTS: 1, POINT_LIGHTS: 0 },
  uniforms: {
    ambientLight: [0.2, 0.2, 0.2],
    directionalLights: [{ direction: [-1, -2, -2], color: [0.8, 0.8, 0.8] }],
    lightingSpecular: [0.25, 0.25, 0.25],
    lightingShininess: 32,
  },
  source: `struct DirectionalLight { vec3 direction; vec3 color; };
struct PointLight { vec3 position; vec3 color; vec3 attenuation; };

uniform vec3 ambientLight;
uniform vec3 lightingSpecular;
uniform float lightingShininess;
#if DIRECTIONAL_LIGHTS > 0
uniform DirectionalLight directionalLights[DIRECTIONAL_LIGHTS];
#endif
#if POINT_LIGHTS > 0
uniform PointLight pointLights[POINT_LIGHTS];
#endif

vec3 lighting_unit(vec3 v) { return v * inversesqrt(max(dot(v, v), 1e-30)); }

vec3 lighting_reflected(vec3 color, vec3 normal, vec3 toEye, vec3 toLight) {
  float diffuse = dot(normal, toLight);
  if (diffuse <= 0.0) return vec3(0.0);
  float facing = max(dot(normal, lighting_unit(toLight + toEye)), 1e-30);
  return color * diffuse + lightingSpecular * pow(facing, lightingShininess);
}

vec3 applyLighting(vec3 color, vec3 position, vec3 normal, vec3 eye) {
  vec3 n = lighting_unit(normal);
  vec3 toEye = lighting_unit(eye - position);
  vec3 sum = ambientLight * color;
#if DIRECTIONAL_LIGHTS > 0
  for (int i = 0; i < DIRECTIONAL_LIGHTS; i++) {
    vec3 toLight = lighting_unit(-directionalLights[i].direction);
    sum += directionalLights[i].color * lighting_reflected(color, n, toEye, toLight);
  }
#endif
#if POINT_LIGHTS > 0
  for (int i = 0; i < POINT_LIGHTS; i++) {
    vec3 toLight = pointLights[i].position - position;
    float d = length(toLight);
    float weakening = max(dot(pointLights[i].attenuation, vec3(1.0, d, d * d)), 1e-30);
    sum += pointLights[i].color / weakening * lighting_reflected(color, n, toEye, lighting_unit(toLight));
  }
#endif
  return sum;
}`,
});
