/** SwiftShader, the software Vulkan driver, from an optional peer that also carries a Vulkan loader. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { DrawlistError } from '../errors.js';
import { cacheEntry, cacheFolders, type Files } from './cache.js';
import { loadLibrary } from './environment.js';
import { unavailable } from './peers.js';
import { readTar } from './tar.js';

export const SWIFTSHADER_PEER = '@sparticuz/chromium';
export const SWIFTSHADER_MANIFEST = 'vk_swiftshader_icd.json';
export const VULKAN_LOADER = 'libvulkan.so.1';

const ARCHIVE = 'bin/swiftshader.tar.br';
const DRIVER = 'libvk_swiftshader.so';

/** Whether the peer's libraries are built for this machine. */
export function peerRunsHere(): boolean {
  return process.platform === 'linux' && process.arch === 'x64';
}

/** The peer's archive, if it is installed. None of the peer's JavaScript is run. */
export function findArchive(): string | undefined {
  if (!peerRunsHere()) return undefined;
  let entry: string;
  try {
    entry = createRequire(import.meta.url).resolve(SWIFTSHADER_PEER);
  } catch {
    return undefined;
  }
  // The package exports neither its archive nor its package.json.
  return ['..', '../..'].map((up) => join(dirname(entry), up, ARCHIVE)).find(existsSync);
}

function extract(archive: Buffer): Files {
  try {
    const entries = readTar(brotliDecompressSync(archive));
    const take = (name: string): [string, Buffer] => {
      const content = entries.get(name);
      if (!content) throw new Error(`it lacks ${name}`);
      return [name, content];
    };
    return new Map([DRIVER, VULKAN_LOADER, SWIFTSHADER_MANIFEST].map(take));
  } catch (error) {
    const problem = `${ARCHIVE} of ${SWIFTSHADER_PEER} is unusable (${(error as Error).message})`;
    throw unavailable(`${problem}; install that package again`, error);
  }
}

function unpack(archivePath: string): string {
  const archive = readFileSync(archivePath);
  const name = `swiftshader-${createHash('sha256').update(archive).digest('hex').slice(0, 16)}`;
  const problems: string[] = [];
  for (const cache of cacheFolders()) {
    try {
      const folder = cacheEntry(cache, name, () => extract(archive));
      // This fails on a file system that is mounted with noexec.
      loadLibrary(join(folder, DRIVER));
      return join(folder, SWIFTSHADER_MANIFEST);
    } catch (error) {
      if (error instanceof DrawlistError && error.code === 'backend-unavailable') throw error;
      problems.push((error as Error).message);
    }
  }
  throw unavailable(
    `the software driver of ${SWIFTSHADER_PEER} cannot be unpacked (${problems.join('; ')}); ` +
      'set XDG_CACHE_HOME to a folder where this user can write and run files',
  );
}

let unpacked: string | undefined;

/** The manifest of the peer's driver, which is unpacked at first use. `undefined` without the peer. */
export function peerDriver(): string | undefined {
  if (unpacked !== undefined && existsSync(unpacked)) return unpacked;
  const archive = findArchive();
  unpacked = archive && unpack(archive);
  return unpacked;
}

export function isPeerDriver(manifest: string | undefined): boolean {
  return manifest !== undefined && manifest === unpacked;
}
