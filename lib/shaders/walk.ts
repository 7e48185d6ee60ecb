/**
 * Visits and rewrites the typed tree. The front end bounds the depth of every tree, so passes
 * built on these may recurse. A rewrite that changes nothing gives back the same node.
 */
import type { Expression, FunctionNode, Global, StageTree, Statement, Variable } from './tree.js';

type Body = readonly Statement[];
type Rewrite = (expression: Expression) => Expression;

const NONE: readonly Expression[] = [];

/** The direct operands of an expression, in source order. */
export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'literal':
    case 'variable':
      return NONE;
    case 'unary':
      return [node.operand];
    case 'step':
      return [node.target];
    case 'binary':
    case 'comma':
      return [node.left, node.right];
    case 'assign':
      return [node.target, node.value];
    case 'ternary':
      return [node.condition, node.whenTrue, node.whenFalse];
    case 'field':
    case 'swizzle':
      return [node.object];
    case 'index':
      return [node.object, node.index];
    default:
      return node.args;
  }
}

/** The same expression over other operands, given in the order of `childrenOf`. */
export function withChildren(node: Expression, children: readonly Expression[]): Expression {
  const [first, second, third] = children;
  switch (node.kind) {
    case 'literal':
    case 'variable':
      return node;
    case 'unary':
      return { ...node, operand: first };
    case 'step':
      return { ...node, target: first };
    case 'binary':
    case 'comma':
      return { ...node, left: first, right: second };
    case 'assign':
      return { ...node, target: first, value: second };
    case 'ternary':
      return { ...node, condition: first, whenTrue: second, whenFalse: third };
    case 'field':
    case 'swizzle':
      return { ...node, object: first };
    case 'index':
      return { ...node, object: first, index: second };
    default:
      return { ...node, args: children };
  }
}

/** Visits an expression and then its operands. `false` from `visit` skips the operands. */
export function visitExpression(node: Expression, visit: (node: Expression) => unknown): void {
  if (visit(node) === false) return;
  for (const child of childrenOf(node)) visitExpression(child, visit);
}

/** Whether `test` holds for an expression or for any part of it. */
export function someExpression(node: Expression, test: (node: Expression) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => someExpression(child, test));
}

/** Rewrites the direct operands of an expression. */
export function mapChildren(node: Expression, rewrite: Rewrite): Expression {
  const before = childrenOf(node);
  const after = before.map((child) => rewrite(child));
  return after.every((child, index) => child === before[index]) ? node : withChildren(node, after);
}

/** Rewrites every part of an expression, operands first. */
export function mapExpression(node: Expression, rewrite: Rewrite): Expression {
  return rewrite(mapChildren(node, (child) => mapExpression(child, rewrite)));
}

/** The expressions that a statement holds itself, leaving out those of nested statements. */
export function expressionsOf(node: Statement): Expression[] {
  switch (node.kind) {
    case 'declare':
    case 'return':
      return node.value ? [node.value] : [];
    case 'expression':
      return [node.expression];
    case 'if':
    case 'do':
      return [node.condition];
    case 'loop':
      return [node.condition, node.step].filter((part) => part !== undefined);
    case 'switch':
      return [node.selector];
    default:
      return [];
  }
}

/** The lists of statements directly within a statement. */
export function bodiesOf(node: Statement): Body[] {
  switch (node.kind) {
    case 'block':
    case 'do':
      return [node.body];
    case 'if':
      return [node.whenTrue, node.whenFalse];
    case 'loop':
      return [node.init, node.body];
    case 'switch':
      return node.cases.map(({ body }) => body);
    default:
      return [];
  }
}

/** Visits each statement and then those within it. `false` from `visit` skips those within. */
export function visitStatements(body: Body, visit: (node: Statement) => unknown): void {
  for (const node of body) {
    if (visit(node) === false) continue;
    for (const inner of bodiesOf(node)) visitStatements(inner, visit);
  }
}

