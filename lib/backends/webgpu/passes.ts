/** Prepares and runs passes. Retained segments are played as bundles, and the rest drawn directly. */
import { compiling } from '../../commands/instancing.js';
import type { Batch } from '../../commands/optimise.js';
import type { Part, PassStep } from '../../commands/plan.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { FORMATS } from '../../descriptors/formats.js';
import type { Texture } from '../../descriptors/texture.js';
import { at } from '../../errors.js';
import { roundUp } from '../../shaders/handwritten/layout.js';
import { named } from '../../wording.js';
import { beginPass, targetOf } from './attachments.js';
import { Retained } from './bundles.js';
import { Draws, type Draw } from './draws.js';
import { checkLimit, refuse } from './errors.js';
import type { Gpu } from './gpu.js';
import { PassState } from './pass-state.js';
import { usePipeline, type Pipeline } from './pipelines.js';
import { Recorder } from './recorder.js';
import type { Target } from './render-state.js';
import type { GpuSurface } from './surface.js';
import { UniformWriter } from './uniforms.js';
import { rowBytes } from './unrolling.js';

/** Whether the CPU will know a buffer's bytes when the step runs. */
export type IsKnown = (buffer: Buffer) => boolean;

/** What is worked out once for a retained segment and a kind of target. */
interface Prepared {
  readonly serial: number;
  readonly draws: readonly Draw[];
  readonly pipelines: ReadonlySet<Pipeline>;
  readonly rewritten: readonly Draw[];
  /** Whether its values depend on the size of the target. */
  readonly sized: boolean;
  /** No less than its values take. */
  readonly bytes: number;
}

function checkIndices({ setup, shape }: Draw, isKnown: IsKnown): void {
  const { indices } = setup.input;
  if (!indices || !shape.assembly.rewritten || isKnown(indices.buffer)) return;
  const reason =
    `${named('buffer', indices.buffer.label)} holds indices that must be rewritten for WebGPU, ` +
    `but a shader wrote it; use a list or strip of 16 or 32-bit indices, and no flat varyings`;
  throw refuse('rewritten-indices', reason);
}

/** WebGPU's own sum, in which four 8-bit normalised channels count double. */
function bytesPerSample(color: readonly Texture[]): number {
  return color.reduce((sum, { format }) => {
    const { bytes, channels, component } = FORMATS[format];
    const cost = component === '8unorm' && channels === 4 ? 8 : bytes;
    return roundUp(sum, bytes / channels) + cost;
  }, 0);
}

export class Passes {
  readonly #draws: Draws;
  readonly #prepared = new WeakMap<readonly Batch[], Map<Target, Prepared>>();

  constructor(
    private readonly gpu: Gpu,
    private readonly surface: GpuSurface,
  ) {
    this.#draws = new Draws(gpu);
  }

