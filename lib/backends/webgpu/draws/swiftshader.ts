/**
 * SwiftShader starts its whole pipeline anew for each instance, which costs far more than a small
 * mesh does. There, all instances are unrolled into one list of vertices, whose attributes the
 * shader pulls from storage.
 */
import type { Run } from '../../../plan/plan.js';
import { componentBytes } from '../../../descriptors/vertex-formats.js';
import type { Batch } from '../../../merge/batch.js';
import type { Assembly } from '../pipelines/draw-pipeline.js';
import type { Gpu } from '../gpu.js';

const MIN_INSTANCES = 32;
/** Unrolled, a vertex is shaded for each of its indices. Past this, that costs more than it saves. */
const MAX_VERTICES = 256;
/** A strip has up to three corners for each vertex. */
const MAX_INSTANCES = Math.floor(2 ** 31 / (3 * MAX_VERTICES));
/** The indices, the constants and the rows. */
const FURTHER_BUFFERS = 3;

export function isSwiftShader({ adapterInfo }: GPUDevice): boolean {
  return adapterInfo?.architecture === 'swiftshader';
}

export function rowBytes({ length, setup }: Batch): number {
  return length * setup.own.stride * 4;
}

/** Narrow components are left to the driver, whose conversion may round otherwise than a shader's. */
function canPullExactly({ limits }: GPUDevice, { bindings, indices }: Run['input']): boolean {
  const buffers = [...bindings, indices].flatMap((source) => source?.buffer ?? []);
  return (
    bindings.length + FURTHER_BUFFERS <= limits.maxStorageBuffersPerShaderStage &&
    buffers.every(({ byteLength }) => byteLength <= limits.maxStorageBufferBindingSize) &&
    bindings.every((binding) => !binding.buffer || componentBytes(binding.component) === 4)
  );
}

/** Whether unrolling would pay for this batch. It is asked for every batch, so cheap tests come first. */
export function gainsByUnrolling({ device, isSwiftShader }: Gpu, batch: Batch): boolean {
  const { merged, length } = batch;
  const instances = merged && !batch.ranges ? length : batch.instances;
  return (
    isSwiftShader &&
    instances >= MIN_INSTANCES &&
    instances <= MAX_INSTANCES &&
    batch.count <= MAX_VERTICES &&
    (!merged || rowBytes(batch) <= device.limits.maxStorageBufferBindingSize)
  );
}

export function isStrip({ topology }: Run, { rewritten }: Assembly): boolean {
  return topology === 'triangle-strip' && !rewritten;
}

/** Whether unrolled instances give the very same primitives. */
export function canUnroll({ device }: Gpu, run: Run, assembly: Assembly): boolean {
  const isList = assembly.rewritten || run.topology.endsWith('list');
  const isUnbroken = isStrip(run, assembly) && !run.input.indices;
  const isPlain = !run.setup.code.wgsl && !run.indirect && !assembly.sizedPoints;
  return (isList || isUnbroken) && isPlain && canPullExactly(device, run.input);
}
