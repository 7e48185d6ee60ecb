import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pass } from 'drawlist';
import { ROOT } from '../support/child.js';
import { GREEN, RED, stripe } from './scenes/stripes.js';
import { answer, cannotRun, drawlist, project, scene, traceText } from './support.js';

const COMMANDS = ['render', 'record', 'diff', 'check', 'inspect', 'types', 'doctor', 'config'];
const ESCAPE = '\x1b';

test('the version is that of the package', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  assert.is((await drawlist('--version')).stdout, `${version}\n`);
  assert.equal(await answer('--version'), { version });
});

test('help names every command, and the manual every option', async () => {
  const manual = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
  const overview = await drawlist('--help');
  for (const command of [...COMMANDS, 'config set']) {
    assert.match(overview.stdout, `\n  ${command.split(' ')[0]} `);
    const { status, stdout, stderr } = await drawlist(`${command} --help`);
    assert.equal([status, stderr], [0, '']);
    assert.match(stdout, `Usage: drawlist ${command}`);
    for (const [option] of stdout.matchAll(/--[a-z-]+/g)) assert.match(manual, option, option);
  }
});

test('a fault in the arguments is status 2, and says what to do', async () => {
  project({ 'a.jsonl': traceText(pass({})) });
  const cases = {
    '': 'name a command',
    rendr: 'Did you mean render?',
    'render a.jsonl': '--output',
    'render a.jsonl -o a.png --backend vulkan': 'best, webgl, webgpu',
    'render a.js -o a.png --size 0x4': 'like 640x480',
    'render a.js -o a.png --frames 1.5': 'a whole number of at least 1',
    'render a.js -o a.png --fps 0': 'above 0',
    'render a.jsonl -o a.png --size 4x4': '--size is for scene modules',
    'diff a.jsonl': "argument 'b'",
    'diff - -': 'only once',
    'diff a.jsonl a.jsonl --tolerance=-1': 'at least 0',
    'check a.jsonl a.jsonl': 'too many arguments',
    'check a.jsonl -c core.backend': 'like core.backend=webgl',
    'config set core.backend webgl --user --local': 'cannot be used with',
  };
  for (const [line, message] of Object.entries(cases)) await cannotRun(line, 'usage', message);
  const { status, stdout, stderr } = await drawlist('diff a.jsonl');
  assert.equal([status, stdout], [2, '']);
  assert.match(stderr, /^error: .*\[usage\]\n.*drawlist diff --help/);
});

test('colour follows the terminal, NO_COLOR, the configuration and the flags', async () => {
  project();
  const cases = [
    ['', { isTTY: false }, false],
    ['', { isTTY: true }, true],
    ['', { isTTY: true, env: { NO_COLOR: '1' } }, false],
    ['', { isTTY: true, env: { TERM: 'dumb' } }, false],
    ['--no-color', { isTTY: true }, false],
    ['', { isTTY: true, env: { DRAWLIST_COLOR: 'never' } }, false],
    ['--color always', { env: { NO_COLOR: '1' } }, true],
    ['--color always --json', { isTTY: true }, false],
  ] as const;
  for (const [flags, surroundings, expected] of cases) {
    const { stdout } = await drawlist(`config ${flags}`, surroundings);
    assert.is(stdout.includes(ESCAPE), expected, `${flags} ${JSON.stringify(surroundings)}`);
  }
});

