/**
 * Drivers refuse branches that nest deeply, or compute them wrongly. This lays such a nest of `if`,
 * `?:`, `&&` and `||` flat. A counter holds how many of the enclosing branches were taken, and the
 * parts of the nest stand in a row, each under a test of that counter.
 */
import type {
  Expression,
  ExpressionOf,
  FunctionNode,
  Global,
  Position,
  StageTree,
  Statement,
  StatementOf,
  Variable,
} from './tree.js';
import { numeric, type ShaderType } from './types.js';
import {
  bodiesOf,
  childrenOf,
  expressionsOf,
  mapChildren,
  mapParts,
  mapStage,
  withChildren,
  writtenBy,
} from './walk.js';
import { assignment, binary, isValue, literal, reference, ternary } from './front/nodes.js';

type Body = readonly Statement[];

/** Dawn refuses a few levels more than this, and Mesa ignores those past 80. */
const MAX_DEPTH = 56;
/** In a function that is too deep, a nest of statements or of expressions keeps this many levels. */
const KEPT_DEPTH = 16;
/** The emitters lay a longer chain of `else if` or `?:` flat by themselves. */
const MAX_CHAIN = 8;

const deepest = (depths: readonly number[]): number => depths.reduce((a, b) => Math.max(a, b), 0);

/** `a && b` and `a || b` as the `?:` that they stand for. */
function asChoice(node: Expression): ExpressionOf<'ternary'> | undefined {
  if (node.kind === 'ternary') return node;
  if (node.kind !== 'binary' || (node.operator !== '&&' && node.operator !== '||'))
    return undefined;
  const { left, right, at } = node;
  const choice =
    node.operator === '&&'
      ? ternary(left, right, literal('bool', 0, at), at)
      : ternary(left, literal('bool', 1, at), right, at);
  return choice as ExpressionOf<'ternary'>;
}

/** How many branches lie within each other. `link` counts the choices before it in its chain. */
function expressionDepth(node: Expression, link = 0): number {
  if (node.constant) return 0;
  const choice = asChoice(node);
  if (!choice) return deepest(childrenOf(node).map((child) => expressionDepth(child)));
  const { condition, whenTrue, whenFalse } = choice;
  const goesOn = node.kind === 'ternary' && whenFalse.kind === 'ternary';
  const rest = goesOn
    ? Number(link < MAX_CHAIN) + expressionDepth(whenFalse, link + 1)
    : 1 + expressionDepth(whenFalse);
  return Math.max(expressionDepth(condition), 1 + expressionDepth(whenTrue), rest);
}

/** The same for a statement with its expressions. Loops and switches count too. */
function statementDepth(node: Statement, link = 0): number {
  if (node.kind === 'block') return bodyDepth(node.body);
  const own = deepest(expressionsOf(node).map((part) => expressionDepth(part)));
  if (node.kind === 'if' && node.whenFalse.length === 1 && node.whenFalse[0].kind === 'if') {
    const rest = Number(link < MAX_CHAIN) + statementDepth(node.whenFalse[0], link + 1);
    return Math.max(own, 1 + bodyDepth(node.whenTrue), rest);
  }
  return Math.max(own, deepest(bodiesOf(node).map((body) => 1 + bodyDepth(body))));
}

function bodyDepth(body: Body): number {
  return deepest(body.map((node) => statementDepth(node)));
}

/** Evaluates all parts in turn and gives the last. The commas form a balanced tree, which is shallow. */
function sequence(parts: readonly Expression[]): Expression {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  const [left, right] = [sequence(parts.slice(0, half)), sequence(parts.slice(half))];
  return { kind: 'comma', type: right.type, at: right.at, left, right };
}

/** An `if` as an expression, whose value is of no use. */
function onlyIf(test: Expression, step: Expression): Expression {
  const done = literal('bool', 1, step.at);
  return ternary(test, sequence([step, done]), done, step.at);
}

/** A global serves wherever an expression may stand. GLSL has no recursion that could disturb it. */
function temporary(added: Variable[], type: ShaderType, at: Position): Expression {
  const variable: Variable = { name: 'branch', type, storage: 'global', at };
  added.push(variable);
  return reference(variable);
}

/** The expressions that keep count in one nest. */
interface Counter {
  readonly start: Expression;
  /** Whether code that lies within so many branches runs. */
  isAt(level: number): Expression;
  enter(level: number, condition: Expression): Expression;
  /** Swaps `level` and the next, so that the other side runs if the first did not. */
  otherwise(level: number): Expression;
  leave(level: number): Expression;
}

/** SwiftShader takes minutes to compile a loop in which the counter depends on a row of `&&`. */
function createCounter(added: Variable[], at: Position): Counter {
  const type = numeric('int');
  const taken = temporary(added, type, at);
  const int = (value: number): Expression => literal('int', value, at);
  const set = (value: Expression): Expression => assignment(taken, value, at);
  const isAt = (level: number): Expression => binary('==', taken, int(level), at);
  return {
    start: set(int(0)),
    isAt,
    enter: (level, condition) =>
      onlyIf(isAt(level), set(ternary(condition, int(level + 1), int(level), at))),
    otherwise(level) {
      const swapped = binary('-', int(2 * level + 1), taken, at);
      return set(ternary(binary('<', taken, int(level), at), taken, swapped, at));
    },
    leave: (level) => set({ kind: 'builtin', type, at, name: 'min', args: [taken, int(level)] }),
  };
}

