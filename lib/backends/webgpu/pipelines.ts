/** Pipelines, shared by content. One that the device refused is refused at once from then on. */
import type { DrawlistError } from '../../errors.js';
import { deviceError } from './errors.js';
import type { Gpu } from './gpu.js';
import type { Variant } from './variants.js';

export interface Pipeline {
  readonly key: string;
  readonly variant: Variant;
  readonly handle: GPURenderPipeline | GPUComputePipeline;
  error?: DrawlistError;
}

export function pipelineFor(
  gpu: Gpu,
  variant: Variant,
  stateKey: string,
  place: string,
  create: () => Pipeline['handle'],
): Pipeline {
  const key = `${variant.serial} ${stateKey}`;
  return gpu.caches.pipelines.obtain(key, () => {
    const pipeline: Pipeline = gpu.errors.watch(
      () => ({ key, variant, handle: create() }),
      (message) => (pipeline.error = variant.error ?? deviceError(message, { place })),
    );
    return pipeline;
  });
}

/** Counts as a use in the caches, and throws if the device has refused the pipeline. */
export function usePipeline({ caches }: Gpu, { key, variant, error }: Pipeline): void {
  caches.variants.get(variant.key);
  caches.pipelines.get(key);
  const fault = variant.error ?? error;
  if (fault) throw fault;
}
