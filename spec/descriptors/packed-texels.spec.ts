import { getFloat16 } from '@petamoriken/float16';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { texture, writeTexture } from 'drawlist';
import { encodePng, loadImage } from 'drawlist/node';
import { createRecordingBackend, parseTrace, stringifyTrace } from 'drawlist/recording';
import { fromPacked, toPacked } from '../../lib/descriptors/packed-texels.js';
import { INITIAL_STATE } from '../../lib/descriptors/parameters/fields.js';
import { unpackTexels } from '../../lib/plan/unpack.js';
import { assertRefused } from '../conformance/helpers.js';

const [UNORM, UFLOAT] = ['rgb10a2unorm', 'rg11b10ufloat'] as const;
const half = (bits) => getFloat16(new DataView(Uint16Array.of(bits).buffer), 0, true);
const texel = (format, data) => texture({ width: 1, height: 1, format, data });
const stored = (format, values) => [
  ...fromPacked(format, texel(format, new Float32Array(values)).data),
];
const picture = (format, data) => ({ width: 1, height: 1, format, data });
const saved = async (format, data) => [
  ...(await loadImage(await encodePng(picture(format, data)))).data,
];

function abilities(capabilities) {
  const { formats } = createRecordingBackend({ capabilities }).capabilities;
  return [formats[UNORM]?.join(' '), formats[UFLOAT]?.join(' ')];
}

test('every unsigned float is the half float with the same leading bits', () => {
  for (let code = 0; code < 2048; code++) {
    const word = (code | (code << 11) | ((code >> 1) << 22)) >>> 0;
    const expected = [half(code << 4), half(code << 4), half((code >> 1) << 5)];
    assert.equal([...fromPacked(UFLOAT, [word])].map(String), expected.map(String));
    if (!expected.some(Number.isNaN)) assert.is(toPacked(UFLOAT, expected)[0], word);
  }
});

test('floats are rounded to the nearest value, and clamped', () => {
  assert.equal(stored(UFLOAT, [1.007, 1.009, 1.999]), [1, 1 + 1 / 64, 2]);
  assert.equal(stored(UFLOAT, [-1, 1e9, 1e9]), [0, 65024, 64512]);
  assert.equal(stored(UNORM, [-1, 2, NaN, 0.9]), [0, 1, 0, 1]);
});

test('data that was meant otherwise is refused', async () => {
  const faults = [
    [UNORM, [255, 0, 0, 255], /from 0 to 1, got 255/],
    [UFLOAT, [1, 1, 1, 1], /3 numbers for each texel/],
    [UFLOAT, [1, 1, 1, 1, 1, 1], /takes 1 texels, got 2/],
    [UNORM, new Uint8Array(4), /Uint32Array of packed texels/],
  ];
  for (const [format, data, message] of faults)
    await assertRefused(() => texel(format, data), 'invalid-value', message);
});

test('a float picture with the same channels fills them', () => {
  assert.is(texel(UFLOAT, picture('rgb32float', Float32Array.of(1, 0, 0))).data[0], 15 << 6);
  assert.is(texel(UNORM, picture('rgba32float', Float32Array.of(1, 0, 0, 0))).data[0], 1023);
});

test('colours are multiplied by the two bits of alpha', () => {
  const state = { ...INITIAL_STATE, unpackPremultiplyAlpha: true };
  const one = { width: 1, height: 1, depth: 1 };
  assert.is(unpackTexels(UNORM, Uint32Array.of(1023 | (1 << 30)), one, state)[0], 341 | (1 << 30));
});

test('they are saved as PNG, from floats or words', async () => {
  assert.equal(await saved(UFLOAT, Float32Array.of(4, 0.2, 0)), [255, 51, 0, 255]);
  assert.equal(
    await saved(UNORM, Uint32Array.of(1023 | (341 << 10) | (2 << 30))),
    [255, 85, 0, 170],
  );
});

test('they make a trace of version 2', () => {
  for (const format of [UNORM, UFLOAT]) {
    const backend = createRecordingBackend();
    backend.submit(writeTexture(texel(format, Uint32Array.of(7)), Uint32Array.of(0xfedcba98)));
    const text = stringifyTrace(backend.trace());
    assert.match(text, '"version":2');
    assert.match(text, `[${0xfedcba98}]`);
    assert.is(stringifyTrace(parseTrace(text)), text);
  }
});

test('the presets know them', () => {
  const all = 'sample filter render blend multisample';
  assert.equal(abilities('webgl1'), [undefined, undefined]);
  assert.equal(abilities('webgl2'), [all, 'sample filter render blend']);
  assert.equal(abilities('webgpu'), [all, 'sample filter']);
});

test.run();
