/** Commands print, compare and come apart as what the user wrote. */
import { inspect, isDeepStrictEqual } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  drawEach,
  framebuffer,
  getParameters,
  intoPass,
  model,
  pass,
  pipe,
  redraw,
  shader,
  texture,
  validate,
  withUniforms,
} from 'drawlist';
import { refusal } from '../support/refusal.js';

const vertex =
  'in vec2 position; uniform vec2 offset; void main() { gl_Position = vec4(position + offset, 0, 1); }';
const position = buffer({ data: [0, 0, 1, 0, 0, 1, 1, 1] });
const lit = model({
  attributes: { position },
  shader: shader({
    vertex,
    fragment:
      'uniform vec4 color; uniform sampler2D a, b; uniform ivec2 n; out vec4 c; void main() { c = color; }',
  }),
});
const shadow = model({
  attributes: { position },
  shader: shader({ vertex, fragment: 'void main() {}' }),
});
const uniforms = { offset: [0.1, 0.2], color: [1, 0, 0, 1] };
const codesOf = (command) => validate(pass({}, command)).map(({ code }) => code);

test('a draw prints and serialises with its uniforms by name', () => {
  const command = draw(lit, { uniforms, count: 3 });
  const { model: _, ...rest } = JSON.parse(JSON.stringify(pass({}, command))).commands[0];
  assert.equal(rest, { kind: 'draw', uniforms, overrides: { count: 3 } });
  assert.match(inspect(command), 'uniforms: { offset: [ 0.1, 0.2 ], color: [ 1, 0, 0, 1 ] }');
  assert.not.match(inspect(command), /numbers|layout/);
});

test('drawEach does too, and compares by its values', () => {
  const rows = [0.5, 0.25].map((x) => ({ offset: [x, 0], color: [1, 0, 0, 1] }));
  const command = drawEach(lit, rows);
  assert.equal(JSON.parse(JSON.stringify(command)).uniformsPerDraw, rows);
  assert.match(inspect(command, { depth: 3 }), 'offset: [ 0.25, 0 ]');
  assert.not.match(inspect(command), /words|layout|Getter/);
  assert.ok(
    isDeepStrictEqual(
      command,
      drawEach(
        lit,
        rows.map(({ offset, color }) => ({ color, offset })),
      ),
    ),
  );
  assert.not.ok(isDeepStrictEqual(command, drawEach(lit, rows.toReversed())));
});

test('equal draws are deep-equal whatever the order of their keys, and others are not', () => {
  const [a, b] = [1, 2].map((width) => texture({ width, height: 1 }));
  for (const given of [
    { ...uniforms, a, b },
    { ...uniforms, n: [1, 2], b, a },
  ]) {
    const reversed = Object.fromEntries(Object.entries(given).reverse());
    const one = draw(lit, {
      uniforms: given,
      count: 3,
      parameters: { cull: true, scissor: [0, 0, 1, 1] },
    });
    const other = draw(lit, {
      parameters: { scissor: [0, 0, 1, 1], cull: true },
      count: 3,
      uniforms: reversed,
    });
    assert.ok(isDeepStrictEqual(one, other));
    assert.equal(one, other);
    assert.not.ok(isDeepStrictEqual(one, redraw(one, { uniforms: { a: b, b: a } })));
    assert.not.ok(isDeepStrictEqual(one, redraw(one, { uniforms: { offset: [0, 0] } })));
  }
});

test('taking a draw apart keeps what does not fit, and so its errors', () => {
  const wrong = { offset: [1, 2, 3], colour: [1, 0, 0, 1], color: [0, 0, 0, 1] };
  const command = draw(lit, { uniforms: wrong });
  wrong.colour[0] = 9;
  assert.equal(command.uniforms, { ...wrong, colour: [1, 0, 0, 1] });
  assert.equal(codesOf(draw(lit, { uniforms: command.uniforms })), [
    'uniform-type',
    'uniform-unknown',
  ]);
});

