import { deepStrictEqual } from 'node:assert';
import { inspect } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { draw, drawEach, model, pass, shader, texture, withUniforms } from 'drawlist';
import { createRecordingBackend, parseTrace, stringifyTrace } from 'drawlist/recording';
import { recordsOf, traceOf } from './support.js';

const mixed = shader({
  vertex: `uniform vec2 f; uniform float g; uniform ivec2 i; uniform uint u; uniform mat3 m;
    void main() { gl_Position = vec4(m * vec3(f + vec2(i), g + float(u)), 1); }`,
  fragment: `uniform sampler2D image; out vec4 to;
    void main() { to = texture(image, vec2(0)); }`,
});
const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];
const images = [0, 1].map((red) =>
  texture({ width: 1, height: 1, data: Uint8Array.of(red, 0, 0, 0) }),
);
const uniforms = { f: [0, 0], g: 0, i: [0, 0], u: 0, m: IDENTITY, image: images[0] };
const meshes = ['é"\n😀', 'b', undefined].map((label) =>
  model({ label, shader: mixed, count: 6, uniforms }),
);
const upTo = (length) => Array.from({ length }, (_, at) => at);

/** The draws of a frame as its text has them, which is made while they are packed, and as its records do. */
function drawsOf(commands) {
  const trace = traceOf(pass({}, commands));
  const lines = stringifyTrace(trace).split('\n').slice(1, -2);
  assert.equal(
    lines,
    trace.records.map((one) => JSON.stringify(one)),
  );
  return recordsOf(trace, 'draw');
}

test('packed draws keep every kind of number', () => {
  const floats = [0, 1, -1, 0.1, -0.000125, 120000, 999999.9, 2 ** 24, 1e-7, 3e38];
  const words = ['NaN', 'Infinity', '-Infinity', '-0'];
  const rows = (read) =>
    upTo(3000).map((at) => {
      const g = read([...floats, ...words][at % 14]);
      return { f: [at / 8, g], g, i: [-(2 ** 31), at], u: 2 ** 32 - 1 - at };
    });
  assert.equal(
    drawsOf(drawEach(meshes[0], rows(Number))).map((one) => one.uniforms),
    rows((one) => one).map((row) => ({ ...row, m: IDENTITY, image: 'texture 1' })),
  );
});

test('a packed float has the fewest digits that give it again, at every size', () => {
  const floats = upTo(9000).map((at) => Math.fround(3e-6 * (-1.003) ** at));
  const shortest = (float) =>
    upTo(9)
      .map((digits) => Number(float.toPrecision(digits + 1)))
      .find((one) => Math.fround(one) === float);
  assert.equal(
    drawsOf(floats.map((g) => draw(meshes[1], { uniforms: { g } }))).map((one) => one.uniforms.g),
    floats.map(shortest),
  );
});

test('draws in turn keep their own model, texture, range, state and scope', () => {
  const CHANGES = [
    { first: 3, count: 3 },
    { count: 3 },
    { instances: 2 },
    { parameters: { viewport: [0, 0, 4, 4] } },
    { parameters: { scissorTest: true, scissor: [0, 0, 4, 4] } },
    { parameters: { blend: true } },
  ];
  const commands = upTo(600).map((at) => {
    const own = { g: at, image: images[at % 2] };
    const change = at % 7 === 6 ? CHANGES[Math.floor(at / 42) % CHANGES.length] : {};
    const one = draw(meshes[at % 3], { uniforms: own, ...change });
    return at % 50 === 49 ? withUniforms({ u: at }, one) : one;
  });
  // A draw that is alone in its pass is never packed.
  const alone = traceOf(commands.map((one) => pass({}, one)));
  assert.equal(drawsOf(commands), recordsOf(alone, 'draw'));
});

test('a trace keeps its numbers when later frames are recorded, and shares its records with later traces', () => {
  const backend = createRecordingBackend();
  const traces = [10, 20, 30].map((start) => {
    const rows = upTo(8).map((at) => ({ g: start + at }));
    backend.submit(pass({}, drawEach(meshes[1], rows)));
    return backend.trace();
  });
  const texts = traces.map(stringifyTrace);
  const numbers = (trace) => recordsOf(trace, 'draw').map((one) => one.uniforms.g);
  assert.equal(numbers(traces[0]), [10, 11, 12, 13, 14, 15, 16, 17]);
  assert.is(stringifyTrace(traces[2]), texts[2]);
  assert.equal(numbers(traces[2]).slice(14, 18), [26, 27, 30, 31]);
  assert.ok(traces[1].records.every((one, at) => one === traces[2].records[at]));
  assert.equal(traces.map(stringifyTrace), texts);
});

test('a recorded trace is frozen, and compares, prints and clones as a parsed one does', () => {
  const rows = upTo(8).map((g) => ({ g }));
  const recorded = () => traceOf(pass({}, drawEach(meshes[1], rows)));
  const parsed = parseTrace(stringifyTrace(recorded()));
  deepStrictEqual(recorded(), parsed);
  deepStrictEqual(structuredClone(recorded()), JSON.parse(JSON.stringify(parsed)));
  assert.match(inspect(recorded()), "kind: 'draw'");
  const trace = recorded();
  assert.is(new Proxy(trace, {}).records, trace.records);
  assert.is(stringifyTrace(new Proxy(recorded(), {})), stringifyTrace(parsed));
  assert.ok([trace, trace.records, trace.lines, ...trace.records].every(Object.isFrozen));
});

test.run();
