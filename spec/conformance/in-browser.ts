import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { suite, type Test } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser, type PageSession } from '../support/browser.js';
import { allCases, caseFiles, type Found } from './all-cases.js';
import type { Target } from './case.js';

type Entry = {
  run(group: string, index: number, target: Target): Promise<void>;
  runCustom(group: string, index: number): Promise<string | undefined>;
};

/**
 * A page's entry cannot list a folder, so it is written out. It also exports all of `more`.
 * `backend` is the module on which `runCustom` runs a case.
 */
export async function openSuite(
  open: (entry: string) => Promise<PageSession<Entry>>,
  more: URL[] = [],
  backend?: URL,
) {
  const folder = mkdtempSync(join(tmpdir(), 'drawlist-conformance-'));
  const lines = [
    `import { runCustomInPage, runInPage } from ${JSON.stringify(fileURLToPath(new URL('in-page.ts', import.meta.url)))};`,
    ...caseFiles.map(
      ({ path }, index) => `import { cases as cases${index} } from ${JSON.stringify(path)};`,
    ),
    ...more.map((url) => `export * from ${JSON.stringify(fileURLToPath(url))};`),
    `const groups = { ${caseFiles.map(({ group }, index) => `'${group}': cases${index}`)} };`,
    'export const run = (group, index, target) => runInPage(groups[group][index], target);',
  ];
  if (backend) {
    lines.push(
      `import create from ${JSON.stringify(fileURLToPath(backend))};`,
      'export const runCustom = (group, index) => runCustomInPage(groups[group][index], create);',
    );
  }
  writeFileSync(join(folder, 'entry.js'), lines.join('\n'));
  return open(join(folder, 'entry.js')).finally(() => rmSync(folder, { recursive: true }));
}

/** Chromium says these of work that is right. */
const HARMLESS =
  /GPU stall due to ReadPixels|CONTEXT_LOST_WEBGL|performance warning|too many errors/i;

/** Fails if the console has something to report after `call`. */
export async function inQuietPage<T>(page: PageSession<Entry>, call: () => Promise<T>) {
  const said = () =>
    [...page.errors.splice(0), ...page.warnings.splice(0)].filter((text) => !HARMLESS.test(text));
  const result = await call().catch((error) => {
    throw new Error([error.message, ...said()].join('\n'), { cause: error });
  });
  assert.equal(said(), [], 'the console has nothing to report');
  return result;
}

export function addCases(
  test: Test,
  cases: Found[],
  target: Target,
  page: () => PageSession<Entry>,
) {
  for (const { title, group, index } of cases)
    test(title, () => inQuietPage(page(), () => page().call('run', group, index, target)));
}

export async function runInBrowser(target: Target) {
  const test = suite(`chromium ${target}`);
  let browser: PageSession<Entry>;
  test.before(async () => {
    browser = await openSuite(openBrowser);
  });
  test.after(() => browser?.close());
  addCases(test, await allCases(), target, () => browser);
  test.run();
}
