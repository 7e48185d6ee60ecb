/**
 * GLSL ES 1.00 has no constant arrays. One that is filled element by element and then indexed takes
 * Mesa minutes to compile if it is long, so a long one becomes a function that bisects its index.
 */
import { measure } from '../front/measure.js';
import * as nodes from '../front/nodes.js';
import { reach } from '../front/reach.js';
import type { Constant, Expression, FunctionNode, StageTree, Variable } from '../tree.js';
import { numeric, type ArrayType } from '../types.js';
import { mapStage, rootVariable, visitStage, visitStatements, writtenBy } from '../walk.js';
import { fromConstant } from './lowering.js';

const LONGEST_PLAIN_ARRAY = 32;

/** An index out of range gives the nearest element, as it does for any other array. */
function tableFunction({ type, at }: Expression, constant: Constant): FunctionNode {
  const { element, length } = type as ArrayType;
  const { words } = measure(element);
  const index: Variable = {
    name: 'index',
    type: numeric('int'),
    storage: 'parameter',
    direction: 'in',
    at,
  };
  const pick = (start: number, end: number): Expression => {
    if (end - start === 1) {
      return fromConstant(element, constant.slice(start * words, end * words), at);
    }
    const middle = (start + end) >> 1;
    const isBelow = nodes.binary('<', nodes.reference(index), nodes.literal('int', middle, at), at);
    return nodes.ternary(isBelow, pick(start, middle), pick(middle, end), at);
  };
  const body = [{ kind: 'return', at, value: pick(0, length) } as const];
  return { name: 'table', returns: element, parameters: [index], body, at };
}

/** The values of the variables that start as a constant and are never written, `const` or not. */
function fixedValues(tree: StageTree): Map<Variable | undefined, Constant | undefined> {
  const values = new Map<Variable | undefined, Constant | undefined>();
  for (const { variable, value } of tree.globals) values.set(variable, value?.constant);
  for (const { body } of tree.functions) {
    visitStatements(body, (node) => {
      if (node.kind === 'declare') values.set(node.variable, node.value?.constant);
    });
  }
  visitStage(tree, (node) => {
    for (const target of writtenBy(node)) values.delete(rootVariable(target));
  });
  return values;
}

/** The stage with a call for each computed index into a long constant array. */
export function withTableFunctions(tree: StageTree): StageTree {
  const tables = new Map<Constant, FunctionNode>();
  let fixed: ReturnType<typeof fixedValues> | undefined;
  const rewritten = mapStage(tree, (node) => {
    if (node.kind !== 'index' || node.constant) return node;
    const { object, index, type, at } = node;
    if (nodes.lengthOf(object.type) <= LONGEST_PLAIN_ARRAY) return node;
    fixed ??= fixedValues(tree);
    const constant = object.constant ?? (object.kind === 'variable' && fixed.get(object.variable));
    if (!constant) return node;
    const callee = tables.get(constant) ?? tableFunction(object, constant);
    tables.set(constant, callee);
    return { kind: 'call', type, at, callee, args: [index] };
  });
  return tables.size === 0 ? tree : reach(rewritten, rewritten.functions.at(-1)!);
}