  #drawFor(step: PassStep, part: Part, batch: Batch, target: Target): Draw {
    if (batch.instanced)
      checkLimit(
        this.gpu.device,
        'maxBufferSize',
        rowBytes(batch),
        'the size of the uniforms of merged draws',
      );
    const found = this.#draws.find(batch, target);
    if (found) return found;
    const place = `${step.place} > ${named(`draw ${part.firstDraw + batch.index}`, batch.setup.label)}`;
    return at(place, () => compiling(batch.instanced, () => this.#draws.add(batch, target, place)));
  }

  #prepareRetained(step: PassStep, part: Part, target: Target): Prepared {
    const { gpu } = this;
    const batches = gpu.host.batches(part.segment);
    const byTarget = this.#prepared.get(batches) ?? new Map<Target, Prepared>();
    const found = byTarget.get(target);
    if (found) return found;
    const draws = batches.map((batch) => this.#drawFor(step, part, batch, target));
    const bytesOf = (batch: Batch, { room }: Draw): number =>
      batch.instanced ? room + gpu.aligned(rowBytes(batch)) : room * batch.length;
    const prepared = {
      serial: gpu.nextSerial(),
      draws,
      pipelines: new Set(draws.map(({ pipeline }) => pipeline)),
      rewritten: draws.filter(({ shape }) => shape.assembly.rewritten),
      sized: draws.some(({ shape }) => shape.assembly.sizedPoints),
      bytes: batches.reduce((sum, batch, index) => sum + bytesOf(batch, draws[index]), 0),
    };
    this.#prepared.set(batches, byTarget.set(target, prepared));
    return prepared;
  }

  #checkTarget({ target }: PassStep): void {
    const { width, height } = target ?? this.surface.describe();
    checkLimit(
      this.gpu.device,
      'maxTextureDimension2D',
      Math.max(width, height),
      'the size of the target',
    );
    checkLimit(
      this.gpu.device,
      'maxColorAttachmentBytesPerSample',
      bytesPerSample(target?.color ?? []),
      'the bytes of all colour attachments',
    );
    if (
      target?.attachments.some(
        ({ texture, multisampled }) => multisampled && texture.dimension === '3d',
      )
    ) {
      throw refuse(
        'resolve-3d',
        'WebGPU cannot resolve samples into a 3d texture; draw to a 2d one, and copyTexture it',
      );
    }
  }

  prepare(step: PassStep, isKnown: IsKnown): void {
    const { gpu } = this;
    const target = targetOf(gpu, step.target, this.surface);
    at(step.place, () => this.#checkTarget(step));
    const check = (draw: Draw): void => at(step.place, () => checkIndices(draw, isKnown));
    for (const part of step.parts) {
      if (part.segment.retained) {
        const { pipelines, rewritten } = this.#prepareRetained(step, part, target);
        for (const pipeline of pipelines) usePipeline(gpu, pipeline);
        rewritten.forEach(check);
        continue;
      }
      for (const batch of gpu.host.batches(part.segment)) {
        const draw = this.#drawFor(step, part, batch, target);
        if (draw.shape.assembly.rewritten) check(draw);
        if (draw.checkedIn !== gpu.sessionSerial) usePipeline(gpu, draw.pipeline);
        draw.checkedIn = gpu.sessionSerial;
      }
    }
  }

  #play(step: PassStep, part: Part, target: Target, state: PassState): void {
    const { gpu } = this;
    const { serial, draws, sized, bytes } = this.#prepareRetained(step, part, target);
    const key = sized ? `${serial} ${state.width} ${state.height}` : `${serial}`;
    const found = gpu.caches.retained.get(key);
    const retained = found ?? new Retained(gpu, target, draws, bytes);
    retained.play(part, state);
    if (!found) gpu.caches.retained.set(key, retained, [...retained.dependencies]);
  }

  #draw(
    { segment, inherited }: Part,
    target: Target,
    state: PassState,
    recorder: Recorder,
    pass: number,
  ): void {
    const writer = new UniformWriter(this.gpu, inherited);
    const rows = segment.rows.words;
    for (const batch of this.gpu.host.batches(segment)) {
      const draw = this.#draws.find(batch, target) as Draw;
      if (!state.apply(draw.shape.state.dynamic)) continue;
      if (draw.refreshedIn !== pass) draw.refresh(state.width, state.height);
      draw.refreshedIn = pass;
      recorder.record(draw, batch, rows, writer);
    }
  }

  execute(step: PassStep): void {
    const { gpu, surface } = this;
    const { width, height } = step.target ?? surface.describe();
    if (width * height === 0) return;
    const target = targetOf(gpu, step.target, surface);
    const state = new PassState(beginPass(gpu, step, target, surface), width, height);
    const serial = gpu.nextSerial();
    let recorder: Recorder | undefined;
    for (const part of step.parts) {
      if (part.segment.retained) {
        this.#play(step, part, target, state);
        recorder = undefined;
      } else {
        this.#draw(part, target, state, (recorder ??= new Recorder(gpu, state.pass)), serial);
      }
    }
    state.pass.end();
    surface.drawn ||= !step.target;
  }
}
