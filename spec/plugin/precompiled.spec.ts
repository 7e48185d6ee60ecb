/** Programs that are bundled whole with `precompile`, on headless-gl and Dawn. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import plugin from 'drawlist/plugin';
import { createRecordingBackend } from 'drawlist/recording';
import { matchImage } from 'drawlist/testing';
import { EXAMPLES } from '../../examples/catalog.js';
import { SIZE, TIME } from '../examples/stills.js';
import { GOLDEN } from '../examples/tests.js';
import { ROOT } from '../support/child.js';
import { scratch } from '../support/scratch.js';
import * as plainPage from './page.js';

const TYPES = ['webgl', 'webgpu'] as const;

async function precompiled<Module>(name: string) {
  const outfile = join(scratch({}, join(ROOT, 'out')), 'bundle.mjs');
  const { metafile, warnings } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`spec/plugin/${name}.ts`],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    metafile: true,
    logLevel: 'error',
    plugins: [plugin.esbuild({ precompile: true })],
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const paths = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return { module: (await import(pathToFileURL(outfile).href)) as Module, paths, warnings };
}

const page = await precompiled<typeof plainPage>('page');
const scenes = await precompiled<typeof import('./scenes.js')>('scenes');

test('with only constant shaders, the parser and the WGSL reader leave the bundle', () => {
  assert.equal(page.warnings, []);
  const front = /shaders\/(compile|front\/(lexer|preprocess|parser)|wgsl-reader\/tokens)/;
  assert.equal(
    page.paths.filter((path) => front.test(path)),
    [],
  );
  assert.ok(
    scenes.paths.some((path) => front.test(path)),
    'transforms and effects need them',
  );
});

for (const type of TYPES) {
  test(`${type}: draws merge, and blits and reads work, without the front end`, async () => {
    const [ours, plain] = await Promise.all(
      [page.module, plainPage].map(async ({ createBackend, render }) => {
        const backend = await createBackend({ type });
        return render(backend).finally(() => backend.destroy());
      }),
    );
    assert.is(ours.drawCalls, 1);
    assert.equal(ours.reds, [12, 44, 76, 108, 140, 172, 204, 236]);
    assert.equal(ours.stencil, Array(32).fill(5));
    assert.is(ours.explained.length, 3);
    assert.equal(ours.explained, plain.explained);
  });
}

test('an error keeps its code, its place and its values', async () => {
  const backend = await page.module.createBackend({ type: 'webgl' });
  const messageOf = (work: typeof plainPage.misuse) => {
    try {
      work(backend);
    } catch (error) {
      return String(error);
    }
  };
  const { misuse, overreach, misspell, askTooMuch } = page.module;
  const messages = [misuse, overreach, misspell, askTooMuch].map(messageOf);
  backend.destroy();
  assert.equal(messages, [
    'DrawlistError [uniform-type]: pass "main" > draw 0: uniform "color" is vec4 and takes 4 numbers, got 3',
    'DrawlistError [out-of-range]: pass 0 > draw 0: first 2 and count 7 reach 9, but attribute "corner" holds 6 vertices; ...',
    'DrawlistError [unknown-key]: pass: unknown key "clearColour"; ...',
    'DrawlistError [unsupported]: blit 0 > texture: ... ... "cube-array", which this WebGL 1 context lacks; ...',
  ]);
});

test('every shader() of the examples is precompiled', () => {
  const left = scenes.warnings.map(({ text }) => /(\w+)\(\) is not precompiled/.exec(text)![1]);
  assert.equal([...new Set(left)].sort(), ['bufferTransform', 'effect', 'textureTransform']);
});

for (const { name, load } of EXAMPLES) {
  test(`${name} matches its golden trace`, async () => {
    const backend = scenes.module.createRecordingBackend(SIZE);
    await scenes.module.play(backend, name, 3);
    const golden = { folder: GOLDEN.folder, tolerance: 1e-5, update: 'none' } as const;
    scenes.module.matchTrace(backend, name, golden);
  });

  test(`${name} merges as it does without the plugin`, async () => {
    const [ours, plain] = [
      await scenes.module.EXAMPLES.find((one) => one.name === name)!.load(),
      await load(),
    ];
    await Promise.all([ours.ready, plain.ready]);
    assert.equal(
      scenes.module.createRecordingBackend(SIZE).explain(ours.default(TIME, SIZE, 0)),
      createRecordingBackend(SIZE).explain(plain.default(TIME, SIZE, 0)),
    );
  });

  for (const type of TYPES) {
    test(`${type}: ${name} matches its golden picture`, async () => {
      const backend = await scenes.module.createBackend({ type, ...SIZE });
      try {
        await scenes.module.play(backend, name);
        matchImage(await backend.readPixels(), name, { ...GOLDEN, update: 'none' });
      } finally {
        backend.destroy();
      }
    });
  }
}

test.run();
