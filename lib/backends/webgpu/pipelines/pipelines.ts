/** Pipelines, shared by content. One that the device refused is refused at once from then on. */
import type { DrawlistError } from '../../../errors.js';
import { deviceError } from '../errors.js';
import type { Gpu } from '../gpu.js';
import type { CompiledShader } from './compiled-shaders.js';

export interface Pipeline {
  readonly key: string;
  readonly compiled: CompiledShader;
  /** It is missing only while `compiling`, or after an `error`. */
  handle?: GPURenderPipeline | GPUComputePipeline;
  compiling?: Promise<void>;
  error?: DrawlistError;
}

type Descriptor = GPURenderPipelineDescriptor | GPUComputePipelineDescriptor;

function refused(pipeline: Pipeline, message: string, place: string): DrawlistError {
  return (pipeline.error = pipeline.compiled.error ?? deviceError(message, { place }));
}

function createNow(
  { device, errors }: Gpu,
  pipeline: Pipeline,
  descriptor: Descriptor,
  place: string,
): void {
  pipeline.handle = errors.watch(
    () =>
      'compute' in descriptor
        ? device.createComputePipeline(descriptor)
        : device.createRenderPipeline(descriptor),
    (message) => refused(pipeline, message, place),
  );
}

async function createLater(
  { device, errors }: Gpu,
  pipeline: Pipeline,
  descriptor: Descriptor,
  place: string,
): Promise<void> {
  try {
    const handle = await ('compute' in descriptor
      ? device.createComputePipelineAsync(descriptor)
      : device.createRenderPipelineAsync(descriptor));
    pipeline.handle ??= handle;
  } catch (error) {
    // If the shader is at fault, its own error says more.
    await errors.settled;
    refused(pipeline, (error as Error).message, place);
  }
}

export function pipelineFor(
  gpu: Gpu,
  compiled: CompiledShader,
  stateKey: string,
  place: string,
  describe: () => Descriptor,
): Pipeline {
  const key = `${compiled.serial} ${stateKey}`;
  const pipeline = gpu.caches.pipelines.obtain(key, () => ({ key, compiled }));
  if (pipeline.handle || pipeline.error) return pipeline;
  // A submit cannot wait for a pipeline that is still being made in the background.
  if (!gpu.compiling) createNow(gpu, pipeline, describe(), place);
  else gpu.compiling.push((pipeline.compiling ??= createLater(gpu, pipeline, describe(), place)));
  return pipeline;
}

/** Runs `work`, in which new pipelines are only started. Gives a promise of their end, if there are any. */
export function inBackground(gpu: Gpu, work: () => void): Promise<void> | undefined {
  const compiling: Promise<void>[] = (gpu.compiling = []);
  try {
    work();
  } finally {
    gpu.compiling = undefined;
  }
  if (compiling.length === 0) return undefined;
  return Promise.all(compiling).then(() => gpu.errors.settled);
}

/** Counts as a use in the caches, and throws if the device has refused the pipeline. */
export function usePipeline({ caches }: Gpu, { key, compiled, error }: Pipeline): void {
  caches.shaders.get(compiled.key);
  caches.pipelines.get(key);
  const fault = compiled.error ?? error;
  if (fault) throw fault;
}
