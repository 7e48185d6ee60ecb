/** Rewrites statements for WebGL: zeros for what has no value, and ES 1.00's one form of loop. */
import { measure } from '../front/measure.js';
import * as nodes from '../front/nodes.js';
import type { Expression, FunctionNode, Statement, StatementOf, Variable } from '../tree.js';
import { numeric, VOID } from '../types.js';
import { bodiesOf, visitExpression, visitExpressions, writtenBy } from '../walk.js';
import {
  lowerBranches,
  lowerEffects,
  lowerInto,
  lowerValue,
  needsStatements,
} from './lower-expressions.js';
import { fromConstant, isFixed, unfilled, type Lowering } from './lowering.js';

/** More turns than any GPU lets a loop take. */
const ENDLESS = 2 ** 31 - 1;

/** What jumps mean at a place. */
interface Jumps {
  /** The parameter that stands for the function's result. */
  readonly result?: Expression;
  /** Within the loop that stands for a switch: the flag that asks to continue the real loop. */
  readonly continues?: Expression;
}

function lowerAll(l: Lowering, body: readonly Statement[], jumps: Jumps): void {
  for (const node of body) lowerStatement(l, node, jumps);
}

function lowerDeclaration(l: Lowering, node: StatementOf<'declare'>): void {
  const { variable, at } = node;
  const { type, constant } = variable;
  // Each use of such a constant is printed as its value.
  if (constant && type.kind === 'numeric') return;
  const value = constant ? fromConstant(type, constant, at) : node.value;
  if (value ? !l.isBulky(type) : !measure(type).hasArray) {
    return l.emit({ ...node, value: value ? lowerValue(l, value) : l.zeroOf(type, at) });
  }
  l.emit({ ...node, value: undefined });
  if (value) lowerInto(l, unfilled(variable), value);
  else l.clear(nodes.reference(variable));
}

const names = (node: Expression | undefined, variable: Variable): boolean =>
  node?.kind === 'variable' && node.variable === variable;

/** The index of a loop that starts at a constant, steps by a constant, and is changed nowhere else. */
function steadyIndex({ init, condition, step, body }: StatementOf<'loop'>): Variable | undefined {
  const [first] = init;
  if (init.length !== 1 || first.kind !== 'declare' || !isFixed(first.value)) return undefined;
  const { variable } = first;
  if (variable.type !== numeric('int') && variable.type !== numeric('float')) return undefined;
  const adds = step?.kind === 'assign' && (step.operator === '+' || step.operator === '-');
  let steady =
    (step?.kind === 'step' || (adds && isFixed(step.value))) && names(step.target, variable);
  const watch = (node: Expression): void => {
    steady &&= !writtenBy(node).some((target) => names(target, variable));
  };
  if (condition) visitExpression(condition, watch);
  if (steady) visitExpressions(body, watch);
  return steady ? variable : undefined;
}

function breakUnless(l: Lowering, condition: Expression | undefined): void {
  if (!condition) return;
  const { at } = condition;
  l.when(nodes.unary('!', lowerValue(l, condition), at), () => l.emit({ kind: 'break', at }));
}

/** Some drivers run on after a `discard`, and so would never leave a loop that only it ends. */
function lowerTurn(l: Lowering, node: StatementOf<'loop' | 'do'>, { result }: Jumps): void {
  const { at } = node;
  if (l.discarded) l.when(nodes.reference(l.discarded), () => l.emit({ kind: 'break', at }));
  lowerAll(l, node.body, { result });
}

/** Emits any loop as a counted one. `between` runs between turns, so `continue` cannot skip it. */
function endlessLoop(l: Lowering, node: Statement, between: () => void, turn: () => void): void {
  const { at } = node;
  l.repeat(ENDLESS, at, (count) => {
    l.when(nodes.binary('>', count, nodes.literal('int', 0, at), at), between);
    turn();
  });
}

function lowerLoop(l: Lowering, node: StatementOf<'loop'>, jumps: Jumps): void {
  const { condition, step, at } = node;
  const turn = (test?: Expression): void => {
    breakUnless(l, test);
    lowerTurn(l, node, jumps);
  };
  const index = steadyIndex(node);
  if (index) {
    l.loopIndices.add(index);
    const isCounted =
      condition?.kind === 'binary' && names(condition.left, index) && isFixed(condition.right);
    if (isCounted) return l.emit({ ...node, body: l.collect(turn) });
  }
  if (index && l.old) {
    // Keeping the index keeps `a[i]` a plain index, rather than a search.
    const end = index.type === numeric('int') ? ENDLESS : 3e38;
    const never = fromConstant(index.type, [end], at);
    const goesOn = nodes.binary('!=', nodes.reference(index), never, at);
    return l.emit({ ...node, condition: goesOn, body: l.collect(() => turn(condition)) });
  }
  lowerAll(l, node.init, {});
  if (l.old || [condition, step].some((part) => part && needsStatements(l, part))) {
    endlessLoop(
      l,
      node,
      () => step && lowerEffects(l, step),
      () => turn(condition),
    );
  } else {
    l.emit({ ...node, init: [], body: l.collect(turn) });
  }
}

