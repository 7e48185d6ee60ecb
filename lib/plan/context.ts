/** What planning one submit knows of its backend, and what it has found so far. */
import type { Buffer } from '../descriptors/buffer.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import type { Storage } from '../descriptors/value.js';
import { within, type DrawlistError } from '../errors.js';
import type { Capabilities } from './capabilities.js';
import { BufferContents, type Contents } from './contents.js';
import type { Bound, Step } from './plan.js';
import type { Rows } from './rows.js';
import { writtenBy } from './written.js';
import { Problems } from './problems.js';
import { ResourceSet } from './checks/resources.js';
import type { KeptLists } from './draws/kept-lists.js';
import type { TargetShape } from './checks/target.js';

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

/** The pass that draws are in. */
export interface PassContext {
  readonly context: Context;
  readonly place: string;
  readonly target: Framebuffer | null;
  readonly shape: TargetShape;
}

export class Context {
  readonly environment: Environment;
  readonly capabilities: Capabilities;
  readonly resources: ResourceSet;
  draws = 0;
  pending = 0;
  readonly #trial: BufferContents;
  readonly #written = new Set<Storage>();
  #untried: Step[] = [];
  #isInternal = false;

  constructor(environment: Environment) {
    this.environment = environment;
    this.capabilities = environment.capabilities;
    this.resources = new ResourceSet(environment.capabilities);
    this.#trial = new BufferContents(environment.contents);
  }

  report(place: string, error: DrawlistError): void {
    if (this.#isInternal) throw error;
    const placed = within(place, error);
    if (!this.environment.problems) throw placed;
    this.environment.problems.push(placed);
  }

  /** Runs a check, and reports its problem at `place`. */
  attempt<T>(place: string, check: () => T): T | undefined {
    const problems = new Problems();
    const result = problems.attempt(check);
    for (const error of problems.found) this.report(place, error);
    return result;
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

  /** Notes what a step will do to buffers. It is only tried out if later indices depend on it. */
  note(step: Step): void {
    if (step.kind === 'blit') return;
    const buffers = writtenBy(step).filter(({ kind }) => kind === 'buffer');
    for (const { storage } of buffers) this.#written.add(storage);
    if (buffers.length > 0) this.#untried.push(step);
  }

  /** What a buffer holds at this point of the list. */
  contents(buffer: Buffer): Contents {
    if (this.#untried.length > 0 && this.#written.has(buffer.storage)) {
      for (const step of this.#untried) this.#trial.apply(step);
      this.#untried = [];
    }
    return this.#trial.of(buffer);
  }
}
