import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withEnvironment } from '../../lib/node/environment.js';
import { launchChromium, openBrowser } from './browser.js';

const entry = new URL('fixtures/page.ts', import.meta.url);
const browser = await openBrowser<typeof import('./fixtures/page.js')>(entry, {
  files: { '/note.txt': 'served' },
});
test.after(() => browser.close());

test('values cross both ways, typed arrays and NaN too', async () => {
  const value = { bytes: new Uint8Array([1, 255]), floats: new Float32Array([-0.5]), odd: NaN };
  assert.equal(await browser.call('echo', value), value);
});

test('an error keeps its code', async () => {
  const error = await browser.call('fail').catch((thrown) => thrown);
  assert.equal([error.code, error.message], ['limit', 'too large']);
});

test('the page has WebGL 1, WebGL 2 and WebGPU', async () => {
  assert.equal(await browser.call('stacks'), [true, true, true]);
});

test('extra files are served', async () => {
  assert.is(await browser.call('fetchText', '/note.txt'), 'served');
});

test('console errors and uncaught errors are collected', async () => {
  await browser.call('complain');
  assert.equal(browser.errors, ['logged', 'uncaught']);
});

test('the page forbids eval', async () => {
  assert.is(await browser.call('evalIsForbidden'), true);
});

test('a missing chromium names the line that installs it', () => {
  assert.throws(() => withEnvironment({ PATH: '' }, launchChromium), /apt-get install chromium/);
});

test.run();
