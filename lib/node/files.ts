/** Reads and writes whole files. Every failure is a `DrawlistError` that names the file. */
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DrawlistError } from '../errors.js';
import { decodeText, withUnixLineEnds } from '../text.js';
import { show } from '../wording.js';
import { decodeSource } from './old-encodings.js';

/** A path, or a `file:` URL as an object or as text. */
export type FilePath = string | URL;

/** The most that is read from one file. V8's longest string is only a little longer. */
export const MAX_FILE_BYTES = 500 * 2 ** 20;

const CHUNK_BYTES = 2 ** 16;
const NOT_ALLOWED = 'permission is denied; check its owner and mode, and those of its folder';
const NOT_A_FOLDER = 'a part of its path is a file, not a folder; check the path';
const CAUSES = new Map([
  ['ENOENT', 'there is no such file; check the path'],
  ['EISDIR', 'it is a folder; name a file'],
  ['ENOTDIR', NOT_A_FOLDER],
  ['EEXIST', NOT_A_FOLDER],
  ['EACCES', NOT_ALLOWED],
  ['EPERM', NOT_ALLOWED],
  ['EROFS', 'the file system is read-only; choose another place'],
  ['ENOSPC', 'the disk is full; free some space'],
]);

/** The path that a `FilePath` stands for. */
export function toPath(file: FilePath): string {
  const text = file instanceof URL ? file.href : file;
  const refusal = (): DrawlistError =>
    new DrawlistError('invalid-value', `a file must be a path or a file: URL, got ${show(text)}`);
  if (typeof text !== 'string' || text === '') throw refusal();
  if (!(file instanceof URL) && !/^(file|https?):\/\//i.test(text)) return text;
  try {
    return fileURLToPath(text);
  } catch {
    throw refusal();
  }
}

/** Runs `work`, and words a failure of the file system as a `file` error. */
export function onFile<T>(verb: 'read' | 'write', path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof DrawlistError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    const reason = `cannot ${verb} it: ${CAUSES.get(code) ?? message}`;
    throw new DrawlistError('file', reason, { place: path, cause: error });
  }
}

/**
 * The bytes of a file or pipe. More than `maxBytes` is a `limit` error.
 * @internal So that the declarations need no types of Node.
 */
export function readBytes(file: FilePath, maxBytes = MAX_FILE_BYTES): Buffer {
  const path = toPath(file);
  const checkSize = (size: number): void => {
    if (size <= maxBytes) return;
    const reason = `the file is larger than the limit of ${maxBytes} bytes; use a smaller one`;
    throw new DrawlistError('limit', reason, { place: path });
  };
  return onFile('read', path, () => {
    const descriptor = fs.openSync(path, 'r');
    try {
      const stats = fs.fstatSync(descriptor);
      checkSize(stats.size);
      if (stats.isFile()) return fs.readFileSync(descriptor);
      // A pipe or a device tells no size, and may never end.
      const chunks: Buffer[] = [];
      const chunk = Buffer.alloc(CHUNK_BYTES);
      for (let size = 0, count; (count = fs.readSync(descriptor, chunk)) > 0;) {
        checkSize((size += count));
        chunks.push(Buffer.from(chunk.subarray(0, count)));
      }
      return Buffer.concat(chunks);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

/** The text of a file in any encoding that `decodeText` knows, with its own line ends. */
export function readText(file: FilePath, maxBytes = MAX_FILE_BYTES): string {
  return decodeText(readBytes(file, maxBytes), toPath(file));
}

/** The text of a shader file, whatever its encoding, with Unix line ends. */
export function readSource(file: FilePath): string {
  return withUnixLineEnds(decodeSource(readBytes(file), toPath(file)));
}

/** Where a path leads once its links are followed, whether or not anything is there yet. */
export function realPath(path: string): string {
  try {
    return fs.realpathSync(path);
  } catch (error) {
    const whole = resolve(path);
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || dirname(whole) === whole) throw error;
    const folder = realPath(dirname(whole));
    const isDangling = fs.lstatSync(whole, { throwIfNoEntry: false })?.isSymbolicLink();
    if (isDangling) return realPath(resolve(folder, fs.readlinkSync(whole)));
    return join(folder, basename(whole));
  }
}

/**
 * Writes a file so that a reader, or a crash, finds the old contents or the new and never a part.
 * It makes missing folders, follows links, and keeps the mode of a file that it replaces.
 */
export function writeAtomic(file: FilePath, contents: string | Uint8Array): void {
  const path = toPath(file);
  onFile('write', path, () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    // Renaming over a device or a pipe, such as /dev/stdout, would replace it.
    if (old && !old.isFile()) return fs.writeFileSync(path, contents);
    const target = realPath(path);
    fs.mkdirSync(dirname(target), { recursive: true });
    const temporary = join(dirname(target), `.drawlist-${randomBytes(8).toString('hex')}.tmp`);
    try {
      fs.writeFileSync(temporary, contents, { flag: 'wx', flush: true, mode: old?.mode });
      if (old) fs.chmodSync(temporary, old.mode);
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}
