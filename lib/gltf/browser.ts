/** `drawlist/gltf` outside Node. It has the exports and the types of `index.ts`. */
import { browserHost } from './hosts/browser.js';
import type * as entry from './index.js';
import { loadEnvironmentOn, loadGltfOn, type FileSource } from './load.js';

export * from './common.js';

export const loadGltf: typeof entry.loadGltf = (source: FileSource, given?: unknown) =>
  loadGltfOn(browserHost, source, given);

export const loadEnvironment: typeof entry.loadEnvironment = (source) =>
  loadEnvironmentOn(browserHost, source);
