/** Turns what a backend accepts into records. */
import type { Plan, Resource, Step } from '../../../plan/plan.js';
import { DrawlistError } from '../../../errors.js';
import type { Observer } from '../../core/core.js';
import type { Surface } from '../../core/device.js';
import { traceOfPages, type Trace } from '../trace.js';
import { Log } from './log.js';
import { Resources } from './resources.js';
import { writeStep } from './steps.js';
import { unless } from './tidy.js';

function usesSurface(step: Step): boolean {
  if (step.kind === 'blit') return step.command.target === null;
  return step.kind === 'pass' && step.target === null;
}

export class Recorder implements Observer {
  readonly #log = new Log();
  readonly resources = new Resources(this.#log);
  readonly #surface: () => Surface;
  #lastSurface = '';
  #overflow: DrawlistError | undefined;

  constructor(surface: () => Surface) {
    this.#surface = surface;
  }

  submitted({ steps, resources, pending }: Plan): void {
    this.#record(() => {
      const writer = { log: this.#log, resources: this.resources };
      const surface = this.#surface();
      // Frames that stay off the canvas record alike, whatever its size.
      if (steps.some(usesSurface)) this.#noteSurface(surface);
      this.#log.add('submit', { pending: unless(pending, 0) });
      for (const step of steps) writeStep(step, writer, surface);
      for (const resource of resources) this.resources.hold(resource);
    });
  }

  released(resources: readonly Resource[]): void {
    this.#record(() => this.resources.release(resources));
  }

  read(resource: Resource): void {
    this.#record(() => this.resources.read(resource));
  }

  trace(): Trace {
    if (this.#overflow) throw this.#overflow;
    return traceOfPages(this.#log.pages());
  }

  #noteSurface({ width, height, samples }: Surface): void {
    const key = [width, height, samples].join();
    if (key === this.#lastSurface) return;
    this.#lastSurface = key;
    this.#log.add('surface', { width, height, samples: unless(samples, 1) });
  }

  /** The work has been done by now, so a trace that grows too long fails when it is asked for. */
  #record(write: () => void): void {
    if (this.#overflow) return;
    try {
      write();
    } catch (error) {
      if (!(error instanceof DrawlistError)) throw error;
      this.#overflow = error;
      this.#log.discard();
    }
  }
}
