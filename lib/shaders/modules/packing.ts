import { shaderModule } from './module.js';

/**
 * Numbers as the colour of an 8-bit pixel, and back, in both stages. The bytes are those of the
 * codecs of the same names in `drawlist/math`, each divided by 255.
 *
 * - `vec3 encodeUint24ToRgb8(float or int)`, `float decodeUint24FromRgb8(vec3)`
 * - `vec3 encodeFloat24x1ToUint8x3(float)`, `float decodeFloat24x1FromUint8x3(vec3)`
 * - `vec4 encodeUint32ToRgba8(uint)`, `uint decodeUint32FromRgba8(vec4)`
 * - For WebGL 1, which has no `uint`, with the low and the high 16 bits as a `vec2`:
 *   `vec4 encodeUint32ToRgba8(vec2)`, `vec2 decodeUint32HalvesFromRgba8(vec4)`
 */
export const packingModule = /* @__PURE__ */ shaderModule({
  name: 'packing',
  // Scaling by a power of two is exact in floats, where mod() and division need not be.
  source: `vec3 packing_bytes(vec3 color) { return floor(color * 255.0 + 0.5); }

vec3 encodeUint24ToRgb8(float x) {
  vec3 shifted = floor(x * vec3(1.0, 1.0 / 256.0, 1.0 / 65536.0));
  return (shifted - 256.0 * floor(shifted * (1.0 / 256.0))) / 255.0;
}
vec3 encodeUint24ToRgb8(int x) { return encodeUint24ToRgb8(float(x)); }
float decodeUint24FromRgb8(vec3 color) {
  return dot(packing_bytes(color), vec3(1.0, 256.0, 65536.0));
}

vec3 encodeFloat24x1ToUint8x3(float x) {
  return encodeUint24ToRgb8(clamp(floor(x * 16777216.0), 0.0, 16777215.0)).bgr;
}
float decodeFloat24x1FromUint8x3(vec3 color) {
  return decodeUint24FromRgb8(color.bgr) * (1.0 / 16777216.0);
}

vec4 encodeUint32ToRgba8(vec2 halves) {
  return vec4(encodeUint24ToRgb8(halves.x).rg, encodeUint24ToRgb8(halves.y).rg);
}
vec4 encodeUint32ToRgba8(uint x) { return encodeUint32ToRgba8(vec2(x & 65535u, x >> 16)); }
vec2 decodeUint32HalvesFromRgba8(vec4 color) {
  return vec2(decodeUint24FromRgb8(vec3(color.rg, 0)), decodeUint24FromRgb8(vec3(color.ba, 0)));
}
uint decodeUint32FromRgba8(vec4 color) {
  uvec2 halves = uvec2(decodeUint32HalvesFromRgba8(color));
  return halves.x | halves.y << 16;
}`,
});
