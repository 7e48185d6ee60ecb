import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadImage } from 'drawlist/node';
import { createRecordingBackend, diffTraces, parseTrace } from 'drawlist/recording';
import { matchImage } from 'drawlist/testing';
import bunny, { size } from '../../examples/scenes/bunny.js';
import { cleanExit, ROOT, startNode } from '../support/child.js';
import { assertDriverFrom, LIST_LIBRARIES } from '../support/libraries.js';
import { scratch } from '../support/scratch.js';

test('it writes the picture of the README and its trace, and prints both paths', async () => {
  const folder = join(scratch(), 'new');
  const [picture, trace] = ['bunny.png', 'bunny.jsonl'].map((name) => join(folder, name));
  const { ended } = startNode(['--import', 'tsx', 'examples/render-bunny.ts', folder]);
  assert.equal(await ended, cleanExit(`picture: ${picture}`, `trace:   ${trace}`));

  const shown = join(ROOT, 'docs/images/bunny.png');
  matchImage(await loadImage(picture), shown, { threshold: 0.03, allowedPixels: 1000 });
  assert.ok(statSync(shown).size < 300_000);

  const recorder = createRecordingBackend(size);
  recorder.submit(bunny(0, size));
  assert.equal(diffTraces(parseTrace(readFileSync(trace)), recorder.trace()), []);
});

test('with no GPU, it loads the driver from npm and no graphics library of the system', async () => {
  const cache = scratch();
  // A machine that has a GPU lists its drivers in XDG_DATA_DIRS.
  const env = { XDG_CACHE_HOME: cache, XDG_DATA_DIRS: cache, DISPLAY: undefined };
  const flags = ['--import', 'tsx', '--import', LIST_LIBRARIES.href];
  const outcome = await startNode([...flags, 'examples/render-bunny.ts', scratch()], env).ended;
  assert.equal([outcome.code, outcome.stderr], [0, '']);
  assertDriverFrom(cache, outcome.stdout);
});

test.run();
