/**
 * SwiftShader starts its whole pipeline anew for each instance, which costs far more than a small
 * mesh does. There, all instances are unrolled into one list of vertices, whose attributes the
 * shader pulls from storage.
 */
import type { Batch } from '../../commands/optimise.js';
import type { Setup } from '../../commands/plan.js';
import { componentBytes } from '../../descriptors/vertex-formats.js';
import type { Assembly } from './draw-pipeline.js';
import type { Gpu } from './gpu.js';

const LEAST_INSTANCES = 32;
/** Unrolled, a vertex is shaded for each of its indices. Past this, that costs more than it saves. */
const MOST_VERTICES = 256;
/** A strip has up to three corners for each vertex. */
const MOST_INSTANCES = Math.floor(2 ** 31 / (3 * MOST_VERTICES));
/** The indices, the constants and the rows. */
const FURTHER_BUFFERS = 3;

export function isSwiftShader({ adapterInfo }: GPUDevice): boolean {
  return adapterInfo?.architecture === 'swiftshader';
}

export function rowBytes({ length, setup }: Batch): number {
  return length * setup.own.stride * 4;
}

/** Narrow components are left to the driver, whose conversion may round otherwise than a shader's. */
function canPullExactly({ limits }: GPUDevice, { bindings, indices }: Setup['input']): boolean {
  const buffers = [...bindings, indices].flatMap((source) => source?.buffer ?? []);
  return (
    bindings.length + FURTHER_BUFFERS <= limits.maxStorageBuffersPerShaderStage &&
    buffers.every(({ byteLength }) => byteLength <= limits.maxStorageBufferBindingSize) &&
    bindings.every((binding) => !binding.buffer || componentBytes(binding.component) === 4)
  );
}

/** Whether unrolling would pay for this batch. It is asked for every batch, so cheap tests come first. */
export function gainsByUnrolling({ device, isSwiftShader }: Gpu, batch: Batch): boolean {
  const { setup, instanced, length } = batch;
  const instances = instanced ? length : setup.instances;
  return (
    isSwiftShader &&
    instances >= LEAST_INSTANCES &&
    instances <= MOST_INSTANCES &&
    setup.count <= MOST_VERTICES &&
    (!instanced || rowBytes(batch) <= device.limits.maxStorageBufferBindingSize)
  );
}

export function isStrip({ topology }: Setup, { rewritten }: Assembly): boolean {
  return topology === 'triangle-strip' && !rewritten;
}

/** Whether unrolled instances give the very same primitives. */
export function canUnroll({ device }: Gpu, setup: Setup, assembly: Assembly): boolean {
  const isList = assembly.rewritten || setup.topology.endsWith('list');
  const isUnbroken = isStrip(setup, assembly) && !setup.input.indices;
  const isPlain = !setup.code.wgsl && !setup.indirect && !assembly.sizedPoints;
  return (isList || isUnbroken) && isPlain && canPullExactly(device, setup.input);
}
