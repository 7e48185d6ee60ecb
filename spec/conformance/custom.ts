/** Runs the suite on a backend's module, in Node or in Chromium. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import { openBrowser } from '../support/browser.js';
import { allCases } from './all-cases.js';
import { inQuietPage, openSuite } from './in-browser.js';
import { runCustomCase } from './run-custom-case.js';

export interface Tally {
  passed: string[];
  /** By the title of each case, what it was refused for. */
  refused: Map<string, string>;
}

interface RunOptions {
  /** The files of cases to run, by name. Default: all. */
  groups?: string[];
  /** Gets the tally at the end, unless CASES or FILES narrowed the run. */
  check?: (tally: Tally) => void;
}

export async function runOnModule(
  path: string,
  where: 'node' | 'chromium',
  { groups, check }: RunOptions = {},
) {
  const module = pathToFileURL(resolve(path));
  const test = suite(`${path} in ${where}`);
  const tally: Tally = { passed: [], refused: new Map() };
  const page = where === 'chromium' ? await openSuite(openBrowser, [], module) : undefined;
  const create = page ? undefined : (await import(module.href)).default;
  if (!page && typeof create !== 'function')
    throw new Error(`${path} must export the result of defineBackend() as its default`);

  for (const { title, group, index, one } of await allCases()) {
    if (groups && !groups.includes(group)) continue;
    test(title, async () => {
      const excuse = await (page
        ? inQuietPage(page, () => page.call('runCustom', group, index))
        : runCustomCase(one, create));
      if (excuse) tally.refused.set(title, excuse);
      else tally.passed.push(title);
    });
  }
  if (check && !process.env.CASES && !process.env.FILES) test('the tally', () => check(tally));
  test.after(async () => {
    await page?.close();
    const reasons = [...new Set(tally.refused.values())].toSorted().join(', ');
    console.log(`\n${tally.passed.length} passed, ${tally.refused.size} refused: ${reasons}`);
  });
  test.run();
}
