import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { draw, model, pass, shader, withUniforms, type Commands } from 'drawlist';
import { diffTraces } from 'drawlist/recording';
import { matchTrace } from 'drawlist/testing';
import { answer, drawlist, project } from '../../cli/support.js';
import { refusal } from '../../support/refusal.js';
import { matrix, yard } from './scene.js';
import { textOf, traceOf } from './support.js';

const groups = (before: Commands, after: Commands) =>
  diffTraces(traceOf(before), traceOf(after), { group: true });
const texts = (before: Commands, after: Commands) => groups(before, after).map(({ text }) => text);

const modelWith = (body: string, label = 'a', defines = {}) =>
  model({
    label,
    count: 3,
    shader: shader({
      defines,
      vertex: 'uniform mat4 view; void main() { gl_Position = view[0]; }',
      fragment: `uniform vec4 color; out vec4 to;\nvoid main() {\n${body}\n}`,
    }),
  });
const plain = modelWith('to = color;');
const moved = (x = 0, y = 0, z = 0) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
const one = (uniforms = {}, of = plain) =>
  draw(of, { uniforms: { view: moved(), color: [0, 0, 0, 1], ...uniforms } });
const main = (...draws: Commands[]) => pass({ label: 'main' }, draws as never);
const times = <T>(length: number, make: (index: number) => T) =>
  Array.from({ length }, (_, at) => make(at));
const FIRST = 'pass "main" > draw 0 "a"';

test('a vector or a matrix is one line', () => {
  const cases = [
    [{ color: [0, 0.5, 0, 1] }, 'color[1]: 0 -> 0.5'],
    [{ color: [1, 0, NaN, 1] }, 'color: [0, 0, 0, 1] -> [1, 0, NaN, 1]'],
    [{ view: moved(1, 2, 3) }, 'view[12..14]: [0, 0, 0] -> [1, 2, 3]'],
    [
      { view: moved().map((value) => value * 3) },
      'view[0..3]: [1, 0, 0, 0] -> [3, 0, 0, 0]; 4 of 16 numbers differ, by up to 2',
    ],
  ] as const;
  for (const [uniforms, text] of cases)
    assert.equal(texts(main(one()), main(one(uniforms))), [`${FIRST}: uniform ${text}`]);
});

test('a moved camera is one line, and stays one entry for each number unless grouped', () => {
  const [before, after] = [0.5, 0.6].map((camera) => yard({ draws: 100, camera }));
  const [group, ...others] = groups(before, after);
  assert.equal(others, []);
  assert.match(
    group.text,
    /^pass "main" > draw 0 "box" and 99 more draws: uniform camera\[0..3]: /,
  );
  assert.equal([group.path, group.commands.length], ['uniform camera', 100]);
  assert.equal((group.after as number[]).map(Math.fround), matrix(0.6).map(Math.fround));
  assert.is(diffTraces(traceOf(before), traceOf(after)).length, 100 * 11);
});

test('a camera that is multiplied into each draw, in several passes, is one line too', () => {
  const frame = (x: number) =>
    times(2, (y) => main(times(50, (z) => one({ view: moved(x + z, y) }))));
  assert.equal(texts(frame(0), frame(0.5)), [
    `${FIRST} and 99 more draws in 2 passes: uniform view[12]: 0 -> 0.5 (the first of 100 changes, not all alike)`,
  ]);
});

test('a few different changes to one uniform are each told', () => {
  const frame = (...reds: number[]) =>
    main(reds.map((red, x) => one({ color: [red, 0, 0, 1], view: moved(x) })));
  assert.equal(texts(frame(0, 0, 0), frame(1, 2, 1)), [
    `${FIRST} and 1 more draw: uniform color[0]: 0 -> 1`,
    'pass "main" > draw 1 "a": uniform color[0]: 0 -> 2',
  ]);
});

test('added and removed draws are counted', () => {
  const trees = times(12, (x) => one({ view: moved(x) }, modelWith('to = color;', 'tree')));
  const place = 'pass "main" > draw 1 "tree" and 11 more draws';
  assert.equal(texts(main(one()), main(one(), trees)), [`${place}: added`]);
  assert.equal(texts(main(one(), trees), main(one())), [`${place}: removed`]);
});

test('an edit of many shaders shows its lines once, and is not mixed with another edit', () => {
  const frame = (body: string, last: string) =>
    main(times(9, (N) => one({}, modelWith(N < 8 ? body : last, 'a', { N }))));
  assert.equal(
    texts(
      frame('to = color;', 'to = color;'),
      frame('to = color.bgra;\nto.a = 1.0;', 'to = -color;'),
    ),
    [
      `${FIRST} and 7 more draws: shader fragment:\n  - 3 | to = color;\n  + 3 | to = color.bgra;\n  + 4 | to.a = 1.0;`,
      'pass "main" > draw 8 "a": shader fragment:\n  - 3 | to = color;\n  + 3 | to = -color;',
    ],
  );
});

test('the change in a very long line is in sight', () => {
  const long = (end: string) => main(one({}, modelWith(`to = ${'color + '.repeat(50)}${end};`)));
  assert.match(
    texts(long('1.0'), long('2.0'))[0],
    /- 3 \| \.\.\..{40}1\.0;\n.*\+ 3 \| \.\.\..{40}2\.0;$/,
  );
});

test('the command line and matchTrace group, and JSON still has every difference', async () => {
  const frame = (x: number, body: string) => {
    const drawn = draw(modelWith(body), { uniforms: { color: [0, 0, 0, 1] } });
    return main(withUniforms({ view: moved(x, x) }, [drawn, drawn, drawn]));
  };
  const [before, after] = [frame(0, 'to = color;'), frame(1, 'to = -color;')];
  project({ a: textOf(before), b: textOf(after) });
  const camera = `${FIRST} and 2 more draws: uniform view[12..13]: [0, 0] -> [1, 1]`;
  assert.equal((await drawlist('diff a b')).stdout.split('\n'), [
    `~ ${FIRST}: shader fragment (and in 2 later uses):`,
    '    - 3 | to = color;',
    '    + 3 | to = -color;',
    `~ ${camera}`,
    '2 differences.',
    '',
  ]);
  assert.match((await drawlist('diff a b --no-group')).stdout, /\n7 differences/);
  const json = await answer('diff a b', 1);
  assert.equal([json.count, json.differences.length, json.groups.length], [7, 7, 2]);
  matchTrace(traceOf(before), 'a', { update: 'missing' });
  await refusal(
    () => matchTrace(traceOf(after), 'a', { update: 'none' }),
    'golden-mismatch',
    `\n    + 3 | to = -color;\n  ${camera}\n`,
  );
});

test.run();
