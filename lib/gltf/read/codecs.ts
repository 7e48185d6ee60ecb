/** A module of its own, so that only a compressed model loads these, and a bundle has no others. */
export { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
