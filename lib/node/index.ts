/** Rendering in Node with no window, and the files that go with it. `gl` and `webgpu` load only when asked for. */
export type { ChosenBackend } from '../backends/core/choose.js';
export { createBackend, type NodeBackendOptions } from './backend.js';
export { encodePng, loadImage, writePng, type LoadImageOptions } from './images.js';
export { loadText, type LoadTextOptions } from './load-text.js';
