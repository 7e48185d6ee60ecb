/** The half of the browser's matchers that runs in Node, where the files are. */
import { dirname, isAbsolute, resolve } from 'node:path';
import { parseTrace } from '../../backends/recording/index.js';
import { DrawlistError } from '../../errors.js';
import { loadConfig } from '../../node/config/index.js';
import { isInProject } from '../../node/config/locations.js';
import { toPath } from '../../node/files.js';
import { show } from '../../wording.js';
import { match } from './match.js';
import type { Call, Outcome } from './runner.js';
import type { Request, SentPixels } from './wire.js';

/** What Vitest tells a command. */
interface CommandContext {
  /** The test file that runs. */
  readonly testPath: string | undefined;
}

/** What it takes and gives is private to drawlist. */
type Command = (context: CommandContext, request: unknown) => unknown;

function pixelsOf({ fields, isFloat, base64 }: SentPixels): object {
  // The copy starts at the start of its memory, as floats need.
  const bytes = new Uint8Array(Buffer.from(base64, 'base64'));
  return { ...fields, data: isFloat ? new Float32Array(bytes.buffer) : bytes };
}

/** A page has no right to the rest of the disk. */
function checkPaths({ matcher, name, options }: Call, testPath: string): void {
  const { root } = loadConfig({ cwd: dirname(testPath) });
  const { folder } = options as { folder?: string };
  const paths = [
    ...(folder === undefined ? [] : [toPath(folder)]),
    ...(typeof name === 'string' && isAbsolute(toPath(name)) ? [toPath(name)] : []),
  ];
  const outside = paths.find((path) => !isInProject(resolve(path), root));
  if (outside === undefined) return;
  const reason = `in a browser, golden files must lie in the project ${root}, got ${show(outside)}`;
  throw new DrawlistError('invalid-value', reason, { place: matcher });
}

/** For `test.browser.commands` in Vitest's configuration. The matchers of a page reach their files through it. */
export const browserCommands: Record<'drawlistMatch', Command> = {
  drawlistMatch({ testPath = '' }: CommandContext, request: unknown): Outcome {
    const { call, actual } = request as Request;
    checkPaths(call, testPath);
    return match(
      call,
      typeof actual === 'string' ? parseTrace(actual) : pixelsOf(actual),
      testPath,
    );
  },
};
