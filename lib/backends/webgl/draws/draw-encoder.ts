/** Turns the batches of one pass into GL calls. This is the hot loop: each step sends only what has changed. */
import { boundOf, sharedWords, type Part, type PassStep } from '../../../plan/plan.js';
import { ROW_TEXTURE_WIDTH, type Batch } from '../../../merge/batch.js';
import { drawBatch, drawSpecial, feedSpecial, feedUnrolled, isSpecial } from './draw-calls.js';
import type { Fbo } from '../storage/framebuffers.js';
import type { GlContext } from '../context/gl-context.js';
import { flatDrawsOf, INPUT, PER_BATCH, RESOURCES, SETUP } from './flat-draws.js';
import type { Feed } from './vertices.js';
import { PassState, type FittedState } from './pass-state.js';
import { mergedSource } from '../programs/programs.js';
import type { BindGroup, Shading } from '../programs/shading.js';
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
  #group: BindGroup | undefined;
  #feed: Feed | undefined;

  constructor(
    private readonly context: GlContext,
    private readonly tools: Tools,
    step: PassStep,
    private readonly fbo: Fbo,
  ) {
    this.#state = new PassState(context, step.target);
  }

  draw(part: Part): void {
    const { shadings, vertices } = this.tools;
    const batches = this.context.host.batches(part.segment);
    const flat = flatDrawsOf(batches);
    const setups = flat.setups.map((batch) => this.#prepare(batch, part));
    // Looking an input up may bind its vertex array.
    this.#feed = undefined;
    const feeds = flat.inputs.map(({ input }) => vertices.feedOf(input));
    const groups: (BindGroup | undefined)[] = flat.resources.map(() => undefined);
    const { numbers } = flat;
    const { words } = part.segment.rows;
    for (let index = 0, at = 0; index < batches.length; index++, at += PER_BATCH) {
      const batch = batches[index];
      if (batch.merged) {
        this.#drawMerged(batch, part);
        continue;
      }
      const prepared = setups[numbers[at + SETUP]];
      const group = (groups[numbers[at + RESOURCES]] ??= shadings.bindGroupOf(
        prepared.shading,
        batch.resources,
      ));
      this.#use(prepared, group, batch);
      if (isSpecial(this.context, batch, prepared.shading.program))
        this.#drawSpecial(batch, prepared.shading, words);
      else this.#drawPlain(batch, prepared.shading, feeds[numbers[at + INPUT]], words);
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

  #use(prepared: PreparedSetup, group: BindGroup, { viewport, scissor }: Batch): void {
    const { framebuffers, shadings } = this.tools;
    if (prepared !== this.#prepared) {
      this.#state.use(prepared.state);
      framebuffers.setDrawMask(this.fbo, prepared.drawMask);
      shadings.use(prepared.shading);
      this.#prepared = prepared;
    }
    if (group !== this.#group) shadings.bind(prepared.shading, group);
    this.#group = group;
    this.#state.useRectangles(viewport, scissor);
  }

  #drawPlain(batch: Batch, shading: Shading, feed: Feed, rows: Int32Array): void {
    const { shadings, vertices } = this.tools;
    if (feed !== this.#feed) vertices.use(feed, feed.indices);
    this.#feed = feed;
    const { stride } = shading.own;
    const calls = batch.ranges ? 1 : batch.length;
    for (let call = 0; call < calls; call++) {
      shadings.useRow(shading, rows, batch.offset + call * stride);
      drawBatch(this.context, feed, batch);
    }
  }

  #drawSpecial(batch: Batch, shading: Shading, rows: Int32Array): void {
    const { shadings, vertices } = this.tools;
    const special = feedSpecial(this.context, vertices, batch, shading.program, []);
    vertices.use(special.feed, special.range.indices);
    this.#feed = undefined;
    for (let call = 0; call < batch.length; call++) {
      shadings.useRow(shading, rows, batch.offset + call * shading.own.stride);
      drawSpecial(this.context, special, batch.instances);
    }
  }

  #drawMerged(batch: Batch, part: Part): void {
    const { context } = this;
    const { shadings, vertices, rows, unrollings } = this.tools;
    const source = rows.sourceOf(batch, part.segment);
    const prepared = this.#prepare(batch, part);
    const { program } = prepared.shading;
    this.#use(prepared, shadings.bindGroupOf(prepared.shading, batch.resources), batch);
    this.#feed = undefined;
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
