/**
 * glTF models as commands. `read/` turns an untrusted file into a checked model, `pose/` says where
 * everything is at a time, `light/` holds the material's shading, and `draw/` builds the commands.
 *
 * This layer is an ordinary user: it imports only what the package exports. After loading, all is
 * pure. Descriptors are kept beside the values that they come from, so each frame reuses them.
 *
 * This is the entry point for Node, and `browser.ts` is its twin for everywhere else.
 */
import type { Pixels } from '../index.js';
import type { Gltf } from './gltf.js';
import { nodeHost } from './hosts/node.js';
import type { Environment } from './light/environment.js';
import { loadEnvironmentOn, loadGltfOn, type FileSource, type LoadGltfOptions } from './load.js';

export * from './common.js';

/** Loads a `.glb` or `.gltf` model, with its buffers and pictures. It needs no GPU. */
export function loadGltf(source: FileSource, given?: LoadGltfOptions): Promise<Gltf>;
/** Loads a model. This form fits `paths.map(loadGltf)`. */
export function loadGltf(source: FileSource): Promise<Gltf>;
export function loadGltf(source: FileSource, given?: unknown): Promise<Gltf> {
  return loadGltfOn(nodeHost, source, given);
}

/** Prepares a panorama as light: a Radiance `.hdr` file, or `rgba32float` pixels in linear light. */
export function loadEnvironment(source: FileSource | Pixels): Promise<Environment> {
  return loadEnvironmentOn(nodeHost, source);
}
