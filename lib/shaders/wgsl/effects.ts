/** What the functions and expressions of one stage change, which decides what may be reordered. */
import type { Expression, FunctionNode, StageTree, Variable } from '../tree.js';
import { childrenOf, visitStatements, writtenBy } from '../walk.js';

export class Effects {
  /** Whether any function of the stage has a `discard`. */
  readonly stageDiscards: boolean;
  /** How many discards, and calls that may discard, have been written so far. */
  discards = 0;
  private outerWrites = 0;
  private readonly writes = new Map<Variable, number>();
  private readonly functions = new Map<FunctionNode, { writes: boolean; discards: boolean }>();
  private readonly known = new Map<Expression, boolean>();

  constructor(tree: StageTree) {
    let found = false;
    for (const { body } of tree.functions) {
      visitStatements(body, (node) => void (found ||= node.kind === 'discard'));
    }
    this.stageDiscards = found;
  }

  /** How many stores to a variable have been written so far. */
  writesTo(variable: Variable): number {
    return this.writes.get(variable) ?? 0;
  }

  noteWrite(variable: Variable): void {
    this.writes.set(variable, this.writesTo(variable) + 1);
    if (variable.storage !== 'local' && variable.storage !== 'parameter') this.outerWrites++;
  }

  noteCall(callee: FunctionNode): void {
    const known = this.functions.get(callee);
    if (known?.writes) this.outerWrites++;
    if (known?.discards) this.discards++;
  }

  /** Learns what a function changes from what is noted while `write` writes it. */
  observe(node: FunctionNode, write: () => void): void {
    const { outerWrites, discards } = this;
    write();
    this.functions.set(node, {
      writes: this.outerWrites > outerWrites,
      discards: this.discards > discards,
    });
  }

  /** Whether this node changes anything, apart from what its operands do. */
  ofNode(node: Expression): boolean {
    const callee = node.kind === 'call' ? this.functions.get(node.callee) : undefined;
    return callee?.writes || callee?.discards || writtenBy(node).length > 0;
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
}
