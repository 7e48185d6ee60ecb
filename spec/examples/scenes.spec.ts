/** The examples as values: their traces and their imports. */
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createRecordingBackend } from 'drawlist/recording';
import { matchTrace } from 'drawlist/testing';
import { EXAMPLES } from '../../examples/catalog.js';
import { candidatesIn } from '../../lib/cli/targets.js';
import { play, SIZE } from './stills.js';

const SCENES = new URL('../../examples/scenes/', import.meta.url);
const PURE = /^(drawlist(\/(geometry|layout|math))?|gl-matrix|bunny)$/;

// This comes first, while the module is fresh and its texture still on its way.
test('the cube is drawn without its texture until that is ready', async () => {
  const { default: frame, ready } = await import('../../examples/scenes/textured-cube.js');
  const backend = createRecordingBackend(SIZE);
  const before = backend.submit(frame(0, SIZE));
  await ready;
  const after = backend.submit(frame(0, SIZE));
  assert.equal([before.pending, after.pending, after.draws - before.draws], [1, 0, 1]);
});

test('the catalog lists every scene', () => {
  assert.equal(EXAMPLES.map(({ name }) => `${name}.ts`).sort(), readdirSync(SCENES).sort());
});

for (const { name, load } of EXAMPLES) {
  test(`${name} matches its golden trace`, async () => {
    const backend = createRecordingBackend(SIZE);
    await play(backend, name, 3);
    // JavaScript engines may differ in the last bit of a sine.
    matchTrace(backend, name, { folder: new URL('golden', import.meta.url), tolerance: 1e-5 });
  });

  test(`${name} draws last to the canvas`, async () => {
    const { default: frame } = await load();
    assert.is(candidatesIn(frame(0, SIZE, 0)).at(-1)!.target, null);
  });

  test(`${name} imports nothing of a host`, () => {
    const source = readFileSync(new URL(`${name}.ts`, SCENES), 'utf8');
    const imported = [...source.matchAll(/ from '(.*)';/g)].map(([, specifier]) => specifier);
    assert.ok(imported.includes('drawlist'));
    assert.equal(
      imported.filter((specifier) => !PURE.test(specifier)),
      [],
    );
  });
}

test.run();
