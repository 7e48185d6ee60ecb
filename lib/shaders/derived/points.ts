/** The variant for buffer transforms where there is no transform feedback. */
import { show } from '../../wording.js';
import { shaderError } from '../diagnostics.js';
import { freeLocations } from '../front/locations.js';
import type { Program } from '../program.js';
import type { Variable } from '../tree.js';
import { extendStage, relink, usedBuiltin } from './extend.js';
import { pointMain, texelVariable, writingStage } from './texels.js';

export interface Capture {
  readonly program: Program;
  /** Where the float attribute `drawlist_index` goes, which counts 0, 1, 2, ... */
  readonly indexLocation: number;
}

/**
 * A program that draws element i as a point on texel i of a float target, row by row, and writes
 * one `output` there. The target's size is the uniform `drawlist_size`.
 */
export function deriveCapture(program: Program, output: string): Capture {
  const captured = texelVariable(program.vertex, 'output', output);
  if (captured.type.scalar !== 'float') {
    const reason = `WebGL 1 cannot write the integers of ${show(output)}; WebGL 2 and WebGPU can`;
    throw shaderError('unsupported', reason, captured.at, 'integer-outputs');
  }
  const indexLocation = freeLocations(program.attributes)();
  // A point has one value all over, so the output need not be flat, which WebGL 1 lacks.
  const smooth = { ...captured, flat: false, centroid: false };
  const swaps = new Map<Variable, string>([[captured, captured.name]]);
  for (const name of ['VertexID', 'InstanceID']) {
    const builtin = usedBuiltin(program.vertex, `gl_${name}`);
    if (builtin) swaps.set(builtin, `drawlist_${name}`);
  }
  const code = `layout(location = ${indexLocation}) in float drawlist_index;
    int drawlist_VertexID = int(drawlist_index), drawlist_InstanceID = 0;
    ${pointMain(program.vertex, 'drawlist_VertexID')}`;
  const vertex = extendStage(program.vertex, { code, swaps, names: new Map([['value', smooth]]) });
  return { program: relink(program, vertex, writingStage(smooth)), indexLocation };
}
