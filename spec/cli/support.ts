import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import * as assert from 'uvu/assert';
import type { Commands } from 'drawlist';
import { createRecordingBackend, stringifyTrace } from 'drawlist/recording';
import { run } from '../../lib/cli/run.js';
import { Terminal } from '../../lib/cli/terminal.js';
import { ROOT } from '../support/child.js';
import { scratch } from '../support/scratch.js';

export const LIBRARY = new URL('../../lib/index.ts', import.meta.url).href;
const STRIPES = new URL('scenes/stripes.ts', import.meta.url).href;

/** Variables under which neither the machine's configuration nor the caller's has a say. */
export const CLEAN = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(DRAWLIST_|NO_COLOR$|CI$)/.test(name))
      .map((name) => [name, undefined]),
  ),
  DRAWLIST_CONFIG_NOSYSTEM: '1',
  DRAWLIST_CONFIG: join(scratch(), 'none'),
  TERM: 'xterm',
};

/** Moves into a new project that holds these files. */
export function project(files: Record<string, string | Uint8Array> = {}) {
  const folder = scratch({ 'package.json': '{ "type": "module" }', ...files });
  process.chdir(folder);
  return folder;
}
process.on('exit', () => process.chdir(ROOT));

/** The text of a scene module, in which `lib` is the library and stripes.ts is imported. */
export function scene(body: string) {
  return `import * as lib from '${LIBRARY}';
    import { stripe, stripeModel, RED, GREEN, BLUE, BLACK } from '${STRIPES}';
    ${body}`;
}

/** The trace of these frames on a canvas of 4 by 1. */
export function traceText(...frames: Commands[]) {
  const recorder = createRecordingBackend({ width: 4, height: 1 });
  for (const frame of frames) recorder.submit(frame);
  return stringifyTrace(recorder.trace());
}

interface Surroundings {
  env?: Record<string, string | undefined>;
  isTTY?: boolean;
}

/** Runs the program in this process. The arguments are parted by spaces. */
export async function drawlist(line: string | string[], { env, isTTY }: Surroundings = {}) {
  const args = typeof line === 'string' ? line.split(' ').filter(Boolean) : line;
  const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const [stdout, stderr] = [chunks.stdout, chunks.stderr].map((into) => ({
    isTTY,
    write: (chunk: string | Uint8Array) => into.push(Buffer.from(chunk)),
  }));
  const host = { stdout, stderr, env: { ...process.env, ...CLEAN, ...env } };
  const status = await run(args, new Terminal(host, args));
  const bytes = Buffer.concat(chunks.stdout);
  return { status, bytes, stdout: `${bytes}`, stderr: `${Buffer.concat(chunks.stderr)}` };
}

/** What the program prints with `--json`, once it has ended with `status`. */
export async function answer(line: string, status = 0, surroundings?: Surroundings) {
  const outcome = await drawlist(`${line} --json`, surroundings);
  assert.is(outcome.status, status, `status ${outcome.status} of ${line}: ${outcome.stdout}`);
  return JSON.parse(outcome.stdout);
}

export async function cannotRun(line: string, code: string, message: RegExp | string) {
  const { error } = await answer(line, 2);
  assert.is(error.code, code, `expected ${code} from ${line}, got ${error.message}`);
  assert.match(error.message, message, `expected ${message} in: ${error.message}`);
}

const LETTERS: Record<string, string> = {
  '255,0,0,255': 'R',
  '0,255,0,255': 'G',
  '0,0,255,255': 'B',
  '0,0,0,255': 'K',
  '0,0,0,0': '.',
};

/** A PNG as a letter for each pixel, top row first, with `/` between rows. */
export function letters(file: string | Buffer) {
  const { width, data } = PNG.sync.read(typeof file === 'string' ? readFileSync(file) : file);
  const pixels = Array.from({ length: data.length / 4 }, (_, index) => {
    const values = data.subarray(index * 4, index * 4 + 4).join();
    return `${index > 0 && index % width === 0 ? '/' : ''}${LETTERS[values] ?? `(${values})`}`;
  });
  return pixels.join('');
}
