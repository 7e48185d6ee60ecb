/** Prepares and runs passes. Kept segments are played as bundles, and the rest drawn directly. */
import { hasQueries, type Part, type PassStep } from '../../../plan/plan.js';
import { runPlace } from '../../../plan/places.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import { FORMATS } from '../../../descriptors/formats.js';
import type { Texture } from '../../../descriptors/texture.js';
import { at } from '../../../errors.js';
import type { Batch, Refusal } from '../../../merge/batch.js';
import { roundUp } from '../../../shaders/wgsl-reader/layout.js';
import { named } from '../../../wording.js';
import { refusalOf } from '../../core/device.js';
import { beginPass, targetOf } from './attachments.js';
import { BundleSet } from './bundles.js';
import { PreparedDraw } from './prepared-draw.js';
import { checkLimit, refuse } from '../errors.js';
import type { Gpu } from '../gpu.js';
import { PassState } from './pass-state.js';
import { usePipeline } from '../pipelines/pipelines.js';
import { Formats, PreparedDraws, type DrawsBySetup } from './prepared-draws.js';
import { changeSpan, measure } from './queries.js';
import { DrawEncoder } from './draw-encoder.js';
import type { Target } from '../pipelines/render-state.js';
import type { GpuSurface } from '../storage/surface.js';
import { UniformWriter } from '../uniforms.js';
import { rowBytes } from './swiftshader.js';

/** Whether the CPU will know a buffer's bytes when the step runs. */
export type IsKnown = (buffer: Buffer) => boolean;

/** What is worked out once for a segment and a kind of target. */
interface PreparedSegment {
  readonly serial: number;
  readonly prepared: PreparedDraws;
  /** No less than its values take. */
  readonly bytes: number;
}

function checkIndices({ batch, shape }: PreparedDraw, isKnown: IsKnown): void {
  const { indices } = batch.input;
  if (!indices || !shape.assembly.rewritten || isKnown(indices.buffer)) return;
  const reason =
    `${named('buffer', indices.buffer.label)} holds indices that must be rewritten for WebGPU, ` +
    `but a shader wrote it; use a list or strip of 16 or 32-bit indices, and no flat varyings`;
  throw refuse('rewritten-indices', reason);
}

/** WebGPU's own sum, in which four 8-bit normalised channels count double, as packed formats do. */
function bytesPerSample(color: readonly Texture[]): number {
  return color.reduce((sum, { format }) => {
    const { bytes, channels, component, packed, Class } = FORMATS[format];
    const cost = packed || (component === '8unorm' && channels === 4) ? 8 : bytes;
    return roundUp(sum, Class.BYTES_PER_ELEMENT) + cost;
  }, 0);
}

export class Passes {
  readonly #formats: Formats;
  readonly #segments = new WeakMap<readonly Batch[], Map<Target, PreparedSegment>>();

  constructor(
    private readonly gpu: Gpu,
    private readonly surface: GpuSurface,
  ) {
    this.#formats = new Formats(gpu);
  }

  #prepareSegment(
    step: PassStep,
    part: Part,
    target: Target,
    loose?: DrawsBySetup,
  ): PreparedSegment | Refusal {
    const { gpu } = this;
    const batches = gpu.host.batches(part.segment);
    const byTarget = this.#segments.get(batches) ?? new Map<Target, PreparedSegment>();
    const found = byTarget.get(target);
    if (found) return found;
    const prepared = new PreparedDraws(
      gpu,
      this.#formats,
      (!part.segment.isKept && loose) || new Map(),
    );
    const create = (batch: Batch): PreparedDraw => {
      const place = runPlace(step, part, batch);
      return at(place, () => new PreparedDraw(gpu, batch, target, place));
    };
    let bytes = 0;
    for (let index = 0; index < batches.length; index++) {
      const batch = batches[index];
      try {
        if (batch.merged)
          checkLimit(
            gpu.device,
            'maxBufferSize',
            rowBytes(batch),
            'the size of the uniforms of merged draws',
          );
        prepared.add(batch, create);
      } catch (error) {
        return refusalOf(batch, error);
      }
      const { room } = prepared.draws[index];
      bytes += batch.merged ? room + gpu.aligned(rowBytes(batch)) : room * batch.length;
    }
    const segment = { serial: gpu.nextSerial(), prepared, bytes };
    this.#segments.set(batches, byTarget.set(target, segment));
    return segment;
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

  prepare(step: PassStep, isKnown: IsKnown): Refusal | undefined {
    const { gpu } = this;
    const target = targetOf(gpu, step.target, this.surface);
    at(step.place, () => this.#checkTarget(step));
    const loose: DrawsBySetup = new Map();
    for (const part of step.parts) {
      const segment = this.#prepareSegment(step, part, target, loose);
      if ('reason' in segment) return segment;
      for (const draw of segment.prepared.all) {
        if (draw.shape.assembly.rewritten) at(step.place, () => checkIndices(draw, isKnown));
        usePipeline(gpu, draw.pipeline);
      }
    }
    return undefined;
  }

  #play(
    { serial, prepared, bytes }: PreparedSegment,
    part: Part,
    target: Target,
    state: PassState,
  ): void {
    const { gpu } = this;
    const dependsOnSize = [...prepared.all].some(({ shape }) => shape.assembly.sizedPoints);
    const key = dependsOnSize ? `${serial} ${state.width} ${state.height}` : `${serial}`;
    const found = gpu.caches.bundles.get(key);
    const bundles = found ?? new BundleSet(gpu, target, prepared, bytes);
    bundles.play(part, state);
    if (!found) gpu.caches.bundles.set(key, bundles, [...bundles.dependencies]);
  }

  #draw(
    { all, draws, layouts }: PreparedDraws,
    { segment, inherited }: Part,
    state: PassState,
    encoder: DrawEncoder,
  ): void {
    const writer = new UniformWriter(this.gpu, inherited);
    const rows = segment.rows.words;
    const batches = this.gpu.host.batches(segment);
    for (const draw of all) draw.refresh(state.width, state.height);
    for (let index = 0; index < batches.length; index++) {
      const batch = batches[index];
      const draw = draws[index];
      if (!state.apply(draw.shape.state.dynamic, batch.viewport, batch.scissor)) continue;
      if (draw.isShared) draw.select(batch, layouts[index]);
      encoder.record(draw, batch, rows, writer);
    }
  }

  execute(step: PassStep): void {
    const { gpu, surface } = this;
    const { width, height } = step.target ?? surface.describe();
    if (width * height === 0) {
      const nothing = { samples: step.spans.map(() => 0), milliseconds: 0 };
      return gpu.host.measured(step, Promise.resolve(nothing));
    }
    const target = targetOf(gpu, step.target, surface);
    const state = new PassState(beginPass(gpu, step, target, surface), width, height);
    let encoder: DrawEncoder | undefined;
    let span: number | undefined;
    for (const part of step.parts) {
      changeSpan(state.pass, span, part.span);
      span = part.span;
      const segment = this.#prepareSegment(step, part, target) as PreparedSegment;
      if (part.segment.isKept) {
        this.#play(segment, part, target, state);
        encoder = undefined;
      } else {
        this.#draw(segment.prepared, part, state, (encoder ??= new DrawEncoder(gpu, state.pass)));
      }
    }
    changeSpan(state.pass, span, undefined);
    state.pass.end();
    if (hasQueries(step)) gpu.host.measured(step, measure(gpu, step));
    surface.drawn ||= !step.target;
  }
}
