/** Prepares and runs passes. */
import { boundOf, hasQueries, type Part, type PassStep } from '../../../plan/plan.js';
import { runPlace } from '../../../plan/places.js';
import type { State } from '../../../descriptors/parameters/fields.js';
import { at, DrawlistError } from '../../../errors.js';
import type { Batch, Refusal } from '../../../merge/batch.js';
import { refusalOf } from '../../core/device.js';
import { clear } from './clear.js';
import { checkNoOpenQuery, PassQueries } from './queries.js';
import { DrawEncoder } from './draw-encoder.js';
import { flatDrawsOf } from './flat-draws.js';
import type { GlContext } from '../context/gl-context.js';
import { mergedSource } from '../programs/programs.js';
import type { Tools } from '../tools.js';

export class Passes {
  readonly #context: GlContext;
  readonly #tools: Tools;
  readonly #compiled = new WeakSet<readonly Batch[]>();
  readonly #canvas: WebGLContextAttributes;

  constructor(context: GlContext, tools: Tools) {
    this.#context = context;
    this.#tools = tools;
    this.#canvas = context.gl.getContextAttributes() ?? {};
  }

  prepare(step: PassStep): Refusal | undefined {
    const { place, target, parts } = step;
    if (target) at(place, () => this.#tools.framebuffers.probe(target));
    if (hasQueries(step)) at(place, () => checkNoOpenQuery(this.#context, step));
    for (const part of parts) {
      const refusal = this.#preparePart(step, part);
      if (refusal) return refusal;
    }
    return undefined;
  }

  run(step: PassStep): void {
    if (!hasQueries(step)) return this.#draw(step);
    const queries = new PassQueries(this.#context, step);
    try {
      this.#draw(step, queries);
    } finally {
      // A query that stayed open would spoil all later ones.
      this.#context.host.measured(step, queries.end());
    }
  }

  #draw(step: PassStep, queries?: PassQueries): void {
    const { framebuffers } = this.#tools;
    const fbo = framebuffers.bind(step.target);
    clear(this.#context, framebuffers, fbo, step);
    const encoder = new DrawEncoder(this.#context, this.#tools, step, fbo);
    for (const part of step.parts) {
      queries?.enter(part.span);
      encoder.draw(part);
    }
    queries?.enter(undefined);
    if (step.target) framebuffers.resolve(step.target);
    framebuffers.discard(step);
  }

  #preparePart(step: PassStep, part: Part): Refusal | undefined {
    const lacksBuffers = !step.target && !(this.#canvas.depth && this.#canvas.stencil);
    const batches = this.#context.host.batches(part.segment);
    if (this.#compiled.has(batches) && !lacksBuffers) return undefined;
    for (const batch of flatDrawsOf(batches).programs) {
      try {
        at(runPlace(step, part, batch), () => {
          if (lacksBuffers) this.#checkCanvas(batch.setup.state);
          this.#tools.programs.prepare(boundOf(batch), mergedSource(batch.merged));
        });
      } catch (error) {
        return refusalOf(batch, error);
      }
    }
    if (part.segment.isKept && !this.#tools.programs.isInBackground) this.#compiled.add(batches);
    return undefined;
  }

  #checkCanvas({ depthTest, stencilTest }: State): void {
    const lacking =
      depthTest && !this.#canvas.depth
        ? 'depth'
        : stencilTest && !this.#canvas.stencil && 'stencil';
    if (!lacking) return;
    const reason = `this context's canvas has no ${lacking} buffer; create it with { ${lacking}: true }, or draw to a framebuffer`;
    throw new DrawlistError('unsupported', reason, { feature: `canvas-${lacking}` });
  }
}
