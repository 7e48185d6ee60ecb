/** Runs passes. */
import { compiling, ROW_TEXTURE_WIDTH, type Instanced } from '../../commands/instancing.js';
import type { Batch } from '../../commands/optimise.js';
import { sharedWords, type Part, type PassStep, type Setup } from '../../commands/plan.js';
import { drawPlace } from '../../commands/resolve/segments.js';
import { FORMATS } from '../../descriptors/formats.js';
import type { Rectangle, State } from '../../descriptors/parameters/fields.js';
import { at, DrawlistError } from '../../errors.js';
import { clear } from './clear.js';
import { drawVertices, feedBatch, feedUnrolled, type Fed } from './draw-calls.js';
import type { Fbo } from './framebuffers.js';
import type { Link } from './link.js';
import type { Variant } from './programs.js';
import { RowUploads } from './rows.js';
import { DRAW_SETTERS } from './setters.js';
import type { Shading } from './shading.js';
import type { Tools } from './tools.js';
import { Unrollings, type Unrolled } from './unrolling.js';
import type { Pointer } from './vertex-state.js';

/** All that a setup's draw calls need, looked up once for each part. */
interface Ready extends Fed {
  readonly state: State;
  readonly drawMask: number;
  readonly shading: Shading;
}

interface Running {
  readonly step: PassStep;
  readonly fbo: Fbo;
  /** Each state as this target needs it, apart for shaders that write no colour. */
  readonly states: readonly [Map<State, State>, Map<State, State>];
  /** That of the previous draw call. */
  state?: State;
}

function variantOf(instanced: Instanced | undefined): Variant | undefined {
  return instanced && { key: `merged ${instanced.id}`, tree: () => instanced.program };
}

/** Fills in the target's size, and masks what its attachments store but its formats do not have. */
function fitted(
  { gl, capabilities, isWebGL2 }: Link,
  state: State,
  { target }: PassStep,
  writesColor: boolean,
): State {
  const whole: Rectangle = [
    0,
    0,
    target?.width ?? gl.drawingBufferWidth,
    target?.height ?? gl.drawingBufferHeight,
  ];
  const aspects = target
    ? target.depthStencil && FORMATS[target.depthStencil.format]
    : { depth: true, stencil: true };
  const stored = !isWebGL2 && target?.color.length ? FORMATS[target.color[0].format].channels : 4;
  const [red, green, blue, alpha] = state.colorMask.map(
    (on, channel) => on && writesColor && channel < stored,
  );
  return {
    ...state,
    viewport: state.viewport ?? whole,
    scissor: state.scissor ?? whole,
    colorMask: [red, green, blue, alpha],
    depthTest: state.depthTest && Boolean(aspects?.depth),
    stencilTest: state.stencilTest && Boolean(aspects?.stencil),
    lineWidth: Math.max(1, Math.min(state.lineWidth, capabilities.limits.maxLineWidth)),
  };
}

export class Passes {
  readonly #link: Link;
  readonly #tools: Tools;
  readonly #rows: RowUploads;
  readonly #unrollings: Unrollings;
  readonly #compiled = new WeakSet<readonly Batch[]>();
  readonly #canvas: WebGLContextAttributes;

  constructor(link: Link, tools: Tools) {
    this.#link = link;
    this.#tools = tools;
    this.#rows = new RowUploads(link);
    this.#unrollings = new Unrollings(link);
    this.#canvas = link.gl.getContextAttributes() ?? {};
  }

  startSession(): void {
    this.#rows.startSession();
  }

