/** Pipelines, shared by content. One that the device refused is refused at once from then on. */
import type { DrawlistError } from '../../../errors.js';
import { deviceError } from '../errors.js';
import type { Gpu } from '../gpu.js';
import type { CompiledShader } from './compiled-shaders.js';

export interface Pipeline {
  readonly key: string;
  readonly compiled: CompiledShader;
  readonly handle: GPURenderPipeline | GPUComputePipeline;
  error?: DrawlistError;
}

export function pipelineFor(
  gpu: Gpu,
  compiled: CompiledShader,
  stateKey: string,
  place: string,
  create: () => Pipeline['handle'],
): Pipeline {
  const key = `${compiled.serial} ${stateKey}`;
  return gpu.caches.pipelines.obtain(key, () => {
    const pipeline: Pipeline = gpu.errors.watch(
      () => ({ key, compiled, handle: create() }),
      (message) => (pipeline.error = compiled.error ?? deviceError(message, { place })),
    );
    return pipeline;
  });
}

/** Counts as a use in the caches, and throws if the device has refused the pipeline. */
export function usePipeline({ caches }: Gpu, { key, compiled, error }: Pipeline): void {
  caches.shaders.get(compiled.key);
  caches.pipelines.get(key);
  const fault = compiled.error ?? error;
  if (fault) throw fault;
}
