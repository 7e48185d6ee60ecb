/** All that one target of Firefox or WebKit must pass, in one page. CASES narrows it by title. */
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { addContextTests } from '../browser/context-tests.js';
import { addImageTests } from '../browser/image-tests.js';
import { allCases } from '../conformance/all-cases.js';
import type { CrossBrowserTarget } from '../conformance/case.js';
import { addCases, openSuite } from '../conformance/in-browser.js';
import { addExamples } from '../examples/tests.js';
import type { AddTest } from '../support/browser.js';
import type { BrowserName } from './launch.js';
import { openPage } from './session.js';

const PAGES = [
  '../examples/page.ts',
  '../browser/contexts-page.ts',
  '../browser/images-page.ts',
].map((path) => new URL(path, import.meta.url));

export async function runTarget(target: CrossBrowserTarget) {
  const browserName = target.split('-')[0] as BrowserName;
  const cases = await allCases();
  const page = await openSuite((entry) => openPage(browserName, entry), PAGES);
  const test = suite(target);
  test.after(() => page.close());

  const chosenTest: AddTest = (title, body) => {
    if (!title.match(process.env.CASES ?? '')) return;
    test(title, async () => {
      await body();
      assert.equal(page.errors.splice(0), [], 'the page has no uncaught error');
    });
  };

  // It also keeps the suite from being empty, in which case uvu would not run `after`.
  test('the page loads without an error', () => assert.equal(page.errors, []));
  addCases(test, cases, target, () => page);
  addExamples(
    chosenTest,
    target,
    (job, name) => page.call('runExample', target, job, name),
    () => page.call('rawBunny'),
  );
  // Images are read in the same way whatever draws them, so once for each browser is enough.
  if (target.endsWith('webgl2')) addImageTests(chosenTest, () => page);
  if (!target.endsWith('webgpu'))
    addContextTests(chosenTest, () => page, target.endsWith('1') ? 1 : 2);
  test.run();
}
