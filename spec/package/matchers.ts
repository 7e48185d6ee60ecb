/** `toMatchTrace` and `toMatchImage` under the real runners, in the projects of fixtures/matchers. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { PNG } from 'pngjs';
import * as assert from 'uvu/assert';
import { launchOptions } from '../support/browser.js';
import { runWith } from './project.js';

const VITEST = ['../../node_modules/vitest/vitest.mjs', 'run'];
const JEST = ['--experimental-vm-modules', '../../node_modules/jest/bin/jest.js'];

/** Node's arguments, what turns on the runner's CI mode, and its global types. */
export const RUNNERS = {
  jest: { args: JEST, ciFlags: ['--ci'], ciVariables: {}, types: 'jest,node' },
  vitest: { args: VITEST, ciFlags: [], ciVariables: { CI: 'true' }, types: 'node' },
  browser: { args: VITEST, ciFlags: [], ciVariables: { CI: 'true' }, types: 'node' },
};
type Runner = keyof typeof RUNNERS;

const GOLDENS = [
  'frame.test.js',
  'frame.test.js/frame-as-a-picture.2.png',
  'frame.test.js/frame-as-a-picture.png',
  'frame.test.js/frame-as-a-trace.jsonl',
  'frame.test.js/in-floats.exr',
  'frame.test.js/when-retried.png',
  'named.jsonl.gz',
];

async function runNode(project: string, runner: Runner, variables: object, ...args: string[]) {
  const all = { ...variables, LAUNCH_OPTIONS: JSON.stringify(launchOptions()) };
  const { code, stdout, stderr } = await runWith(
    all,
    join(project, 'matchers', runner),
    'node',
    ...args,
  );
  return { code, text: stripVTControlCharacters(stdout + stderr) };
}

export async function assertGoldenLife(project: string, runner: Runner) {
  const { args, ciFlags, ciVariables } = RUNNERS[runner];
  const golden = join(project, 'matchers', runner, 'golden');
  // The test that is known to fail leaves these each time.
  const files = () =>
    readdirSync(golden, { recursive: true, encoding: 'utf8' })
      .filter((name) => !/picture\.2\.(actual|diff)/.test(name))
      .sort();
  const storedGrey = () => PNG.sync.read(readFileSync(join(golden, GOLDENS[2]))).data[0];
  async function runTests(grey: number, status: number, flags: string[] = [], variables = {}) {
    const all = { ...variables, VITE_GREY: grey };
    const { code, text } = await runNode(project, runner, all, ...args, 'frame.test.js', ...flags);
    assert.is(code, status, text);
    return text;
  }

  assert.match(await runTests(120, 1, ciFlags, ciVariables), 'there is no golden file');
  assert.equal(
    files().filter((name) => GOLDENS.slice(1).includes(name)),
    [],
  );

  assert.match(await runTests(120, 0), /\d (snapshots )?written/);
  assert.equal([files(), storedGrey()], [GOLDENS, 120]);
  await runTests(123, 0, ciFlags, ciVariables);

  const failure = await runTests(134, 1);
  for (const words of [
    '6 of 6 pixels differ by more than 3 levels in 255',
    'x 0 to 2 and y 0 to 1',
    '[120, 0, 0, 255] -> [134, 0, 0, 255]',
    'clearColor',
    'in-floats.diff.png',
    'if the change is right, run with -u',
  ]) {
    assert.ok(failure.includes(words), `expected ${words} in:\n${failure}`);
  }
  assert.match(failure, /3 (snapshots )?failed/);
  assert.is(storedGrey(), 120);

  assert.match(await runTests(134, 0, ['-u']), /4 (snapshots )?updated/);
  assert.equal([files(), storedGrey()], [GOLDENS, 134]);
}

export async function assertTyped(project: string, runner: Runner) {
  const flags = '--ignoreConfig --strict --noEmit --skipLibCheck --module nodenext --target es2022';
  const tsc = ['../../node_modules/typescript-6/bin/tsc', ...flags.split(' ')];
  const outcome = await runNode(
    project,
    runner,
    {},
    ...tsc,
    '--types',
    RUNNERS[runner].types,
    'types.ts',
  );
  assert.equal(outcome, { code: 0, text: '' });
}

export async function assertBrowserMisuse(project: string) {
  const { code, text } = await runNode(project, 'browser', {}, ...VITEST, 'misuse.test.js');
  assert.is(code, 1, text);
  assert.match(text, /Tests +2 passed/);
  assert.match(text, /Unhandled.*missing\.png: there is no golden file/s);
}
