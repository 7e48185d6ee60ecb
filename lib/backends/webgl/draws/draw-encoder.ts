/** Turns the batches of one pass into GL calls. This is the hot loop: each step sends only what has changed. */
import { boundOf, sharedWords, type Part, type PassStep, type Setup } from '../../../plan/plan.js';
import { ROW_TEXTURE_WIDTH, type Batch } from '../../../merge/batch.js';
import { drawBatch, drawSpecial, feedSpecial, feedUnrolled, isSpecial } from './draw-calls.js';
import type { Fbo } from '../storage/framebuffers.js';
import type { GlContext } from '../context/gl-context.js';
import { PassState, type FittedState } from './pass-state.js';
import { mergedSource } from '../programs/programs.js';
import type { Shading } from '../programs/shading.js';
import type { Tools } from '../tools.js';

/** What the draws of a setup need, looked up once for each part. */
interface PreparedSetup {
  readonly state: FittedState;
  /** A bit for each colour attachment that the shader writes. */
  readonly drawMask: number;
  readonly shading: Shading;
}

export class DrawEncoder {
  readonly #state: PassState;
  #prepared: PreparedSetup | undefined;
  #resources: Batch['resources'] | undefined;

  constructor(
    private readonly context: GlContext,
    private readonly tools: Tools,
    step: PassStep,
    private readonly fbo: Fbo,
  ) {
    this.#state = new PassState(context, step.target);
    tools.vertices.startPass();
    tools.shadings.startPass();
  }

  draw(part: Part): void {
    const batches = this.context.host.batches(part.segment);
    const known = new Map<Setup, PreparedSetup>();
    const { words } = part.segment.rows;
    let setup: Setup | undefined;
    let prepared: PreparedSetup | undefined;
    for (let index = 0; index < batches.length; index++) {
      const batch = batches[index];
      if (batch.merged) {
        this.#drawMerged(batch, part);
        continue;
      }
      if (batch.setup !== setup) {
        setup = batch.setup;
        prepared = known.get(setup);
        if (!prepared) known.set(setup, (prepared = this.#prepare(batch, part)));
      }
      this.#use(prepared as PreparedSetup, batch);
      this.#drawPlain(batch, (prepared as PreparedSetup).shading, words);
    }
  }

  #prepare(batch: Batch, part: Part): PreparedSetup {
    const { setup, merged } = batch;
    const { programs, shadings } = this.tools;
    const bound = boundOf(batch, sharedWords(setup, part));
    const program = programs.obtain(bound, mergedSource(merged));
    const written = setup.code.signature.outputs.reduce(
      (mask, { location }) => mask | (1 << location),
      0,
    );
    const drawMask = written & ((1 << this.fbo.colors) - 1);
    return {
      state: this.#state.fit(setup.state, drawMask !== 0),
      drawMask,
      shading: shadings.lookUp(bound, program, setup.own),
    };
  }

  #use(prepared: PreparedSetup, { resources, viewport, scissor }: Batch): void {
    const { framebuffers, shadings } = this.tools;
    if (prepared !== this.#prepared) {
      this.#state.use(prepared.state);
      framebuffers.setDrawMask(this.fbo, prepared.drawMask);
      shadings.use(prepared.shading);
      this.#prepared = prepared;
      this.#resources = undefined;
    }
    if (resources !== this.#resources) shadings.bind(prepared.shading, resources);
    this.#resources = resources;
    this.#state.useRectangles(viewport, scissor);
  }

  #drawPlain(batch: Batch, shading: Shading, rows: Int32Array): void {
    const { context } = this;
    const { shadings, vertices } = this.tools;
    const special = isSpecial(context, batch, shading.program)
      ? feedSpecial(context, vertices, batch, shading.program, [])
      : undefined;
    const feed = special?.feed ?? vertices.feedOf(batch.input);
    vertices.use(feed, special ? special.range.indices : feed.indices);
    const { stride } = batch.setup.own;
    const calls = batch.ranges ? 1 : batch.length;
    for (let call = 0; call < calls; call++) {
      shadings.useRow(shading, rows, batch.offset + call * stride);
      if (special) drawSpecial(context, special, batch.instances);
      else drawBatch(context, feed, batch);
    }
  }

  #drawMerged(batch: Batch, part: Part): void {
    const { context } = this;
    const { vertices, rows, unrollings } = this.tools;
    const source = rows.sourceOf(batch, part.segment);
    const prepared = this.#prepare(batch, part);
    const { program } = prepared.shading;
    this.#use(prepared, batch);
    if (batch.merged?.readsTexture) {
      const lines = rows.bindTexture(
        source,
        program.firstUnit + batch.setup.code.table.samplers.length,
      );
      const info = [source.offset / 4, batch.setup.own.stride / 4, ROW_TEXTURE_WIDTH, lines];
      program.derived.get('drawlist_rowsInfo')?.(...info);
    }
    if (batch.ranges) {
      const feed = vertices.feedOf(batch.input);
      vertices.use(feed, feed.indices);
      return drawBatch(context, feed, batch);
    }
    const unrolled = unrollings.find(batch);
    const special = unrolled
      ? feedUnrolled(vertices, batch, unrolled)
      : feedSpecial(context, vertices, batch, program, rows.pointers(batch, source));
    vertices.use(special.feed, special.range.indices);
    drawSpecial(context, special, unrolled ? 1 : batch.length);
  }
}
