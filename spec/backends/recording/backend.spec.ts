import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  bufferTransform,
  dispatch,
  framebuffer,
  pass,
  resize,
  shader,
  texture,
  transform,
  writeBuffer,
  type Capabilities,
  type Commands,
} from 'drawlist';
import { createBackend } from 'drawlist/node';
import { createRecordingBackend, replay, tap } from 'drawlist/recording';
import { PRESET_NAMES } from '../../../lib/backends/recording/presets.js';
import { picture, RED } from '../../conformance/helpers.js';
import { openBrowser } from '../../support/browser.js';
import { refusal } from '../../support/refusal.js';
import { traceOf, traceWith } from './support.js';
import { expectedText } from './tap-page.js';

const presetOf = (capabilities: (typeof PRESET_NAMES)[number]) =>
  createRecordingBackend({ capabilities }).capabilities;

/** Asserts that a real device can do all that a preset promises. */
function assertWithin(preset: Capabilities, real: Capabilities) {
  const { features, limits, formats } = preset;
  const lacking = [
    ...features.filter((feature) => !real.features.includes(feature)),
    ...Object.entries(limits).filter(([name, most]) => most > real.limits[name as never]),
    ...Object.entries(formats).filter(([name, abilities]) =>
      abilities.some((one) => !real.formats[name as 'r8unorm']?.includes(one)),
    ),
  ];
  assert.equal([preset.version, lacking], [real.version, []]);
}

test('it has no pixels, and knows only what the CPU wrote to buffers', async () => {
  const backend = createRecordingBackend();
  await refusal(() => backend.readPixels(), 'no-pixels', 'replay');
  await refusal(() => backend.readPixels(texture({ width: 1, height: 1, data: RED })), 'no-pixels');
  const bytes = buffer({ data: Uint8Array.of(1, 2, 3, 4) });
  const vertex = 'in float a; out float b; void main() { b = a; }';
  const copy = bufferTransform({ label: 'copy', vertex, inputs: { a: [1] } });
  backend.submit([writeBuffer(bytes, [9], 2), transform(copy)]);
  assert.equal([...(await backend.readBuffer(bytes, { byteOffset: 1 }))], [2, 9, 4]);
  await refusal(() => backend.readBuffer(copy.outputs.b), 'no-pixels', 'buffer "copy"');
});

test('it accounts for memory', () => {
  const backend = createRecordingBackend();
  const image = texture({ width: 4, height: 4, mipmaps: true });
  const figures = [image, resize(image, 8, 8)].map((one) => {
    backend.submit(pass({ target: framebuffer({ color: [one], depthStencil: null }) }));
    return backend.memory.bytes;
  });
  backend.release(image);
  assert.equal([...figures, backend.memory.bytes], [84, 340, 0]);
});

test('each preset refuses what its target lacks', () => {
  const to = (options: object) =>
    pass({ target: framebuffer({ width: 4, height: 4, ...options }) });
  const compute = shader({ wgsl: '@compute @workgroup_size(1) fn main() {}' });
  const table: [Commands, string][] = [
    [to({}), 'webgl1 webgl2 webgpu headless-gl'],
    [to({ samples: 4 }), 'webgl2 webgpu'],
    [to({ color: ['rgba32float'] }), 'webgl2 webgpu headless-gl'],
    [to({ width: 8192 }), 'webgpu headless-gl'],
    [dispatch(compute, { workgroups: 1 }), 'webgpu'],
  ];
  for (const [commands, expected] of table) {
    const accepting = PRESET_NAMES.filter((capabilities) => {
      try {
        return traceWith({ capabilities }, commands);
      } catch (error) {
        return assert.ok(['unsupported', 'limit'].includes((error as { code: string }).code));
      }
    });
    assert.is(accepting.join(' '), expected);
  }
});

test("the preset of headless-gl is the real one, and WebGPU's lies within Dawn's", async () => {
  const gl = await createBackend({ type: 'webgl' });
  const dawn = await createBackend({ type: 'webgpu' });
  const [real, ofDawn] = [gl.capabilities, dawn.capabilities];
  [gl, dawn].forEach((backend) => backend.destroy());
  assert.equal(presetOf('headless-gl'), real);
  assertWithin(presetOf('webgl1'), real);
  assertWithin(presetOf('webgpu'), ofDawn);
});

test('capabilities may come from JSON, and are checked', async () => {
  const stored: Capabilities = JSON.parse(JSON.stringify(presetOf('webgl2')));
  assert.equal(createRecordingBackend({ capabilities: stored }).capabilities, stored);
  assert.not(Object.isFrozen(stored));
  const create = (capabilities: unknown) => () => createRecordingBackend({ capabilities } as never);
  await refusal(create('webgl'), 'invalid-value', '"webgl1"');
  await refusal(create({ ...stored, limits: {} }), 'invalid-value', 'limits.maxTextureSize');
});

test('wrong arguments say what is wanted', async () => {
  await refusal(() => tap(Promise.resolve() as never), 'invalid-value', 'await');
  await refusal(
    () => replay('{}' as never, createRecordingBackend()),
    'invalid-value',
    'parseTrace',
  );
  await refusal(() => replay(traceOf(), undefined as never), 'invalid-value', 'a backend');
  await refusal(() => createRecordingBackend({ widht: 1 } as never), 'unknown-key', '"width"');
});

test('a replay that a backend refuses names the submit, and never drops multisampling', async () => {
  const trace = traceWith({ antialias: true }, [], pass({ label: 'main' }));
  const backend = createRecordingBackend({ capabilities: 'webgl1' });
  await refusal(() => replay(trace, backend), 'unsupported', 'submit at line 4 > pass "main"');
});

test('a tap in Chromium records what Node records, and follows its canvas', async () => {
  const entry = new URL('tap-page.ts', import.meta.url);
  const browser = await openBrowser<typeof import('./tap-page.js')>(entry);
  try {
    for (const type of ['webgl1', 'webgl2', 'webgpu'] as const) {
      const { text, direct, replayed, capabilities } = await browser.call('tapped', type);
      assert.is(text, expectedText());
      assert.equal([direct, replayed].map(picture), ['RG', 'RG']);
      assertWithin(presetOf(type), capabilities);
    }
    // Chromium calls every synchronous read a stall.
    const warnings = browser.warnings.filter((text) => !text.includes('GPU stall'));
    assert.equal([...browser.errors, ...warnings], []);
  } finally {
    await browser.close();
  }
});

test.run();
