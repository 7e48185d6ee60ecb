/**
 * The variant for texture transforms. Draw it as points, one for each texel of the target, whose
 * size is the uniform `drawlist_size`. Texels are numbered row by row from the bottom left.
 */
import { DrawlistError } from '../../errors.js';
import type { StageTree, Variable } from '../tree.js';
import { samplerType, type SamplerType } from '../types.js';
import { extendStage } from './extend.js';
import { pointMain, texelVariable, writingStage } from './texels.js';

export interface Elementwise {
  /** Inputs that become sampler uniforms of the same names: element i reads their texel i. */
  readonly textureInputs: readonly string[];
  /** The vertex output that gives the texel, when there is no fragment stage to do so. */
  readonly varying?: string;
}

export function deriveElementwise(
  vertex: StageTree,
  fragment: StageTree | undefined,
  { textureInputs, varying }: Elementwise,
): [StageTree, StageTree] {
  if ((varying === undefined) === (fragment === undefined)) {
    const reason = `give either a varying or a fragment shader, got ${fragment ? 'both' : 'neither'}`;
    throw new DrawlistError('invalid-value', reason);
  }
  const names = new Map<string, Variable>();
  const swaps = new Map<Variable, string>();
  const reads = [...new Set(textureInputs)].map((name, n) => {
    const input = texelVariable(vertex, 'input', name);
    const type = samplerType('2d', input.type.scalar as SamplerType['scalar']);
    names.set(`source${n}`, { name, type, storage: 'uniform', precision: 'highp', at: input.at });
    swaps.set(input, `drawlist_value${n}`);
    return `int width${n} = textureSize(source${n}, 0).x;
      ${input.type.name} drawlist_value${n} = ${input.type.name}(
        texelFetch(source${n}, ivec2(gl_VertexID % width${n}, gl_VertexID / width${n}), 0));`;
  });
  const code = reads.join('') + pointMain(vertex, 'gl_VertexID');
  return [
    extendStage(vertex, { code, names, swaps }),
    fragment ?? writingStage(texelVariable(vertex, 'output', varying!)),
  ];
}
