import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { allBoxes, boxAttribute, hitTest, layoutGroup } from 'drawlist/layout';

const tile = { width: 10, height: 10 };
const layout = layoutGroup({
  children: [
    tile,
    { width: 20, padding: [5, 0, 0, 0], children: [tile, tile] },
    { excludeFromLayout: true, x: 2, y: 2, width: 2, height: 2 },
  ],
});

test('a hit gives the innermost, topmost box and the way to it', () => {
  const path = (x, y) => hitTest(layout, x, y)?.path;
  assert.equal([path(0, 0), path(3, 3), path(12, 5), path(26, 5)], [[0], [2], [1], [1, 1]]);
  assert.is(hitTest(layout, 16, 5)!.box, layout.boxes[1].boxes![0]);
});

test('a shared edge has one owner, and a group clips its children', () => {
  assert.equal(hitTest(layout, 10, 0)!.path, [1]);
  for (const [x, y] of [
    [5, 10],
    [-0.1, 5],
    [32, 5],
  ])
    assert.is(hitTest(layout, x, y), undefined);
});

test('a whole panel becomes one instance attribute, in the order of painting', () => {
  const rows = [
    [0, 0, 10, 10],
    [10, 0, 20, 10],
    [15, 0, 10, 10],
    [25, 0, 10, 10],
    [2, 2, 2, 2],
  ];
  const data = new Float32Array(rows.flat());
  assert.equal(boxAttribute(allBoxes(layout)), { data, format: 'float32x4', divisor: 1 });
  assert.is(boxAttribute([]).data.length, 0);
});

test('what is not a layout, a box or a point is refused', () => {
  const calls = [
    () => hitTest(layout.boxes as never, 0, 0),
    () => hitTest(layout, NaN, 0),
    () => allBoxes(undefined as never),
    () => boxAttribute(layout as never),
    () => boxAttribute([tile as never]),
  ];
  for (const call of calls) assert.throws(call, (error) => error.code === 'invalid-value');
});

test.run();
