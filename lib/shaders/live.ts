/** Finds the globals that count against a driver's limits even after it has dropped dead code. */
import type { Expression, FunctionNode, StageTree, Statement, Variable } from './tree.js';
import { bodiesOf, childrenOf, expressionsOf, hasEffects } from './walk.js';

const JUMPS: readonly Statement['kind'][] = ['return', 'break', 'continue', 'discard'];

/** What `main` refers to, but for branches that a constant rules out and values that nothing reads. */
export function liveVariables({ globals, functions }: StageTree): Set<Variable> {
  const firstValues = new Map(globals.map(({ variable, value }) => [variable, value]));
  const live = new Set<Variable>();
  // A Set's iterator also visits what is added on the way.
  const pending = new Set<FunctionNode | Variable>([functions.at(-1)!]);

  const visit = (node: Expression): void => {
    if (node.kind === 'variable') pending.add(node.variable);
    if (node.kind === 'call') pending.add(node.callee);
    if (node.kind === 'ternary' && node.condition.constant) {
      return visit(node.condition.constant[0] ? node.whenTrue : node.whenFalse);
    }
    childrenOf(node).forEach(visit);
  };

  /** Gives whether control goes on after the statement. */
  const run = (node: Statement): boolean => {
    if (node.kind === 'block') return node.body.every(run);
    if (node.kind === 'if' && node.condition.constant) {
      return (node.condition.constant[0] ? node.whenTrue : node.whenFalse).every(run);
    }
    if (node.kind === 'declare') firstValues.set(node.variable, node.value);
    else if (node.kind !== 'expression' || hasEffects(node.expression)) {
      expressionsOf(node).forEach(visit);
    }
    for (const body of bodiesOf(node)) body.every(run);
    return !JUMPS.includes(node.kind);
  };

  for (const item of pending) {
    if ('body' in item) {
      item.body.every(run);
      continue;
    }
    live.add(item);
    const value = firstValues.get(item);
    if (value) visit(value);
  }
  return live;
}
