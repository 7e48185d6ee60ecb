import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROOT } from '../support/child.js';
import { scratch } from '../support/scratch.js';

const DIRECTION = 'drawlist(import-direction)';
const from = (specifier) => `export { x } from '${specifier}';`;

/** A file in lib/, its text, and the rule that it breaks, if any. */
const CASES = [
  ['math/a.ts', from('../errors.js')],
  ['math/b.ts', from('../layout/x.js'), DIRECTION],
  ['layout/a.ts', from('../math/x.js')],
  ['shaders/glsl/a.ts', from('../index.js')],
  ['shaders/b.ts', from('../index.js'), DIRECTION],
  ['shaders/c.ts', `export type X = import('../commands/x.js').X;`, DIRECTION],
  ['descriptors/a.ts', `import '../commands/x.js';`, DIRECTION],
  ['commands/a.ts', from('../shaders/x.js')],
  ['commands/b.ts', from('drawlist'), DIRECTION],
  ['backends/a.ts', from('./webgl/x.js'), DIRECTION],
  ['backends/webgl/a.ts', from('../residency.js')],
  ['backends/webgl/b.ts', from('../webgpu/x.js'), DIRECTION],
  ['backends/webgl/c.ts', `export const x = import('gl');`, DIRECTION],
  ['backends/webgpu/a.ts', from('webgpu'), DIRECTION],
  ['backends/recording/a.ts', `export * from 'node:fs';`, DIRECTION],
  ['browser/a.ts', from('../backends/webgl/index.js')],
  ['browser/b.ts', from('../node/x.js'), DIRECTION],
  ['browser/c.ts', from('fs'), DIRECTION],
  ['browser/d.ts', 'export const x = process.env;', 'eslint(no-restricted-globals)'],
  ['node/a.ts', `${from('node:fs')} export const y = process.env;`],
  ['cli/a.ts', from('../testing/x.js')],
  ['cli/b.ts', from('../../spec/x.js'), DIRECTION],
  ['index.ts', from('./node/index.js'), DIRECTION],
  ['text.ts', from('./shaders/x.js'), DIRECTION],
  ['node/b.ts', 'export const x: any = 1;', 'typescript(no-explicit-any)'],
  ['node/c.ts', `export const x = new Function('');`, 'eslint(no-new-func)'],
];

test('the lint rules fire on each breach, and on nothing else', () => {
  const copied = ['.oxlintrc.json', 'scripts/import-direction.mjs'];
  const cwd = scratch(
    Object.fromEntries([
      ...copied.map((name) => [name, readFileSync(join(ROOT, name))]),
      ...CASES.map(([name, text]) => [`lib/${name}`, text]),
    ]),
  );
  const oxlint = join(ROOT, 'node_modules/.bin/oxlint');
  const { stdout, status } = spawnSync(oxlint, ['--format=json', 'lib'], { cwd, encoding: 'utf8' });
  const found = JSON.parse(stdout).diagnostics.map(({ filename, code }) => `${filename} ${code}`);
  const expected = CASES.filter(([, , rule]) => rule).map(
    ([name, , rule]) => `lib/${name} ${rule}`,
  );
  assert.equal(found.sort(), expected.sort());
  assert.is(status, 1);
});

test.run();