/** Visits every part of every expression in some statements. */
export function visitExpressions(body: Body, visit: (node: Expression) => unknown): void {
  visitStatements(body, (node) => {
    for (const expression of expressionsOf(node)) visitExpression(expression, visit);
  });
}

/** Rewrites what a statement holds directly: its own expressions, and its lists of statements. */
export function mapParts(
  node: Statement,
  rewrite: Rewrite,
  inner: (body: Body) => Body,
): Statement {
  switch (node.kind) {
    case 'declare':
    case 'return':
      return node.value ? { ...node, value: rewrite(node.value) } : node;
    case 'expression':
      return { ...node, expression: rewrite(node.expression) };
    case 'block':
      return { ...node, body: inner(node.body) };
    case 'if':
      return {
        ...node,
        condition: rewrite(node.condition),
        whenTrue: inner(node.whenTrue),
        whenFalse: inner(node.whenFalse),
      };
    case 'loop':
      return {
        ...node,
        init: inner(node.init),
        condition: node.condition && rewrite(node.condition),
        step: node.step && rewrite(node.step),
        body: inner(node.body),
      };
    case 'do':
      return { ...node, body: inner(node.body), condition: rewrite(node.condition) };
    case 'switch':
      return {
        ...node,
        selector: rewrite(node.selector),
        cases: node.cases.map(({ labels, body }) => ({ labels, body: inner(body) })),
      };
    default:
      return node;
  }
}

/** Rewrites every statement, those within first. One statement may become several, or none. */
export function mapStatements(body: Body, rewrite: (node: Statement) => Statement | Body): Body {
  const inner = (nested: Body): Body => mapStatements(nested, rewrite);
  return body.flatMap((node) => rewrite(mapParts(node, (same) => same, inner)));
}

/** Rewrites every part of every expression in some statements, operands first. */
export function mapExpressions(body: Body, rewrite: Rewrite): Body {
  const whole: Rewrite = (node) => mapExpression(node, rewrite);
  const inner = (nested: Body): Body => nested.map((node) => mapParts(node, whole, inner));
  return inner(body);
}

/** Rewrites every expression of a stage, and keeps calls pointing at the rewritten functions. */
export function mapStage(tree: StageTree, rewrite: Rewrite): StageTree {
  const rewritten = new Map<FunctionNode, FunctionNode>();
  const relink: Rewrite = (node) =>
    rewrite(
      node.kind === 'call' ? { ...node, callee: rewritten.get(node.callee) ?? node.callee } : node,
    );
  for (const node of tree.functions) {
    rewritten.set(node, { ...node, body: mapExpressions(node.body, relink) });
  }
  const globals = tree.globals.map(({ variable, value }): Global => {
    return { variable, value: value && mapExpression(value, relink) };
  });
  return { ...tree, globals, functions: [...rewritten.values()] };
}

/** Visits every part of every expression of a stage. */
export function visitStage(
  tree: Pick<StageTree, 'globals' | 'functions'>,
  visit: (node: Expression) => unknown,
): void {
  for (const { value } of tree.globals) if (value) visitExpression(value, visit);
  for (const { body } of tree.functions) visitExpressions(body, visit);
}

/** The variable that `a`, `a.b` or `a[i].xy` is a part of. */
export function rootVariable(node: Expression): Variable | undefined {
  let part = node;
  while ('object' in part) part = part.object;
  return part.kind === 'variable' ? part.variable : undefined;
}

/** The operands that this one node writes to: an assignment's target, or `out` arguments. */
export function writtenBy(node: Expression): readonly Expression[] {
  if (node.kind === 'assign' || node.kind === 'step') return [node.target];
  if (node.kind === 'builtin') return node.name === 'modf' ? [node.args[1]] : NONE;
  if (node.kind !== 'call') return NONE;
  return node.args.filter((_, index) => node.callee.parameters[index].direction !== 'in');
}

/** Whether an expression may do more than give a value. Any call of a user's function may. */
export function hasEffects(node: Expression): boolean {
  return someExpression(node, (part) => part.kind === 'call' || writtenBy(part).length > 0);
}
