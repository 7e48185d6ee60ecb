/** The program as it is installed: compiled file by file, and run by Node with no loader. */
import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, openSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pass } from 'drawlist';
import { outcomeOf, ROOT } from '../support/child.js';
import { GREEN, RED, stripe } from './scenes/stripes.js';
import { CLEAN, letters, project, traceText } from './support.js';

const PLAIN = `import { pass } from 'drawlist';
  export const size = { width: 2, height: 1 };
  export default pass({ clearColor: [0, 1, 0, 1] });`;
const many = (color: number[]) =>
  traceText(
    pass(
      {},
      Array.from({ length: 1000 }, () => stripe('a'.repeat(60), 0, 1, color)),
    ),
  );

const folder = project({
  'red.jsonl': many(RED),
  'green.jsonl': many(GREEN),
  'noisy.js': `${PLAIN} console.log('hello'); setInterval(() => {}, 1000);`,
  'late.js': `setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});`,
  'typed.ts': `${PLAIN} export const count: number = 1;`,
  'with-tsx/typed.ts': `${PLAIN} export const count: number = 1;`,
  'other/plain.js': PLAIN,
  'crash.cjs': `if (process.argv[2]?.includes('"webgpu"')) process.kill(process.pid, 'SIGKILL');`,
  'no-library.mjs': `export const resolve = (name, context, next) =>
    /zod|descriptors|backends/.test(name) ? Promise.reject(new Error(name)) : next(name, context);`,
});
const installed = join(folder, 'node_modules/drawlist');
const sources = readdirSync(join(ROOT, 'lib'), { recursive: true, encoding: 'utf8' });
await build({
  entryPoints: sources
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(ROOT, 'lib', name)),
  outdir: join(installed, 'dist'),
  target: 'es2022',
});
cpSync(join(ROOT, 'package.json'), join(installed, 'package.json'));
symlinkSync(join(ROOT, 'node_modules'), join(installed, 'node_modules'));
cpSync(installed, 'other/node_modules/drawlist', { recursive: true });
mkdirSync('with-tsx/node_modules');
symlinkSync(join(ROOT, 'node_modules/tsx'), 'with-tsx/node_modules/tsx');
const { bin } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
const program = join(installed, bin.drawlist);

function start(line: string, env = {}, stdout: number | 'pipe' = 'pipe') {
  const child = spawn(process.execPath, [program, ...line.split(' ')], {
    env: { ...process.env, NODE_OPTIONS: undefined, ...CLEAN, ...env },
    stdio: ['pipe', stdout, 'pipe'],
  });
  return {
    child,
    ended: outcomeOf(child).then(({ code, stdout, stderr }) => ({ status: code, stdout, stderr })),
  };
}

test('it starts with a shebang, and help loads none of the library', async () => {
  assert.match(readFileSync(program, 'utf8'), /^#!\/usr\/bin\/env node\n/);
  const NODE_OPTIONS = '--no-warnings --loader ./no-library.mjs';
  const { status, stdout } = await start('--help', { NODE_OPTIONS }).ended;
  assert.is(status, 0);
  assert.match(stdout, 'Exit codes');
});

test("a scene's logs and timers neither spoil a piped trace nor keep the program alive", async () => {
  const recorded = await start('record noisy.js').ended;
  assert.equal([recorded.status, recorded.stderr], [0, 'hello\n']);
  const { child, ended } = start('render - -o out.png --backend webgpu');
  child.stdin?.end(recorded.stdout);
  const stdout = 'Wrote out.png (frame 0, 2x1, webgpu)\n';
  assert.equal(await ended, { status: 0, stdout, stderr: '' });
  assert.is(letters('out.png'), 'GG');
});

test('a long answer arrives whole, and a reader that leaves does not change the status', async () => {
  const line = 'diff red.jsonl green.jsonl --json';
  const [patient, impatient] = [start(line), start(line)];
  impatient.child.stdout?.destroy();
  const { status, stdout } = await patient.ended;
  assert.equal([status, JSON.parse(stdout).differences.length], [1, 2000]);
  assert.equal(await impatient.ended, { status: 1, stdout: '', stderr: '' });
});

test('output that cannot be written, and an error outside any frame, are status 2', async () => {
  const full = await start('--version', {}, openSync('red.jsonl', 'r')).ended;
  assert.is(full.status, 2);
  assert.match(full.stderr, 'cannot write to standard output');
  const late = await start('check late.js --json').ended;
  assert.is(late.status, 2);
  assert.match(JSON.parse(late.stdout).error.message, 'Error: late');
});

test("TypeScript runs through the project's tsx, and else the error says how", async () => {
  const [loaded, bare] = await Promise.all(
    ['check with-tsx/typed.ts', 'check typed.ts'].map((line) => start(line).ended),
  );
  assert.equal([loaded.status, loaded.stderr], [0, '']);
  const stripsTypes = Boolean((process.features as { typescript?: unknown }).typescript);
  assert.is(bare.status, stripsTypes ? 0 : 2);
  assert.is(bare.stderr.includes('npm install --save-dev tsx'), !stripsTypes);
});

test('commands from another copy of the library are refused as such', async () => {
  const { status, stderr } = await start('check other/plain.js').ended;
  assert.is(status, 2);
  assert.match(stderr, /another copy of drawlist.*npx drawlist.*\[two-copies\]/);
});

test('doctor draws with both backends', async () => {
  const { status, stdout } = await start('doctor').ended;
  assert.is(status, 0);
  assert.match(stdout, /webgpu +works +WebGPU on Dawn.*\nwebgl +works .*\n.*draws with webgpu/);
});

test('doctor reports a crash, and what would mend a backend that does not start', async () => {
  const env = { NODE_OPTIONS: '--require ./crash.cjs', DISPLAY: undefined };
  const { status, stdout } = await start('doctor --json -c webgl.xvfb=./none', env).ended;
  const { backends, chosen } = JSON.parse(stdout);
  assert.equal([status, chosen], [1, null]);
  assert.match(backends[0].detail, 'crashed (SIGKILL)');
  assert.match(backends[1].detail, 'apt-get install xvfb');
});

test.run();
