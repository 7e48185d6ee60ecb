import { test } from 'uvu';
import { softwareContexts } from '../../../lib/backends/webgl/context/driver.js';
import { createHeadlessContext } from '../../../lib/node/webgl-context.js';
import { openBrowser, type BrowserSession } from '../../support/browser.js';
import { rawCases, SIDE } from './raw-cases.js';

let browser: BrowserSession<typeof import('./raw-cases.js')>;

test.before(async () => {
  browser = await openBrowser(new URL('raw-cases.ts', import.meta.url));
});
test.after(() => browser?.close());

for (const [name, run] of Object.entries(rawCases)) {
  test(`headless-gl: ${name}`, async () => {
    const { gl, destroy } = await createHeadlessContext({ width: SIDE, height: SIDE });
    // headless-gl does not name its driver, and the cases expect the unrolling that the browser's gets.
    softwareContexts.add(gl);
    try {
      await run(gl as WebGL2RenderingContext);
    } finally {
      destroy();
    }
  });
  for (const version of [1, 2] as const)
    test(`WebGL ${version}: ${name}`, () => browser.call('runInPage', name, version));
}

test.run();
