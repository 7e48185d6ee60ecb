import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { buffer, draw, model, pass, shader, texture } from 'drawlist';
import { diffTraces, parseTrace, stringifyTrace } from 'drawlist/recording';
import { scalarChangeTexts } from '../../../lib/backends/recording/diff/wording.js';
import {
  differsOnlyInUniforms,
  withUniforms,
} from '../../../lib/backends/recording/format/draws.js';
import { LikeDraws } from '../../../lib/backends/recording/format/like-draws.js';
import { Page } from '../../../lib/backends/recording/format/pages.js';
import { RECORD_SCHEMAS } from '../../../lib/backends/recording/format/records.js';
import { encodeNumber, encodeNumbers } from '../../../lib/backends/recording/format/numbers.js';
import { FlatUniforms } from '../../../lib/backends/recording/read/flat-uniforms.js';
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

test('the quick writer of draws gives what JSON.stringify does', () => {
  const jsonLines = (draws) => [...new Page(draws).texts()].join('\n');
  const drawsOf = (all) => all.map((uniforms) => ({ kind: 'draw', label: 'é"😀', uniforms }));
  const numbers = [0, -0, 1e-3, 1e-7, 999999999, 999999999.7, 1e9, 2 ** 32, 1e21, 0.1 + 0.2];
  for (let size = 1e-8; size < 1e11; size *= 1.01) {
    numbers.push(size, Math.round(size), -Number(size.toPrecision(1 + (numbers.length % 10))));
  }
  const others = [true, 'NaN', [], [[1], 'texture 1', { a: 0.5 }], { b: [1] }, Array(9000).fill(7)];
  const draws = drawsOf([...numbers, ...others].map((one) => ({ a: one, 'b"': [1, one] })));
  assert.equal(
    jsonLines(draws).split('\n'),
    draws.map((one) => JSON.stringify(one)),
  );
  const texts = Array.from({ length: 300 }, (_, code) => `a${String.fromCharCode(code)}`);
  const unlike = drawsOf([{}, undefined, { a: undefined, b: null }, ...texts, '\ud800', '']);
  assert.is(jsonLines(unlike), unlike.map((one) => JSON.stringify(one)).join('\n'));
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

test('the cache of like draws finds a kind again after others, and never another kind', () => {
  const cache = new LikeDraws();
  const kinds = [{}, { label: 'a' }, { vertices: 2 }, { count: 6 }, { label: 'a', first: 3 }];
  const recordOf = (kind, x) => ({ kind: 'draw', shader: 1, count: 3, ...kind, uniforms: { x } });
  kinds.forEach((kind, at) => cache.set(recordOf(kind, 0), at));
  assert.equal(
    kinds.map((kind) => cache.get(recordOf(kind, 1))),
    [0, 1, 2, 3, 4],
  );
  // These two fields are no part of its buckets.
  assert.is(cache.get(recordOf({ instances: 2 }, 0)), undefined);
  assert.is(cache.get(recordOf({ topology: 'line-list' }, 0)), undefined);
});

const textured = shader({
  vertex: 'in vec2 position; uniform float x; void main() { gl_Position = vec4(position, x, 1); }',
  fragment: 'uniform sampler2D image; out vec4 to; void main() { to = texture(image, vec2(0)); }',
});
const meshes = [0, 1, 2].map((at) => {
  const position = buffer({ data: Float32Array.of(0, 0, 1, 0, 0, at) });
  return model({ label: `mesh ${at}`, shader: textured, attributes: { position } });
});
const images = [0, 1].map((at) =>
  texture({ width: 1, height: 1, data: Uint8Array.of(at, 0, 0, 0) }),
);

/** Draw n has mesh n % 3, and by default image n % 2 and an x of n + 0.5. */
function inTurn(changes = {}) {
  const draws = Array.from({ length: 24 }, (_, n) =>
    draw(meshes[n % 3], { uniforms: { x: n + 0.5, image: images[n % 2], ...changes[n] } }),
  );
  return traceOf(pass({}, draws));
}

test('meshes and textures in turn keep their own values, when written, parsed and compared', () => {
  const trace = parseTrace(stringifyTrace(inTurn()));
  assert.equal(
    recordsOf(trace, 'draw').map(({ label, vertices, uniforms }) => [label, vertices, uniforms]),
    Array.from({ length: 24 }, (_, n) => [
      `mesh ${n % 3}`,
      (n % 3) + 1,
      { image: `texture ${(n % 2) + 1}`, x: n + 0.5 },
    ]),
  );
  const changed = inTurn({ 19: { x: 0.25 }, 22: { image: images[1] } });
  assert.equal(
    diffTraces(trace, changed).map(({ place, path }) => `${place}: ${path}`),
    ['pass 0 > draw 19 "mesh 1": uniform x', 'pass 0 > draw 22 "mesh 1": uniform image data[0]'],
  );
});

test('a bad reference is refused at its line, after draws of its kind with good ones', () => {
  const lines = stringifyTrace(inTurn()).split('\n');
  const last = lines.length - 3;
  for (const [from, to] of [
    ['"texture 2"', '"texture 3"'],
    ['"texture 2"', '"buffer 1"'],
    ['23.5', '"texture 1"'],
  ]) {
    const text = lines.with(last, lines[last].replace(from, to)).join('\n');
    assert.throws(() => parseTrace(text), new RegExp(`line ${last + 1}\\b`), to);
  }
});

test.run();
