/** Sends draws to a pass or to a bundle, and of their bindings only what changes. The hot loop. */
import type { Batch, Ranges } from '../../../merge/batch.js';
import type { PreparedDraw } from './prepared-draw.js';
import type { Gpu } from '../gpu.js';
import type { UniformWriter } from '../uniforms.js';
import { rowBytes } from './swiftshader.js';

type Encoder = GPURenderPassEncoder | GPURenderBundleEncoder;

/** More than any device allows in one layout. */
const MAX_UNIFORM_BLOCKS = 64;

export class DrawEncoder {
  #pipeline: unknown;
  #group: GPUBindGroup | undefined;
  /** WebGPU takes a typed array faster than a plain one. */
  readonly #offsets = new Uint32Array(MAX_UNIFORM_BLOCKS);
  readonly #vertexBuffers: GPUBuffer[] = [];
  readonly #vertexOffsets: number[] = [];
  #indexBuffer: GPUBuffer | undefined;
  #indexFormat: GPUIndexFormat | undefined;
  #indexOffset = 0;

  /** Nothing is bound in `encoder` yet. */
  constructor(
    private readonly gpu: Gpu,
    readonly encoder: Encoder,
  ) {}

  #setVertexBuffer(slot: number, buffer: GPUBuffer, offset: number): void {
    if (this.#vertexBuffers[slot] === buffer && this.#vertexOffsets[slot] === offset) return;
    this.#vertexBuffers[slot] = buffer;
    this.#vertexOffsets[slot] = offset;
    this.encoder.setVertexBuffer(slot, buffer, offset);
  }

  #setIndexBuffer({ indices, indirect, batch, layout, shape: { assembly } }: PreparedDraw): void {
    if (!indices || layout.pullsAll) return;
    const format = assembly.indexFormat as GPUIndexFormat;
    // Any other draw skips the offset by its first index.
    const offset = indirect ? (batch.input.indices?.offset ?? 0) : 0;
    if (
      indices.handle === this.#indexBuffer &&
      format === this.#indexFormat &&
      offset === this.#indexOffset
    )
      return;
    this.#indexBuffer = indices.handle;
    this.#indexFormat = format;
    this.#indexOffset = offset;
    this.encoder.setIndexBuffer(indices.handle, format, offset);
  }

  #bind(draw: PreparedDraw): void {
    const { pipeline, vertexBuffers } = draw;
    if (pipeline !== this.#pipeline) this.encoder.setPipeline(pipeline.handle as GPURenderPipeline);
    this.#pipeline = pipeline;
    const { feeds } = draw.layout;
    for (let slot = 0; slot < feeds.length; slot++) {
      this.#setVertexBuffer(slot, vertexBuffers[slot].handle, feeds[slot].offset);
    }
    this.#setIndexBuffer(draw);
  }

  #setGroup({ group, offsets }: PreparedDraw): void {
    let changed = group !== this.#group;
    for (let index = 0; index < offsets.length; index++) {
      changed ||= offsets[index] !== this.#offsets[index];
      this.#offsets[index] = offsets[index];
    }
    if (!changed) return;
    this.#group = group;
    this.encoder.setBindGroup(0, group, this.#offsets, 0, offsets.length);
  }

  /** Puts vertex data in the arena, and binds it. */
  #feed(slot: number, { arena }: UniformWriter, words: Int32Array): void {
    this.#setVertexBuffer(slot, arena.page.buffer, arena.put(words));
  }

  #feedRows(draw: PreparedDraw, writer: UniformWriter, words: Int32Array): void {
    if (!draw.pullsRows) return this.#feed(draw.shape.layout.buffers.length - 1, writer, words);
    const { serial, buffer, dependents } = writer.arena.page;
    const range = { offset: writer.arena.put(words), size: words.byteLength };
    draw.bindRows({ serial, handle: buffer, dependents, range });
  }

  #call({ indirect, indices, batch, shape, first, count }: PreparedDraw, instances: number): void {
    const { encoder } = this;
    if (indirect) {
      const offset = batch.indirect?.offset ?? 0;
      if (indices) encoder.drawIndexedIndirect(indirect.handle, offset);
      else encoder.drawIndirect(indirect.handle, offset);
    } else if (count > 0) {
      if (shape.assembly.unrolled) encoder.draw(count * instances);
      else if (indices && !shape.layout.pullsAll) encoder.drawIndexed(count, instances, first);
      else encoder.draw(count, instances, first);
    }
  }

  /** Each draw is a call of its own, which finds its row by its first instance. */
  #callRanges({ indices, skipped }: PreparedDraw, { firsts, counts }: Ranges): void {
    const { encoder } = this;
    for (let draw = 0; draw < firsts.length; draw++) {
      if (indices) encoder.drawIndexed(counts[draw], 1, skipped + firsts[draw], 0, draw);
      else encoder.draw(counts[draw], 1, firsts[draw], draw);
    }
  }

  /** `draw` has been refreshed, and has selected the batch. */
  record(draw: PreparedDraw, batch: Batch, rows: Int32Array, writer: UniformWriter): void {
    const { setup, merged, offset, length } = batch;
    const { stride } = setup.own;
    const { feeds, constants, pullsAll } = draw.layout;
    const constantsRoom = constants && !pullsAll ? this.gpu.aligned(constants.byteLength) : 0;
    const rowsRoom = merged?.chunks.length ? this.gpu.aligned(rowBytes(batch)) : 0;
    writer.write(draw, rows, offset, constantsRoom + rowsRoom);
    if (constantsRoom > 0) this.#feed(feeds.length, writer, constants as Int32Array);
    if (rowsRoom > 0) this.#feedRows(draw, writer, rows.subarray(offset, offset + length * stride));
    this.#bind(draw);
    if (batch.ranges) {
      this.#setGroup(draw);
      return this.#callRanges(draw, batch.ranges);
    }
    for (let call = 0; call < (merged ? 1 : length); call++) {
      if (call > 0) writer.write(draw, rows, offset + call * stride, 0);
      this.#setGroup(draw);
      this.#call(draw, merged ? length : batch.instances);
    }
  }
}