test('redraw lays options over a draw, and drops only what the new shader does not need', () => {
  const command = draw(lit, {
    uniforms,
    count: 3,
    attributes: { position },
    parameters: { blend: false, cull: true },
  });
  const more = redraw(command, {
    uniforms: { offset: [1, 1], color: undefined },
    first: 1,
    parameters: { blendFunc: ['one', 'one'] },
  });
  assert.equal(more.uniforms, { offset: [1, 1], color: [1, 0, 0, 1] });
  assert.equal([more.overrides.first, more.overrides.count], [1, 3]);
  assert.equal(getParameters(more.overrides.parameters, ['blend', 'cull']), {
    blend: true,
    cull: true,
  });
  assert.ok(isDeepStrictEqual(redraw(command, {}), command));

  const asShadow = redraw(command, { model: shadow });
  assert.equal(
    [asShadow.model, asShadow.uniforms, codesOf(asShadow)],
    [shadow, { offset: [0.1, 0.2] }, []],
  );
  const misspelt = draw(lit, { uniforms: { ...uniforms, ofset: [0, 0] } });
  assert.equal(codesOf(redraw(misspelt, { model: shadow })), ['uniform-unknown']);
});

test('redraw refuses what is no draw, model or option', async () => {
  await refusal(() => redraw(lit, {}), 'invalid-value', /^redraw: .*a draw from draw/);
  await refusal(
    () => redraw(draw(lit), { model: lit.shader }),
    'invalid-value',
    /wrap it in model/,
  );
  await refusal(() => redraw(draw(lit), shadow), 'invalid-value', /got a model/);
  await refusal(() => redraw(draw(lit), { cont: 3 }), 'unknown-key', /did you mean "count"/);
});

test('intoPass ends a pipe in a pass, and checks and copies its options at once', async () => {
  const options = { target: framebuffer({ width: 1, height: 1 }), clearColor: [0, 0, 1, 1] };
  const expected = pass(options, withUniforms(uniforms, draw(lit)));
  const finish = intoPass(options);
  options.clearColor[2] = 0;
  assert.ok(isDeepStrictEqual(pipe(draw(lit), withUniforms(uniforms), finish), expected));
  await refusal(() => intoPass({ clearColour: false }), 'unknown-key', /"clearColor"/);
});

test('reflection lists the members of structs, with std140 offsets in a block', () => {
  const { reflection } = shader({
    vertex: `struct Fall { float near; vec2 far; }; struct Light { vec3 color; Fall fall; };
      uniform Light lights[2]; uniform Scene { float time; Light sun; };
      void main() { gl_Position = vec4(lights[1].color + sun.color, time); }`,
    fragment: 'void main() {}',
  });
  const fall = [
    { name: 'near', type: 'float' },
    { name: 'far', type: 'vec2' },
  ];
  assert.equal(reflection.uniforms[0], {
    name: 'lights',
    type: 'Light[2]',
    used: true,
    members: [
      { name: 'color', type: 'vec3' },
      { name: 'fall', type: 'Fall', members: fall },
    ],
  });
  // A struct starts at a multiple of 16 bytes, and a vec2 at one of 8.
  const [time, sun] = reflection.blocks[0].members;
  assert.equal(time, { name: 'time', type: 'float', offset: 0 });
  assert.equal(
    [sun, ...sun.members, ...sun.members[1].members].map(({ offset }) => offset),
    [16, 16, 32, 32, 40],
  );
});

test('a draw keeps its own uniforms, whichever keys the draw before it had', () => {
  const image = texture({ width: 1, height: 1 });
  const { offset, color } = uniforms;
  const sets = [
    { offset, color },
    { color, offset },
    { offset },
    { offset, color, a: image },
    { offset, color, b: image },
    { a: image },
    { offset, n: [1, 2] },
    {},
  ];
  for (const before of sets) {
    for (const given of sets) {
      draw(lit, { uniforms: before });
      assert.equal(draw(lit, { uniforms: given }).uniforms, given);
      assert.equal(withUniforms(given, draw(lit, { uniforms: before })).uniforms, given);
    }
  }
});

test.run();
