/** What planning one submit knows of its backend, and what it has found so far. */
import type { Buffer } from '../descriptors/buffer.js';
import type { Storage } from '../descriptors/value.js';
import { DrawlistError, within } from '../errors.js';
import type { Capabilities } from './capabilities.js';
import { ResourceSet } from './checks/resources.js';
import { BufferContents, type Contents } from './contents.js';
import type { KeptLists } from './draws/kept-lists.js';
import { effectsOf } from './effects.js';
import type { Bound, Step } from './plan.js';
import type { Rows } from './rows.js';

export interface Environment {
  readonly capabilities: Capabilities;
  /** The canvas. */
  readonly surface: { readonly width: number; readonly height: number; readonly samples: number };
  /** What buffers hold before the submit. It is not changed. */
  readonly contents: BufferContents;
  /** Takes the rows of draws that are not kept. */
  readonly rows: Rows;
  /** Where the work on lists is kept. Without it a list is just a group. */
  readonly lists?: KeptLists;
  /** Takes each problem, so that planning goes on. Without it the first one is thrown. */
  readonly problems?: DrawlistError[];
  /** Stands in for the driver, where there is none: throws if it would refuse the shader. */
  readonly checkShader?: (given: Pick<Bound, 'code' | 'resources'>) => void;
}

export class Context {
  readonly capabilities: Capabilities;
  readonly resources: ResourceSet;
  /** The place of the step at hand, such as `pass "main"`. */
  place = '';
  /** The problems of the command at hand. They are gathered, so that `validate` can report them all. */
  readonly found: DrawlistError[] = [];
  /** The draws that are left out because a texture still loads. */
  pending = 0;
  readonly #trial: BufferContents;
  readonly #written = new Set<Storage>();
  readonly #untried: Step[] = [];
  #isInternal = false;

  constructor(readonly environment: Environment) {
    this.capabilities = environment.capabilities;
    this.resources = new ResourceSet(environment.capabilities);
    this.#trial = new BufferContents(environment.contents);
  }

  /** Notes the problem that `check` throws, if it does, and then gives undefined. */
  attempt<T>(check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      return this.note(error);
    }
  }

  /** Also for a `catch` in a hot loop, where a closure for `attempt` would cost too much. */
  note(error: unknown): undefined {
    if (!(error instanceof DrawlistError)) throw error;
    this.found.push(error);
    return undefined;
  }

  /** Hands on the problems that have been found. */
  report(place = this.place): void {
    const { problems } = this.environment;
    for (const error of this.found.splice(0)) {
      if (this.#isInternal) throw error;
      if (!problems) throw within(place, error);
      problems.push(within(place, error));
    }
  }

  /** Plans commands of our own making. Their first problem is thrown bare, for their maker to report. */
  internally<T>(work: () => T): T {
    this.#isInternal = true;
    try {
      return work();
    } finally {
      this.#isInternal = false;
    }
  }

  /** Follows what a step will do to buffers. It is only tried out if later indices depend on it. */
  follow(step: Step): void {
    const buffers = effectsOf(step).written.filter(({ kind }) => kind === 'buffer');
    for (const { storage } of buffers) this.#written.add(storage);
    if (buffers.length > 0) this.#untried.push(step);
  }

  /** What a buffer holds at this point of the list. */
  contents(buffer: Buffer): Contents {
    if (this.#untried.length > 0 && this.#written.has(buffer.storage))
      for (const step of this.#untried.splice(0)) this.#trial.apply(step);
    return this.#trial.of(buffer);
  }
}
