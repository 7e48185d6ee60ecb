/** Finds what `main` can reach, and puts functions in an order in which callees come first. */
import { failType } from '../diagnostics.js';
import type { Expression, ExpressionOf, FunctionNode, StageTree, Variable } from '../tree.js';
import { hasEffects, visitExpression, visitExpressions } from '../walk.js';
import { checkLimit } from './limits.js';

const knownCalls = /* @__PURE__ */ new WeakMap<FunctionNode, ExpressionOf<'call'>[]>();

function callsIn(node: FunctionNode): readonly ExpressionOf<'call'>[] {
  const known = knownCalls.get(node);
  if (known) return known;
  const calls: ExpressionOf<'call'>[] = [];
  visitExpressions(node.body, (part) => {
    if (part.kind === 'call') calls.push(part);
  });
  knownCalls.set(node, calls);
  return calls;
}

/** Functions and all that they call, callees first. Throws on recursion. */
export function callOrder(roots: Iterable<FunctionNode>): FunctionNode[] {
  const heights = new Map<FunctionNode, number>();
  const path: FunctionNode[] = [];
  const visit = (node: FunctionNode): number => {
    const known = heights.get(node);
    if (known !== undefined) return known;
    checkLimit('callDepth', path.push(node), node.at);
    let height = 1;
    for (const { callee, at } of callsIn(node)) {
      if (path.includes(callee)) {
        const cycle = [...path.slice(path.indexOf(callee)), callee].map(({ name }) => name);
        failType(`GLSL has no recursion (${cycle.join(' > ')}); use a loop`, at);
      }
      height = Math.max(height, visit(callee) + 1);
    }
    checkLimit('callDepth', height, node.at);
    path.pop();
    heights.set(node, height);
    return height;
  };
  for (const root of roots) visit(root);
  return [...heights.keys()];
}

/**
 * The tree that starts at `main`. A global that nothing reads loses its value, unless working
 * that out may have effects. `defined` tells functions with a body from mere prototypes.
 */
export function reach(
  { stage, structs, globals }: Pick<StageTree, 'stage' | 'structs' | 'globals'>,
  main: FunctionNode,
  defined?: ReadonlySet<FunctionNode>,
): StageTree {
  const values = new Map(globals.map(({ variable, value }) => [variable, value]));
  const used = new Set<Variable>();
  // A Set's iterator also visits what is added on the way.
  const pending = new Set<FunctionNode | Variable>([main]);
  const note = (node: Expression): void => {
    if (node.kind === 'variable' && values.has(node.variable)) pending.add(node.variable);
    if (node.kind !== 'call') return;
    if (defined?.has(node.callee) === false) {
      failType(`${node.callee.name}() is declared but never defined; give it a body`, node.at);
    }
    pending.add(node.callee);
  };
  for (const { variable, value } of globals) if (value && hasEffects(value)) pending.add(variable);
  const functions: FunctionNode[] = [];
  for (const item of pending) {
    if ('body' in item) {
      functions.push(item);
      visitExpressions(item.body, note);
    } else {
      used.add(item);
      const value = values.get(item);
      if (value) visitExpression(value, note);
    }
  }
  return {
    stage,
    structs,
    globals: globals.map(({ variable, value }) =>
      value && used.has(variable) ? { variable, value } : { variable },
    ),
    functions: callOrder([...functions.slice(1), main]),
    used,
  };
}
