/** What the variants share that draw each element as a point on one texel of their target. */
import { DrawlistError } from '../../errors.js';
import { show, suggest } from '../../wording.js';
import { shaderError } from '../diagnostics.js';
import { variablesOf } from '../front/link.js';
import type { Expression, StageTree, Storage, Variable } from '../tree.js';
import { numeric, type NumericType } from '../types.js';
import { add, divide, FLOAT, INT, make, multiply, subtract, swizzle, VEC2, VEC4 } from './code.js';
import { Extension, usedBuiltin } from './extend.js';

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

/** Ends a vertex stage with a `main` that runs the former one, and puts the point on the texel `index`. */
export function atTexel(vertex: Extension, index: Expression): StageTree {
  const { main } = vertex;
  const size = vertex.declare('uniform', 'drawlist_size', VEC2);
  const width = make(INT, swizzle(size, 'x'));
  vertex.runFormerMain();
  const row = main.local('row', divide(index, width));
  const column = subtract(index, multiply(row, width));
  const centre = main.local('centre', add(make(VEC2, column, row), 0.5));
  const clip = subtract(multiply(divide(centre, size), 2), 1);
  main.assign(vertex.builtin('gl_Position', VEC4), make(VEC4, clip, 0, 1));
  if (usedBuiltin(vertex.tree, 'gl_PointSize')) {
    main.assign(vertex.builtin('gl_PointSize', FLOAT), 1);
  }
  return vertex.finish();
}

/** A fragment stage that writes a vertex output, with 0, 0 and 1 in the channels that it lacks. */
export function writingStage(output: Variable & { type: NumericType }): StageTree {
  const { name, type, at } = output;
  const fragment = new Extension(
    { stage: 'fragment', structs: [], globals: [], functions: [], used: new Set() },
    at,
  );
  const value = fragment.declare('input', name, type, output);
  const texel = make(numeric(type.scalar, 4), value, ...[0, 0, 1].slice(type.rows - 1));
  const target = fragment.declare('output', 'drawlist_texel', texel.type, { location: 0 });
  fragment.main.assign(target, texel);
  return fragment.finish();
}
