import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layoutGroup } from 'drawlist/layout';

const sized = (...widths) => widths.map((width) => ({ width, height: 10 }));
const square = (settings, children) =>
  layoutGroup({ width: 100, height: 100, ...settings, children });
const each = (key, { boxes }) => boxes.map((box) => box[key]);
const rect = ({ x, y, width, height }) => [x, y, width, height];

test('by default a row starts at the top left, and the result is frozen', () => {
  const layout = square({}, sized(30, 20));
  assert.equal(layout.boxes, [
    { x: 0, y: 90, width: 30, height: 10 },
    { x: 30, y: 90, width: 20, height: 10 },
  ]);
  assert.equal(layout.bounds, { x: 0, y: 90, width: 50, height: 10 });
  assert.ok([layout, layout.boxes, layout.bounds, ...layout.boxes].every(Object.isFrozen));
});

test('shrinking takes equal amounts, or less from a larger proportion', () => {
  assert.equal(each('width', square({ widthFitting: 'shrink' }, sized(120, 60))), [80, 20]);
  const children = [3, 1].map((fitWidthProportion) => ({ width: 100, fitWidthProportion }));
  assert.equal(each('width', square({ widthFitting: 'shrink' }, children)), [75, 25]);
  const wrapped = square({ widthFitting: 'shrink', wrap: true }, sized(60, 60, 30));
  assert.equal(
    [each('width', wrapped), each('y', wrapped)],
    [
      [50, 50, 30],
      [90, 90, 80],
    ],
  );
});

test('wrapping goes by clamped sizes', () => {
  const children = [...sized(100), { width: 0, minWidth: 20, height: 10 }];
  assert.equal(rect(square({ width: 110, wrap: true }, children).boxes[1]), [0, 80, 20, 10]);
});

test('an exact fit does not break, even with float error in its sum', () => {
  for (let count = 2; count < 40; count++) {
    const children = sized(...Array(count).fill(100 / count));
    assert.is(square({ wrap: true }, children).bounds.height, 10);
  }
});

test('reversed rows of height 10 and 40 span 50', () => {
  const layout = square({ wrap: true, reverseY: true }, [
    ...sized(100),
    { width: 100, height: 40 },
  ]);
  assert.equal(
    [each('y', layout), rect(layout.bounds)],
    [
      [90, 50],
      [0, 50, 100, 50],
    ],
  );
});

test('no children give finite bounds, at the point of alignment', () => {
  const settings = { alignment: [0.5, 0], padding: [10, 5, 30, 0], spacing: [3, 3], wrap: true };
  assert.equal(rect(square(settings, []).bounds), [40, 5, 0, 0]);
  assert.equal(rect(layoutGroup({ ...settings, children: [] })), [0, 0, 40, 5]);
});

test('an excluded child keeps its size, and its place within its group', () => {
  const badge = { excludeFromLayout: true, x: 5, y: -6, width: 70, height: 8, maxWidth: 20 };
  const layout = square({ x: 200, y: 300, widthFitting: 'both' }, [badge, ...sized(1), badge]);
  assert.equal(layout.boxes.map(rect), [
    [205, 294, 70, 8],
    [200, 390, 100, 10],
    [205, 294, 70, 8],
  ]);
  assert.equal(rect(layout.bounds), [200, 390, 100, 10]);
});

test('free space goes between or around children, on top of the spacing', () => {
  const starts = (justify, children, more = {}) =>
    each('x', square({ justify, ...more }, children));
  assert.equal(starts('space-between', sized(10, 10, 20)), [0, 40, 80]);
  assert.equal(starts('space-around', sized(10, 10, 20)), [10, 40, 70]);
  assert.equal(starts('space-evenly', sized(10, 10, 20)), [15, 40, 65]);
  assert.equal(starts('space-around', sized(10, 10), { spacing: [40, 0] }), [10, 80]);
  assert.equal(starts('space-between', sized(10, 20), { reverseX: true }), [90, 0]);
  assert.equal(starts('space-between', sized(10), { alignment: [1, 1] }), [90]);
  assert.equal(starts('space-around', sized(70, 70)), [0, 70]);
});

