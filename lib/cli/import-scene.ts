/** Imports a scene module, which may be TypeScript. */
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readBytes } from '../node/files.js';
import { CommandError } from './failure.js';

function hasTsx(): boolean {
  return [...process.execArgv, process.env.NODE_OPTIONS ?? ''].some((one) => /\btsx\b/.test(one));
}

/** Does what `node --import tsx` does, if the module's own project has tsx. */
async function registerTsx(file: string): Promise<void> {
  let loader: string;
  try {
    loader = createRequire(file).resolve('tsx');
  } catch {
    return;
  }
  await import(pathToFileURL(loader).href);
}

export async function importScene(path: string): Promise<Record<string, unknown>> {
  // Words a missing file or a folder as for any other input.
  readBytes(path);
  const file = resolve(path);
  const isTypeScript = /\.([cm]?ts|[jt]sx)$/i.test(path);
  if (isTypeScript && !hasTsx()) await registerTsx(file);
  try {
    return await import(pathToFileURL(file).href);
  } catch (error) {
    const { code } = (error ?? {}) as NodeJS.ErrnoException;
    if (!isTypeScript || code !== 'ERR_UNKNOWN_FILE_EXTENSION') throw error;
    const fix = 'run "npm install --save-dev tsx" in its project, or compile it to JavaScript';
    throw new CommandError('scene', `${path}: this Node cannot run TypeScript; ${fix}`);
  }
}
