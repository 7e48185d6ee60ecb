import type { Backend } from '../backends/core/backend.js';
import { createBackend } from '../node/backend.js';
import type { Context } from './context.js';
import type { Size } from './options.js';

/** Runs `work` on the backend that the configuration asks for. */
export async function withGpu<T>(
  { config: { values }, log }: Context,
  { width, height }: Size,
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  const backend = await createBackend({
    type: values['core.backend'],
    driver: values['webgpu.driver'],
    software: values['webgpu.software'],
    xvfb: values['webgl.xvfb'],
    width,
    height,
  });
  for (const { type, reason } of backend.passedOver)
    log('backend', `passed over ${type}: ${reason}`);
  log('backend', `started ${backend.type}, ${width}x${height}`);
  try {
    return await work(backend);
  } finally {
    backend.destroy();
  }
}
