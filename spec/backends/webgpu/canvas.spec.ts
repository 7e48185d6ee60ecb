import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser, type BrowserSession } from '../../support/browser.js';

const UPRIGHT = [255, 0, 0, 255, 0, 0, 255, 51];

let browser: BrowserSession<typeof import('./canvas-page.js')>;

test.before(async () => {
  browser = await openBrowser(new URL('canvas-page.ts', import.meta.url));
});
test.after(() => browser?.close());

test('a canvas is upright and premultiplied, also after a resize through 0x0', async () => {
  assert.equal(await browser.call('resized', false, false), [UPRIGHT, UPRIGHT]);
  assert.equal(await browser.call('resized', true, true), [UPRIGHT, UPRIGHT]);
  assert.equal([...browser.errors, ...browser.warnings], []);
});

test('two backends can overlap on one canvas', async () => {
  assert.equal(await browser.call('handedOver'), [UPRIGHT, UPRIGHT, UPRIGHT]);
});

test('a canvas shows the same after its device was lost', async () => {
  assert.equal(await browser.call('afterLoss'), [UPRIGHT, UPRIGHT]);
});

test.run();
