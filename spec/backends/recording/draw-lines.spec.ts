import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { draw, model, pass, shader } from 'drawlist';
import { parseTrace, stringifyTrace } from 'drawlist/recording';
import { scalarChangeTexts } from '../../../lib/backends/recording/diff/wording.js';
import {
  differsOnlyInUniforms,
  withUniforms,
} from '../../../lib/backends/recording/format/draws.js';
import { RECORD_SCHEMAS } from '../../../lib/backends/recording/format/records.js';
import { encodeNumber, encodeNumbers } from '../../../lib/backends/recording/format/numbers.js';
import { FlatUniforms } from '../../../lib/backends/recording/read/flat-uniforms.js';
import { linesOfLikeDraws } from '../../../lib/backends/recording/write/like-draws.js';
import { recordsOf, traceOf } from './support.js';

test('the quick reader of uniforms gives what JSON.parse does, or nothing', () => {
  const reader = new FlatUniforms({ a: 0, b: 0 });
  const line = '{"a":[0,-10.25,0.000123],"b":"texture 1"}}';
  assert.equal(reader.read(line, 0), JSON.parse(line.slice(0, -1)));
  let read = 0;
  for (let at = 0; at <= line.length; at++) {
    for (const insert of ['', ...'09-.e,[]{}" \\', '9'.repeat(14)]) {
      for (const cut of [0, 1]) {
        const changed = line.slice(0, at) + insert + line.slice(at + cut);
        const uniforms = reader.read(changed, 0);
        if (!uniforms) continue;
        assert.equal(uniforms, JSON.parse(changed.slice(0, -1)), changed);
        read++;
      }
    }
  }
  assert.ok(read > 100);
});

test('a float has the fewest digits that give it again, at every size', () => {
  for (let size = 3e-6; size < 1e7; size *= 1.003) {
    const float = Math.fround(size);
    const tries = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((digits) => Number(float.toPrecision(digits)));
    assert.is(encodeNumber(-size), -tries.find((one) => Math.fround(one) === float)!);
  }
});

test('a vector is encoded as each of its numbers is', () => {
  const numbers = [0, -0, NaN, -Infinity, 1e-4, 999999.99, 1e6, 2 ** 24 + 1, 2 ** 32, 1e40, -7];
  for (let size = 3e-6; size < 1e10; size *= 1.01) numbers.push(-size, Math.round(size));
  assert.equal(encodeNumbers([...numbers]), numbers.map(encodeNumber));
});

test('changed numbers are worded as JavaScript prints them, and -0 keeps its sign', () => {
  const scalars = [0, -0, NaN, -Infinity, true, false, -0.125, 1e-7, 1e21, 0.1 + 0.2];
  const texts = ['0 -> -0', 'NaN -> -Infinity', 'true -> false', '-0.125 -> 1e-7'];
  assert.equal(scalarChangeTexts(scalars).slice(0, 5), [...texts, '1e+21 -> 0.30000000000000004']);
});

test('every field of a draw record is copied, in its order, and makes a difference', () => {
  const names = Object.keys(RECORD_SCHEMAS.get('draw').shape);
  const record = { ...Object.fromEntries(names.map((name) => [name, 1])), kind: 'draw' };
  assert.is(JSON.stringify(withUniforms(record, 2)), JSON.stringify({ ...record, uniforms: 2 }));
  assert.equal(Object.keys(withUniforms({ shader: 1 }, {})), ['kind', 'shader', 'uniforms']);
  assert.ok(differsOnlyInUniforms(record, { ...record, uniforms: 2 }));
  for (const name of names.slice(1))
    assert.not(differsOnlyInUniforms(record, { ...record, [name]: undefined }), name);
});

test('many draws stand one on each line, even if a label or a struct looks like a record', () => {
  const label = '},{"kind":"draw","uniforms":';
  const lit = model({
    label,
    count: 3,
    shader: shader({
      vertex: `struct Light { float kind; }; uniform Light lights[2];
        void main() { gl_Position = vec4(lights[0].kind + lights[1].kind); }`,
      fragment: 'out vec4 to; void main() { to = vec4(1); }',
    }),
  });
  const all = Array.from({ length: 150 }, (_, kind) => ({ lights: [{ kind }, { kind: 1 }] }));
  const trace = traceOf(
    pass(
      {},
      all.map((uniforms) => draw(lit, { uniforms })),
    ),
  );
  const text = stringifyTrace(trace);
  assert.equal(
    text.split('\n').slice(1, -2),
    trace.records.map((one) => JSON.stringify(one)),
  );
  assert.equal(
    recordsOf(parseTrace(text), 'draw').map(({ uniforms }) => uniforms),
    all,
  );
});

test('the quick writer of draws gives what JSON.stringify does, or nothing', () => {
  const drawsOf = (all) => all.map((uniforms) => ({ kind: 'draw', label: 'é"😀', uniforms }));
  const numbers = [0, -0, 1e-3, 1e-7, 999999999, 999999999.7, 1e9, 2 ** 32, 1e21, 0.1 + 0.2];
  for (let size = 1e-8; size < 1e11; size *= 1.01) {
    numbers.push(size, Math.round(size), -Number(size.toPrecision(1 + (numbers.length % 10))));
  }
  const others = [true, 'NaN', [], [[1], 'texture 1', { a: 0.5 }], { b: [1] }, Array(9000).fill(7)];
  const draws = drawsOf([...numbers, ...others].map((one) => ({ a: one, 'b"': [1, one] })));
  assert.equal(
    linesOfLikeDraws(draws)!.split('\n'),
    draws.map((one) => JSON.stringify(one)),
  );
  for (const unlike of [{ a: 1 }, { b: 2, a: 1 }, { a: 1, b: 2, c: 3 }, {}, undefined])
    assert.is(linesOfLikeDraws(drawsOf([{ a: 1, b: 2 }, unlike])), undefined);
});

test('a bad uniform is refused after a like draw just as it is alone', () => {
  const typed = model({
    count: 3,
    shader: shader({
      vertex: `uniform vec2 f; uniform float g; uniform ivec2 i; uniform uint u; uniform bool b;
        void main() { gl_Position = vec4(f + vec2(i), g + float(u), b); }`,
      fragment: 'out vec4 to; void main() { to = vec4(1); }',
    }),
  });
  const uniforms = { f: [0.5, 1], g: 0.5, i: [1, 2], u: 1, b: true };
  const lines = stringifyTrace(traceOf(pass({}, draw(typed, { uniforms })))).split('\n');
  const [start, good] = [lines.slice(0, -3), lines.at(-3)!];
  const outcome = (...draws) => {
    try {
      return parseTrace([...start, ...draws, ...lines.slice(-2)].join('\n')) && 'valid';
    } catch (error) {
      return error.message.replace(/line \d+/, '');
    }
  };
  const values = [0.5, -1, 1e300, true, 'texture 9', [0.5, 1], [1e300, 1], [1], [1, 2, 3], {}];
  const outcomes = ['f', 'g', 'i', 'u', 'b', 'other'].flatMap((name) =>
    values.map((value) => {
      const line = JSON.stringify({
        ...JSON.parse(good),
        uniforms: { ...uniforms, [name]: value },
      });
      assert.is(outcome(good, good, line), outcome(line), line);
      return outcome(line) === 'valid';
    }),
  );
  assert.ok(outcomes.includes(true) && outcomes.includes(false));
});

test.run();