  prepare({ place, target, parts }: PassStep): void {
    if (target) at(place, () => this.#tools.framebuffers.probe(target));
    const lacksBuffers = !target && !(this.#canvas.depth && this.#canvas.stencil);
    for (const { segment, firstDraw } of parts) {
      const batches = this.#link.host.batches(segment);
      if (this.#compiled.has(batches) && !lacksBuffers) continue;
      const seen = new Set<Setup>();
      for (const { setup, instanced, index } of batches) {
        if (!instanced && seen.has(setup)) continue;
        if (!instanced) seen.add(setup);
        at(`${place} > ${drawPlace(firstDraw + index, setup.label)}`, () => {
          if (lacksBuffers) this.#checkCanvas(setup.state);
          compiling(instanced, () => this.#tools.programs.obtain(setup, variantOf(instanced)));
        });
      }
      if (segment.retained) this.#compiled.add(batches);
    }
  }

  run(step: PassStep): void {
    const { framebuffers } = this.#tools;
    const fbo = framebuffers.bind(step.target);
    clear(this.#link, framebuffers, fbo, step);
    const running: Running = { step, fbo, states: [new Map(), new Map()] };
    for (const part of step.parts) this.#runPart(part, running);
    if (step.target) framebuffers.resolve(step.target);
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

  #runPart(part: Part, running: Running): void {
    const { segment } = part;
    const { shadings } = this.#tools;
    const known = new Map<Setup, Ready>();
    for (const batch of this.#link.host.batches(segment)) {
      const { setup, instanced, offset, length } = batch;
      if (instanced) {
        this.#runMerged(batch, part, running);
        continue;
      }
      let ready = known.get(setup);
      if (!ready) known.set(setup, (ready = this.#lookUp(batch, part, running)));
      this.#use(ready, running);
      const { own, instances } = setup;
      for (let draw = 0; draw < length; draw++) {
        shadings.useRow(ready.shading, own, segment.rows.words, offset + draw * own.stride);
        drawVertices(this.#link, ready, instances);
      }
    }
  }

  #runMerged(batch: Batch, part: Part, running: Running): void {
    const { setup, instanced, length } = batch;
    const source = this.#rows.sourceOf(batch, part.segment);
    const unrolled = this.#unrollings.find(batch);
    const ready = this.#lookUp(batch, part, running, this.#rows.pointers(batch, source), unrolled);
    this.#use(ready, running);
    if (instanced?.indexLocation !== undefined) {
      const { program, textures } = ready.shading;
      const lines = this.#rows.bindTexture(source, program.firstUnit + textures.length);
      const info = [source.offset / 4, setup.own.stride / 4, ROW_TEXTURE_WIDTH, lines];
      program.derived.get('drawlist_rowsInfo')?.(...info);
    }
    drawVertices(this.#link, ready, unrolled ? 1 : length);
  }

  #lookUp(
    batch: Batch,
    part: Part,
    running: Running,
    rowPointers: readonly Pointer[] = [],
    unrolled?: Unrolled,
  ): Ready {
    const { setup, instanced } = batch;
    const { programs, shadings, vertices } = this.#tools;
    const program = programs.obtain(setup, variantOf(instanced));
    const written = setup.code.signature.outputs.reduce(
      (mask, { location }) => mask | (1 << location),
      0,
    );
    const drawMask = written & ((1 << running.fbo.colors) - 1);
    const states = running.states[drawMask === 0 ? 0 : 1];
    const state =
      states.get(setup.state) ?? fitted(this.#link, setup.state, running.step, drawMask !== 0);
    states.set(setup.state, state);
    const shading = shadings.lookUp(setup, program, sharedWords(setup, part), setup.own);
    const { feed, range, isFlattened } = unrolled
      ? feedUnrolled(vertices, batch, unrolled)
      : feedBatch(this.#link, vertices, batch, program, rowPointers);
    return { state, drawMask, shading, feed, range, isFlattened };
  }

  #use(ready: Ready, running: Running): void {
    const { state, drawMask, shading, feed, range } = ready;
    const { framebuffers, shadings, vertices } = this.#tools;
    if (running.state !== state) this.#link.state.apply(state, DRAW_SETTERS);
    running.state = state;
    framebuffers.setDrawMask(running.fbo, drawMask);
    shadings.use(shading);
    vertices.use(feed, range.indices);
  }
}