function flatChoice(added: Variable[], root: Expression): Expression {
  const counter = createCounter(added, root.at);
  const steps = [counter.start];

  /** Adds the steps that leave the value of `node` in `result`. */
  function lowerInto(result: Expression | undefined, node: Expression, level: number): void {
    const choice = expressionDepth(node) > KEPT_DEPTH && asChoice(node);
    if (!choice) {
      const value = lower(node, level);
      steps.push(onlyIf(counter.isAt(level), result ? assignment(result, value, node.at) : value));
      return;
    }
    steps.push(counter.enter(level, lower(choice.condition, level)));
    lowerInto(result, choice.whenTrue, level + 1);
    steps.push(counter.otherwise(level));
    lowerInto(result, choice.whenFalse, level + 1);
    steps.push(counter.leave(level));
  }

  function held(node: Expression, level: number): Expression {
    if (node.constant) return node;
    const result = node.type.kind === 'void' ? undefined : temporary(added, node.type, node.at);
    lowerInto(result, node, level);
    return result ?? literal('bool', 1, node.at);
  }

  /** Adds the steps that come first, and gives what is left to evaluate. */
  function lower(node: Expression, level: number): Expression {
    if (expressionDepth(node) <= KEPT_DEPTH) return node;
    if (asChoice(node)) return held(node, level);
    if (node.kind === 'comma') {
      lowerInto(undefined, node.left, level);
      return lower(node.right, level);
    }
    if (node.kind === 'assign' && node.target.kind === 'variable') {
      const { operator, target, value, at } = node;
      const whole = operator ? binary(operator, target, value, at) : value;
      return assignment(target, lower(whole, level), at);
    }
    // Operands are held in order. A place or a sampler cannot be, so such a node keeps its level.
    const operands = childrenOf(node);
    const hasPlace = writtenBy(node).length > 0 || node.kind === 'index';
    if (hasPlace || !operands.every(({ type }) => isValue(type)))
      return flatExpression(added, node);
    return withChildren(
      node,
      operands.map((operand) => held(operand, level)),
    );
  }

  const result = held(root, 0);
  return sequence([...steps, result]);
}

function flatExpression(added: Variable[], node: Expression): Expression {
  if (expressionDepth(node) <= KEPT_DEPTH) return node;
  if (asChoice(node)) return flatChoice(added, node);
  return mapChildren(node, (child) => flatExpression(added, child));
}

function asStatement(expression: Expression): Statement {
  return { kind: 'expression', at: expression.at, expression };
}

const isDeepIf = (node: Statement): node is StatementOf<'if'> =>
  node.kind === 'if' && statementDepth(node) > KEPT_DEPTH;

function flatIf(added: Variable[], root: Statement): Body {
  const counter = createCounter(added, root.at);
  const lower = (node: Statement, level: number): Body => {
    const { at } = node;
    if (node.kind === 'block') return node.body.flatMap((inner) => lower(inner, level));
    if (isDeepIf(node)) {
      return [
        asStatement(counter.enter(level, flatExpression(added, node.condition))),
        ...node.whenTrue.flatMap((inner) => lower(inner, level + 1)),
        asStatement(counter.otherwise(level)),
        ...node.whenFalse.flatMap((inner) => lower(inner, level + 1)),
        asStatement(counter.leave(level)),
      ];
    }
    if (node.kind !== 'declare') {
      const whenTrue = flatBody(added, [node]);
      return [{ kind: 'if', at, condition: counter.isAt(level), whenTrue, whenFalse: [] }];
    }
    // A variable is declared outside the test, so that the later parts see it.
    const { variable, value } = node;
    if (!value || variable.constant) return [node];
    const setting = asStatement(assignment(reference(variable), value, at));
    return [{ ...node, value: undefined }, ...lower(setting, level)];
  };
  return [asStatement(counter.start), ...lower(root, 0)];
}

function flatBody(added: Variable[], body: Body): Body {
  return body.flatMap((node) => {
    if (isDeepIf(node)) return flatIf(added, node);
    return mapParts(
      node,
      (expression) => flatExpression(added, expression),
      (inner) => flatBody(added, inner),
    );
  });
}

const isDeepValue = ({ value }: Global): boolean => !!value && expressionDepth(value) > MAX_DEPTH;
const isDeepFunction = ({ body }: FunctionNode): boolean => bodyDepth(body) > MAX_DEPTH;

export function hasDeepBranches({ globals, functions }: StageTree): boolean {
  return globals.some(isDeepValue) || functions.some(isDeepFunction);
}

/** The same stage, with no branches that nest too deeply. */
export function flattenDeepBranches(tree: StageTree): StageTree {
  if (!hasDeepBranches(tree)) return tree;
  const added: Variable[] = [];
  // Calls point at their functions, so copies of those are changed in place.
  const copy = mapStage(tree, (node) => node);
  for (const node of copy.functions.filter(isDeepFunction)) {
    Object.assign(node, { body: flatBody(added, node.body) });
  }
  const globals = copy.globals.map((global) =>
    isDeepValue(global) ? { ...global, value: flatExpression(added, global.value!) } : global,
  );
  return {
    ...copy,
    globals: [...globals, ...added.map((variable) => ({ variable }))],
    used: new Set([...tree.used, ...added]),
  };
}
