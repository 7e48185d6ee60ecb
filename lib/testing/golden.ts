/** What both kinds of golden file share: where they lie, when they are written, and what a failure leaves. */
import { rmSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { loadConfig, type ConfigValues } from '../node/config/index.js';
import { onFile, readBytes, toPath, writeAtomic, type FilePath } from '../node/files.js';
import { custom } from '../schema.js';
import { show } from '../wording.js';

export const goldenShape = {
  /** The folder of golden files. Default: the configuration's `golden.folder`. */
  folder: z.optional(
    custom<FilePath>(
      'a path or a file: URL',
      (value) => typeof value === 'string' || value instanceof URL,
    ),
  ),
  /** Which golden files get written. Default: the configuration's `golden.update`. */
  update: z.optional(z.enum(['none', 'missing', 'all'])),
};

type GoldenOptions = z.output<z.ZodMiniObject<typeof goldenShape>>;

/** How a match passed. */
export interface GoldenResult {
  /** `'written'` for a golden file that was missing, and `'updated'` for one that differed. */
  readonly status: 'matched' | 'written' | 'updated';
  /** The golden file. */
  readonly path: string;
}

/** How the actual differs from a golden file. */
export interface Mismatch {
  readonly summary: string;
  /** A PNG file that shows where. */
  readonly picture?: Uint8Array;
}

export interface Candidate {
  readonly extension: '.jsonl' | '.png';
  /** The actual, as its file would be. */
  readonly contents: string | Uint8Array;
  /** Undefined for a match. It throws if the golden file is broken. */
  compare(golden: Uint8Array, config: ConfigValues): Mismatch | undefined;
}

const UPDATE = 'run with DRAWLIST_UPDATE=all';
const toldNotices = new Set<string>();

function configValues(): ConfigValues {
  const { values, notices } = loadConfig();
  for (const notice of notices) {
    if (!toldNotices.has(notice)) console.warn(`drawlist: ${notice}`);
    toldNotices.add(notice);
  }
  return values;
}

/** The golden file's path, without its extension. */
function stemOf(name: FilePath, folder: string, extension: string): string {
  const given = toPath(name);
  const stem = given.endsWith(extension) ? given.slice(0, -extension.length) : given;
  if (isAbsolute(stem)) return stem;
  const path = join(folder, stem);
  const inside = relative(folder, path);
  if (inside !== '' && inside.split(sep)[0] !== '..') return path;
  const reason = `the name ${show(given)} is no file in ${folder}; use a plain name, or an absolute path`;
  throw new DrawlistError('invalid-value', reason);
}

export function matchGolden(
  name: FilePath,
  { extension, contents, compare }: Candidate,
  given: GoldenOptions,
): GoldenResult {
  const config = configValues();
  const { folder = config['golden.folder'], update = config['golden.update'] } = given;
  const stem = stemOf(name, resolve(toPath(folder)), extension);
  const path = stem + extension;
  const actualPath = `${stem}.actual${extension}`;
  const picturePath = `${stem}.diff.png`;
  const exists = onFile('read', path, () => statSync(path, { throwIfNoEntry: false }));

  // What an earlier failure left would mislead now.
  for (const left of extension === '.png' ? [actualPath, picturePath] : [actualPath])
    onFile('write', left, () => rmSync(left, { force: true }));

  const write = (status: GoldenResult['status']): GoldenResult => {
    writeAtomic(path, contents);
    return { status, path };
  };
  if (!exists) {
    if (update !== 'none') return write('written');
    writeAtomic(actualPath, contents);
    const reason =
      `there is no golden file, and none is written under CI or with the update mode "none"; ` +
      `run with DRAWLIST_UPDATE=missing, and commit it\nactual: ${actualPath}`;
    throw new DrawlistError('golden-missing', reason, { place: path });
  }

  const golden = readBytes(path);
  let mismatch: Mismatch | undefined;
  try {
    mismatch = compare(golden, config);
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    // A later version's file is not broken, and writing over it would lose it.
    if (update === 'all' && error.code !== 'trace-version') return write('updated');
    writeAtomic(actualPath, contents);
    const fix = error.code === 'trace-version' ? '' : `\nto write it afresh, ${UPDATE}`;
    throw new DrawlistError(error.code, error.message + fix, { place: path, cause: error });
  }
  if (!mismatch) return { status: 'matched', path };
  if (update === 'all') return write('updated');

  writeAtomic(actualPath, contents);
  if (mismatch.picture) writeAtomic(picturePath, mismatch.picture);
  const lines = [
    mismatch.summary,
    `actual: ${actualPath}`,
    ...(mismatch.picture ? [`difference: ${picturePath}`] : []),
    `if the change is right, ${UPDATE}`,
  ];
  throw new DrawlistError('golden-mismatch', lines.join('\n'), { place: path });
}
