import type { TraceContents, TraceSubmit } from '../backends/recording/read/index.js';
import { redirect, standInFor } from '../backends/recording/replay.js';
import type { BetweenPasses } from '../commands/command.js';
import type { Pass } from '../commands/pass.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import { MAX_SIDE, type Size } from './options.js';

/** A trace's canvas on a backend in Node, whose own canvas has one size for good. */
export class Canvas {
  /** What to start the backend with. */
  readonly size: Size;
  readonly #needsStandIn: boolean;
  #standIn: Framebuffer | null = null;

  constructor(events: TraceContents['events']) {
    const surfaces = events.flatMap((event) => (event.kind === 'submit' && event.surface) || []);
    const { width = 1, height = 1 } = surfaces.at(0) ?? {};
    const isPossible = [width, height].every((side) => side >= 1 && side <= MAX_SIDE);
    this.#needsStandIn =
      !isPossible ||
      surfaces.some((one) => one.width !== width || one.height !== height || one.samples > 1);
    this.size = this.#needsStandIn ? { width: 1, height: 1 } : { width, height };
  }

  /** One for each step. Submits must be asked for in order. */
  commandsOf({ surface, steps }: TraceSubmit): (Pass | BetweenPasses)[] {
    if (this.#needsStandIn && surface) this.#standIn = standInFor(surface, this.#standIn);
    return steps.map(({ command }) => redirect(command, this.#standIn));
  }
}
