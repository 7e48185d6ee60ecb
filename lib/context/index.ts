/**
 * WebGL 2 and 1 as a state machine that only builds descriptors and commands. It imports nothing but
 * what the package exports, and knows no engine.
 *
 * `calls/` has a table for each family of calls, which `binding/` turns into methods. A call checks all
 * that WebGL asks before it changes anything, so that no GL error ever reaches a submit. `storage/`,
 * `programs/` and `drawing/` turn GL's objects and state into descriptors when a command needs them.
 */
export { createCanvas } from './canvas.js';
export { interceptCanvases, type InterceptOptions } from './intercept.js';
export type { ContextOptions } from './options.js';
