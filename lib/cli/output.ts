/** Where results go: to a file, atomically and never over an input, or to standard output. */
import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { onFile, writeAtomic } from '../node/files.js';
import { oneOf, show } from '../wording.js';
import type { Context } from './context.js';
import { CommandError } from './failure.js';
import type { Span } from './terminal.js';

/** The name of standard input and of standard output. */
export const STANDARD_STREAM = '-';

/** Equal for all the names and links of one file. */
function identity(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Refuses an output, if it is to be refused, before any work is done for it. */
export function checkOutput({ terminal }: Context, path: string, inputs: readonly string[]): void {
  if (path === STANDARD_STREAM) {
    if (!terminal.isJson) return;
    throw new CommandError('usage', '--json needs standard output for itself; name a file with -o');
  }
  const own = onFile('write', path, () => identity(path));
  const clash = own && inputs.find((one) => onFile('read', one, () => identity(one)) === own);
  if (!clash) return;
  throw new CommandError('usage', `the output ${path} is the input ${clash}; name another file`);
}

/** A name that promises another format is a slip, and may be that of a file that matters. */
export function checkExtension(path: string, format: string, extensions: readonly string[]): void {
  if (['', ...extensions].includes(extname(path).toLowerCase())) return;
  const fix = `end its name with ${oneOf(extensions)}`;
  throw new CommandError('usage', `the output is ${format}, but is named ${show(path)}; ${fix}`);
}

export function save(
  { terminal, log }: Context,
  path: string,
  contents: string | Uint8Array,
): void {
  if (path === STANDARD_STREAM) terminal.raw(contents);
  else writeAtomic(path, contents);
  log('file', `wrote ${path}`);
}

/** The line that tells of an output, unless it would end up inside it. */
export function wrote(path: string, summary: string): Span[][] {
  return path === STANDARD_STREAM || path === '/dev/stdout' ? [] : [[`Wrote ${path} (${summary})`]];
}
