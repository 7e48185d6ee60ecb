/** Fresh Node processes, and the plain JavaScript that the measured ones run. */
import { fork } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const OUT = join(ROOT, 'out', 'bench');

/** Calls an export of a module in a new process. Only a TypeScript module gets this one's loader. */
export function inProcess<T>(module: URL, name: string, argument: unknown): Promise<T> {
  const loader = module.pathname.endsWith('.ts') ? process.execArgv : [];
  const child = fork(new URL('call.mjs', import.meta.url), {
    execArgv: [...loader, '--expose-gc'],
    serialization: 'advanced',
  });
  child.send({ module: module.href, name, argument });
  return new Promise((resolve, reject) => {
    let answer: { value: T } | undefined;
    child.once('message', (message: { value: T }) => (answer = message));
    child.once('error', reject);
    child.once('close', (code, signal) => {
      if (answer) resolve(answer.value);
      else reject(new Error(`its process ended with ${signal ?? code}; the error is above`));
    });
  });
}

/** Strips the types file by file, as the published build does. tsx would wrap every function. */
function compile(): string {
  mkdirSync(OUT, { recursive: true });
  const folder = mkdtempSync(join(OUT, 'build-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  buildSync({
    absWorkingDir: ROOT,
    entryPoints: ['lib/**/*.ts', 'bench/**/*.ts'],
    outdir: folder,
    format: 'esm',
    target: 'es2022',
  });
  // With the package's own name and exports, 'drawlist' means this copy.
  const manifest = readFileSync(join(ROOT, 'package.json'), 'utf8');
  writeFileSync(join(folder, 'package.json'), manifest.replaceAll('./dist/', './lib/'));
  return folder;
}

let compiled: string | undefined;

/** The plain JavaScript of a module, by its path from bench/ without an extension. */
export function built(path: string): URL {
  compiled ??= compile();
  return pathToFileURL(join(compiled, 'bench', `${path}.js`));
}
