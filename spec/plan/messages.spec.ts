/** Errors say the fix and lead back to the caller, warnings tell what is dropped, and text stays text. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  dynamicTexture,
  effect,
  framebuffer,
  MemoryRegister,
  model,
  pass,
  shader,
  shaderModule,
  texture,
  validate,
  withParameters,
  withUniforms,
  type Commands,
} from 'drawlist';
import {
  createRecordingBackend,
  parseTrace,
  replay,
  stringifyTrace,
  tap,
} from 'drawlist/recording';
import { quad, RED, solid, textured } from '../conformance/helpers.js';
import { refusal } from '../support/refusal.js';

const submit = (commands: Commands) =>
  createRecordingBackend({ capabilities: 'webgl1' }).submit(commands);
const image = texture({ width: 3, height: 5, sampler: { addressModeU: 'repeat' } });
const target = framebuffer({ width: 1, height: 1 });
const copy = effect({
  fragment:
    'uniform sampler2D source; in vec2 uv; out vec4 c; void main() { c = texture(source, uv); }',
});
const four = quad('uniform vec2 points[4]; out vec4 c; void main() { c = points[3].xyxy; }');
const withPoints = (points) => submit(pass({}, draw(four, { uniforms: { points } })));

const FIXES = [
  [() => withParameters({ depthWrite: true }, []), 'unknown-key', /did you mean "depthMask"\?$/],
  [() => withParameters({ cullMode: 'back' }, []), 'unknown-key', /did you mean "cullFace"\?$/],
  [
    () => withParameters({ scissorBox: null }, []),
    'unknown-key',
    /use "scissorTest" or "scissor"$/,
  ],
  [() => copy(target), 'invalid-value', /got a framebuffer; give its \.color\[0\]$/],
  [
    () => pass({ target: image }),
    'invalid-value',
    /wrap it in framebuffer\(\{ color: \[texture\] \}\)$/,
  ],
  [() => submit(copy(image)), 'invalid-value', /give its \.commands$/],
  [() => draw(solid.shader), 'invalid-value', /wrap it in model\(/],
  [() => pass({ target: Promise.resolve(target) }), 'invalid-value', /await it$/],
  [() => withPoints([[0, 0]]), 'uniform-type', /pad it to all 4 elements/],
  [() => withPoints([0, 0]), 'uniform-type', /pad it to all 4 elements/],
  [
    () => submit(pass({}, draw(textured, { uniforms: { image } }))),
    'unsupported',
    /"clamp-to-edge".*from 3x5 to 4x8$/,
  ],
  [() => buffer({ byteLength: 3e9 }), 'limit', /3000000000, but may be at most 2147483647/],
  [() => draw(solid, { count: 2 ** 31 }), 'limit', /count is 2147483648/],
];
for (const [work, code, message] of FIXES)
  test(`the error says ${message}`, () => refusal(work, code, message));

test('a trace with too many records is refused before any is built', async () => {
  const [header] = stringifyTrace(createRecordingBackend().trace()).split('\n');
  const text = `${header}\n${'not read\n'.repeat(5_100_000)}{"kind":"end"}`;
  await refusal(() => parseTrace(text), 'limit', /5000000 records, got 5100000/);
});

test('the stack of a refusal reaches the caller, however deep the fault lies', async () => {
  let deep: Commands = draw(solid, { uniforms: { colour: RED } });
  for (let level = 0; level < 40; level++) deep = withParameters({}, deep);
  const frame = pass({}, deep);
  const backend = createRecordingBackend();
  const recorded = createRecordingBackend();
  recorded.submit(pass({}, draw(textured, { uniforms: { image } })));
  const calls = [
    () => backend.submit(frame),
    () => tap(backend).submit(frame),
    () => backend.explain(frame),
    () => {
      throw validate(frame)[0];
    },
    async () => await backend.readPixels(target, { x: 9, width: 9 }),
    () => replay(recorded.trace(), createRecordingBackend({ capabilities: 'webgl1' })),
    () => parseTrace(stringifyTrace(recorded.trace()).replace('"width":3', '"width":-3')),
    () =>
      shader({
        vertex: `void main() { gl_Position = ${'('.repeat(30)}nothing${')'.repeat(30)}; }`,
        fragment: 'void main() {}',
      }),
    () => model({ shader: solid.shader, uniforms: { color: [[[1]]] } }),
  ];
  for (const call of calls) {
    const error = await (async () => await call())().then(
      () => undefined,
      (thrown) => thrown,
    );
    assert.match(error.stack, /messages\.spec\.ts/, `${call}: ${error.stack}`);
  }
});

const warningsOf = (commands: Commands) =>
  createRecordingBackend()
    .explain(commands)
    .filter(({ warning }) => warning)
    .map(({ place, warning }) => `${place}: ${warning}`);

test('explain warns of a misspelt uniform in a scope, and not of one that is for other shaders', () => {
  const ambient = shaderModule({
    name: 'ambient',
    fragment: 'uniform vec4 ambientLight;',
    uniforms: { ambientLight: RED },
  });
  const lit = model({
    count: 3,
    shader: shader({
      modules: [ambient],
      vertex: 'void main() { gl_Position = vec4(0); }',
      fragment: 'out vec4 c; void main() { c = ambientLight; }',
    }),
  });
  const frame = withUniforms({ ambientLigth: RED, camera: 1 }, pass({}, draw(lit)));
  assert.equal(validate(frame), []);
  assert.equal(warningsOf(frame), [
    'withUniforms: no shader in the scope has a uniform "ambientLigth"; did you mean "ambientLight"?',
  ]);
  const beyond = withUniforms(
    { points: Array(8).fill(0), 'points[4]': [1, 1] },
    pass({}, draw(four)),
  );
  assert.match(warningsOf(beyond).join(), /no shader in the scope has a uniform "points\[4\]"/);
});

test('explain warns once of NaN, at its first draw, and of bytes as a clear colour', () => {
  const draws = [RED, [NaN, 0, 0, 1], [0, NaN, 0, 1]].map((color) =>
    draw(solid, { uniforms: { color } }),
  );
  const warnings = warningsOf(pass({ clearColor: [255, 128, 0, 255] }, draws));
  assert.is(warnings.length, 2);
  assert.match(warnings[0], /^pass 0: clearColor is \[255, 128, 0, 255\].*divide bytes by 255$/);
  assert.match(warnings[1], /^pass 0 > draw 1 "solid": uniform "color" holds NaN/);
  const floats = framebuffer({ width: 1, height: 1, color: ['rgba32float'] });
  assert.equal(warningsOf(pass({ target: floats, clearColor: [255, 128, 0, 255] }, draws[0])), []);
});

test('control characters in a label are escaped in errors, the log and the memory register', async () => {
  const label = 'a\u202eb\x1b[2J';
  const texts: string[] = [];
  const backend = createRecordingBackend({ logDraws: true, log: (entry) => texts.push(entry) });
  const uniforms = { image: texture({ label, width: 1, height: 1 }) };
  backend.submit(pass({}, draw(textured, { uniforms })));
  texts.push(backend.memory.toString(), validate(pass({ label }, draw(solid)))[0].message);
  assert.is(texts.length, 3);
  for (const text of texts) assert.ok(text.includes('a\\u202eb\\u001b[2J'), text);
});

/** As Vue's `reactive`, but around frozen objects too, wherever the language allows it. */
function deepProxy(value) {
  if (typeof value !== 'object' || value === null) return value;
  return new Proxy(value, {
    get(object, key, receiver) {
      const found = Reflect.get(object, key, receiver);
      return Object.getOwnPropertyDescriptor(object, key)?.writable ? deepProxy(found) : found;
    },
  });
}

test('a backend, its register, a model and a dynamic texture work through a proxy', () => {
  const backend = deepProxy(createRecordingBackend());
  const loaded = deepProxy(dynamicTexture({ label: 'dot', width: 1, height: 1 }));
  const totals: number[] = [];
  backend.memory.subscribe((bytes) => totals.push(bytes));
  backend.submit(pass({}, draw(deepProxy(textured), { uniforms: { image: loaded } })));
  assert.equal([loaded.isReady, backend.memory.bytes, totals], [true, 52, [0, 4, 52]]);
  assert.is(backend.memory.toString(), 'dot: 4B, textured: 48B');
  const register = deepProxy(new MemoryRegister());
  register.allocate(register.createUniqueIdentifier('a'), 3);
  register.deleteUniqueIdentifier('a');
  assert.equal([register.bytes, register.identifiers], [0, []]);
});

test.run();
