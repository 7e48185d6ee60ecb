import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser, type BrowserSession } from '../support/browser.js';

const [RED, GREEN, BLUE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
];
const [BLACK, NONE] = [
  [0, 0, 0, 255],
  [0, 0, 0, 0],
];

const EXPECTED = [
  { options: {}, read: [RED, NONE], shown: [RED, BLUE] },
  { options: { opaque: true }, read: [RED, GREEN], shown: [RED, GREEN] },
  { options: { keepContents: false }, read: [NONE, NONE], shown: [BLUE, BLUE] },
  {
    options: { opaque: true, keepContents: false, antialias: true },
    read: [BLACK, GREEN],
    shown: [BLACK, GREEN],
  },
];

let browser: BrowserSession<typeof import('./canvas-options-page.js')>;

test.before(async () => {
  browser = await openBrowser(new URL('canvas-options-page.ts', import.meta.url));
});
test.after(() => browser?.close());

for (const kind of ['webgl1', 'webgl2', 'webgpu']) {
  for (const { options, read, shown } of EXPECTED) {
    test(`${kind}: a canvas with ${JSON.stringify(options)}`, async () => {
      assert.equal(await browser.call('show', kind, options), read.flat());
      const { data } = PNG.sync.read(await browser.page.locator('canvas').screenshot());
      assert.equal([...data], shown.flat());
      assert.equal(browser.errors.splice(0), []);
    });
  }
}

test.run();
