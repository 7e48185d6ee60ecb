/** The variant for buffer transforms where there is no transform feedback. */
import { show } from '../../wording.js';
import { shaderError } from '../diagnostics.js';
import { freeLocations } from '../front/locations.js';
import type { Program } from '../program.js';
import { FLOAT, INT, make } from './code.js';
import { Extension, relink, usedBuiltin } from './extend.js';
import { atTexel, texelVariable, writingStage } from './texels.js';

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
  const vertex = new Extension(program.vertex);
  vertex.swap(captured, vertex.declare('output', smooth.name, smooth.type, smooth));
  const index = vertex.declare('input', 'drawlist_index', FLOAT, { location: indexLocation });
  const counters = {
    gl_VertexID: vertex.define('drawlist_VertexID', make(INT, index)),
    gl_InstanceID: vertex.define('drawlist_InstanceID', vertex.int(0)),
  };
  for (const [name, counter] of Object.entries(counters)) {
    const builtin = usedBuiltin(program.vertex, name);
    if (builtin) vertex.swap(builtin, counter);
  }
  const points = atTexel(vertex, counters.gl_VertexID);
  return { program: relink(program, points, writingStage(smooth)), indexLocation };
}
