/** What commands come to, with no backend. */
import { DEFAULT_SURFACE } from '../backends/core/backend.js';
import { anyCapabilities, type Capabilities } from '../plan/capabilities.js';
import type { Commands } from '../commands/command.js';
import { BufferContents } from '../plan/contents.js';
import type { Plan, Resource } from '../plan/plan.js';
import { createPlan, type Environment } from '../plan/index.js';
import { Rows } from '../plan/rows.js';
import { shaderLimitCheck } from '../plan/shader-limits.js';

/** Plans one submit after another. Unlike a backend's plans, each stays valid. */
export class Planner {
  readonly #capabilities: Capabilities;
  /** A draw's indices may have been written in an earlier submit. */
  readonly #contents = new BufferContents();

  readonly #checkShader: Environment['checkShader'];

  constructor(capabilities = anyCapabilities()) {
    this.#checkShader = shaderLimitCheck(capabilities);
    this.#capabilities = capabilities;
  }

  /** With `problems` it collects what it would else throw. */
  plan(commands: Commands, given: Partial<Pick<Environment, 'surface' | 'problems'>>): Plan {
    const { surface = { ...DEFAULT_SURFACE, samples: 1 }, problems } = given;
    const [capabilities, contents] = [this.#capabilities, this.#contents];
    const plan = createPlan(commands, {
      capabilities,
      surface,
      contents,
      rows: new Rows(),
      problems,
      checkShader: this.#checkShader,
    });
    for (const step of plan.steps) contents.apply(step);
    return plan;
  }

  release(resources: readonly Resource[]): void {
    for (const resource of resources) this.#contents.forget(resource);
  }
}
