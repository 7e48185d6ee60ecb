/**
 * Collects the statements of one function. WGSL has no side effects inside expressions, so an
 * expression becomes statements here, followed by a text that only reads.
 */
import type { Variable } from '../tree.js';
import type { Effects } from './effects.js';
import type { Module } from './module.js';
import type { Resources } from './resources.js';

/** What all functions of one stage share. */
export interface Context {
  readonly module: Module;
  readonly resources: Resources;
  readonly effects: Effects;
  /** The globals that the stage uses. */
  readonly used: ReadonlySet<Variable>;
}

/** One `if` or `else if`. Both parts may write statements. */
export interface Arm {
  readonly condition: () => string;
  readonly body: () => void;
}

/** WGSL counts each `else if` against its limit of 127 levels of nesting. */
export const MAX_NESTED_ARMS = 8;

export class Writer implements Context {
  readonly module: Module;
  readonly resources: Resources;
  readonly effects: Effects;
  readonly used: ReadonlySet<Variable>;
  /** How many expressions enclose the one that is being written. */
  depth = 0;
  private lines: string[] = [];

  constructor(context: Context) {
    this.module = context.module;
    this.resources = context.resources;
    this.effects = context.effects;
    this.used = context.used;
  }

  line(text: string): void {
    this.lines.push(text);
  }

  append(lines: readonly string[]): void {
    for (const line of lines) this.lines.push(line);
  }

  /** Runs `work`, and gives back the statements that it wrote instead of keeping them. */
  capture<T>(work: () => T): { lines: string[]; result: T } {
    const outer = this.lines;
    const lines: string[] = (this.lines = []);
    const result = work();
    this.lines = outer;
    return { lines, result };
  }

  block(head: string, body: () => void): void {
    this.line(head ? `${head} {` : '{');
    body();
    this.line('}');
  }

  /** Evaluates a text now. Firefox folds constants through the name that it gets. */
  hold(text: string): string {
    const name = this.module.fresh('t');
    this.line(`let ${name} = ${text};`);
    return name;
  }

  /** A new variable with a first value. No compiler takes it for a constant. */
  temporary(text: string): string {
    const name = this.module.fresh('t');
    this.line(`var ${name} = ${text};`);
    return name;
  }

  /** Runs the first arm whose condition holds, or else `otherwise`. */
  branch(arms: readonly Arm[], otherwise?: () => void): void {
    if (arms.length > MAX_NESTED_ARMS) return this.branchInTurn(arms, otherwise);
    const [{ condition, body }, ...rest] = arms;
    this.line(`if ${condition()} {`);
    body();
    if (rest.length > 0 || otherwise) this.line('} else {');
    if (rest.length > 0) this.branch(rest, otherwise);
    else otherwise?.();
    this.line('}');
  }

  private branchInTurn(arms: readonly Arm[], otherwise?: () => void): void {
    const open = this.temporary('true');
    for (const { condition, body } of arms) {
      this.block(`if ${open}`, () =>
        this.block(`if ${condition()}`, () => {
          this.line(`${open} = false;`);
          body();
        }),
      );
    }
    if (otherwise) this.block(`if ${open}`, otherwise);
  }
}
