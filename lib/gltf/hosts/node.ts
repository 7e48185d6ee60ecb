/** Files, pictures and decoders in Node. */
import { readFile, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DrawlistError } from '../../index.js';
import { loadImage } from '../../node/index.js';
import type { Host } from '../load.js';
import type { DecoderName } from '../read/decoders.js';
import { checkLimit } from '../read/faults.js';
import { outsideFolder } from '../read/resources.js';

const HAS_SCHEME = /^[a-z][a-z\d+.-]*:/i;

function toPath(address: string | URL): string {
  const text = String(address);
  if (/^file:/i.test(text)) return fileURLToPath(text);
  if (!/^https?:\/\//i.test(text)) return text;
  throw new DrawlistError('file', 'nothing is read from the network; fetch it, and give the bytes');
}

/** Words a failure of the file system. */
async function onFile<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof DrawlistError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const why = code === 'ENOENT' ? 'there is no such file; check the path' : message;
    throw new DrawlistError('file', `cannot read ${name}: ${why}`, { cause: error });
  }
}

/** A pipe or a device might never end, so only plain files are read. */
async function readPlainFile(path: string): Promise<Uint8Array> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new Error('it is not a plain file; name one');
  checkLimit('fileBytes', stats.size);
  const { buffer, byteOffset, length } = await readFile(path);
  return new Uint8Array(buffer, byteOffset, length);
}

function isInside(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return steps.split(sep)[0] !== '..' && !isAbsolute(steps);
}

/** Exporters also write plain file names with `%` in them, and paths with backslashes. */
function pathOfUri(uri: string): string {
  try {
    return decodeURIComponent(uri).replaceAll('\\', '/');
  } catch {
    return uri.replaceAll('\\', '/');
  }
}

async function readBeside(model: string, uri: string): Promise<Uint8Array> {
  const folder = await realpath(dirname(model));
  const path = resolve(folder, pathOfUri(uri));
  // The first test keeps a model from learning which files exist elsewhere; the second, links.
  if (HAS_SCHEME.test(uri) || !isInside(folder, path)) throw outsideFolder(uri);
  const target = await realpath(path);
  if (!isInside(folder, target)) throw outsideFolder(uri);
  return readPlainFile(target);
}

/** The name is a variable, so that bundlers and tsc leave it alone. */
async function importIfInstalled<Module>(name: string): Promise<Module | undefined> {
  try {
    return await import(/* @vite-ignore */ name);
  } catch (error) {
    if (String((error as NodeJS.ErrnoException).code).endsWith('MODULE_NOT_FOUND'))
      return undefined;
    throw error;
  }
}

type Draco = { default: { createDecoderModule(settings: object): Promise<object> } };

const DECODERS: Record<DecoderName, () => Promise<object | undefined>> = {
  // An instance for each model: its memory never shrinks, and damaged data may leave it unsound.
  draco: async () =>
    (await importIfInstalled<Draco>('draco3dgltf'))?.default.createDecoderModule({ printErr() {} }),
  meshopt: async () =>
    (await importIfInstalled<{ MeshoptDecoder: object }>('meshoptimizer'))?.MeshoptDecoder,
};

export const nodeHost: Host = {
  read: (address) => onFile('it', () => readPlainFile(toPath(address))),
  resolverFor: (address) => (uri) =>
    onFile(JSON.stringify(uri.slice(0, 200)), () => readBeside(toPath(address), uri)),
  decodeImage: (bytes) => loadImage(bytes),
  findDecoder: (name) => DECODERS[name](),
  decoderAdvice: (_, packageName) => `run: npm install ${packageName}`,
};
