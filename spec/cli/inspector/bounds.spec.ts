import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Tables } from '../../../lib/cli/inspector/items.js';
import { mostTelling, spread, type Pair } from '../../../lib/cli/inspector/pairs.js';
import { thumbnail } from '../../../lib/cli/inspector/thumbnail.js';
import { Words } from '../../../lib/cli/inspector/words.js';

test('a selection is even, and ends with the last', () => {
  assert.equal(spread([1, 2, 3, 4, 5, 6], 3), [2, 4, 6]);
  assert.equal(spread([1, 2], 0), []);
});

test('a tree that is too long keeps what differs, its passes and its first draws', () => {
  const depths = [0, 1, ...Array(20).fill(2), 1, ...Array(20).fill(2), 1];
  const pairs = depths.map((depth, at): Pair => ({
    depth,
    nodes: [],
    change: at === 40 ? 'changed' : undefined,
  }));
  const kept = mostTelling(pairs, 8).map((pair) => pairs.indexOf(pair));
  assert.equal(kept, [0, 1, 2, 3, 4, 22, 40, 43]);
});

test('tables are shared, and end when the text is used up', () => {
  const tables = new Tables();
  const large = (letter: string) => [['value', letter.repeat(7 * 2 ** 20)]] as const;
  assert.equal(
    [...'abac'].map((letter) => tables.add(large(letter))),
    [0, 1, 0, 2],
  );
  assert.equal([tables.leftOut, tables.all[2][0][0]], [1, 'left out']);
});

test('in a thumbnail, what is transparent does not tint its neighbours', () => {
  const data = Uint8Array.of(200, 100, 0, 200, 0, 0, 0, 0);
  const pixels = { width: 2, height: 1, format: 'rgba8unorm', data } as const;
  assert.equal([...thumbnail(pixels, 1).data], [200, 100, 0, 100]);
  assert.equal([...thumbnail({ ...pixels, alpha: 'premultiplied' }, 1).data], [100, 50, 0, 100]);
});

test('a thumbnail holds the mean of each square, also at a ragged edge', () => {
  const data = new Uint8Array([0, 10, 100, 20, 30, 200]);
  const small = thumbnail({ width: 3, height: 2, format: 'r8unorm', data }, 2);
  assert.equal([small.width, small.height, ...small.data], [2, 1, 15, 150]);
});

test('numbers are as short as their floats allow, and long lists say what they lack', () => {
  const words = new Words();
  assert.is(
    words.value([Math.fround(0.1), -0, NaN, -Infinity, 2 ** 32 - 1]),
    '[0.1, -0, NaN, -Infinity, 4294967295]',
  );
  assert.match(words.value(new Uint8Array(300)), '44 more left out');
});

test('a matrix has a line for each column', () => {
  assert.is(new Words().matrix([1, 0, 0, -10, 0.5, 2], 2), '[  1,   0, 0,\n -10, 0.5, 2]');
});

test.run();
