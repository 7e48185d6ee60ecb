/** The docs are held to the code: samples run, tables are complete, and links lead somewhere. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ERROR_CODES } from '../../lib/errors.js';
import { allCases } from '../conformance/all-cases.js';
import { CROSS_BROWSER_TARGETS, TARGETS, type Target } from '../conformance/case.js';
import { pages, read, SAMPLE_FILES, samplesOf } from '../package/manual.js';
import { ROOT } from '../support/child.js';
import { projectWith, startIn } from './projects.js';

const rowsOf = (page: string) =>
  read(page)
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );

/** A sample says what it prints in a comment after each `console.log`. */
function promisedOutput(sample: string) {
  return [...sample.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)].map(([, text]) => text);
}

for (const page of pages) {
  samplesOf(page).forEach((sample, index) => {
    test(`${page}: sample ${index} runs, and prints what it says`, async () => {
      const folder = projectWith({ ...SAMPLE_FILES, 'sample.mts': sample });
      const { code, stdout, stderr } = await startIn(folder, ['sample.mts']).ended;
      assert.is(code, 0, stderr || stdout);
      for (const line of promisedOutput(sample))
        assert.ok(stdout.split('\n').includes(line), `expected ${line} in:\n${stdout}`);
    });
  });
}

test('every link leads to a file, and to a heading in it', () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    for (const [link, file, anchor] of read(page)
      .replace(/```.*?```/gs, '')
      .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      assert.ok(
        existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor)),
        `${page}: ${link}`,
      );
    }
  }
});

test('the README lists every page', () => {
  assert.equal(
    pages.slice(1).filter((page) => !read('README.md').includes(`](${page})`)),
    [],
  );
});

test('errors.md has every code, and no other', () => {
  const listed = rowsOf('docs/errors.md').map(([first]) => first.replaceAll('`', ''));
  assert.equal(listed.slice(listed.indexOf('Code') + 2), [...ERROR_CODES]);
});

test('features.md says what the conformance suite asserts', async () => {
  const asserted = new Set<string>();
  for (const { one } of await allCases()) {
    if (!one.feature) continue;
    const cellOf = (target: Target) => (one.refusedOn?.includes(target) ? 'no' : 'yes');
    const name = one.needs ? `${one.feature} †` : one.feature;
    asserted.add([name, ...TARGETS.map(cellOf)].join(' | '));
    // Firefox and WebKit have a row only where one of them differs from Chromium.
    const differs = (target: Target) => cellOf(target) !== cellOf(target.split('-')[1] as Target);
    if (CROSS_BROWSER_TARGETS.some(differs))
      asserted.add([one.feature, ...CROSS_BROWSER_TARGETS.map(cellOf)].join(' | '));
  }
  const documented = rowsOf('docs/features.md')
    .filter((cells) => ['yes', 'no'].includes(cells[1]))
    .map((cells) => cells.join(' | '));
  assert.equal(documented.toSorted(), [...asserted].toSorted());
});

test.run();
