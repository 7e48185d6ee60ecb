/** WebGL 2 through drawlist against Chromium's own, call by call. `PROBES=pattern` narrows it. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser } from '../support/browser.js';

const browser = await openBrowser<typeof import('./oracle/page.js')>(
  new URL('oracle/page.ts', import.meta.url),
);

for (const name of (await browser.call('names')).filter((one) =>
  one.match(process.env.PROBES ?? ''),
)) {
  test(name, async () => {
    const { differences, compared } = await browser.call('compare', name);
    assert.ok(compared > 2);
    assert.ok(
      differences.length === 0,
      `${differences.length} differ:\n${differences.slice(0, 40).join('\n')}`,
    );
    assert.equal(browser.errors, []);
  });
}

test.after(() => browser.close());
test.run();
