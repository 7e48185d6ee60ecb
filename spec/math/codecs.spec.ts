import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  decodeFloat24x1FromUint8x3,
  decodeUint24FromRgb8,
  decodeUint32FromRgba8,
  encodeFloat24x1ToUint8x3,
  encodeUint24ToRgb8,
  encodeUint32ToRgba8,
  v3,
  v4,
} from 'drawlist/math';

const seeded = { seed: 1, numRuns: 500 };

test('integers go low byte first, and decode unsigned', () => {
  assert.equal([...encodeUint24ToRgb8(v3(), 250285)], [173, 209, 3]);
  assert.equal([...encodeUint32ToRgba8(v4(), 250285)], [173, 209, 3, 0]);
  assert.is(decodeUint24FromRgb8(Uint8Array.of(173, 209, 3, 255)), 250285);
  assert.is(decodeUint32FromRgba8([255, 255, 255, 255]), 2 ** 32 - 1);
});

test("integers agree with Node's little-endian buffers", () => {
  const property = fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), (value) => {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32LE(value);
    assert.equal(encodeUint32ToRgba8([], value), [...bytes]);
    assert.equal(encodeUint24ToRgb8([], value % 2 ** 24), [...bytes.subarray(0, 3)]);
    assert.is(decodeUint32FromRgba8(bytes), value);
    assert.is(decodeUint24FromRgb8(bytes), bytes.readUIntLE(0, 3));
  });
  fc.assert(property, seeded);
});

test('float24 goes high byte first, is truncated, and saturates', () => {
  const cases: [number, number[]][] = [
    [0, [0, 0, 0]],
    [0.5, [128, 0, 0]],
    [1 / 256 + 2 / 256 ** 2 + 3.9 / 256 ** 3, [1, 2, 3]],
    [2 / 3, [170, 170, 170]],
    [1, [255, 255, 255]],
    [1.5, [255, 255, 255]],
    [-0.25, [0, 0, 0]],
  ];
  for (const [x, bytes] of cases) assert.equal([...encodeFloat24x1ToUint8x3(v3(), x)], bytes);
  assert.is(decodeFloat24x1FromUint8x3([255, 255, 255]), 1 - 2 ** -24);
});

test('float24 loses less than one step, always downward', () => {
  const property = fc.property(fc.integer({ min: 0, max: 2 ** 30 - 1 }), (numerator) => {
    const x = numerator / 2 ** 30;
    const lost = x - decodeFloat24x1FromUint8x3(encodeFloat24x1ToUint8x3(v3(), x));
    return lost >= 0 && lost < 2 ** -24;
  });
  fc.assert(property, seeded);
});

test('what does not fit is refused, and out is left alone', () => {
  const out = [7, 7, 7, 7];
  const calls = [
    ...[-1, 0.5, 2 ** 24, NaN].map((x) => () => encodeUint24ToRgb8(out, x)),
    () => encodeUint32ToRgba8(out, 2 ** 32),
    () => decodeUint24FromRgb8([0.5, 0, 0]),
    () => decodeUint32FromRgba8([1, 2, 3]),
    () => decodeFloat24x1FromUint8x3([256, 0, 0]),
  ];
  for (const call of calls) assert.throws(call, (error) => error.code === 'out-of-range');
  assert.throws(
    () => encodeFloat24x1ToUint8x3(out, NaN),
    (error) => error.code === 'invalid-value',
  );
  assert.equal(out, [7, 7, 7, 7]);
});

test.run();
