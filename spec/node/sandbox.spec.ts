/**
 * Jest gives modules a copy of `process`, and loads them again for each test file. These specs do
 * the same to a bundle. `npm run test:package` runs Jest itself.
 */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cleanExit, ROOT, startModule } from '../support/child.js';
import { scratch } from '../support/scratch.js';
import { watchedXvfb } from './xvfb.js';

const outfile = join(scratch(), 'bundle.cjs');
buildSync({
  stdin: {
    contents: `export { pass } from './lib/index.ts'; export { createBackend } from './lib/node/backend.ts';`,
    resolveDir: ROOT,
  },
  outfile,
  bundle: true,
  platform: 'node',
  define: { 'import.meta.url': JSON.stringify(pathToFileURL(join(ROOT, 'bundle.cjs'))) },
});

const PRELUDE = `
  const code = (await import('node:fs')).readFileSync(${JSON.stringify(outfile)}, 'utf8');
  const require = (await import('node:module')).createRequire(process.cwd() + '/');
  async function testFile(options, variables) {
    const copy = Object.create(process, { env: { value: { ...process.env, ...variables } } });
    const module = {};
    new Function('process', 'require', 'module', code)(copy, require, module);
    const backend = await module.exports.createBackend(options);
    backend.submit(module.exports.pass({ clearColor: [0.4, 0, 0, 1] }));
    console.log(String((await backend.readPixels()).data[0]));
    backend.destroy();
  }`;
const run = (source) => startModule(PRELUDE + source, { DISPLAY: undefined }).ended;

test('both backends start in each test file, and all files share one Xvfb', async () => {
  const xvfb = watchedXvfb();
  const outcome = await run(`
    for (const type of ['webgl', 'webgpu', 'webgl', 'webgpu']) {
      await testFile({ type, ...${xvfb.option} });
      gc();
    }`);
  assert.equal(outcome, cleanExit('102', '102', '102', '102'));
  assert.is(xvfb.starts().length, 1);
});

test('variables that a test sets in its copy reach the driver, and do not stay', async () => {
  const outcome = await run(`
    const { startXvfb } = await import('./lib/node/xvfb.ts');
    await testFile({ type: 'webgl', xvfb: 'absent' }, await startXvfb());
    console.log(process.env.DISPLAY);`);
  assert.equal(outcome, cleanExit('102', 'undefined'));
});

test.run();
