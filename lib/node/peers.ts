/** Loads the optional native packages, and words why a backend cannot start. */
import { DrawlistError } from '../errors.js';

/** The error for a backend that cannot start. `reason` names the cause and the fix. */
export function unavailable(reason: string, cause?: unknown): DrawlistError {
  return new DrawlistError('backend-unavailable', reason, { cause });
}

/** The words that tell how to install system packages. */
export function installHint(packages: string): string {
  return `on Debian or Ubuntu run: sudo apt-get install ${packages}`;
}

/** Imports an optional peer. Its name is a variable, so that bundlers and tsc leave it alone. */
export async function importPeer<T>(name: string, backend: string, version = ''): Promise<T> {
  try {
    return (await import(/* @vite-ignore */ name)) as T;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const needs = `${backend} in Node needs the package "${name}"`;
    if (code === 'ERR_MODULE_NOT_FOUND') {
      throw unavailable(`${needs}; run: npm install ${name}${version}`, error);
    }
    const [firstLine] = String(message).split('\n');
    throw unavailable(
      `${needs}, which does not load (${firstLine}); run: npm rebuild ${name}`,
      error,
    );
  }
}
