import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser, type BrowserSession } from '../support/browser.js';
import { allCases, caseFiles } from './all-cases.js';
import type { Target } from './case.js';

type Entry = { run(group: string, index: number, target: Target): Promise<void> };

/** A page's entry cannot list a folder, so it is written out. */
async function openSuite() {
  const folder = mkdtempSync(join(tmpdir(), 'drawlist-conformance-'));
  const lines = [
    `import { runInPage } from ${JSON.stringify(fileURLToPath(new URL('in-page.ts', import.meta.url)))};`,
    ...caseFiles.map(
      ({ path }, index) => `import { cases as cases${index} } from ${JSON.stringify(path)};`,
    ),
    `const groups = { ${caseFiles.map(({ group }, index) => `'${group}': cases${index}`)} };`,
    'export const run = (group, index, target) => runInPage(groups[group][index], target);',
  ];
  writeFileSync(join(folder, 'entry.js'), lines.join('\n'));
  return openBrowser<Entry>(join(folder, 'entry.js')).finally(() =>
    rmSync(folder, { recursive: true }),
  );
}

/** Chromium says these of work that is right. */
const HARMLESS =
  /GPU stall due to ReadPixels|CONTEXT_LOST_WEBGL|performance warning|too many errors/i;

export async function runInBrowser(target: Target) {
  const test = suite(`chromium ${target}`);
  let browser: BrowserSession<Entry>;
  test.before(async () => {
    browser = await openSuite();
  });
  test.after(() => browser?.close());
  for (const { title, group, index } of await allCases()) {
    test(title, async () => {
      const said = () =>
        [...browser.errors.splice(0), ...browser.warnings.splice(0)].filter(
          (text) => !HARMLESS.test(text),
        );
      await browser.call('run', group, index, target).catch((error) => {
        throw new Error([error.message, ...said()].join('\n'), { cause: error });
      });
      assert.equal(said(), [], 'the console has nothing to report');
    });
  }
  test.run();
}
