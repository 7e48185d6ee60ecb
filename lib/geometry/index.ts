/**
 * Meshes as plain values, for `model({ geometry })`.
 *
 * Every shape is centred on the origin with y up, and by default fits a cube of side 1. Triangles
 * run counter-clockwise seen from outside, normals have length 1, and v = 0 is at the bottom.
 */
export type { Geometry, GeometryAttribute } from './geometry.js';
export { cube, fullScreenTriangle, plane } from './flat-shapes.js';
export type { CubeOptions, PlaneOptions } from './flat-shapes.js';
export { cone, cylinder, sphere, torus } from './round-shapes.js';
export type { CylinderOptions, SphereOptions, TorusOptions } from './round-shapes.js';
export type { Mesh } from './mesh.js';
export { withNormals } from './normals.js';
export type { NormalOptions } from './normals.js';
