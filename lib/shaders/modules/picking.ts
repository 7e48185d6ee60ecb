import { shaderModule } from './module.js';
import { packingModule } from './packing.js';

/**
 * Ids as colours, to find what lies under a pixel. `decodeUint24FromRgb8` of `drawlist/math` gives
 * the id back. Alpha is 1, so a pixel that a pass has only cleared stands for no object.
 *
 * - `vec4 pickingColor(int or float id)`, for an id from 0 to 16777215
 * - `vec4 applyPicking(vec4 color)`: `color`, or while the uniform `pickingActive` is true, the
 *   colour of the uniform `pickingId`
 */
export const pickingModule = /* @__PURE__ */ shaderModule({
  name: 'picking',
  dependencies: [packingModule],
  uniforms: { pickingActive: false, pickingId: 0 },
  source: `uniform bool pickingActive;
uniform int pickingId;

vec4 pickingColor(float id) { return vec4(encodeUint24ToRgb8(id), 1.0); }
vec4 pickingColor(int id) { return pickingColor(float(id)); }
vec4 applyPicking(vec4 color) { return pickingActive ? pickingColor(pickingId) : color; }`,
});
