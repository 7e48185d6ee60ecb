import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  draw,
  framebuffer,
  getParameters,
  pass,
  setParameters,
  sortDraws,
  validate,
  withParameters,
} from 'drawlist';
import { createRecordingBackend, parseTrace, stringifyTrace } from 'drawlist/recording';
import { assertRefused, quad, RED, solid } from '../conformance/helpers.js';

const ADD = ['one', 'one'] as const;
const ALL = [true, true, true, true];
const NONE = [false, false, false, false];
const red = draw(solid, { uniforms: { color: RED } });

function frame(parameters, color = ['rgba8unorm', 'rgba8unorm'], samples = 1) {
  const target = framebuffer({ width: 1, height: 1, color, samples });
  return pass({ target }, withParameters(parameters, red));
}

function textOf(parameters, color?) {
  const backend = createRecordingBackend();
  backend.submit(frame(parameters, color));
  return stringifyTrace(backend.trace());
}

const lacking = (commands, preset) =>
  validate(commands, createRecordingBackend({ capabilities: preset }).capabilities).map(
    ({ feature }) => feature,
  );

test('groups are read back as they are written', () => {
  const given = setParameters({ blendEquation: [['add'], ['min', 'max']] }, { blendFunc: ADD });
  const read = getParameters(given, ['blendEquation', 'blendFunc', 'blendEquationRgb', 0x8009]);
  assert.equal(read, {
    blendEquation: [
      ['add', 'add'],
      ['min', 'max'],
    ],
    blendFunc: ['one', 'one', 'one', 'one'],
    blendEquationRgb: ['add', 'min'],
    0x8009: [0x8006, 0x8007],
  });
});

test('a bad entry is named', async () => {
  const faults = [
    [{ blend: [] }, /blend/],
    [{ blend: [true, 1] }, /blend\[1\]/],
    [{ colorMask: [ALL, true] }, /colorMask\[1\]/],
    [{ blendFunc: [ADD, ['one']] }, /blendFunc\[1\]/],
    [{ blendFunc: ['one', ADD] }, /blendFunc must be/],
    [{ depthTest: [true, false] }, /depthTest/],
  ];
  for (const [parameters, message] of faults)
    await assertRefused(() => withParameters(parameters, []), 'invalid-value', message);
});

test('inner lists are copied, and a changed one is seen', () => {
  const mask = [...ALL];
  const before = withParameters({ colorMask: [ALL, mask] }, []);
  mask.fill(false);
  assert.equal(withParameters({ colorMask: [ALL, mask] }, []).parameters.colorMask, [ALL, NONE]);
  assert.equal(before.parameters.colorMask, [ALL, ALL]);
});

test('only attachments that differ need the feature', () => {
  assert.equal(lacking(frame({ blend: [true, false] }), 'webgl2'), ['independent-blend']);
  assert.equal(lacking(frame({ blendFunc: [ADD, ['one', 'zero']] }), 'webgl2'), [
    'independent-blend',
  ]);
  assert.equal(lacking(frame({ blend: [true, false] }, ['rgba8unorm', 'r32uint']), 'webgl2'), []);
  assert.equal(lacking(frame({ blend: [true, false] }, ['rgba8unorm', 'r32float']), 'webgpu'), []);
  assert.equal(lacking(frame({ blend: [false, true] }, ['rgba8unorm', 'r32float']), 'webgpu'), [
    'blend:r32float',
  ]);
});

test('attachments cannot mix the constant colour with the constant alpha', () => {
  const blendFunc = [
    ['constant', 'one'],
    ['constant-alpha', 'one'],
  ];
  assert.match(validate(frame({ blendFunc }))[0].message, /cannot mix/);
});

test('a trace is version 2 only where attachments differ', () => {
  assert.is(
    textOf({ blend: [true, true], colorMask: [NONE, NONE] }),
    textOf({ blend: true, colorMask: NONE }),
  );
  assert.is(textOf({ blend: [false, false], blendFunc: [ADD, ['one', 'zero']] }), textOf({}));
  assert.match(textOf({ blend: [true, false] }, ['rgba8unorm']), '"version":1');
  for (const parameters of [
    { blend: [true, false] },
    { colorMask: [ALL, NONE] },
    { blendEquation: [['add'], ['max']] },
  ]) {
    const text = textOf(parameters);
    assert.match(text, '"version":2');
    assert.is(stringifyTrace(parseTrace(text)), text);
    assert.throws(() => parseTrace(text.replace('"version":2', '"version":1')));
  }
  const unlisted = textOf({ blendEquation: [['add'], ['max']] }).replace('[true,true]', 'true');
  assert.throws(
    () => parseTrace(unlisted.replace('"version":2', '"version":1')),
    /blend must be one too/,
  );
});

test('sortDraws moves draws only if no attachment blends', () => {
  const other = draw(quad('out vec4 result; void main() { result = vec4(1); }'));
  const order = (blend) =>
    sortDraws(withParameters({ depthTest: true, blend }, [red, other, red]))[0].commands;
  assert.is(order([false, false])[1], red);
  assert.is(order([false, true])[1], other);
});

test('validate foresees that WebGPU needs a stored alpha for coverage', () => {
  const covered = (format) => frame({ sampleAlphaToCoverage: true }, [format], 4);
  assert.equal(lacking(covered('r8unorm'), 'webgpu'), ['coverage-without-alpha']);
  assert.equal(lacking(covered('r8unorm'), 'webgl2'), []);
  assert.equal(lacking(covered('rgba8unorm'), 'webgpu'), []);
});

test.run();
