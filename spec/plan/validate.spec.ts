import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  blit,
  buffer,
  copyBuffer,
  copyTexture,
  draw,
  drawEach,
  DrawlistError,
  framebuffer,
  list,
  model,
  pass,
  shader,
  texture,
  update,
  validate,
  withUniforms,
  writeTexture,
  type Commands,
} from 'drawlist';
import { anyCapabilities } from '../../lib/plan/capabilities.js';
import { dot, numbered } from '../commands/fixtures.js';

const found = (commands: Commands, capabilities?: Parameters<typeof validate>[1]) =>
  validate(commands, capabilities).map(({ code, place }) => `${code} at ${place}`);
const SIZE = { width: 2, height: 2 };

test('a good list has no problem', () => {
  assert.equal(
    validate(withUniforms({ n: 1, other: 'ignored' as never }, pass({}, draw(dot)))),
    [],
  );
});

test('every problem is found, each with its place', () => {
  const bare = model({ shader: dot.shader });
  const frame = [
    numbered(1),
    pass({ label: 'shadows' }, [
      list(drawEach(dot, [{ n: 1 }, { n: 2 }, { n: [1, 2] }])),
      draw(bare, { uniforms: { m: 1 } }),
      pass({}),
    ]),
    pass({}, draw(dot, { uniforms: { n: 1 }, first: 2, count: 2 })),
    writeTexture(texture({ ...SIZE, label: 'wood' }), [1, 2, 3, 4], { x: 2, width: 1, height: 1 }),
  ];
  assert.equal(found(frame), [
    'misplaced-command at draw 0 "dot"',
    'uniform-type at pass "shadows" > draw 2 "dot"',
    'uniform-unknown at pass "shadows" > draw 3',
    'uniform-missing at pass "shadows" > draw 3',
    'attribute-missing at pass "shadows" > draw 3',
    'misplaced-command at pass "shadows"',
    'out-of-range at pass 1 > draw 0 "dot"',
    'out-of-range at writeTexture "wood"',
  ]);
});

test('an error reads with its code, place, value and fix', () => {
  const [error] = validate(pass({ label: 'shadows' }, [numbered(0), numbered([1, 2] as never)]));
  assert.instance(error, DrawlistError);
  const text =
    'DrawlistError [uniform-type]: pass "shadows" > draw 1 "dot": uniform "n" is float and takes a number, got 2';
  assert.equal([String(error), error.stack!.split('\n')[0]], [text, text]);
});

test("a scope's value that does not fit counts only where it wins", () => {
  assert.equal(found(withUniforms({ n: [1, 2, 3] }, pass({}, [numbered(1), draw(dot)]))), [
    'uniform-type at pass 0 > draw 1 "dot"',
  ]);
});

test('values must fit their types', () => {
  const fragment =
    'uniform int i; uniform uint u; uniform bool b; uniform sampler2D s; out vec4 o; void main() { o = vec4(i, u, b, texture(s, vec2(0))); }';
  const typed = update(
    dot,
    (draft) => (draft.shader = shader({ vertex: dot.shader.vertex, fragment })),
  );
  const uniforms = { n: true, i: 1.5, u: -1, b: 2, s: framebuffer(SIZE) as never };
  assert.equal(
    validate(pass({}, draw(typed, { uniforms }))).map(({ reason }) => reason),
    [
      'uniform "n" is float and takes a number, got true',
      'uniform "i" is int and takes a whole number, got 1.5',
      'uniform "u" is uint and takes a non-negative whole number, got -1',
      'uniform "b" is bool and takes a boolean, got 2',
      'uniform "s" is sampler2D and takes a texture, got a framebuffer; sample its color[0]',
    ],
  );
});

test('attributes must fit their inputs', () => {
  const reasonFor = (position: unknown) =>
    validate(pass({}, numbered(0, dot, { attributes: { position } })))[0].reason;
  assert.match(reasonFor([1, 2, 3]), /3 numbers, which is no multiple of 2/);
  assert.match(reasonFor([[1, 2, 3, 4, 5]]), /rows have 5 numbers/);
  assert.match(reasonFor({ data: [1, 2, 3, 4], stride: 2 }), /multiples of 4/);
  assert.match(reasonFor({ data: [1, 2, 3, 4], stride: 4 }), /strides are in bytes/);
  assert.match(reasonFor({ constant: [] }), /constant has 0 numbers/);
});

test('copies and blits are checked', () => {
  const [bytes, image] = [buffer({ byteLength: 4 }), texture(SIZE)];
  const frame = [
    copyBuffer(bytes, bytes),
    copyBuffer(bytes, buffer({ byteLength: 2 })),
    copyTexture(image, texture({ ...SIZE, format: 'r8unorm' })),
    blit(image, texture(SIZE), { to: { width: 3 } }),
    blit(image, texture({ ...SIZE, format: 'r8uint' })),
    blit(image, null, { attachment: 'depth' }),
  ];
  assert.equal(
    validate(frame).map(({ code }) => code),
    [
      'feedback-loop',
      'out-of-range',
      'target-mismatch',
      'out-of-range',
      'target-mismatch',
      'out-of-range',
    ],
  );
  assert.equal(
    validate(frame)
      .slice(3, 5)
      .map(({ place }) => place),
    ['blit 0 > to', 'blit 1'],
  );
});

test('with capabilities, a refusal names the feature and who has it', () => {
  const poor = { ...anyCapabilities(), version: 'webgl1', features: [] } as const;
  const [error] = validate(
    pass({ target: framebuffer({ ...SIZE, samples: 4 }) }),
    JSON.parse(JSON.stringify(poor)),
  );
  assert.equal([error.code, error.feature], ['unsupported', 'multisample']);
  assert.match(error.message, /this WebGL 1 context lacks; WebGL 2 and WebGPU have it/);
  assert.equal(found(pass({}, numbered(0, dot, { instances: 2 })), poor), [
    'unsupported at pass 0 > draw 0 "dot"',
  ]);
});

test('the deepest list that can be built can be checked', () => {
  const deep = Array.from({ length: 498 }).reduce<Commands>(
    (inner, _, n) => withUniforms({ n }, inner),
    draw(dot),
  );
  assert.equal(validate(pass({}, deep)), []);
});

test.run();
