/** The uniforms of small scopes and models go into each draw's row. That must not show in what is drawn or refused. */
import { inspect, isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  list,
  model,
  pass,
  shader,
  texture,
  validate,
  withParameters,
  withUniforms,
} from 'drawlist';
import { createRecordingBackend, stringifyTrace } from 'drawlist/recording';

const program = shader({
  vertex: `in vec2 position; uniform float a; uniform vec3 b; uniform int c;
    void main() { gl_Position = vec4(b + a, float(c)) + position.xyxy; }`,
  fragment: `uniform sampler2D image; uniform bvec2 d; out vec4 result;
    void main() { result = texture(image, vec2(d)); }`,
});
const images = [0, 1].map((red) => texture({ width: 1, height: 1, data: [red, 0, 0, 0] }));
const buffers = [1, 2].map((x) => buffer({ data: [0, 0, x, 0, 0, 1, 1, 1] }));
const ALL = { a: 0, b: [0, 0, 0], c: 0, d: [false, false], image: images[0] };
const modelOf = (options) =>
  model({ shader: program, attributes: { position: buffers[0] }, ...options });

function traceOf(commands) {
  const backend = createRecordingBackend();
  backend.submit(pass({}, commands));
  return stringifyTrace(backend.trace());
}

const digit = fc.integer({ min: 1, max: 9 });
const VALUES = {
  a: digit,
  b: fc.tuple(digit, digit, digit),
  c: digit,
  d: fc.tuple(fc.boolean(), fc.boolean()),
  image: fc.constantFrom(...images),
};
const NAMES = Object.keys(VALUES);
const pick = (values, names) => Object.fromEntries(names.map((name) => [name, values[name]]));
const someValues = fc
  .tuple(fc.record(VALUES), fc.shuffledSubarray(NAMES))
  .map(([values, names]) => pick(values, names));

/** Each differs from the first in one thing, which keeps models apart. */
const KINDS = [
  {},
  { label: 'other' },
  { attributes: { position: buffers[1] } },
  { attributes: { position: { buffer: buffers[0], offset: 8 } } },
  { indices: buffer({ data: Uint16Array.of(0, 1, 2) }) },
  { topology: 'line-list' },
  { count: 3 },
  { instances: 2 },
  { parameters: { cull: true } },
];
const objects = fc.array(
  fc.record({
    kind: fc.oneof(fc.constant(KINDS[0]), fc.constantFrom(...KINDS)),
    state: fc.constantFrom(undefined, { depthTest: true }, { blend: true }),
    ofScope: fc.option(someValues, { nil: undefined }),
    ofModel: fc.record(VALUES),
    ofDraws: fc.array(someValues, { minLength: 1, maxLength: 2 }),
  }),
  { minLength: 6, maxLength: 12 },
);

test('the nearest value wins, as if each draw gave all its uniforms itself', () => {
  const check = (given, modelNames, isListed) => {
    const layered = given.map(({ kind, state, ofScope, ofModel, ofDraws }) => {
      const own = modelOf({ ...kind, uniforms: pick(ofModel, modelNames) });
      const draws = ofDraws.map((uniforms) => draw(own, { uniforms }));
      const scoped = ofScope
        ? withUniforms(state ? ofScope : { ...ofScope, unknown: 1 }, draws)
        : draws;
      return state ? withParameters(state, scoped) : scoped;
    });
    const flat = given.map(({ kind, state, ofScope, ofModel, ofDraws }) =>
      ofDraws.map((ofDraw) => {
        const uniforms = { ...ALL, ...ofScope, ...pick(ofModel, modelNames), ...ofDraw };
        return draw(modelOf(kind), { uniforms, parameters: state });
      }),
    );
    assert.is(traceOf(withUniforms(ALL, isListed ? list(layered) : layered)), traceOf(flat));
  };
  const property = fc.property(objects, fc.shuffledSubarray(NAMES), fc.boolean(), check);
  fc.assert(property, { seed: 20261220, numRuns: 200 });
});

test('a fault is reported at its own draw, and only if nothing nearer wins', () => {
  const [first, second] = [1, 2].map((a) => modelOf({ uniforms: { a } }));
  const { a: _a, c: _c, ...most } = ALL;
  const draws = [
    withUniforms({ c: 1 }, draw(first)),
    withUniforms({ c: 'wrong' }, draw(second, { uniforms: { c: 2 } })),
    withUniforms({ c: 'wrong' }, draw(second)),
    withUniforms({ c: 1 }, draw(second, { uniforms: { e: 2 } })),
    withUniforms({ b: [1, 1, 1] }, draw(second)),
  ];
  assert.equal(
    validate(pass({}, withUniforms(most, draws))).map(({ code, place }) => `${code} ${place}`),
    [
      'uniform-type pass 0 > draw 2',
      'uniform-unknown pass 0 > draw 3',
      'uniform-missing pass 0 > draw 4',
    ],
  );
});

test('a scope around one draw is a copy, and reads, spreads and compares as plain data', () => {
  const given = { c: 2, b: Float32Array.of(1, 2, 3), image: images[1], a: 0.1 };
  const one = draw(modelOf({}));
  const [packed, copied] = [withUniforms(given, one), withUniforms(given)(one)];
  given.b[0] = 9;
  assert.equal({ ...packed }.uniforms, { c: 2, b: [1, 2, 3], image: images[1], a: 0.1 });
  assert.ok(
    Object.isFrozen(packed) &&
      Object.isFrozen(packed.uniforms) &&
      Object.isFrozen(packed.uniforms.b),
  );
  assert.ok(isDeepStrictEqual(packed, copied));
  assert.is(JSON.stringify(packed), JSON.stringify(copied));
  assert.is(inspect(packed), inspect(copied));
});

test.run();
