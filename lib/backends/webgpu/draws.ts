/** A setup made ready for one kind of target, so that drawing it is a few comparisons and calls. */
import type { Batch } from '../../commands/optimise.js';
import type { Setup, VertexInput } from '../../commands/plan.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { componentBytes } from '../../descriptors/vertex-formats.js';
import type { Resident } from '../device.js';
import { listIndices, listIndicesKey, listLength } from '../indices.js';
import { derivedBuffer } from './buffers.js';
import { Call, type SlotBuffer } from './calls.js';
import { assemblyOf, drawPipeline, type DrawShape } from './draw-pipeline.js';
import { checkLimit } from './errors.js';
import type { Derived, Gpu } from './gpu.js';
import { translateState, type Target } from './render-state.js';
import { canUnroll, gainsByUnrolling } from './unrolling.js';
import {
  CONSTANTS_SLOT,
  INDICES_SLOT,
  layOutVertices,
  ROWS_SLOT,
  type VertexLayout,
} from './vertex-layout.js';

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

function shapeOf(gpu: Gpu, { setup, instanced }: Batch, gains: boolean): DrawShape {
  const { code, input, own, state, topology } = setup;
  const plain = assemblyOf(setup);
  const unrolled = gains && canUnroll(gpu, setup, plain);
  const assembly = { ...plain, unrolled };
  const maxBuffers = assembly.sizedPoints || unrolled ? 0 : gpu.device.limits.maxVertexBuffers;
  const layout = gpu.caches.vertexLayouts.obtain(
    `${code.id} ${instanced?.id} ${maxBuffers} ${input.key}`,
    () =>
      layOutVertices(
        input,
        maxBuffers,
        instanced && { chunks: instanced.chunks, stride: own.stride },
      ),
  );
  checkPulled(gpu, input, layout);
  return { assembly, layout, state: translateState(state, topology.startsWith('triangle')) };
}

export class Draw extends Call {
  readonly setup: Setup;
  readonly instanced: Batch['instanced'];
  readonly shape: DrawShape;
  /** It is one for all batches of its setup that agree in this. */
  readonly gainsByUnrolling: boolean;
  /** The same setup's draw for another target, or another way of instancing. */
  next: Draw | undefined;
  /** The session that last checked it, and the pass or bundle that the rest is valid for. */
  checkedIn = 0;
  refreshedIn = 0;

  /** One for each of the layout's feeds. */
  readonly vertexBuffers: Resident<GPUBuffer>[] = [];
  indices: Resident<GPUBuffer> | undefined;
  indirect: Resident<GPUBuffer> | undefined;
  list: Derived | undefined;
  constants: Derived | undefined;
  /** Of the latest batch, if it pulls them. */
  rows: SlotBuffer | undefined;
  first = 0;
  count = 0;

  constructor(
    gpu: Gpu,
    batch: Batch,
    readonly target: Target,
    place: string,
  ) {
    const gains = gainsByUnrolling(gpu, batch);
    const shape = shapeOf(gpu, batch, gains);
    super(gpu, batch.setup, drawPipeline(gpu, batch, target, shape, place), shape.layout.offsets);
    this.setup = batch.setup;
    this.instanced = batch.instanced;
    this.shape = shape;
    this.gainsByUnrolling = gains;
    this.setFloats(this.variant.code.draw?.depthRange, this.setup.state.depthRange);
  }

  #rewrittenList(): Derived | undefined {
    const { gpu, setup } = this;
    const { rewritten, lastFirst } = this.shape.assembly;
    if (!rewritten) return undefined;
    const contents = setup.input.indices && gpu.host.contents(setup.input.indices.buffer);
    const key = `${lastFirst} ${listIndicesKey(setup, contents)}`;
    return derivedBuffer(gpu, key, () => listIndices(setup, contents, lastFirst));
  }

  readonly #slotBuffer = (slot: number): SlotBuffer => {
    if (slot === ROWS_SLOT) return this.rows as SlotBuffer;
    if (slot === CONSTANTS_SLOT) return this.constants as Derived;
    if (slot === INDICES_SLOT) return this.indices as Resident<GPUBuffer>;
    return this.gpu.host.buffer(this.setup.input.bindings[slot].buffer as Buffer);
  };

  /** Whether its resources are bound only once a batch's rows have their place. */
  get pullsRows(): boolean {
    return this.shape.layout.pullsAll && Boolean(this.instanced?.chunks.length);
  }

  bindRows(rows: SlotBuffer): void {
    this.rows = rows;
    this.bindResources(this.#slotBuffer);
  }

  /** Looks up the buffers and textures as they are now. */
  refresh(width: number, height: number): void {
    const { host } = this.gpu;
    const { input, indirect, first, count, state } = this.setup;
    const { assembly, layout } = this.shape;
    const list = this.#rewrittenList();
    this.list = list;
    this.constants = constantsBuffer(this.gpu, layout);
    this.indices = list ?? (input.indices && host.buffer(input.indices.buffer));
    this.indirect = indirect && host.buffer(indirect.buffer);
    for (let index = 0; index < layout.feeds.length; index++) {
      this.vertexBuffers[index] = this.#slotBuffer(layout.feeds[index].binding);
    }
    if (!this.pullsRows) this.bindResources(this.#slotBuffer);

    const skipped = input.indices ? input.indices.offset / componentBytes(input.indices.format) : 0;
    const corners = assembly.sizedPoints ? 6 : 1;
    this.first = list ? 0 : (first + skipped) * corners;
    this.count = (list?.length ?? count) * corners;
    if (assembly.unrolled) {
      // Vertices that are left over must not join those of the next instance.
      this.count = list?.length ?? listLength(this.setup.topology, count);
      this.drawWords.set([this.first, this.count], this.variant.code.draw?.range);
    }
    if (!assembly.sizedPoints) return;
    this.setFloats(
      this.variant.code.draw?.viewportSize,
      state.viewport?.slice(2) ?? [width, height],
    );
  }
}

/** The draws of one device. Each lives as long as its setup. */
export class Draws {
  readonly #bySetup = new WeakMap<Setup, Draw>();

  constructor(private readonly gpu: Gpu) {}

  find(batch: Batch, target: Target): Draw | undefined {
    const gains = gainsByUnrolling(this.gpu, batch);
    for (let draw = this.#bySetup.get(batch.setup); draw; draw = draw.next) {
      const isAlike = draw.instanced === batch.instanced && draw.gainsByUnrolling === gains;
      if (isAlike && draw.target === target) return draw;
    }
    return undefined;
  }

  add(batch: Batch, target: Target, place: string): Draw {
    const draw = new Draw(this.gpu, batch, target, place);
    draw.next = this.#bySetup.get(batch.setup);
    this.#bySetup.set(batch.setup, draw);
    return draw;
  }
}
