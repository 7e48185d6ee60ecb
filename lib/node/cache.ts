/** Files that are unpacked once and kept. They hold code, so no other user may be able to change them. */
import * as fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { writeAtomic } from './files.js';

export type Files = ReadonlyMap<string, Uint8Array>;

/** Lists the size of each file of an entry. It is written last. */
const INDEX = 'sizes.json';
const WRITABLE_BY_OTHERS = 0o022;

function userCache(): string | undefined {
  const { XDG_CACHE_HOME = '' } = process.env;
  if (isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  try {
    return isAbsolute(homedir()) ? join(homedir(), '.cache') : undefined;
  } catch {
    // A container may run as a user who has no account, and so no home.
    return undefined;
  }
}

/** Where the cache may be, best first. */
export function cacheFolders(): string[] {
  const temporary = join(tmpdir(), `drawlist-cache-${process.geteuid?.()}`);
  const own = userCache();
  return own === undefined ? [temporary] : [join(own, 'drawlist'), temporary];
}

function makePrivateFolder(path: string): void {
  fs.mkdirSync(path, { recursive: true, mode: 0o700 });
  const stats = fs.lstatSync(path);
  const isOurs = stats.isDirectory() && stats.uid === process.geteuid?.();
  if (!isOurs || stats.mode & WRITABLE_BY_OTHERS) {
    throw new Error(`${path} is not a folder that only this user can write to`);
  }
}

function isWhole(entry: string): boolean {
  try {
    const sizes: [string, number][] = JSON.parse(fs.readFileSync(join(entry, INDEX), 'utf8'));
    return sizes.every(([name, size]) => fs.statSync(join(entry, name)).size === size);
  } catch {
    return false;
  }
}

/**
 * The folder of the entry `name` in `cache`, filled from `unpack` unless it is whole already. The
 * name must follow from the content: processes that race then write the same bytes, with no lock.
 */
export function cacheEntry(cache: string, name: string, unpack: () => Files): string {
  const entry = join(cache, name);
  [cache, entry].forEach(makePrivateFolder);
  if (isWhole(entry)) return entry;
  const files = [...unpack()];
  for (const [file, content] of files) writeAtomic(join(entry, file), content);
  writeAtomic(
    join(entry, INDEX),
    JSON.stringify(files.map(([file, { length }]) => [file, length])),
  );
  return entry;
}
