/**
 * The files that a failed match leaves beside a golden file: `name.actual.png`, `name.diff.png`.
 * A golden file may have such a name too, and equal contents, so a leftover is known by a stamp:
 * the microseconds of its modification time are a hash of its name. Whatever lacks the stamp is
 * never removed or overwritten. A checkout, an edit or a new name drops it.
 */
import { createHash } from 'node:crypto';
import { rmSync, statSync, utimesSync } from 'node:fs';
import { basename } from 'node:path';
import { onFile, writeAtomic } from '../node/files.js';

const LEFTOVER_NAME = /\.(actual\.(png|exr|jsonl|jsonl\.gz)|diff\.png)$/;
const MICROSECONDS = 1e6;
/** A time passes through a float on its way to the file system. */
const SLACK = 2;

function stampOf(path: string): number {
  const hash = createHash('sha256').update(basename(path)).digest().readUInt32BE();
  // Never near a whole millisecond, which is all that some file systems and archives keep.
  return (hash % 1000) * 1000 + 100 + ((hash >>> 16) % 800);
}

export function isLeftover(path: string): boolean {
  if (!LEFTOVER_NAME.test(path)) return false;
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!stats?.isFile()) return false;
  const microseconds = Number(stats.mtimeNs / 1000n) % MICROSECONDS;
  return Math.abs(microseconds - stampOf(path)) <= SLACK;
}

/** `name.diff.png`, and while that is taken `name~2.diff.png` and so on. */
function pathOf(stem: string, ending: string, count: number): string {
  return `${stem}${count > 1 ? `~${count}` : ''}${ending}`;
}

const isTaken = (path: string): boolean => statSync(path, { throwIfNoEntry: false }) !== undefined;

export function removeLeftovers(stem: string, ending: string): void {
  onFile('write', stem + ending, () => {
    for (let count = 1; isTaken(pathOf(stem, ending, count)); count++) {
      const path = pathOf(stem, ending, count);
      if (isLeftover(path)) rmSync(path, { force: true });
    }
  });
}

/** Writes a leftover under the first free name, and gives its path. */
export function leave(stem: string, ending: string, contents: string | Uint8Array): string {
  return onFile('write', stem + ending, () => {
    let count = 1;
    while (isTaken(pathOf(stem, ending, count))) count++;
    const path = pathOf(stem, ending, count);
    writeAtomic(path, contents);
    const time = Math.floor(Date.now() / 1000) - 1 + stampOf(path) / MICROSECONDS;
    utimesSync(path, time, time);
    return path;
  });
}
