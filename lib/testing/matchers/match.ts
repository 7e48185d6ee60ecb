/** Carries out a matcher's call in Node: finds its golden file, and whether that may be written. */
import { dirname, relative } from 'node:path';
import type { Trace } from '../../backends/recording/index.js';
import type { PixelsLike } from '../../descriptors/pixels.js';
import { DrawlistError } from '../../errors.js';
import { loadConfig, type ConfigValues } from '../../node/config/index.js';
import { matchImageStrictly, type MatchImageOptions } from '../match-image.js';
import { matchTrace } from '../match-trace.js';
import { fileNameOf } from './names.js';
import type { Call, Outcome } from './runner.js';

type Update = ConfigValues['golden.update'];

function updateOf({ mode, mustFail }: Call, configured: Update): Update {
  if (mustFail) return 'none';
  if (mode === 'all' || configured === 'all') return 'all';
  return mode === 'none' ? 'none' : configured;
}

/** A golden file that is missing or differs is an outcome. Wrong use is thrown. */
export function match(call: Call, actual: unknown, testPath: string): Outcome {
  // The test's own project, so that its files are the same wherever the runner starts.
  const { root, values } = loadConfig({ cwd: dirname(testPath) });
  const name =
    typeof call.name === 'string'
      ? call.name
      : `${relative(root, testPath)}/${fileNameOf(call.name.test, call.name.number)}`;
  const given: MatchImageOptions = call.options;
  const { folder = values['golden.folder'], update = updateOf(call, values['golden.update']) } =
    given;
  const options = { ...given, folder, update };
  try {
    const { status } =
      call.matcher === 'toMatchTrace'
        ? matchTrace(actual as Trace, name, options)
        : matchImageStrictly(actual as PixelsLike, name, options);
    return { status };
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    const message = error.message.replace(/run with DRAWLIST_UPDATE=\w+/, 'run with -u');
    if (error.code.startsWith('golden-') || message !== error.message)
      return { status: 'failed', message };
    throw error;
  }
}
