import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { draw, model, pass, shader } from 'drawlist';
import { parseTrace, stringifyTrace } from 'drawlist/recording';
import { encodeNumber } from '../../../lib/backends/recording/format/numbers.js';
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

test.run();
