import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadImage } from 'drawlist/node';
import { createRecordingBackend, diffTraces, parseTrace } from 'drawlist/recording';
import { matchImage } from 'drawlist/testing';
import bunny, { size } from '../../examples/scenes/bunny.js';
import { cleanExit, ROOT, startNode } from '../support/child.js';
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

test.run();
