/**
 * A kept segment as render bundles. Its values are uploaded once, into memory of its own. Only
 * what it inherits from the scopes around it can change, and lies apart: each use of the segment
 * within one submit has its own copy of that, and so its own bundles.
 */
import type { Part } from '../../../plan/plan.js';
import { sameRectangle } from '../../../descriptors/parameters/fields.js';
import type { Batch } from '../../../merge/batch.js';
import type { Dependency } from '../../core/cache.js';
import { Arena } from '../storage/arena.js';
import type { PreparedDraw } from './prepared-draw.js';
import type { Derived, Gpu } from '../gpu.js';
import type { PassState } from './pass-state.js';
import type { PreparedDraws } from './prepared-draws.js';
import { DrawEncoder } from './draw-encoder.js';
import type { DynamicState, Target } from '../pipelines/render-state.js';
import { applyPatch, UniformWriter, type Patch } from '../uniforms.js';

/** A bundle cannot set a viewport and the like, so each change of them starts another. */
interface BundleState extends Pick<Batch, 'viewport' | 'scissor'> {
  readonly state: DynamicState;
}

function sameState(a: BundleState, b: BundleState): boolean {
  return (
    a.state.key === b.state.key &&
    sameRectangle(a.viewport, b.viewport) &&
    sameRectangle(a.scissor, b.scissor)
  );
}

interface Use {
  readonly bundles: readonly (BundleState & { readonly bundle: GPURenderBundle })[];
  readonly live: Arena;
  readonly patches: readonly Patch[];
  /** The derived buffers that the bundles refer to. */
  readonly derived: readonly {
    readonly draw: PreparedDraw;
    readonly list?: Derived;
    readonly constants?: Derived;
  }[];
}

const MIN_LIVE_BYTES = 4096;
/** A list's first page is no larger, since `bytes` may be far too many. */
const LARGEST_FIRST_PAGE = 1 << 22;

export class BundleSet {
  /** What the bundles refer to. Known after the first `play`. */
  readonly dependencies = new Set<Dependency>();
  readonly #fixed: Arena;
  readonly #uses: Use[] = [];
  #session = 0;
  #used = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly target: Target,
    private readonly prepared: PreparedDraws,
    readonly bytes: number,
  ) {
    this.#fixed = new Arena(gpu, Math.min(bytes, LARGEST_FIRST_PAGE));
  }

  #newEncoder(): DrawEncoder {
    const { color, depthStencil, samples } = this.target;
    const encoder = this.gpu.device.createRenderBundleEncoder({
      colorFormats: color as GPUTextureFormat[],
      depthStencilFormat: depthStencil as GPUTextureFormat | undefined,
      sampleCount: samples,
    });
    return new DrawEncoder(this.gpu, encoder);
  }

  /** Every recording makes the same requests of `#fixed`, so only the first need upload it. */
  #record({ segment, inherited }: Part, { width, height }: PassState): Use {
    const { gpu } = this;
    const { all, draws, layouts } = this.prepared;
    const live = new Arena(gpu, MIN_LIVE_BYTES);
    const writer = new UniformWriter(gpu, inherited, this.#fixed, live);
    const stretches: (BundleState & { encoder: DrawEncoder })[] = [];
    for (const draw of all) draw.refresh(width, height);
    this.#fixed.rewind();
    gpu.host.batches(segment).forEach((batch, index) => {
      const draw = draws[index];
      const wanted = {
        state: draw.shape.state.dynamic,
        viewport: batch.viewport,
        scissor: batch.scissor,
      };
      const last = stretches.at(-1);
      if (!last || !sameState(last, wanted))
        stretches.push({ ...wanted, encoder: this.#newEncoder() });
      if (draw.isShared) draw.select(batch, layouts[index]);
      stretches[stretches.length - 1].encoder.record(draw, batch, segment.rows.words, writer);
      this.#dependOn(draw);
    });
    if (this.#uses.length === 0) this.#fixed.upload();
    live.upload();
    return {
      bundles: stretches.map(({ encoder: { encoder }, ...state }) => ({
        ...state,
        bundle: (encoder as GPURenderBundleEncoder).finish(),
      })),
      live,
      patches: writer.patches,
      derived: [...all].flatMap((draw) =>
        draw.list || draw.constants ? { draw, list: draw.list, constants: draw.constants } : [],
      ),
    };
  }

  #dependOn({
    residents,
    vertexBuffers,
    indices,
    indirect,
    list,
    constants,
    rows,
  }: PreparedDraw): void {
    const own: unknown[] = [list, constants, rows];
    for (const one of [...residents, ...vertexBuffers, indices, indirect]) {
      if (one && !own.includes(one)) this.dependencies.add(one);
    }
  }

  #useFor(part: Part, state: PassState): Use {
    if (this.#session !== this.gpu.sessionSerial)
      [this.#session, this.#used] = [this.gpu.sessionSerial, 0];
    const index = this.#used;
    let use = this.#uses[index] as Use | undefined;
    const isCurrent = use?.derived.every(({ draw, list, constants }) => {
      draw.refresh(state.width, state.height);
      return draw.list === list && draw.constants === constants;
    });
    if (use && isCurrent) {
      let changed = false;
      for (const patch of use.patches) changed = applyPatch(patch, part.inherited) || changed;
      if (changed) use.live.upload();
    } else {
      use?.live.destroy();
      use = this.#uses[index] = this.#record(part, state);
    }
    if (use.patches.length > 0) this.#used++;
    return use;
  }

  /** Afterwards nothing is bound in the pass. */
  play(part: Part, state: PassState): void {
    for (const { state: wanted, viewport, scissor, bundle } of this.#useFor(part, state).bundles) {
      if (state.apply(wanted, viewport, scissor)) state.pass.executeBundles([bundle]);
    }
  }

  destroy(): void {
    this.#fixed.destroy();
    for (const { live } of this.#uses) live.destroy();
  }
}
