/**
 * The WebGL 1 and 2 backend, and render state on a raw context.
 *
 * The device only translates plans. Every GL call that sets state or binds goes through a cache
 * (`state.ts`, `bindings.ts`, `vertex-state.ts`, `uniforms.ts`), which sends only changes and, on a
 * shared context, puts back what other code had. Nothing in a submit waits for the GPU, except
 * compiling, large allocations, and buffer transforms on WebGL 1.
 */
export { createWebGLBackend, type WebGLBackendOptions } from './backend.js';
export {
  getParameter,
  getParameters,
  resetParameters,
  setParameters,
  withParameters,
} from './state/parameters.js';
export { trackParameters } from './state/tracking.js';
