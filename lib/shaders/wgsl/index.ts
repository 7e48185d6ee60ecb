/**
 * Prints a checked GLSL program as WGSL, one module for each stage.
 *
 * - The user's code keeps its shape: globals, inputs and outputs are private variables, and a
 *   generated entry point fills them, calls the user's `main` and collects the results.
 * - An expression's side effects are statements that run before it; its text only reads.
 * - WGSL never sees a constant expression that the front end has not folded, since it refuses some.
 * - Every name of the user's ends in a number, so none is reserved and none hides another.
 */
import { DrawlistError } from '../../errors.js';
import type { Program } from '../program.js';
import { writeFragmentEntry } from './fragment-entry.js';
import type { KernelOptions, WgslKernel, WgslOptions, WgslProgram } from './interface.js';
import { writeKernelEntry } from './kernel-entry.js';
import { Resources } from './resources.js';
import { writeStage } from './stage.js';
import { linkVaryings } from './varyings.js';
import { writeVertexEntry } from './vertex-entry.js';

export type * from './interface.js';
export { kernelWorkgroups, WORKGROUP_SIZE } from './kernel-entry.js';

/** The modules and bindings of a render pipeline. */
export function emitWgsl(program: Program, options: WgslOptions = {}): WgslProgram {
  if (!program.fragment) {
    throw new DrawlistError(
      'shader-link',
      'a shader that draws needs a fragment stage; add `fragment`',
    );
  }
  const resources = new Resources(program, options);
  const vertex = writeStage(program.vertex, 'vertex', resources);
  const fragment = writeStage(program.fragment, 'fragment', resources);
  const varyings = linkVaryings(vertex, fragment, options.points !== undefined);
  const nativeLocations = writeVertexEntry(vertex, varyings, options);
  const outputLocations = writeFragmentEntry(fragment, program.outputs, varyings, options);
  return {
    vertex: resources.code(vertex.module),
    fragment: resources.code(fragment.module),
    nativeLocations,
    outputLocations,
    interStageVariables: varyings.members.length,
    hasFlatVaryings: varyings.hasFlat,
    ...resources.report(),
  };
}

/** A compute kernel in which element i runs the vertex stage with `gl_VertexID` i. */
export function emitKernel(program: Program, options: KernelOptions): WgslKernel {
  const resources = new Resources(program, options);
  const stage = writeStage(program.vertex, 'compute', resources);
  writeKernelEntry(stage, options);
  return { code: resources.code(stage.module), ...resources.report() };
}
