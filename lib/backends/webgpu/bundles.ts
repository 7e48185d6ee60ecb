/**
 * A retained segment as render bundles. Its values are uploaded once, into memory of its own. Only
 * what it inherits from the scopes around it can change, and lies apart: each use of the segment
 * within one submit has its own copy of that, and so its own bundles.
 */
import type { Part } from '../../commands/plan.js';
import type { Dependency } from '../cache.js';
import { Arena } from './arena.js';
import type { Draw } from './draws.js';
import type { Derived, Gpu } from './gpu.js';
import type { PassState } from './pass-state.js';
import { Recorder } from './recorder.js';
import type { DynamicState, Target } from './render-state.js';
import { applyPatch, UniformWriter, type Patch } from './uniforms.js';

interface Use {
  /** A bundle cannot set a viewport and the like, so each change of them starts another. */
  readonly bundles: readonly { readonly state: DynamicState; readonly bundle: GPURenderBundle }[];
  readonly live: Arena;
  readonly patches: readonly Patch[];
  /** The derived buffers that the bundles refer to. */
  readonly derived: readonly {
    readonly draw: Draw;
    readonly list?: Derived;
    readonly constants?: Derived;
  }[];
}

const LEAST_LIVE_BYTES = 4096;
/** A list's first page is no larger, since `bytes` may be far too many. */
const LARGEST_FIRST_PAGE = 1 << 22;

export class Retained {
  /** What the bundles refer to. Known after the first `play`. */
  readonly dependencies = new Set<Dependency>();
  readonly #fixed: Arena;
  readonly #uses: Use[] = [];
  #session = 0;
  #used = 0;

  /** `draws` has one for each of the segment's batches. */
  constructor(
    private readonly gpu: Gpu,
    private readonly target: Target,
    private readonly draws: readonly Draw[],
    readonly bytes: number,
  ) {
    this.#fixed = new Arena(gpu, Math.min(bytes, LARGEST_FIRST_PAGE));
  }

  #newRecorder(): Recorder {
    const { color, depthStencil, samples } = this.target;
    const encoder = this.gpu.device.createRenderBundleEncoder({
      colorFormats: color as GPUTextureFormat[],
      depthStencilFormat: depthStencil as GPUTextureFormat | undefined,
      sampleCount: samples,
    });
    return new Recorder(this.gpu, encoder);
  }

  /** Every recording makes the same requests of `#fixed`, so only the first need upload it. */
  #record({ segment, inherited }: Part, { width, height }: PassState): Use {
    const { gpu, draws } = this;
    const live = new Arena(gpu, LEAST_LIVE_BYTES);
    const writer = new UniformWriter(gpu, inherited, this.#fixed, live);
    const stretches: { state: DynamicState; recorder: Recorder }[] = [];
    const distinct = [...new Set(draws)];
    for (const draw of distinct) draw.refresh(width, height);
    this.#fixed.rewind();
    gpu.host.batches(segment).forEach((batch, index) => {
      const state = draws[index].shape.state.dynamic;
      if (stretches.at(-1)?.state.key !== state.key)
        stretches.push({ state, recorder: this.#newRecorder() });
      stretches[stretches.length - 1].recorder.record(
        draws[index],
        batch,
        segment.rows.words,
        writer,
      );
    });
    if (this.#uses.length === 0) this.#fixed.upload();
    live.upload();

    for (const { residents, vertexBuffers, indices, indirect, list, constants, rows } of distinct) {
      const own: unknown[] = [list, constants, rows];
      for (const one of [...residents, ...vertexBuffers, indices, indirect]) {
        if (one && !own.includes(one)) this.dependencies.add(one);
      }
    }
    return {
      bundles: stretches.map(({ state, recorder }) => ({
        state,
        bundle: (recorder.encoder as GPURenderBundleEncoder).finish(),
      })),
      live,
      patches: writer.patches,
      derived: distinct.flatMap((draw) =>
        draw.list || draw.constants ? { draw, list: draw.list, constants: draw.constants } : [],
      ),
    };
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
    for (const { state: wanted, bundle } of this.#useFor(part, state).bundles) {
      if (state.apply(wanted)) state.pass.executeBundles([bundle]);
    }
  }

  destroy(): void {
    this.#fixed.destroy();
    for (const { live } of this.#uses) live.destroy();
  }
}
