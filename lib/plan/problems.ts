import { DrawlistError } from '../errors.js';

/** Gathers the problems of one command, so that `validate` can report them all. */
export class Problems {
  readonly found: DrawlistError[] = [];

  /** Gives undefined if `work` finds a problem. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      return this.note(error);
    }
  }

  /** For a `catch` in a hot loop, where a closure for `attempt` would cost too much. */
  note(error: unknown): undefined {
    if (!(error instanceof DrawlistError)) throw error;
    this.found.push(error);
    return undefined;
  }
}
