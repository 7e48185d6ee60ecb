import type { Backend } from '../backends/core/backend.js';
import { createBackend } from '../node/backend.js';
import type { Context } from './context.js';
import { CommandError, isLibraryError, withStack } from './failure.js';
import { importScene } from './import-scene.js';
import type { Size } from './options.js';

async function startBuiltIn({ config: { values }, log }: Context, size: Size): Promise<Backend> {
  const backend = await createBackend({
    type: values['core.backend'],
    driver: values['webgpu.driver'],
    software: values['webgpu.software'],
    xvfb: values['webgl.xvfb'],
    ...size,
  });
  for (const { type, reason } of backend.passedOver)
    log('backend', `passed over ${type}: ${reason}`);
  return backend;
}

/** The module's default export creates the backend, as the result of `defineBackend` does. */
async function startFromModule(path: string, size: Size): Promise<Backend<string>> {
  let backend: Backend<string> | undefined;
  try {
    const { default: create } = await importScene(path);
    backend = typeof create === 'function' ? await create(size) : undefined;
  } catch (error) {
    if (error instanceof CommandError || isLibraryError(error)) throw error;
    throw new CommandError('usage', `--backend ${path}: ${withStack(error)}`);
  }
  if (typeof backend?.submit === 'function') return backend;
  const fix = 'write "export default defineBackend({ ... })"';
  throw new CommandError('usage', `--backend ${path}: its default export makes no backend; ${fix}`);
}

/** Runs `work` on the backend that `--backend` or the configuration asks for. */
export async function withGpu<T>(
  context: Context,
  { width, height }: Size,
  work: (backend: Backend<string>) => Promise<T>,
): Promise<T> {
  const { backendModule, log } = context;
  const backend = await (backendModule === undefined
    ? startBuiltIn(context, { width, height })
    : startFromModule(backendModule, { width, height }));
  log('backend', `started ${backend.type}, ${width}x${height}`);
  try {
    return await work(backend);
  } finally {
    backend.destroy();
  }
}
