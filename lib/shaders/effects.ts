/** What the functions and expressions of one stage change, which decides what may be reordered. */
import type { Expression, FunctionNode, Position, StageTree } from './tree.js';
import {
  childrenOf,
  expressionsOf,
  rootVariable,
  visitExpression,
  visitStatements,
  writtenBy,
} from './walk.js';

function isGlobal(target: Expression): boolean {
  const storage = rootVariable(target)?.storage;
  return storage !== 'local' && storage !== 'parameter';
}

export class StageEffects {
  /** The first `discard` of the stage, if it has one. */
  discardAt: Position | undefined;
  /** The functions that may discard, themselves or through those that they call. */
  readonly discarders = new Set<FunctionNode>();
  /** The same, for writing to globals. */
  readonly writers = new Set<FunctionNode>();
  private readonly known = new Map<Expression, boolean>();

  constructor(tree: StageTree) {
    for (const node of tree.functions) this.learn(node);
  }

  /** Whether this node changes anything, apart from what its operands do. */
  ofNode(node: Expression): boolean {
    if (writtenBy(node).length > 0) return true;
    if (node.kind !== 'call') return false;
    return this.writers.has(node.callee) || this.discarders.has(node.callee);
  }

  /** Whether any part of an expression changes anything. */
  within(node: Expression): boolean {
    if (node.constant || node.kind === 'variable') return false;
    let result = this.known.get(node);
    if (result === undefined) {
      result = this.ofNode(node) || childrenOf(node).some((child) => this.within(child));
      this.known.set(node, result);
    }
    return result;
  }

  /** Callees come first, so all that a function calls is known. */
  private learn(owner: FunctionNode): void {
    const note = (node: Expression): void => {
      if (writtenBy(node).some(isGlobal)) this.writers.add(owner);
      if (node.kind !== 'call') return;
      if (this.writers.has(node.callee)) this.writers.add(owner);
      if (this.discarders.has(node.callee)) this.discarders.add(owner);
    };
    visitStatements(owner.body, (node) => {
      for (const expression of expressionsOf(node)) visitExpression(expression, note);
      if (node.kind !== 'discard') return;
      this.discardAt ??= node.at;
      this.discarders.add(owner);
    });
  }
}
