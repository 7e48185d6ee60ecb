/** What commands come to, with no backend. */
import { DEFAULT_SURFACE } from '../backends/backend.js';
import { anyCapabilities, type Capabilities } from '../commands/capabilities.js';
import type { Commands } from '../commands/command.js';
import { BufferContents } from '../commands/contents.js';
import type { Plan, Resource } from '../commands/plan.js';
import { resolve, type Environment } from '../commands/resolve/index.js';
import { Rows } from '../commands/rows.js';

/** Resolves one submit after another. Unlike a backend's plans, each stays valid. */
export class Planner {
  readonly #capabilities: Capabilities;
  /** A draw's indices may have been written in an earlier submit. */
  readonly #contents = new BufferContents();

  constructor(capabilities = anyCapabilities()) {
    this.#capabilities = capabilities;
  }

  /** With `problems` it collects what it would else throw. */
  plan(commands: Commands, given: Partial<Pick<Environment, 'surface' | 'problems'>>): Plan {
    const { surface = { ...DEFAULT_SURFACE, samples: 1 }, problems } = given;
    const [capabilities, contents] = [this.#capabilities, this.#contents];
    const plan = resolve(commands, { capabilities, surface, contents, rows: new Rows(), problems });
    for (const step of plan.steps) contents.apply(step);
    return plan;
  }

  release(resources: readonly Resource[]): void {
    for (const resource of resources) this.#contents.forget(resource);
  }
}
