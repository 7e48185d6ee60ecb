import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { eventually, isRunning, ROOT, startNode } from '../support/child.js';
import { scratch } from '../support/scratch.js';

const GOOD = `test('good', () => {});`;
const spec = (body) => `import { test } from 'uvu';\n${body}\ntest.run();`;
const STRAY = `
  import { spawn } from 'node:child_process';
  import { writeFileSync } from 'node:fs';
  const stray = spawn('sleep', ['1000'], { stdio: 'inherit' });
  writeFileSync(new URL('pid', import.meta.url), String(stray.pid));`;

function startRunner(files, ...args) {
  const folder = scratch(files, join(ROOT, 'out'));
  const pidFile = join(folder, 'pid');
  const strayPid = () => (existsSync(pidFile) ? Number(readFileSync(pidFile, 'utf8')) : 0);
  return { strayPid, ...startNode(['scripts/test.mjs', '--folder', folder, ...args]) };
}

const lastLine = (text) => text.trimEnd().split('\n').at(-1);

test('passing specs are summed up, and what they left running is ended', async () => {
  const { ended, strayPid } = startRunner({
    'a.spec.ts': spec(GOOD + GOOD),
    'deep/b.spec.ts': spec(`${STRAY} stray.unref(); ${GOOD}`),
    'helper.ts': 'throw new Error()',
  });
  const { code, stdout } = await ended;
  assert.equal([code, lastLine(stdout)], [0, '3 passed, 0 failed']);
  assert.match(stdout, /ok +\d+\.\d s .*a\.spec\.ts/);
  assert.ok(await eventually(() => !isRunning(strayPid())));
});

test('every way of not passing counts as failed', async () => {
  const cases = {
    assertion: [
      `${GOOD} test('bad', () => { throw new Error('the whole story'); });`,
      'failed 1 of 2',
    ],
    crash: [`test('x', () => process.kill(process.pid, 'SIGKILL'));`, 'was ended by SIGKILL'],
    'exit-at-import': [`${GOOD} process.exit(0);`, 'ended with status 0 before'],
    'exit-in-test': [`test('x', () => process.exit(0));`, 'ended with status \\d before'],
    unsettled: [`test('x', () => new Promise(() => {}));`, 'ended with status \\d before'],
    skip: [`${GOOD} test.skip('x', () => {});`, 'skipped 1'],
    empty: ['', 'ran no test'],
    hook: [`test.before(() => { throw new Error(); }); ${GOOD}`, 'has a before hook'],
    late: [`${GOOD} process.on('exit', () => process.exit(3));`, 'ended with status 3 after'],
  };
  const files = Object.entries(cases).map(([name, [body]]) => [`${name}.spec.ts`, spec(body)]);
  const { code, stdout } = await startRunner(Object.fromEntries(files)).ended;
  for (const [name, [, fault]] of Object.entries(cases)) {
    assert.match(stdout, new RegExp(`FAIL .*/${name}.spec.ts \\(${fault}`));
  }
  assert.match(stdout, 'the whole story');
  assert.equal([code, lastLine(stdout)], [1, '3 passed, 9 failed']);
});

test('a spec that hangs is ended and fails', async () => {
  const files = { 'a.spec.ts': spec(`test('x', () => { for (;;); });`) };
  const { code, stdout } = await startRunner(files, '--timeout', '1').ended;
  assert.match(stdout, 'did not end within 1 s');
  assert.equal([code, lastLine(stdout)], [1, '0 passed, 1 failed']);
});

test('a long spec runs only with --all, or when a filter chooses it', async () => {
  const files = { 'a.spec.ts': spec(GOOD), 'b.long.spec.ts': spec(GOOD + GOOD) };
  for (const [args, passed] of [
    [[], 1],
    [['--all'], 3],
    [['b.long'], 2],
  ]) {
    const { stdout } = await startRunner(files, ...args).ended;
    assert.is(lastLine(stdout), `${passed} passed, 0 failed`);
  }
});

test('filters choose files, and one that matches none fails', async () => {
  const files = { 'red.spec.ts': spec(GOOD), 'blue.spec.ts': 'throw new Error()' };
  const { code, stdout } = await startRunner(files, 'red.spec', 'green.spec').ended;
  assert.equal([code, lastLine(stdout)], [1, '1 passed, 1 failed']);
  assert.match(stdout, 'holds "green.spec"');
});

test('an interrupted run ends its specs', async () => {
  const { child, strayPid } = startRunner({ 'a.spec.ts': spec(STRAY + GOOD) });
  assert.ok(await eventually(() => strayPid() > 0));
  child.kill('SIGINT');
  assert.equal(await once(child, 'exit'), [130, null]);
  assert.ok(await eventually(() => !isRunning(strayPid())));
});

test.run();
