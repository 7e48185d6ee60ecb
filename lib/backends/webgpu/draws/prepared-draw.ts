/** A setup made ready for one kind of target, so that drawing a batch is a few comparisons and calls. */
import { boundOf, type VertexInput } from '../../../plan/plan.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import { componentBytes } from '../../../descriptors/vertex-formats.js';
import type { Batch, MergedShader } from '../../../merge/batch.js';
import type { Resident } from '../../core/device.js';
import { listIndices, listIndicesKey, listLength } from '../../core/indices.js';
import { derivedBuffer } from '../storage/buffers.js';
import { Call, type SlotBuffer } from '../calls.js';
import type { Entry } from '../pipelines/code.js';
import { assemblyOf, drawPipeline, type DrawShape } from '../pipelines/draw-pipeline.js';
import { checkLimit } from '../errors.js';
import type { Derived, Gpu } from '../gpu.js';
import { translateState, type Target } from '../pipelines/render-state.js';
import { canUnroll, gainsByUnrolling } from './swiftshader.js';
import {
  CONSTANTS_SLOT,
  INDICES_SLOT,
  layOutVertices,
  ROWS_SLOT,
  type VertexLayout,
} from '../pipelines/vertex-layout.js';

export function constantsBuffer(
  gpu: Gpu,
  { constants, pullsAll }: VertexLayout,
): Derived | undefined {
  return constants && pullsAll
    ? derivedBuffer(gpu, `constants ${constants}`, () => constants)
    : undefined;
}

export function checkPulled(
  { device }: Gpu,
  { bindings }: VertexInput,
  layout: VertexLayout,
): void {
  for (const { buffer, input } of bindings) {
    if (!buffer || layout.offsets[input.location] === undefined) continue;
    checkLimit(
      device,
      'maxStorageBufferBindingSize',
      buffer.byteLength,
      'the size of a buffer that the shader must read as storage',
    );
  }
}

export function vertexLayoutOf(
  gpu: Gpu,
  { setup, input, merged }: Batch,
  maxBuffers: number,
): VertexLayout {
  const rows = merged && { chunks: merged.chunks, stride: setup.own.stride };
  return gpu.caches.vertexLayouts.obtain(
    `${setup.code.id} ${merged?.id} ${maxBuffers} ${input.key}`,
    () => layOutVertices(input, maxBuffers, rows),
  );
}

function shapeOf(gpu: Gpu, batch: Batch, gains: boolean): DrawShape {
  const plain = assemblyOf(batch);
  const unrolled = gains && canUnroll(gpu, batch, plain);
  const assembly = { ...plain, unrolled };
  const maxBuffers = assembly.sizedPoints || unrolled ? 0 : gpu.device.limits.maxVertexBuffers;
  const layout = vertexLayoutOf(gpu, batch, maxBuffers);
  checkPulled(gpu, batch.input, layout);
  return {
    assembly,
    layout,
    state: translateState(batch.setup.state, batch.topology.startsWith('triangle')),
  };
}

/** Whether any texture or buffer of the right kind can stand there, with no further check and no change to the draw's words. */
function takesAnyResource({
  slot,
  samplerState,
  needsSingleLevel,
  alsoFor,
  layout,
}: Entry): boolean {
  return (
    slot === undefined &&
    samplerState === undefined &&
    !needsSingleLevel &&
    !alsoFor?.length &&
    !layout.buffer?.type
  );
}

export class PreparedDraw extends Call {
  readonly merged: MergedShader | undefined;
  readonly shape: DrawShape;
  /**
   * Whether it serves batches with other buffers, textures and ranges too. One that converts or pulls
   * vertices depends on those of its own batch.
   */
  readonly isShared: boolean;

  batch: Batch;
  layout: VertexLayout;
  /** One for each of the layout's feeds. */
  readonly vertexBuffers: Resident<GPUBuffer>[] = [];
  indices: Resident<GPUBuffer> | undefined;
  indirect: Resident<GPUBuffer> | undefined;
  list: Derived | undefined;
  constants: Derived | undefined;
  /** Of the latest batch, if it pulls them. */
  rows: SlotBuffer | undefined;
  /** What `first` of a batch is counted from, in the index buffer. */
  skipped = 0;
  first = 0;
  count = 0;