test('labels and arguments cannot steer the terminal, and JSON keeps them', async () => {
  const label = `${ESCAPE}[2J\x9b\r\u202e`;
  const frame = (color: number[]) => pass({ label }, stripe(label, 0, 1, color));
  project({ 'a.jsonl': traceText(frame(RED)), 'b.jsonl': traceText(frame(GREEN)) });
  const lines = [
    ['diff', 'a.jsonl', 'b.jsonl'],
    ['diff', 'a.jsonl', 'b.jsonl', '--json'],
    ['check', label],
    [label],
  ];
  for (const args of lines) {
    const { stdout, stderr } = await drawlist(args);
    assert.not.match(stdout + stderr, /[^\n -~]/);
    assert.match(stdout + stderr, /u001b\[2J\\+u009b/);
  }
  const { stdout } = await drawlist(['check', label, '--json']);
  assert.is(JSON.parse(stdout).error.place, label);
});

test('long work shows progress on a terminal only, and clears it', async () => {
  project({
    'slow.js': scene(`export default async (time, size, number) => {
      if (number === 1) await new Promise((done) => setTimeout(done, 420));
      return [];
    };`),
  });
  const line = 'record slow.js -n 2 -o slow.jsonl';
  const { stderr } = await drawlist(line, { isTTY: true });
  assert.ok(stderr.endsWith(`Recording frame 2 of 2 (100%)\r${ESCAPE}[K`), JSON.stringify(stderr));
  assert.is((await drawlist(line)).stderr, '');
});

test('config lists values with their origins, strongest layer first', async () => {
  const folder = project({
    '.drawlistconfig':
      '[core]\n\tbackend = webgl\n[trace]\n\ttolerance = 1\n[image]\n\tthreshold = 1\n',
  });
  const env = { DRAWLIST_BACKEND: 'webgpu' };
  const { settings } = await answer('config list -c trace.tolerance=2', 0, { env });
  const changed = settings.filter(({ scope }: { scope: string }) => scope !== 'default');
  assert.equal(changed.map(Object.values), [
    ['core.backend', 'webgpu', 'environment', 'DRAWLIST_BACKEND'],
    ['trace.tolerance', 2, 'flag', 'command line'],
    ['image.threshold', 1, 'project', `${join(folder, '.drawlistconfig')}:6`],
  ]);
  assert.match((await drawlist('config')).stdout, /^core.backend = webgl +# project: .*config:2$/m);
});

test('config gets one value; none is status 1, and an unknown key 2', async () => {
  project();
  assert.is((await drawlist('config get Image.Threshold')).stdout, '0.1\n');
  assert.is((await answer('config get debug.file', 1)).value, null);
  await cannotRun('config get core.backnd', 'config', 'did you mean "core.backend"');
});

test('config set mends a broken value and keeps comments', async () => {
  project({ '.drawlistconfig': '# ours\n[core]\n\tbackend = metal ; why\n' });
  await cannotRun('config', 'config', '.drawlistconfig:3');
  await cannotRun('config set core.backend vulkan', 'config', 'got "vulkan"');
  await answer('config set core.backend webgl');
  assert.is(readFileSync('.drawlistconfig', 'utf8'), '# ours\n[core]\n\tbackend = webgl ; why\n');
  await answer('config set --local core.backend webgpu');
  assert.is((await answer('config get core.backend')).scope, 'local');
});

test('a program is taken from the user file, and never from a project file', async () => {
  const folder = project({ '.drawlistconfig': '[webgl]\n\txvfb = theirs\n' });
  const env = { DRAWLIST_CONFIG: join(folder, 'user') };
  const ignored = await drawlist('config get webgl.xvfb', { env });
  assert.is(ignored.status, 1);
  assert.match(ignored.stderr, /^notice: .*webgl.xvfb is ignored/);
  await cannotRun('config set webgl.xvfb mine', 'config', 'set it in the user file');
  await answer('config set --user webgl.xvfb mine', 0, { env });
  assert.is((await drawlist('config get webgl.xvfb', { env })).stdout, 'mine\n');
});

test('the debug log takes the topics that its filter names', async () => {
  project({ 'empty.js': scene('export default [];') });
  const env = { DRAWLIST_DEBUG_FILE: 'debug.log', DRAWLIST_DEBUG: 'command,file' };
  await answer('record empty.js -o a.jsonl', 0, { env });
  assert.equal(
    readFileSync('debug.log', 'utf8')
      .replace(/^\S+ \d+ /gm, '')
      .split('\n'),
    ['command: record empty.js', 'file: wrote a.jsonl', ''],
  );
});

test.run();
