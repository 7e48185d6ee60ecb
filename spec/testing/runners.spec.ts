/** A user's project, with its own configuration, under two test runners. */
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROOT } from '../support/child.js';
import { scratch } from '../support/scratch.js';

const { outputFiles } = buildSync({
  stdin: {
    contents: `export { pass } from 'drawlist';
      export * from 'drawlist/recording';
      export * from 'drawlist/testing';`,
    resolveDir: ROOT,
  },
  tsconfig: join(ROOT, 'tsconfig.json'),
  banner: { js: `const require = (await import('node:module')).createRequire(import.meta.url);` },
  bundle: true,
  platform: 'node',
  format: 'esm',
  write: false,
});

const TESTS = `
  import { createRecordingBackend, matchImage, matchTrace, pass } from './drawlist.mjs';
  const red = Number(process.env.RED);
  test('trace', () => {
    const backend = createRecordingBackend();
    backend.submit(pass({ clearColor: [red, 0, 0, 1] }));
    matchTrace(backend, 'frame');
  });
  test('image', () => {
    const data = Float32Array.of(red, 0, 0, 1);
    matchImage({ width: 1, height: 1, format: 'rgba32float', data }, 'frame');
  });`;

const RUNNERS = {
  uvu: [`import { test } from '${import.meta.resolve('uvu')}'; ${TESTS} test.run();`],
  'node:test': [`import { test } from 'node:test'; ${TESTS}`, '--test'],
};

for (const [name, [source, ...flags]] of Object.entries(RUNNERS)) {
  test(`golden files live their whole life under ${name}`, () => {
    const cwd = scratch({
      '.drawlistconfig': '[golden]\nfolder = expected\n[trace]\ntolerance = 0.02\n',
      'drawlist.mjs': outputFiles[0].text,
      'frame.test.mjs': source,
    });
    const run = (variables: Record<string, string>) => {
      const env = { HOME: cwd, DRAWLIST_CONFIG_NOSYSTEM: '1', ...variables };
      const { status, stdout } = spawnSync(process.execPath, [...flags, 'frame.test.mjs'], {
        cwd,
        env,
        encoding: 'utf8',
      });
      return { status, stdout, files: readdirSync(join(cwd, 'expected')).sort().join(' ') };
    };

    const underCi = run({ RED: '1', CI: 'true' });
    assert.equal([underCi.status, underCi.files], [1, 'frame.actual.jsonl frame.actual.png']);
    assert.match(underCi.stdout, 'there is no golden file');
    const written = run({ RED: '1' });
    assert.equal([written.status, written.files], [0, 'frame.jsonl frame.png']);
    assert.is(run({ RED: '0.99', CI: 'true' }).status, 0);

    const changed = run({ RED: '0.5' });
    assert.is(changed.status, 1);
    assert.match(changed.stdout, 'pass 0: clearColor[0]: 1 -> 0.5');
    assert.is(
      changed.files,
      'frame.actual.jsonl frame.actual.png frame.diff.png frame.jsonl frame.png',
    );
    const updated = run({ RED: '0.5', DRAWLIST_UPDATE: 'all' });
    assert.equal([updated.status, updated.files], [0, 'frame.jsonl frame.png']);
    assert.is(run({ RED: '0.5', CI: 'true' }).status, 0);
  });
}

test.run();
