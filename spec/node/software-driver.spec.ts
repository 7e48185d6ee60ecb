/** Drawing with the driver from npm, and choosing among drivers. */
import { copyFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadConfig } from '../../lib/node/config/index.js';
import { peerDriver } from '../../lib/node/swiftshader.js';
import { startNode } from '../support/child.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';
import { drawWith, movePeer, NO_BROWSER, reportOf, pretendPaths } from './drivers.js';

const SOFTWARE = drawWith({ software: true });
const manifest = peerDriver() as string;
const entryIn = (cache) => join(cache, readdirSync(cache)[0]);
const drawnFrom = (folder) => ({
  red: 102,
  libraries: [join(folder, 'libvk_swiftshader.so'), join(folder, 'libvulkan.so.1')],
  stderr: '',
});

test('processes that race to unpack all draw, with no Vulkan library of the system', async () => {
  const XDG_CACHE_HOME = scratch();
  const all = await Promise.all([1, 2, 3].map(() => reportOf(SOFTWARE, { XDG_CACHE_HOME })));
  const cache = join(XDG_CACHE_HOME, 'drawlist');
  assert.equal([readdirSync(cache).length, readdirSync(entryIn(cache)).length], [1, 4]);
  assert.is(statSync(cache).mode & 0o777, 0o700);
  for (const outcome of all) assert.equal(outcome, drawnFrom(entryIn(cache)));
});

test('with a home that cannot be written, the cache is in the temporary folder', async () => {
  const TMPDIR = scratch({ file: '' });
  const env = { HOME: join(TMPDIR, 'file'), XDG_CACHE_HOME: undefined, TMPDIR };
  const outcome = await reportOf(SOFTWARE, env);
  assert.equal(outcome, drawnFrom(entryIn(join(TMPDIR, `drawlist-cache-${process.geteuid?.()}`))));
});

test('with no folder for the cache, the error says how to give one', async () => {
  const file = JSON.stringify(join(scratch({ file: '' }), 'file'));
  const nowhere = `Object.assign(process.env, { XDG_CACHE_HOME: ${file}, TMPDIR: ${file} });`;
  const { code, message } = await reportOf(NO_BROWSER + nowhere + SOFTWARE);
  assert.is(code, 'backend-unavailable');
  assert.match(message, /@sparticuz\/chromium cannot be unpacked.*set XDG_CACHE_HOME/);
});

test('a package that is missing or damaged is named, and "best" does not turn to WebGL', async () => {
  const missing = await reportOf(NO_BROWSER + movePeer() + SOFTWARE);
  assert.match(missing.message, /no software driver.*npm install @sparticuz\/chromium/);
  const folder = scratch({ 'build/index.js': '', 'bin/swiftshader.tar.br': 'not an archive' });
  const source = NO_BROWSER + movePeer(join(folder, 'build/index.js')) + SOFTWARE;
  const damaged = await reportOf(source, { XDG_CACHE_HOME: scratch() });
  assert.match(damaged.message, /@sparticuz\/chromium is unusable.*install that package again/);
});

/** A second working driver, which can be told from the first by its path. */
const other = scratch({
  'vulkan/icd.d/other.json': readFileSync(manifest, 'utf8').replace(
    './libvk_swiftshader',
    '../../libvk_other',
  ),
});
copyFileSync(join(dirname(manifest), 'libvk_swiftshader.so'), join(other, 'libvk_other.so'));
const OTHER_MANIFEST = join(other, 'vulkan/icd.d/other.json');

for (const [name, value] of Object.entries({
  VK_ADD_DRIVER_FILES: OTHER_MANIFEST,
  XDG_DATA_DIRS: `/none:${other}`,
  XDG_DATA_HOME: other,
  XDG_CONFIG_DIRS: other,
  XDG_CONFIG_HOME: other,
})) {
  test(`a driver under ${name} is found`, async () => {
    const { red, libraries } = await reportOf(drawWith({ type: 'webgpu' }), { [name]: value });
    assert.is(red, 102);
    assert.ok(libraries.includes(join(other, 'libvk_other.so')), String(libraries));
  });
}

test('"software" passes over the driver that would have won', async () => {
  const env = { XDG_DATA_DIRS: other, VK_DRIVER_FILES: OTHER_MANIFEST };
  const outcome = await reportOf(pretendPaths({ '/dev/dri': true }) + SOFTWARE, env);
  assert.equal(outcome, drawnFrom(dirname(manifest)));
});

test('a worker draws when a variable names the driver, even before it is unpacked', async () => {
  const XDG_CACHE_HOME = scratch();
  const folder = join(XDG_CACHE_HOME, 'drawlist', basename(dirname(manifest)));
  const worker = JSON.stringify(`(async () => { ${SOFTWARE} })()`);
  const source = `new (await import('node:worker_threads')).Worker(${worker}, { eval: true, execArgv: [] });`;
  const VK_ICD_FILENAMES = join(folder, basename(manifest));
  assert.equal(await reportOf(source, { XDG_CACHE_HOME, VK_ICD_FILENAMES }), drawnFrom(folder));
  const { message } = await reportOf(source, { XDG_CACHE_HOME });
  assert.match(message, `start Node as: VK_ICD_FILENAMES=${VK_ICD_FILENAMES}`);
});

test('a project may ask for the software driver, and doctor then names its package and file', async () => {
  const cwd = scratch({ '.drawlistconfig': '[webgpu]\nsoftware\n' });
  assert.is(loadConfig({ cwd, env: {} }).values['webgpu.software'], true);
  assert.is(
    loadConfig({ cwd, env: { DRAWLIST_SOFTWARE: 'off' } }).values['webgpu.software'],
    false,
  );
  await refusal(() => loadConfig({ cwd, env: { DRAWLIST_SOFTWARE: 'maybe' } }), 'config', 'maybe');

  const env = { DRAWLIST_SOFTWARE: '1', VK_DRIVER_FILES: OTHER_MANIFEST };
  const { stdout } = await startNode(['dist/cli/main.js', 'doctor', '--json'], env).ended;
  const [webgpu] = JSON.parse(stdout).backends;
  assert.match(webgpu.detail, 'from @sparticuz/chromium');
  assert.is(webgpu.manifest, manifest);
});

test('on macOS and Windows, the advice is for that system', async () => {
  const source = `
    const { whyNoAdapter } = await import('./dist/node/advice.js');
    const on = (value) => {
      Object.defineProperty(process, 'platform', { value });
      return [whyNoAdapter(undefined, false), whyNoAdapter('icd.json', false), whyNoAdapter(undefined, true)];
    };
    console.log(JSON.stringify({ mac: on('darwin'), windows: on('win32') }));`;
  const { mac, windows } = await reportOf(source);
  assert.match(mac[0], 'Metal');
  assert.match(windows[0], 'Direct3D 12');
  assert.match(mac[2], 'Linux only');
  assert.not.match([...mac, ...windows].join(), /apt-get|npm install/);
});

test.run();
