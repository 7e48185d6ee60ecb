/**
 * The variant for texture transforms. Draw it as points, one for each texel of the target, whose
 * size is the uniform `drawlist_size`. Texels are numbered row by row from the bottom left.
 */
import { DrawlistError } from '../../errors.js';
import type { StageTree } from '../tree.js';
import { numeric, samplerType, type SamplerType } from '../types.js';
import { builtin, divide, INT, make, remainder, swizzle } from './code.js';
import { Extension } from './extend.js';
import { atTexel, texelVariable, writingStage } from './texels.js';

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
  const points = new Extension(vertex);
  const index = points.builtin('gl_VertexID', INT);
  const [ivec2, level] = [numeric('int', 2), points.int(0)];
  [...new Set(textureInputs)].forEach((name, n) => {
    const input = texelVariable(vertex, 'input', name);
    const scalar = input.type.scalar as SamplerType['scalar'];
    const source = points.declare('uniform', name, samplerType('2d', scalar), { at: input.at });
    const size = builtin('textureSize', ivec2, source, level);
    const width = points.define(`width${n}`, swizzle(size, 'x'));
    const place = make(ivec2, remainder(index, width), divide(index, width));
    const texel = builtin('texelFetch', numeric(scalar, 4), source, place, level);
    points.swap(input, points.define(`drawlist_value${n}`, make(input.type, texel)));
  });
  return [
    atTexel(points, index),
    fragment ?? writingStage(texelVariable(vertex, 'output', varying!)),
  ];
}
