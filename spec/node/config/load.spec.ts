import { symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { getSetting, loadConfig } from '../../../lib/node/config/index.js';
import { refusal } from '../../support/refusal.js';
import { machine } from './machine.js';

const pixels = (count) => `[image]\nallowedPixels = ${count}\n`;
const counted = (key, value) => ({
  DRAWLIST_CONFIG_COUNT: '1',
  DRAWLIST_CONFIG_KEY_0: key,
  DRAWLIST_CONFIG_VALUE_0: value,
});
const valuesOf = (files, variables = {}) => loadConfig(machine(files, variables)).values;

test('the defaults', () => {
  const here = machine();
  assert.equal(loadConfig(here).values, {
    'core.backend': 'best',
    'core.color': 'auto',
    'trace.tolerance': 0,
    'trace.data': 'full',
    'image.threshold': 0.1,
    'image.allowedPixels': 0,
    'golden.folder': here.path('work/golden'),
    'golden.update': 'missing',
    'webgpu.driver': undefined,
    'webgpu.software': false,
    'webgl.xvfb': undefined,
    'debug.file': undefined,
    'debug.filter': undefined,
  });
});

test('CI and NO_COLOR change defaults, and a file still wins', () => {
  const both = (values) => [values['golden.update'], values['core.color']];
  const set = { CI: 'true', NO_COLOR: '1' };
  assert.equal(both(valuesOf({}, set)), ['none', 'never']);
  assert.equal(both(valuesOf({}, { CI: 'false', NO_COLOR: '' })), ['missing', 'auto']);
  assert.equal(both(valuesOf({ user: '[golden]update\n[core]color=always' }, set)), [
    'all',
    'always',
  ]);
});

test('each layer wins over those below it, and is named as the origin', () => {
  const files = {};
  const winner = (options) => getSetting(loadConfig(options), 'DEBUG.filter');
  const expect = (options, value, scope, origin) =>
    assert.equal(winner(options), { key: 'debug.filter', value, scope, origin });
  for (const scope of ['system', 'user', 'project', 'local']) {
    files[scope] = `[debug]\nfilter = earlier\nfilter = ${scope}`;
    const here = machine(files);
    expect(here, scope, scope, `${here.path(scope)}:3`);
  }
  const variables = counted('debug.filter', 'counted');
  expect(machine(files, variables), 'counted', 'environment', 'DRAWLIST_CONFIG_KEY_0');
  const here = machine(files, { ...variables, DRAWLIST_DEBUG: 'plain' });
  expect(
    { ...here, flags: { 'debug.filter': undefined } },
    'plain',
    'environment',
    'DRAWLIST_DEBUG',
  );
  expect({ ...here, flags: { 'debug.filter': 'flag' } }, 'flag', 'flag', 'command line');
});

test('variables choose and skip files', () => {
  const here = machine({
    system: pixels(1),
    user: pixels(2),
    'xdg/drawlist/config': pixels(3),
    other: pixels(4),
  });
  const count = (more) =>
    loadConfig({ ...here, env: { ...here.env, ...more } }).values['image.allowedPixels'];
  assert.is(count({ XDG_CONFIG_HOME: here.path('xdg') }), 3);
  assert.is(count({ XDG_CONFIG_HOME: '../../xdg' }), 2);
  assert.is(count({ DRAWLIST_CONFIG: '../../other' }), 4);
  assert.is(count({ DRAWLIST_CONFIG: '/dev/null' }), 1);
  assert.is(count({ DRAWLIST_CONFIG: 'none', DRAWLIST_CONFIG_NOSYSTEM: '1' }), 0);
});

test('the nearest project file counts, and none above the checkout', () => {
  assert.is(
    valuesOf({ project: pixels(1), 'work/src/.drawlistconfig': pixels(2) })['image.allowedPixels'],
    2,
  );
  assert.is(valuesOf({ '.drawlistconfig': pixels(1) })['image.allowedPixels'], 0);
});

test('text is read as the type of its key', () => {
  const cases = [
    ['core.backend', 'WebGL', 'webgl'],
    ['core.color', 'off', 'never'],
    ['golden.update', '1', 'all'],
    ['trace.tolerance', ' 1e-6', 1e-6],
    ['image.threshold', '.5', 0.5],
    ['image.allowedPixels', '2k', 2048],
    ['debug.file', '', undefined],
  ] as const;
  for (const [key, text, value] of cases) assert.is(valuesOf({}, counted(key, text))[key], value);
});

test('a relative path starts from the file that gives it, else from the working folder', () => {
  const here = machine({
    user: '[webgpu]driver = icd.json\n[debug]file = ~/log\n[webgl]xvfb = Xvfb2',
    project: '[golden]folder = spec/gold',
  });
  const { values } = loadConfig(here);
  assert.is(values['webgpu.driver'], here.path('home/.config/drawlist/icd.json'));
  assert.is(values['debug.file'], here.path('home/log'));
  assert.is(values['webgl.xvfb'], 'Xvfb2');
  assert.is(values['golden.folder'], here.path('work/spec/gold'));
  const flagged = loadConfig({ ...here, flags: { 'webgl.xvfb': './x' } });
  assert.is(flagged.values['webgl.xvfb'], here.path('work/src/x'));
});

test('a project file cannot name a program, a driver or a log file', () => {
  for (const scope of ['project', 'local']) {
    const text = '[webgl]xvfb = ./run\n[webgpu]driver = a.json\n[debug]file = package.json';
    const { values, notices } = loadConfig(machine({ [scope]: text, user: '[webgl]xvfb = mine' }));
    assert.equal(
      [values['webgl.xvfb'], values['webgpu.driver'], values['debug.file']],
      ['mine', undefined, undefined],
    );
    assert.is(notices.length, 3);
    assert.match(notices[2], ':3: debug.file is ignored');
  }
});

test('a project file cannot put golden files outside the project', () => {
  for (const folder of [
    '..',
    '../work2',
    '/',
    '~/pictures',
    '.git/hooks',
    'link/new',
    'dangling',
  ]) {
    const here = machine({ project: `[golden]folder = ${folder}` });
    symlinkSync('..', here.path('work/link'));
    symlinkSync('../new', here.path('work/dangling'));
    const { values, notices } = loadConfig(here);
    assert.is(values['golden.folder'], here.path('work/golden'));
    assert.match(notices[0], 'leads out of the project');
  }
});

test('a key is read under its other name, with a notice', () => {
  const config = loadConfig(machine({ user: '[core]\nColour = never' }));
  assert.is(getSetting(config, 'core.colour').value, 'never');
  assert.match(config.notices[0], 'config:2: core.colour is read as core.color');
});

test('a bad key or value is named with its file and line, even when it is overridden', async () => {
  const cases = {
    '[core]backnd = webgl': 'did you mean "core.backend"',
    'backend = webgl': 'did you mean "core.backend"',
    '[constructor]name = x': 'unknown key "constructor.name"',
    '[core]backend = metal': 'must be "best", "webgl" or "webgpu", got "metal"',
    '[image]threshold = 0,5': 'must be a finite number, got "0,5"',
    '[image]threshold = 2': 'at most 1',
    '[image]allowedPixels = 1.5': 'whole number',
    '[trace]tolerance =': 'got ""',
    '[golden]folder': 'has no value',
    '[golden]folder = a\0': 'NUL',
  };
  for (const [line, words] of Object.entries(cases)) {
    const here = machine({ user: `# first\n${line}` }, { DRAWLIST_BACKEND: 'webgl' });
    const { place } = await refusal(() => loadConfig(here), 'config', words);
    assert.is(place, `${here.path('user')}:2`);
  }
});

test('a bad variable or flag is named', async () => {
  const cases = [
    [{ DRAWLIST_UPDATE: 'maybe' }, /^DRAWLIST_UPDATE: /],
    [{ DRAWLIST_CONFIG_COUNT: '-1' }, 'whole number'],
    [
      { ...counted('core.color', 'auto'), DRAWLIST_CONFIG_COUNT: '99999999999' },
      'KEY_1 is not set',
    ],
    [counted('core.color', undefined), 'VALUE_0 is not set'],
    [counted('__proto__', 'x'), 'unknown key'],
  ] as const;
  for (const [variables, words] of cases)
    await refusal(() => valuesOf({}, variables), 'config', words);
  const flags = { 'image.threshold': NaN };
  await refusal(() => loadConfig({ ...machine(), flags }), 'config', /^command line: /);
});

test('a file that is huge, a device or in a legacy code page is refused', async () => {
  await refusal(() => valuesOf({ project: '#'.repeat(2 ** 20 + 1) }), 'limit');
  await refusal(() => valuesOf({}, { DRAWLIST_CONFIG: '/dev/zero' }), 'config', 'not a plain file');
  await refusal(() => valuesOf({ user: Buffer.from('\n# caf\xe9\n', 'latin1') }), 'config', ':2: ');
});

test('a file reads the same however it was saved', () => {
  const text = '# é\n[debug]\n\n  filter = é \\\nb\n';
  const saved = [
    text.trimEnd(),
    text.replaceAll('\n', '\r'),
    `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\uFEFF${text}`, 'utf16le'),
    Buffer.from(text, 'utf16le').swap16(),
  ];
  for (const project of saved) assert.is(valuesOf({ project })['debug.filter'], 'é b');
});

test.run();
