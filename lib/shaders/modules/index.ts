/** Shader modules, and those that come with drawlist. */
export { lightingModule } from './lighting.js';
export { shaderModule, type ShaderModule } from './module.js';
export { packingModule } from './packing.js';
export { pickingModule } from './picking.js';
