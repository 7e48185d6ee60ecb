/** What the variants share that draw each element as a point on one texel of their target. */
import { DrawlistError } from '../../errors.js';
import { show, suggest } from '../../wording.js';
import { shaderError } from '../diagnostics.js';
import { variablesOf } from '../front/link.js';
import type { StageTree, Storage, Variable } from '../tree.js';
import type { NumericType } from '../types.js';
import { emptyStage, extendStage, padded, usedBuiltin } from './extend.js';

/** The input or output of that name, which must fit in a texel. */
export function texelVariable(
  vertex: StageTree,
  storage: Storage,
  name: string,
): Variable & { type: NumericType } {
  const all = variablesOf(vertex, storage);
  const variable = all.find((candidate) => candidate.name === name);
  if (!variable) {
    const fix = suggest(
      name,
      all.map((candidate) => candidate.name),
    );
    const code = storage === 'input' ? 'attribute-unknown' : 'shader-link';
    throw new DrawlistError(code, `the vertex stage has no ${storage} ${show(name)}; ${fix}`);
  }
  const { type, at } = variable;
  if (type.kind !== 'numeric' || type.columns > 1) {
    const reason = `${show(name)} is ${type.name}, which no texel holds; use scalars or vectors`;
    throw shaderError('shader-link', reason, at);
  }
  return variable as Variable & { type: NumericType };
}

/** The GLSL of a `main` that runs the former one, and puts the point on the texel `index`. */
export function pointMain(vertex: StageTree, index: string): string {
  return `uniform vec2 drawlist_size;
    void main() {
      inner();
      int row = ${index} / int(drawlist_size.x);
      vec2 centre = vec2(${index} - row * int(drawlist_size.x), row) + 0.5;
      gl_Position = vec4(centre / drawlist_size * 2.0 - 1.0, 0.0, 1.0);
      ${usedBuiltin(vertex, 'gl_PointSize') ? 'gl_PointSize = 1.0;' : ''}
    }`;
}

/** A fragment stage that writes a vertex output, with 0, 0 and 1 in the channels that it lacks. */
export function writingStage(output: Variable & { type: NumericType }): StageTree {
  const texel = padded('value', output.type);
  return extendStage(emptyStage('fragment'), {
    code: `layout(location = 0) out ${texel.slice(0, texel.indexOf('('))} drawlist_texel;
      void main() { drawlist_texel = ${texel}; }`,
    names: new Map([['value', { ...output, storage: 'input' }]]),
    at: output.at,
  });
}
