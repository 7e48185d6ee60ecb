import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { allBoxes, layoutGroup } from 'drawlist/layout';
import { randomGroup, randomTree } from './random.js';
import { AXES, limits, sharesRoom } from './rules.js';

const EPSILON = 1e-6;
const end = (box, axis) => box[axis.start] + box[axis.size];
const overlap = (a, b, axis) =>
  Math.min(end(a, axis), end(b, axis)) - Math.max(a[axis.start], b[axis.start]);

function checkGroup(group, layout, seed) {
  assert.is(layout.boxes.length, group.children.length);
  const members = layout.boxes.filter((_, index) => !group.children[index].excludeFromLayout);
  for (const box of [...layout.boxes, layout.bounds]) {
    const finite = [box.x, box.y, box.width, box.height].every(Number.isFinite);
    assert.ok(finite && box.width >= 0 && box.height >= 0, `seed ${seed}: not a box`);
  }
  members.forEach((box, index) => {
    const hits = members
      .slice(index + 1)
      .filter((other) => AXES.every((axis) => overlap(box, other, axis) > EPSILON));
    assert.is(hits.length, 0, `seed ${seed}: overlap`);
    const enclosed = AXES.every(
      (axis) => overlap(box, layout.bounds, axis) > box[axis.size] - EPSILON,
    );
    assert.ok(enclosed, `seed ${seed}: outside the bounds`);
  });
  group.children.forEach((child, index) => {
    const box = layout.boxes[index];
    for (const axis of child.excludeFromLayout ? [] : AXES) {
      const { min, max } = limits(child, axis);
      const size = box[axis.size];
      assert.ok(size > min - EPSILON && size < max + EPSILON, `seed ${seed}: beyond a limit`);
    }
    if (child.children) checkGroup(child, box, seed);
  });
}

test('boxes are finite, within their limits and bounds, and never overlap', () => {
  for (let seed = 0; seed < 2000; seed++) {
    for (const group of [randomGroup(seed), randomTree(seed)]) {
      checkGroup(group, layoutGroup(group), seed);
    }
  }
});

test('space is filled when it can be, and shared by proportion', () => {
  for (let seed = 0; seed < 5000; seed++) {
    const group = randomGroup(seed);
    const { boxes } = layoutGroup(group);
    for (const axis of AXES) assert.ok(sharesRoom(group, boxes, axis), `seed ${seed}`);
  }
});

test('extreme sizes and proportions still fill the room', () => {
  const extremes = [0, Number.MIN_VALUE, 1e-300, 1, 1e12];
  const others = extremes.map((size) => ({
    width: size,
    maxWidth: size,
    fitWidthProportion: size,
  }));
  for (const width of extremes) {
    for (const fitWidthProportion of extremes) {
      for (let count = 0; count <= others.length; count++) {
        const children = [{ fitWidthProportion }, ...others.slice(0, count)];
        const { bounds } = layoutGroup({ width, widthFitting: 'both', children });
        const largest = Math.max(1, width, ...extremes.slice(0, count));
        assert.ok(Math.abs(bounds.width - width) <= 4 * Number.EPSILON * largest);
      }
    }
  }
});

test('in a row, each box starts exactly where the last one ends', () => {
  const children = Array.from({ length: 50 }, (_, index) => ({ width: 1 / (index + 3) }));
  const { boxes } = layoutGroup({ x: 0.1, width: 333.3, widthFitting: 'stretch', children });
  boxes.slice(1).forEach((box, index) => assert.is(box.x, boxes[index].x + boxes[index].width));
});

test('rounded to pixels, nested boxes tile their group with no gap or overlap', () => {
  const split = (children, more = {}) => ({ widthFitting: 'both', children, ...more }) as const;
  for (const x of [0, -127.9, -0.3]) {
    for (let width = 1; width <= 300; width++) {
      for (const parts of [3, 6, 7]) {
        const half = split(Array(parts).fill({}));
        const layout = layoutGroup(split([half, half], { x, width: width - x + Math.round(x) }));
        const edges = allBoxes(layout)
          .filter((box) => !box.boxes)
          .flatMap((box) => [box.x, box.x + box.width]);
        const pixels = [layout.x, ...edges, layout.x + layout.width].map((e) => Math.round(e) + 0);
        for (let i = 0; i < pixels.length; i += 2) assert.is(pixels[i], pixels[i + 1], `${width}`);
      }
    }
  }
});

test.run();
