import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  framebuffer,
  model,
  pass,
  shader,
  withParameters,
  writeBuffer,
} from 'drawlist';
import { hashTrace, parseTrace, stringifyTrace, viewTrace } from 'drawlist/recording';
import { refusal } from '../../support/refusal.js';
import { matrix, yard } from './scene.js';
import { tinted, traceOf, VERSION_1 } from './support.js';

const map = framebuffer({ label: 'map', width: 8, height: 4 });
const lit = model({
  label: 'lit',
  shader: shader({
    label: 'lighting',
    vertex: 'in vec2 at; void main() { gl_Position = vec4(at, 0, 1); }',
    fragment: `struct Light { vec2 at; bool on; }; uniform Light lights[1]; uniform sampler2D shadow;
      out vec4 to; void main() { to = lights[0].on ? texture(shadow, lights[0].at) : vec4(0); }`,
  }),
  attributes: { at: [0, 0, 1, 0, 0, 1] },
  uniforms: { shadow: map.color[0], lights: [{ at: [0.1, -Infinity], on: true }] },
});
const frame = [
  pass({ label: 'shadow', target: map, clearColor: false }, [tinted(0.1), tinted(0.2)]),
  writeBuffer(buffer({ byteLength: 4 }), new Float32Array(1)),
  pass({ label: 'main' }, withParameters({ blend: true }, draw(lit, { instances: 2 }))),
];

test('passes and draws have their state and uniforms by name, with defaults filled in', () => {
  const view = viewTrace(traceOf(frame));
  const [shadow, main] = [view.pass('shadow'), view.pass('main')];
  assert.equal(
    view.commands.map(({ kind }) => kind),
    ['pass', 'writeBuffer', 'pass'],
  );
  assert.equal(
    view.draws.map(({ parameters }) => parameters.blend),
    [false, false, true],
  );
  assert.equal(shadow.draws[1].uniforms.color, [0.2, 0, 0, 1]);
  assert.equal([shadow.clearColors, main.clearColors], [[false], [[0, 0, 0, 0]]]);
  assert.equal(
    [shadow.target?.label, shadow.target?.color[0].width, main.target],
    ['map', 8, null],
  );
  const [{ place, shader: used, first, count, instances, uniforms, attributes }] = main.draws;
  assert.equal([place, used.label], ['pass "main" > draw 0 "lit"', 'lighting']);
  assert.equal([first, count, instances], [0, 3, 2]);
  assert.equal(uniforms.lights, [{ at: [0.1, -Infinity], on: true }]);
  assert.is(uniforms.shadow, shadow.target?.color[0]);
  assert.equal(attributes.at, { kind: 'buffer', label: 'lit', byteLength: 24 });
});

test('a label that names no pass, or several, is an error', async () => {
  const view = viewTrace(traceOf(frame, frame));
  await refusal(() => view.pass('shadows'), 'invalid-value', 'did you mean "shadow"');
  await refusal(() => view.pass('shadow'), 'invalid-value', '2 passes');
  assert.is(view.submits[1].pass('shadow'), view.passes[2]);
  await refusal(() => viewTrace(frame as never), 'invalid-value', '.trace()');
});

test('a hash trace from a file has every uniform in every draw', () => {
  const { draws } = viewTrace(parseTrace(stringifyTrace(hashTrace(traceOf(yard())))));
  const camera = draws[2].uniforms.camera as number[];
  assert.equal(camera.map(Math.fround), matrix(0.5).map(Math.fround));
  const paint = { kind: 'texture', label: 'paint', width: 32, height: 32, depth: 1 };
  assert.equal(draws[2].uniforms.paint, { ...paint, format: 'rgba8unorm' });
});

test('each draw of the version 1 file is at its line', () => {
  const lines = VERSION_1.split('\n').flatMap((text, at) =>
    text.includes('"kind":"draw"') ? at + 1 : [],
  );
  assert.equal(
    viewTrace(parseTrace(VERSION_1)).draws.map(({ line }) => line),
    lines,
  );
});

test.run();
