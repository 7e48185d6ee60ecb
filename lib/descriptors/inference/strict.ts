/**
 * Makes the compiler refuse uniforms and attributes that do not fit a shader, in the whole project.
 * Name `drawlist/strict` in the `types` of tsconfig.json, or import it once. It has no code.
 */
import type {} from './strictness.js';

declare module './strictness.js' {
  interface Project {
    readonly strict: true;
  }
}
