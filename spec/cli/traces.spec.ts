import { existsSync, linkSync, readFileSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { buffer, draw, framebuffer, model, pass, shader, writeBuffer } from 'drawlist';
import { checkHeap } from '../../lib/cli/heap.js';
import { refusal } from '../support/refusal.js';
import { BLUE, FRAGMENT, GREEN, RED, stripe, VERTEX } from './scenes/stripes.js';
import { answer, cannotRun, drawlist, project, scene, traceText } from './support.js';

const main = (...draws: ReturnType<typeof stripe>[]) => pass({ label: 'main' }, draws);
const codesOf = ({ problems }: { problems: { code: string }[] }) =>
  problems.map(({ code }) => code);

test('record writes what the recording backend does, to a file or to standard output', async () => {
  project({
    'a.js': scene(`export const size = { width: 4, height: 1 };
      export default (time, { width }, number) =>
        lib.pass({ label: 'main' }, stripe('bar', 0, 1, [time, width, number, 1]));`),
  });
  const frames = [0, 1].map((n) => main(stripe('bar', 0, 1, [2 + n / 4, 4, n, 1])));
  const line = 'record a.js --frames 2 --fps 4 --time 2';
  const expected = traceText(...frames);
  assert.is((await drawlist(line)).stdout, expected);
  const told = await answer(`${line} -o deep/a.jsonl`);
  assert.equal(told, { file: 'deep/a.jsonl', frames: 2, draws: 2, bytes: expected.length });
  assert.is(readFileSync('deep/a.jsonl', 'utf8'), expected);
  await cannotRun(line, 'usage', 'name a file with -o');
  await cannotRun('record deep/a.jsonl -o b.jsonl', 'usage', 'not a scene module');
});

test('a module that cannot give frames is named with the cause, and the output stays', async () => {
  const cases = [
    ['export const frame = [];', 'scene', 'no default export'],
    ['export default () => {};', 'scene', 'returned nothing'],
    ['export default 7;', 'invalid-value', 'expected a command, got 7'],
    ['export default (;', 'scene', '.js: '],
    ['export default () => null.x;', 'scene', /frame 0: TypeError.*\nat .*\.js:3/],
    ['export default []; export const size = [4, 1];', 'invalid-value', 'size must be an object'],
    ['export default []; export const ready = Promise.reject("no");', 'scene', 'ready: no'],
    [
      'export default []; export const ready = new Promise(() => {});',
      'timeout',
      'ready: it has not',
    ],
    [
      'export default lib.pass({}, stripe("a", 0, 1, [1]));',
      'uniform-type',
      'frame 0 > pass 0 > draw 0 "a"',
    ],
  ] as const;
  project({
    ...Object.fromEntries(cases.map(([body], index) => [`${index}.js`, scene(body)])),
    'old.jsonl': 'old',
  });
  for (const [index, [, code, message]] of cases.entries()) {
    await cannotRun(
      `record ${index}.js -o old.jsonl --timeout ${code === 'timeout' ? 1 : 30}`,
      code,
      message,
    );
  }
  await cannotRun('record none.js -o old.jsonl', 'file', 'no such file');
  assert.is(readFileSync('old.jsonl', 'utf8'), 'old');
});

test('no output replaces an input, under any of its names', async () => {
  const text = traceText(main());
  project({ a: text, 'b.js': scene('export default [];') });
  symlinkSync('a', 'soft.png');
  linkSync('a', 'hard0.png');
  const lines = [
    'render a -o ./a',
    'render a -o soft.png',
    'render a -o hard%d.png',
    'inspect b.js a -o a',
    'record b.js -o b.js',
  ];
  for (const line of lines) await cannotRun(line, 'usage', 'is the input');
  await cannotRun('record b.js -o c.js', 'usage', 'named as a module');
  await cannotRun('render a -o a.jpg', 'usage', 'the output is PNG');
  assert.is(readFileSync('a', 'utf8'), text);
  assert.not.ok(existsSync('c.js'));
});

test('diff is 0 for the same, 1 with the differences, and 2 if it cannot tell', async () => {
  const a = traceText(main(stripe('sky', 0, 1, BLUE), stripe('bunny', 0, 1, [1, 0.5, 0, 1])));
  project({
    a,
    windows: Buffer.from(`\ufeff${a.replaceAll('\n', '\r\n')}`, 'utf16le'),
    b: traceText(main(stripe('sky', 0, 1, BLUE), stripe('bunny', 0, 1, [1, 0.25, 0, 1]))),
    c: traceText(main(stripe('bunny', 0, 1, [1, 0.5, 0, 1]), stripe('fox', 0, 1, RED))),
    cut: a.slice(0, -30),
  });
  assert.equal(await answer('diff a windows'), {
    same: true,
    count: 0,
    tolerance: 0,
    differences: [],
    groups: [],
  });
  const { status, stdout } = await drawlist('diff a b');
  assert.is(status, 1);
  assert.is(
    stdout,
    '~ pass "main" > draw 1 "bunny": uniform color[1]: 0.5 -> 0.25\n1 difference.\n',
  );
  await answer('diff a b --tolerance 0.3');
  await answer('diff a b -c trace.tolerance=0.3');
  await answer('diff a b -c trace.tolerance=0.3 --tolerance 0.2', 1);
  assert.match((await drawlist('diff a c')).stdout, /^- .*"sky".*\n\+ .*"fox".*\n2 differences/);
  assert.match((await drawlist('diff a c --limit 1')).stdout, /^- .*\n2 .*the other 1/);
  await cannotRun('diff a cut', 'trace-invalid', /^cut > line \d+/);
  await cannotRun('diff a none', 'file', 'none: ');
});

test('diff compares a trace with a module, and the first frames alone', async () => {
  project({
    'a.jsonl': traceText(main(stripe('bar', 0, 1, RED)), main(stripe('new', 0, 1, GREEN))),
    'a.js': scene(`export default lib.pass({ label: 'main' }, stripe('bar', 0, 1, RED));`),
  });
  await answer('diff a.jsonl a.js --size 4x1', 1);
  await answer('diff a.jsonl a.js --size 4x1 --frames 1');
});

test('check lists all that a target lacks, in every frame', async () => {
  const into = (options: object) =>
    pass({ target: framebuffer({ width: 4, height: 4, ...options }) });
  project({ a: traceText([into({ samples: 4 }), into({ width: 5000 })], into({ samples: 4 })) });
  assert.equal(await answer('check a'), {
    valid: true,
    target: 'any',
    frames: 2,
    draws: 0,
    pending: 0,
    problems: [],
  });
  await answer('check a --target webgpu');
  assert.equal(codesOf(await answer('check a --target webgl2', 1)), ['limit']);
  const found = await answer('check a --target webgl1', 1);
  assert.equal(codesOf(found), ['unsupported', 'limit', 'unsupported']);
  assert.is(found.problems[2].feature, 'multisample');
  assert.match(found.problems[2].place, /^a > frame 1 \(line \d+\) > pass 0$/);
  assert.match((await drawlist('check a -t webgl1')).stdout, /\na has 3 problems for webgl1.\n$/);
});

test('check warns once of what is accepted but suspect, and still finds the input valid', async () => {
  const frame = pass({ clearColor: [255, 0, 0, 255] }, stripe('bar', 0, 1, [NaN, 0, 0, 1]));
  project({ a: traceText(frame, frame) });
  const { valid, warnings } = await answer('check a');
  assert.equal([valid, warnings.length], [true, 2]);
  assert.match(warnings[1].place, /^a > frame 0 .* > draw 0 "bar"$/);
  assert.match((await drawlist('check a')).stdout, /^warning: .*divide bytes by 255\n/);
});

test('a trace that cannot fit in the heap is a limit, with the flag that raises it', async () => {
  const lines = Buffer.from('{"kind":"submit"}\n'.repeat(100_000));
  checkHeap(lines, 2 ** 30);
  await refusal(() => checkHeap(lines, 2 ** 24), 'limit', /16 MiB.*--max-old-space-size=\d+/);
});

test('check finds the problems of a module, and of its shaders', async () => {
  const withFragment = (fragment: string) =>
    scene(`const program = lib.shader(${JSON.stringify({ vertex: VERTEX, fragment })});
      const uniforms = { span: [0, 1, 0], color: RED };
      export default lib.pass({}, lib.draw(stripeModel('a', program), { uniforms }));`);
  project({
    'two.js': scene(
      `export default lib.pass({}, [stripe('a', 0, 1, [1]), lib.draw(stripeModel('b'), { uniforms: { color: RED } })]);`,
    ),
    'syntax.js': withFragment(FRAGMENT.replace('= color;', '= color')),
    'modern.js': withFragment(FRAGMENT.replace('= color', '= vec4(floatBitsToUint(color))')),
  });
  assert.equal(codesOf(await answer('check two.js', 1)), ['uniform-type', 'uniform-missing']);
  const [{ code, location }] = (await answer('check syntax.js', 1)).problems;
  assert.equal([code, location.line], ['shader-syntax', 3]);
  await answer('check modern.js -t webgl2');
  assert.is((await answer('check modern.js -t webgl1', 1)).problems[0].feature, 'glsl-300');
});

test('check knows what earlier frames wrote to a buffer', async () => {
  const indices = buffer({ data: new Uint16Array([9, 9, 9, 9]) });
  const quad = model({
    shader: shader({ vertex: VERTEX, fragment: FRAGMENT }),
    attributes: { corner: [0, 0, 1, 0, 0, 1] },
    uniforms: { span: [0, 1, 0], color: RED },
    indices,
  });
  project({
    a: traceText(writeBuffer(indices, new Uint16Array([0, 1, 2, 0])), pass({}, draw(quad))),
  });
  assert.is((await answer('check a')).draws, 1);
});

test('a broken trace is invalid; one that is newer or absent gets no verdict', async () => {
  const text = traceText(main(stripe('bar', 0, 1, RED)));
  project({
    cut: text.replace(/[^\n]*\n$/, ''),
    empty: '',
    newer: text.replace('"version":1', '"version":99'),
  });
  assert.equal(codesOf(await answer('check cut', 1)), ['trace-invalid']);
  assert.equal(codesOf(await answer('check empty', 1)), ['trace-invalid']);
  await cannotRun('check newer', 'trace-version', 'line 1');
  await cannotRun('check .', 'file', 'it is a folder');
});

test.run();
