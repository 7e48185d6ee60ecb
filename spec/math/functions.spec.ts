import { mat4, vec4 } from 'gl-matrix';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as math from 'drawlist/math';

const { clamp, fract, fromVec3, fromVec4, mix, sign } = math;

test('scalars', () => {
  assert.equal([clamp(3, 0, 2), clamp(-3, 0, 2), clamp(1.5, 0, 2)], [2, 0, 1.5]);
  assert.equal([mix(2, 6, 0.25), mix(2, 6, 2), mix(1e20, 0.1, 1)], [3, 10, 0.1]);
  assert.equal([-7, 0, 1e-300].map(sign), [-1, 0, 1]);
  assert.ok(Object.is(sign(-0), 0));
  assert.is(math.one256ths, 0.00390625);
});

test('fract keeps the sign', () => {
  assert.equal([1.25, -1.25, -3, 2 ** 40 + 0.5].map(fract), [0.25, -0.25, 0, 0.5]);
});

for (const size of [2, 3, 4]) {
  const first = (values) => values.slice(0, size);

  test(`abs${size} and clamp${size} fill and return out, which may be the input`, () => {
    const x = first([-2, 5, -1, -4]);
    const out = math[`v${size}`]();
    assert.is(math[`clamp${size}`](out, x, [-1, 0, -3, -2], [0, 3, 0, 9]), out);
    assert.equal([...out], first([-1, 3, -1, -2]));
    assert.is(math[`abs${size}`](x, x), x);
    assert.equal(x, first([2, 5, 1, 4]));
  });

  test(`v${size} is zero and m${size} the identity, new at each call`, () => {
    math[`v${size}`]().fill(9);
    math[`m${size}`]().fill(9);
    assert.equal(math[`v${size}`](), new Float32Array(size));
    const identity = new Float32Array(size ** 2).map((_, i) => (i % (size + 1) === 0 ? 1 : 0));
    assert.equal(math[`m${size}`](), identity);
  });
}

test('homogeneous coordinates', () => {
  assert.equal([...fromVec3([2, 4, 6])], [2, 4, 6, 1]);
  assert.equal([...fromVec4([2, 4, 6, 2])], [1, 2, 3]);
  assert.equal([...fromVec4([2, 4, 6, 0])], [2, 4, 6]);
  const projection = mat4.frustum(math.m4(), -1, 1, -1, 1, 1, 3);
  const corner = vec4.transformMat4(math.v4(), fromVec3([3, -3, -3]), projection);
  assert.equal([...fromVec4(corner)], [1, -1, 1]);
});

test('vectors are parsed as people type them', () => {
  const texts = ['1,0.5', ' +1 , .5 ', '[1., 5e-1]', '( 1E0,\t+.5 )', '1 0.5', '[ 01  0.50 ]'];
  for (const text of texts) assert.equal(math.parseVec2(text), Float32Array.of(1, 0.5), text);
  assert.equal(math.parseVec3('-1, 1e-3, 2e+2'), Float32Array.of(-1, 0.001, 200));
  assert.equal(math.parseVec4('1.0, 0.0, 0.0, 4'), Float32Array.of(1, 0, 0, 4));
});

test('all else is undefined', () => {
  const counts = ['', ' ', '[]', '1', '1,2,3', '1,', ',1', '1,2,', '1,,2'];
  const brackets = ['[1,2', '1,2)', '[1,2)', '[[1,2]]', '[1],[2]'];
  const words = ['a', '2px', '0x10', 'NaN', 'Infinity', '1e39', '1e', '.', '--1', '1.2.3', 'null'];
  const others = [undefined, null, 12, [1, 2]];
  for (const text of [...counts, ...brackets, ...words.map((word) => `1,${word}`), ...others]) {
    assert.is(math.parseVec2(text as string), undefined, String(text));
  }
  assert.is(math.parseVec3('1,2'), undefined);
  assert.is(math.parseVec4('1,5 2,5'), undefined);
});

test.run();
