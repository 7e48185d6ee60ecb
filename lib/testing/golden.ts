/** What both kinds of golden file share: where they lie, when they are written, and what a failure leaves. */
import { statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { loadConfig, type ConfigValues } from '../node/config/index.js';
import { onFile, readBytes, toPath, writeAtomic, type FilePath } from '../node/files.js';
import { custom } from '../schema.js';
import { printable } from '../text.js';
import { show } from '../wording.js';
import { isLeftover, leave, removeLeftovers } from './leftovers.js';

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

/** @internal So that the declarations need no types of Node. */
export interface Candidate {
  readonly extension: '.jsonl' | '.jsonl.gz' | '.png' | '.exr';
  /** The actual, as its file would be. A function puts off the work until the file is needed. */
  readonly contents: string | Uint8Array | (() => Uint8Array);
  /** Undefined for a match. It throws if the golden file is broken. */
  compare(golden: Buffer, config: ConfigValues): Mismatch | undefined;
}

const UPDATE = 'run with DRAWLIST_UPDATE=all';
const DIFFERENCE = '.diff.png';
const toldNotices = new Set<string>();

function configValues(): ConfigValues {
  const { values, notices } = loadConfig();
  for (const notice of notices) {
    if (!toldNotices.has(notice)) console.warn(`drawlist: ${printable(notice)}`);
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

/** Where a golden file lies, if there is one. */
export function goldenPath(name: FilePath, extension: string, given: GoldenOptions): string {
  const { folder = configValues()['golden.folder'] } = given;
  return stemOf(name, resolve(toPath(folder)), extension) + extension;
}

/** @internal */
export function matchGolden(
  name: FilePath,
  { extension, contents, compare }: Candidate,
  given: GoldenOptions,
): GoldenResult {
  const config = configValues();
  const { folder = config['golden.folder'], update = config['golden.update'] } = given;
  const stem = stemOf(name, resolve(toPath(folder)), extension);
  const path = stem + extension;
  const exists = onFile(
    'read',
    path,
    () => statSync(path, { throwIfNoEntry: false }) && !isLeftover(path),
  );
  const encoded = (): string | Uint8Array =>
    typeof contents === 'function' ? contents() : contents;
  const leaveActual = (): string => leave(stem, `.actual${extension}`, encoded());

  // What an earlier failure left would mislead now.
  removeLeftovers(stem, `.actual${extension}`);
  if (extension === '.png' || extension === '.exr') removeLeftovers(stem, DIFFERENCE);

  const write = (status: GoldenResult['status']): GoldenResult => {
    writeAtomic(path, encoded());
    return { status, path };
  };
  if (!exists) {
    if (update !== 'none') return write('written');
    const reason =
      `there is no golden file, and none is written under CI or with the update mode "none"; ` +
      `run with DRAWLIST_UPDATE=missing, and commit it\nactual: ${leaveActual()}`;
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
    leaveActual();
    const fix = error.code === 'trace-version' ? '' : `\nto write it afresh, ${UPDATE}`;
    throw new DrawlistError(error.code, error.message + fix, { place: path, cause: error });
  }
  if (!mismatch) return { status: 'matched', path };
  if (update === 'all') return write('updated');

  const lines = [
    mismatch.summary,
    `actual: ${leaveActual()}`,
    ...(mismatch.picture ? [`difference: ${leave(stem, DIFFERENCE, mismatch.picture)}`] : []),
    `if the change is right, ${UPDATE}`,
  ];
  throw new DrawlistError('golden-mismatch', lines.join('\n'), { place: path });
}