test('free space goes between or around lines', () => {
  const starts = (justifyLines, ...widths) =>
    each('y', square({ justifyLines, wrap: true }, sized(...widths)));
  assert.equal(starts('space-between', 60, 60, 60), [90, 45, 0]);
  assert.equal(starts('space-around', 60, 60), [70, 20]);
  assert.equal(starts('space-evenly', 60), [45]);
});

test('a group without a size takes that of its content, within its limits', () => {
  const group = { padding: [1, 2, 3, 4], spacing: [5, 6], wrap: true, children: sized(30, 30, 30) };
  assert.equal(rect(layoutGroup(group)), [0, 0, 104, 16]);
  assert.equal(rect(layoutGroup({ ...group, maxWidth: 70 })), [0, 0, 70, 32]);
  assert.equal(
    rect(layoutGroup({ ...group, orientation: 'vertical', minWidth: 50 })),
    [0, 0, 50, 48],
  );
});

test('nested groups are fitted like any child, and their boxes are absolute', () => {
  const fill = { widthFitting: 'stretch', heightFitting: 'stretch' } as const;
  const column = { ...fill, orientation: 'vertical', fitWidthProportion: 1, children: [{}, {}] };
  const layout = square({ ...fill, x: 1000, padding: [10, 10, 10, 10] }, [{ width: 20 }, column]);
  assert.equal(layout.boxes.map(rect), [
    [1010, 10, 20, 80],
    [1030, 10, 60, 80],
  ]);
  assert.equal(layout.boxes[1].boxes!.map(rect), [
    [1030, 50, 60, 40],
    [1030, 10, 60, 40],
  ]);
  assert.equal(rect(layout.boxes[1].bounds!), [1030, 10, 60, 80]);
});

test('a wrapping row is as high as its lines at the width that it gets', () => {
  const tags = { wrap: true, children: sized(40, 40, 40, 40, 40) };
  const page = square({ orientation: 'vertical', widthFitting: 'both' }, [tags, ...sized(10)]);
  assert.equal(page.boxes.map(rect), [
    [0, 70, 100, 30],
    [0, 60, 100, 10],
  ]);
});

test('a wrapping column is as wide as its lines at the height that it gets', () => {
  const list = { orientation: 'vertical', wrap: true, children: sized(30, 30, 30, 30, 30) };
  const page = square({ height: 20, heightFitting: 'both' }, [list, ...sized(10)]);
  assert.equal(page.boxes.map(rect), [
    [0, 0, 90, 20],
    [90, 0, 10, 20],
  ]);
});

test('an excluded group is laid out in its own place', () => {
  const popup = { excludeFromLayout: true, x: 7, y: 8, children: sized(10, 20) };
  const { boxes } = square({}, [popup, { children: sized(5) }]);
  assert.equal(boxes[0].boxes!.map(rect), [
    [7, 8, 10, 10],
    [17, 8, 20, 10],
  ]);
  assert.equal(boxes[1].boxes!.map(rect), [[0, 90, 5, 10]]);
});

test('gl-matrix vectors serve as options', () => {
  const settings = { alignment: Float32Array.of(0.5, 0), padding: Float32Array.of(0, 4, 0, 0) };
  assert.equal(rect(square(settings, sized(20)).boxes[0]), [40, 4, 20, 10]);
});

test('a long row keeps its order', () => {
  const starts = Array.from({ length: 10_000 }, (_, index) => 2 * index);
  assert.equal(each('x', square({}, sized(...starts.map(() => 2)))), starts);
});

test('a child may work out its size with a layout of its own', () => {
  const measured = {
    get width() {
      return layoutGroup({ children: sized(1, 2, 3) }).width;
    },
  };
  assert.equal(each('width', square({}, [...sized(7, 8), measured])), [7, 8, 6]);
});

test.run();
