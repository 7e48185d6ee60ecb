/** The example backend on a page's canvas. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser } from '../../support/browser.js';

const page = await openBrowser<typeof import('./example-page.js')>(
  new URL('example-page.ts', import.meta.url),
);
test.after(() => page.close());

test('it shows its picture upright, and follows the size of the canvas', async () => {
  assert.equal(await page.call('showAndResize'), ['R B', 'RRR BBB']);
});

test('animationLoop takes it', async () => {
  assert.is(await page.call('animate'), 'R B');
});

test('it comes back from a lost context, and a read in the meantime is an error', async () => {
  assert.equal(await page.call('loseAndRestore'), ['context-lost', 'R B']);
});

test.run();
