/**
 * Makes the compiler refuse uniforms and attributes that do not fit a shader, in the whole project.
 * Name `drawlist/strict` in the `types` of tsconfig.json, or import it once. It has no code.
 */
import type { MayDeclare } from '../../shaders/inference/index.js';
import type {} from '../../shaders/inference/strictness.js';
import type {} from '../model.js';

declare module '../../shaders/inference/strictness.js' {
  interface Project {
    readonly strict: true;
  }
}

declare module '../model.js' {
  interface Model extends MayDeclare {}
}
