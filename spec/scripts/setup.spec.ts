import { chmodSync, existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROOT, startNode } from '../support/child.js';
import { scratch } from '../support/scratch.js';

const json = JSON.stringify;
const MANIFEST = { dependencies: { a: '^1.0.0' } };
const SCRIPTS = ['setup', 'commands', 'system-packages'].map((name) => `scripts/${name}.mjs`);
const BROKEN = 'throw new Error("wrong Node version")';
const glIn = (folder, source = '', version = '9.0.0') => ({
  [`${folder}/gl/package.json`]: json({ version }),
  [`${folder}/gl/index.js`]: source,
});
const CHECKOUT = {
  ...Object.fromEntries(SCRIPTS.map((path) => [path, readFileSync(join(ROOT, path))])),
  'scripts/native/package.json': json({ dependencies: { gl: '9.0.0' } }),
  'package.json': json(MANIFEST),
  'package-lock.json': json({
    packages: {
      '': MANIFEST,
      'node_modules/a': { version: '1.2.0' },
      'node_modules/for-aix': { version: '1.0.0', os: ['aix'] },
    },
  }),
  'node_modules/a/package.json': json({ name: 'a', version: '1.2.0' }),
  ...glIn('node_modules'),
};
const isDebian = existsSync('/etc/debian_version');

/** Runs set-up in a small checkout, with package managers that only note how they are called. */
async function setUp({ files = {}, missing = 'nothing', uid = 0, args = [] }) {
  const note = 'echo "${0##*/} $*" >> "${0%/*}/../calls"';
  const programs = {
    'bin/dpkg-query': `for name; do [ "$name" = ${missing} ] || echo "$name installed"; done`,
    'bin/apt-get': note,
    'bin/sudo': note,
    'bin/npm': note,
  };
  const scripts = Object.entries(programs).map(([name, body]) => [name, `#!/bin/sh\n${body}\n`]);
  const folder = scratch({ ...CHECKOUT, ...Object.fromEntries(scripts), calls: '', ...files });
  for (const name of Object.keys(programs)) chmodSync(join(folder, name), 0o755);
  const asUser = `--import=data:text/javascript,process.getuid=()=>${uid}`;
  const env = { PATH: `${join(folder, 'bin')}:${process.env.PATH}` };
  const outcome = await startNode([asUser, join(folder, 'scripts/setup.mjs'), ...args], env).ended;
  return { ...outcome, folder, calls: readFileSync(join(folder, 'calls'), 'utf8') };
}

test('with nothing missing, nothing is run', async () => {
  const { code, calls } = await setUp({});
  assert.equal([code, calls], [0, '']);
});

test('on Debian, root installs just what is missing, before any npm package', async () => {
  const files = { 'node_modules/a/package.json': '' };
  const { calls } = await setUp({ missing: 'xvfb', files });
  const withApt = /^apt-get .*update\napt-get .*install -y \S+ xvfb\nnpm install /;
  assert.match(calls, isDebian ? withApt : /^npm install /);
});

test('another user who cannot be asked is told the line, and nothing is installed', async () => {
  const { code, calls, stderr } = await setUp({ missing: 'xvfb', uid: 1000 });
  assert.equal([code, calls], [0, '']);
  assert.is(stderr.includes('sudo apt-get install xvfb'), isDebian);
});

test('a stale package, or one that the lock file lacks, is installed', async () => {
  const stale = { 'node_modules/a/package.json': json({ name: 'a', version: '1.1.0' }) };
  const added = { 'package.json': json({ ...MANIFEST, devDependencies: { b: '1' } }) };
  for (const files of [stale, added]) assert.match((await setUp({ files })).calls, /^npm install /);
});

test('a gl that does not load is built again, and if that does not help, set-up fails', async () => {
  const files = { ...glIn('node_modules', BROKEN), ...glIn('scripts/native/node_modules', BROKEN) };
  const { code, calls, stderr } = await setUp({ files });
  assert.match(calls, /^npm ci /);
  assert.match(stderr, 'wrong Node version');
  assert.is(code, 1);
});

test('a gl that is built already takes the place of one of another version', async () => {
  const files = { ...glIn('node_modules', '', '8.0.0'), ...glIn('scripts/native/node_modules') };
  const { code, calls, folder } = await setUp({ files });
  assert.equal([code, calls], [0, '']);
  const linked = realpathSync(join(folder, 'node_modules/gl'));
  assert.is(linked, join(folder, 'scripts/native/node_modules/gl'));
});

test('--npm-only installs no system package and no gl', async () => {
  const files = { 'node_modules/a/package.json': '', ...glIn('node_modules', BROKEN) };
  const { code, calls } = await setUp({ missing: 'xvfb', files, args: ['--npm-only'] });
  assert.is(code, 0);
  assert.match(calls, /^npm install .*--ignore-scripts .*\nnpm rebuild webgpu esbuild --.*\n$/);
});

test("the checkout's own packages leave gl out, so installing from git does not build it", () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  assert.not.ok('node_modules/gl' in packages);
});

test.run();
