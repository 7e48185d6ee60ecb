/** Adds counts of what has been written so far. Two counts tell what the code between them does. */
import { StageEffects } from '../effects.js';
import type { Variable } from '../tree.js';

export class Effects extends StageEffects {
  /** Discards, and calls that may discard. */
  discards = 0;
  private readonly writes = new Map<Variable, number>();

  writesTo(variable: Variable): number {
    return this.writes.get(variable) ?? 0;
  }

  noteWrite(variable: Variable): void {
    this.writes.set(variable, this.writesTo(variable) + 1);
  }
}
