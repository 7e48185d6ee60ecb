/** What `drawlist/gltf` exports on every host. */
export { drawGltf, type DrawGltfOptions } from './draw/draw.js';
export { renderGltf, type RenderGltfOptions } from './draw/render.js';
export type { Gltf } from './gltf.js';
export type { Environment } from './light/environment.js';
export { pbrLighting, type Light, type LightingOptions } from './light/lighting.js';
export { pbrModule } from './light/pbr-module.js';
export type { LoadGltfOptions } from './load.js';
export { mapMaterials, type GltfMap, type GltfMaterial } from './material.js';
export { gltfBounds } from './pose/bounds.js';
export { gltfCamera } from './pose/camera.js';
export type { PoseOptions } from './pose/pose.js';
