import { DrawlistError } from '../../errors.js';

/** Gathers the problems of one command, so that `validate` can report them all. */
export class Problems {
  readonly found: DrawlistError[] = [];

  /** Gives undefined if `work` finds a problem. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof DrawlistError)) throw error;
      this.found.push(error);
      return undefined;
    }
  }
}
