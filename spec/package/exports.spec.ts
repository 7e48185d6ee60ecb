/** The public surface is promised for good, so a change to it must show in exports.txt. */
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROOT } from '../support/child.js';
import { pages, read } from './manual.js';
import { ENTRY_POINTS, readSurface } from './surface.js';

const sourceOf = (types: string) => join(ROOT, types.replace(/dist(.*)\.d\.ts$/, 'lib$1.ts'));
const { exported } = readSurface(sourceOf, { noLib: true });
const listed = read('spec/package/exports.txt').trim().split(/\r?\n/);

const valuesOf = (entry: string) =>
  listed
    .map((line) => line.split(' '))
    .filter(([from, kind]) => from === entry && kind === 'value')
    .map(([, , name]) => name);

test('exports.txt lists every value and type of each entry point', () => {
  const lines = exported.map(({ entry, kind, name }) => `${entry} ${kind} ${name}`);
  assert.fixture(lines.join('\n'), listed.join('\n'));
});

for (const { entry } of ENTRY_POINTS) {
  test(`${entry} has just its listed values when it runs`, async () => {
    assert.equal(Object.keys(await import(entry)).sort(), valuesOf(entry));
  });
}

test('the docs name every value', () => {
  const code = pages.flatMap((page) => read(page).match(/```.*?```|`.*?`/gs));
  const named = new Set(code.join(' ').match(/\w+/g));
  const values = ENTRY_POINTS.flatMap(({ entry }) => valuesOf(entry));
  assert.equal(
    values.filter((name) => !named.has(name)),
    [],
  );
});

test.run();
