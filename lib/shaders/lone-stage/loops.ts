/** The loops and indices that every WebGL takes in GLSL ES 1.00 (appendix A of that specification). */
import { show } from '../../wording.js';
import { failType } from '../diagnostics.js';
import { measure } from '../front/measure.js';
import type { Expression, FunctionNode, Stage, StatementOf, Variable } from '../tree.js';
import { childrenOf, rootVariable, visitExpressions, visitStatements, writtenBy } from '../walk.js';

const FORM = 'WebGL takes only loops like for (int i = 0; i < 8; i++), with constants';
const COMPARISONS = ['<', '>', '<=', '>=', '==', '!='];

function counterOf({ init, condition, step, at }: StatementOf<'loop'>): Variable {
  const [start] = init;
  if (init.length !== 1 || start.kind !== 'declare' || !start.value?.constant) failType(FORM, at);
  const { variable } = start;
  const isCounter = (node: Expression): boolean =>
    node.kind === 'variable' && node.variable === variable;
  const compares =
    condition?.kind === 'binary' &&
    COMPARISONS.includes(condition.operator) &&
    isCounter(condition.left) &&
    condition.right.constant;
  const adds =
    step?.kind === 'assign' && ['+', '-'].includes(step.operator ?? '') && step.value.constant;
  const steps = (adds || step?.kind === 'step') && isCounter(step.target);
  if (!compares || !steps || !['int', 'float'].includes(variable.type.name)) failType(FORM, at);
  return variable;
}

export function checkLoopsAndIndices({ body }: FunctionNode, stage: Stage): void {
  const counters = new Set<Variable>();
  visitStatements(body, (node) => {
    if (node.kind === 'do') failType(FORM, node.at);
    if (node.kind !== 'loop') return;
    const counter = counterOf(node);
    counters.add(counter);
    visitExpressions(node.body, (part) => {
      if (writtenBy(part).some((target) => rootVariable(target) === counter))
        failType(`the loop changes its counter ${show(counter.name)}; change a copy`, part.at);
    });
  });

  const isKnown = (node: Expression): boolean => {
    if (node.constant) return true;
    if (node.kind === 'variable') return counters.has(node.variable);
    return node.kind !== 'call' && childrenOf(node).every(isKnown);
  };
  visitExpressions(body, (node) => {
    if (node.kind !== 'index' || isKnown(node.index)) return;
    const isUniform = rootVariable(node.object)?.storage === 'uniform';
    if (stage === 'vertex' && isUniform && measure(node.type).samplers === 0) return;
    failType('in WebGL, this index may hold only constants and loop counters', node.index.at);
  });
}
