/** Half floats, held to @petamoriken/float16. */
import { Float16Array } from '@petamoriken/float16';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fromHalfBits, toHalfBits } from '../../lib/descriptors/halves.js';

const ALL_BITS = Uint16Array.from({ length: 2 ** 16 }, (_, bits) => bits);
const ALL_VALUES = [...new Float16Array(ALL_BITS.buffer)];

test('every half float is read exactly', () => {
  const read = fromHalfBits(ALL_BITS);
  assert.is(
    ALL_VALUES.findIndex((value, bits) => !Object.is(read[bits], value)),
    -1,
  );
});

test('numbers round to the nearest, and from halfway to the even one', () => {
  const finite = ALL_VALUES.filter(Number.isFinite);
  const halfway = finite.map((value, at) => (value + (finite[at + 1] ?? 0)) / 2);
  const values = [...finite, ...halfway, 65520, -65520, 1e300, Infinity, 1e-300, NaN].flatMap(
    (value) => [value, value * (1 + 2 ** -52), value * (1 - 2 ** -52)],
  );
  const [ours, theirs] = [toHalfBits(values), new Uint16Array(Float16Array.from(values).buffer)];
  assert.equal(
    values.filter((_, at) => ours[at] !== theirs[at]),
    [],
  );
});

test.run();
