/** Buffers. WebGPU writes and copies whole words only, so other ranges are widened or computed. */
import type { Contents } from '../../../plan/contents.js';
import type { CopyBufferStep, WriteBufferStep } from '../../../plan/plan.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import { bytesOf, uploadable } from '../../../descriptors/data.js';
import { roundUp } from '../../../shaders/wgsl-reader/layout.js';
import { kernelWorkgroups, WORKGROUP_SIZE } from '../../../shaders/wgsl/index.js';
import { BUFFER } from '../flags.js';
import type { Derived, Gpu } from '../gpu.js';

type Bytes = Uint8Array<ArrayBuffer>;

const EVERY_USE =
  BUFFER.copySource |
  BUFFER.copyTarget |
  BUFFER.index |
  BUFFER.vertex |
  BUFFER.uniform |
  BUFFER.storage |
  BUFFER.indirect;

/** A larger write is not worth a second copy, so it ends the command buffer instead. */
const LARGEST_STAGED_WRITE = 1 << 16;

/** `offset` is a multiple of 4. A last word that `bytes` do not fill is filled with 0. */
function queueWrite({ device }: Gpu, buffer: GPUBuffer, offset: number, given: Bytes): void {
  const bytes = uploadable(given);
  const whole = bytes.length - (bytes.length % 4);
  if (whole > 0) device.queue.writeBuffer(buffer, offset, bytes.buffer, bytes.byteOffset, whole);
  if (whole === bytes.length) return;
  const last = new Uint8Array(4);
  last.set(bytes.subarray(whole));
  device.queue.writeBuffer(buffer, offset + whole, last);
}

/** Its size is in whole vec4s, which is how shaders may read it. */
function newBuffer(gpu: Gpu, label: string, byteLength: number, bytes?: Bytes): GPUBuffer {
  const size = Math.max(16, roundUp(byteLength, 16));
  const buffer = gpu.device.createBuffer({ label, size, usage: EVERY_USE });
  if (bytes) queueWrite(gpu, buffer, 0, bytes);
  return buffer;
}

export function createBuffer(gpu: Gpu, descriptor: Buffer, contents: Contents): GPUBuffer {
  const { label = '', byteLength, data } = descriptor;
  return newBuffer(
    gpu,
    label,
    byteLength,
    contents.initial ? data && bytesOf(data) : contents.bytes,
  );
}

export function derivedBuffer(
  gpu: Gpu,
  key: string,
  words: () => Uint32Array | Int32Array,
): Derived {
  return gpu.caches.derived.obtain(key, () => {
    const bytes = bytesOf(words());
    const handle = newBuffer(gpu, 'derived', bytes.length, bytes);
    const dependents = new Set<() => void>();
    const free = (): void => {
      for (const evict of dependents) evict();
      gpu.discard(handle);
    };
    return { serial: gpu.nextSerial(), handle, length: bytes.length / 4, dependents, free };
  });
}

/** Each invocation makes one word of the target. */
const COPY_BYTES = `
struct Range { source: u32, start: u32, end: u32 }
@group(0) @binding(0) var<uniform> range: Range;
@group(0) @binding(1) var<storage> source: array<u32>;
@group(0) @binding(2) var<storage, read_write> words: array<u32>;
@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let word = range.start / 4 + id.y * groups.x * ${WORKGROUP_SIZE} + id.x;
  for (var at = max(word * 4, range.start); at < min(word * 4 + 4, range.end); at++) {
    let read = range.source + at - range.start;
    words[word] = insertBits(words[word], source[read / 4] >> (read % 4 * 8), at % 4 * 8, 8);
  }
}`;

/** Under the least `maxStorageBufferBindingSize` of any device. */
const LARGEST_BYTE_COPY = 1 << 26;

type Place = readonly [buffer: GPUBuffer, offset: number];

function copyBytes(gpu: Gpu, from: Place, to: Place, length: number): void {
  const { device, arena, alignment } = gpu;
  const pipeline = gpu.helper('copy bytes', () => {
    const module = device.createShaderModule({ code: COPY_BYTES });
    return device.createComputePipeline({ layout: 'auto', compute: { module } });
  });
  const pass = gpu.encoder.beginComputePass();
  pass.setPipeline(pipeline);
  for (let done = 0; done < length; done += LARGEST_BYTE_COPY) {
    const count = Math.min(length - done, LARGEST_BYTE_COPY);
    const [source, target] = [from, to].map(([buffer, start]) => {
      const lead = (start + done) % device.limits.minStorageBufferOffsetAlignment;
      return { buffer, offset: start + done - lead, size: roundUp(lead + count, 4), lead };
    });
    arena.ensure(alignment);
    const offset = arena.take(alignment);
    arena.page.words.set([source.lead, target.lead, target.lead + count], offset / 4);
    const resources = [{ buffer: arena.page.buffer, offset, size: 16 }, source, target];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    pass.setBindGroup(
      0,
      device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    );
    pass.dispatchWorkgroups(...kernelWorkgroups(Math.ceil(count / 4) + 1));
  }
  pass.end();
}

/** `offset` is a multiple of 4, and `bytes` are whole words or reach the buffer's end. */
function writeWords(gpu: Gpu, buffer: GPUBuffer, offset: number, bytes: Bytes): void {
  if (!gpu.isRecording || bytes.length > LARGEST_STAGED_WRITE) {
    gpu.flush();
    return queueWrite(gpu, buffer, offset, bytes);
  }
  const { arena } = gpu;
  const room = gpu.aligned(bytes.length);
  arena.ensure(room);
  const staged = arena.take(room);
  new Uint8Array(arena.page.words.buffer, staged, room).fill(0, bytes.length).set(bytes);
  gpu.encoder.copyBufferToBuffer(
    arena.page.buffer,
    staged,
    buffer,
    offset,
    roundUp(bytes.length, 4),
  );
}

/** Writes the words around a range from what the CPU knows of the buffer, if it knows it. */
function writeKnown(gpu: Gpu, buffer: Buffer, offset: number, length: number): boolean {
  const { bytes } = gpu.host.contents(buffer);
  if (!bytes) return false;
  const start = offset - (offset % 4);
  const words = bytes.subarray(start, roundUp(offset + length, 4));
  writeWords(gpu, gpu.host.buffer(buffer).handle, start, words);
  return true;
}

export function writeBuffer(gpu: Gpu, { buffer, data, byteOffset }: WriteBufferStep): void {
  const bytes = bytesOf(data);
  const { handle } = gpu.host.buffer(buffer);
  if ((byteOffset | bytes.length) % 4 === 0) return writeWords(gpu, handle, byteOffset, bytes);
  if (writeKnown(gpu, buffer, byteOffset, bytes.length)) return;
  const staged = newBuffer(gpu, 'staged', bytes.length, bytes);
  copyBytes(gpu, [staged, 0], [handle, byteOffset], bytes.length);
  gpu.discard(staged);
}

export function copyBuffer(gpu: Gpu, step: CopyBufferStep): void {
  const { sourceOffset, targetOffset, byteLength } = step;
  const from = [gpu.host.buffer(step.source).handle, sourceOffset] as const;
  const to = [gpu.host.buffer(step.target).handle, targetOffset] as const;
  if ((sourceOffset | targetOffset | byteLength) % 4 === 0) {
    gpu.encoder.copyBufferToBuffer(...from, ...to, byteLength);
  } else if (!writeKnown(gpu, step.target, targetOffset, byteLength)) {
    copyBytes(gpu, from, to, byteLength);
  }
}