  constructor(gpu: Gpu, batch: Batch, target: Target, place: string) {
    const gains = gainsByUnrolling(gpu, batch);
    const shape = shapeOf(gpu, batch, gains);
    super(
      gpu,
      boundOf(batch),
      drawPipeline(gpu, batch, target, shape, place),
      shape.layout.offsets,
    );
    const { rewritten, sizedPoints } = shape.assembly;
    this.merged = batch.merged;
    this.shape = shape;
    this.batch = batch;
    this.layout = shape.layout;
    const isConverted = rewritten || sizedPoints || shape.layout.offsets.length > 0;
    this.isShared =
      !gains &&
      !batch.merged &&
      !batch.indirect &&
      !isConverted &&
      this.compiled.code.entries.every(takesAnyResource);
    this.setFloats(this.compiled.code.draw?.depthRange, batch.setup.state.depthRange);
  }

  #rewrittenList(): Derived | undefined {
    const { gpu, batch } = this;
    const { rewritten, lastFirst } = this.shape.assembly;
    if (!rewritten) return undefined;
    const contents = batch.input.indices && gpu.host.contents(batch.input.indices.buffer);
    const key = `${lastFirst} ${listIndicesKey(batch, contents)}`;
    return derivedBuffer(gpu, key, () => listIndices(batch, contents, lastFirst));
  }

  readonly #slotBuffer = (slot: number): SlotBuffer => {
    if (slot === ROWS_SLOT) return this.rows as SlotBuffer;
    if (slot === CONSTANTS_SLOT) return this.constants as Derived;
    if (slot === INDICES_SLOT) return this.indices as Resident<GPUBuffer>;
    return this.gpu.host.buffer(this.batch.input.bindings[slot].buffer as Buffer);
  };

  /** Whether its resources are bound only once a batch's rows have their place. */
  get pullsRows(): boolean {
    return this.shape.layout.pullsAll && Boolean(this.merged?.chunks.length);
  }

  bindRows(rows: SlotBuffer): void {
    this.rows = rows;
    this.bindResources(this.#slotBuffer);
  }

  /** Looks up the buffers and textures as they are now. */
  refresh(width: number, height: number): void {
    const { indirect, first, count, topology, viewport } = this.batch;
    const { assembly } = this.shape;
    const list = this.#rewrittenList();
    this.list = list;
    this.constants = constantsBuffer(this.gpu, this.layout);
    this.indirect = indirect && this.gpu.host.buffer(indirect.buffer);
    this.#lookUpVertices();
    this.bindResources(this.#slotBuffer);

    const corners = assembly.sizedPoints ? 6 : 1;
    this.first = list ? 0 : (first + this.skipped) * corners;
    this.count = (list?.length ?? count) * corners;
    if (assembly.unrolled) {
      // Vertices that are left over must not join those of the next instance.
      this.count = list?.length ?? listLength(topology, count);
      this.drawWords.set([this.first, this.count], this.compiled.code.draw?.range);
    }
    if (assembly.sizedPoints)
      this.setFloats(this.compiled.code.draw?.viewportSize, viewport?.slice(2) ?? [width, height]);
  }

  /** Takes the buffers, textures and range of another batch, if it is shared. `layout` is that of the batch's input. */
  select(batch: Batch, layout: VertexLayout): void {
    const isOtherInput = batch.input !== this.batch.input;
    this.batch = batch;
    this.layout = layout;
    if (isOtherInput) this.#lookUpVertices();
    this.useResources(batch.resources);
    this.first = batch.first + this.skipped;
    this.count = batch.count;
  }

  #lookUpVertices(): void {
    const { host } = this.gpu;
    const { indices, bindings } = this.batch.input;
    const { feeds } = this.layout;
    this.indices = this.list ?? (indices && host.buffer(indices.buffer));
    this.skipped = indices?.offset ? indices.offset / componentBytes(indices.format) : 0;
    for (let index = 0; index < feeds.length; index++) {
      this.vertexBuffers[index] = host.buffer(bindings[feeds[index].binding].buffer as Buffer);
    }
  }
}