function lowerDo(l: Lowering, node: StatementOf<'do'>, jumps: Jumps): void {
  const turn = (): void => lowerTurn(l, node, jumps);
  if (l.old || needsStatements(l, node.condition)) {
    endlessLoop(l, node, () => breakUnless(l, node.condition), turn);
  } else {
    l.emit({ ...node, body: l.collect(turn) });
  }
}

function lowerIf(l: Lowering, node: StatementOf<'if'>, jumps: Jumps): void {
  const chain = [node];
  let rest = node.whenFalse;
  for (; rest.length === 1 && rest[0].kind === 'if'; rest = rest[0].whenFalse) chain.push(rest[0]);
  lowerBranches(l, chain, rest, (body) => lowerAll(l, body, jumps));
}

/** Declares the variables of a case ahead of its switch, since other cases can see them. */
function hoist(l: Lowering, body: readonly Statement[]): Statement[] {
  return body.flatMap((node): Statement[] => {
    if (node.kind !== 'declare') return [node];
    const { variable, value, at } = node;
    lowerDeclaration(l, { ...node, value: undefined });
    if (!value || variable.constant) return [];
    const expression = nodes.assignment(nodes.reference(variable), value, at);
    return [{ kind: 'expression', at, expression }];
  });
}

function lowerSwitch(l: Lowering, node: StatementOf<'switch'>, jumps: Jumps): void {
  const { cases, at } = node;
  const selector = l.temporary(node.selector.type, at, lowerValue(l, node.selector));
  const bodies = cases.map(({ body }) => hoist(l, body));
  if (cases.length === 0) return;
  if (!l.old) {
    const lowered = cases.map(({ labels }, position) => {
      return { labels, body: l.collect(() => lowerAll(l, bodies[position], jumps)) };
    });
    return l.emit({ ...node, selector, cases: lowered });
  }
  const int = (value: number): Expression => nodes.literal('int', value, at);
  const fallback = cases.findIndex(({ labels }) => labels.includes('default'));
  const first = l.temporary(numeric('int'), at, int(fallback < 0 ? cases.length : fallback));
  cases.forEach(({ labels }, position) => {
    for (const label of labels) {
      if (label === 'default') continue;
      const matches = nodes.binary('==', selector, fromConstant(selector.type, [label], at), at);
      l.when(matches, () => l.copy(first, int(position)));
    }
  });
  const continues = l.temporary(numeric('bool'), at, nodes.literal('bool', 0, at));
  // A loop of one turn gives `break` something to leave.
  l.repeat(1, at, () => {
    bodies.forEach((body, position) => {
      const isReached = nodes.binary('<=', first, int(position), at);
      l.when(isReached, () => lowerAll(l, body, { ...jumps, continues }));
    });
  });
  if (continuesOut(node)) l.when(continues, () => lowerAll(l, [{ kind: 'continue', at }], jumps));
}

/** Whether a statement holds a `continue` for a loop around it. */
function continuesOut(node: Statement): boolean {
  if (node.kind === 'loop' || node.kind === 'do') return false;
  return node.kind === 'continue' || bodiesOf(node).some((body) => body.some(continuesOut));
}

function lowerStatement(l: Lowering, node: Statement, jumps: Jumps): void {
  const { at } = node;
  switch (node.kind) {
    case 'declare':
      return lowerDeclaration(l, node);
    case 'expression':
      return lowerEffects(l, node.expression);
    case 'block':
      // Every variable gets a name of its own, so scopes need no braces.
      return lowerAll(l, node.body, jumps);
    case 'if':
      return lowerIf(l, node, jumps);
    case 'loop':
      return lowerLoop(l, node, jumps);
    case 'do':
      return lowerDo(l, node, jumps);
    case 'switch':
      return lowerSwitch(l, node, jumps);
    case 'return':
      if (!jumps.result) return l.emit({ ...node, value: node.value && lowerValue(l, node.value) });
      lowerInto(l, jumps.result, node.value!);
      return l.emit({ kind: 'return', at });
    case 'continue':
      if (!jumps.continues) return l.emit(node);
      l.copy(jumps.continues, nodes.literal('bool', 1, at));
      return l.emit({ kind: 'break', at });
    case 'discard': {
      const flag = nodes.reference(l.discarded!);
      l.copy(flag, nodes.literal('bool', 1, at));
      // Drivers drop what follows a bare discard, and then miss the function's return.
      return l.when(flag, () => l.emit(node));
    }
    default:
      return l.emit(node);
  }
}

/** A function as WebGL accepts it. One that ends without a `return` gives zero. */
export function lowerFunction(l: Lowering, node: FunctionNode): FunctionNode {
  const { at } = node;
  const result: Variable | undefined = l.isBulky(node.returns)
    ? { name: 'result', type: node.returns, storage: 'parameter', direction: 'out', at }
    : undefined;
  const parameters = result ? [...node.parameters, result] : node.parameters;
  const returns = result ? VOID : node.returns;
  const body = l.collect(() => {
    for (const parameter of parameters) {
      if (parameter.direction === 'out') l.clear(nodes.reference(parameter));
    }
    lowerAll(l, node.body, { result: result && nodes.reference(result) });
    if (returns.kind === 'void' || node.body.at(-1)?.kind === 'return') return;
    l.emit({ kind: 'return', at, value: l.zeroOf(returns, at) });
  });
  return { ...node, parameters, returns, body };
}
