import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layoutGroup } from 'drawlist/layout';
import { playCanvasLayout } from './playcanvas.js';
import { randomGroup } from './random.js';
import { AXES, fitting, sharesRoom } from './rules.js';

const LAYOUTS = 5000;

test('random layouts agree with PlayCanvas wherever it shares room by its own rules', () => {
  let compared = 0;
  for (let seed = 0; seed < LAYOUTS; seed++) {
    const group = randomGroup(seed);
    const ours = layoutGroup(group);
    const [widthFitting, heightFitting] = AXES.map((axis) => fitting(group, axis));
    const theirs = playCanvasLayout({ ...group, widthFitting, heightFitting });
    const hasMembers = group.children.some((child) => !child.excludeFromLayout);
    for (const axis of AXES) {
      // Judged on PlayCanvas's result alone, so no fault of ours can excuse itself.
      if (!sharesRoom(group, theirs.boxes, axis)) continue;
      compared++;
      const pairs = ours.boxes.map((box, index) => [box, theirs.boxes[index]]);
      const across = axis.index !== (group.orientation === 'vertical' ? 1 : 0);
      const fittedAcross = across && fitting(group, axis) !== 'none';
      if (hasMembers && !fittedAcross) pairs.push([ours.bounds, theirs.bounds]);
      for (const [our, their] of pairs) {
        for (const key of [axis.start, axis.size]) {
          const message = `seed ${seed}: ${key} is ${our[key]}, and ${their[key]} in PlayCanvas`;
          assert.ok(Math.abs(our[key] - their[key]) <= 1e-4, message);
        }
      }
    }
  }
  assert.ok(compared > 0.9 * 2 * LAYOUTS, `only ${compared} axes were compared`);
});

const row = (settings, ...children) => ({
  width: 100,
  height: 100,
  ...settings,
  children: children.map((child) => ({ width: 10, height: 10, ...child })),
});

const differences = {
  'wrap makes both a stretch': [
    row({ wrap: true, widthFitting: 'both' }, { width: 150 }),
    { size: 'width', theirs: [100], ours: [150] },
  ],
  'what one child cannot give, the others do': [
    row({ widthFitting: 'shrink' }, { width: 200 }, { width: 10 }),
    { size: 'width', theirs: [145, 0], ours: [100, 0] },
  ],
  'what one child cannot take, the others do': [
    row({ widthFitting: 'stretch' }, { width: 10, maxWidth: 60 }, { width: 60, maxWidth: 65 }),
    { size: 'width', theirs: [25, 65], ours: [35, 65] },
  ],
  'a line shrinks no further than any child in it can': [
    row(
      { wrap: true, heightFitting: 'shrink' },
      { height: 80 },
      { height: 70, minHeight: 70 },
      { width: 100, height: 80 },
    ),
    { size: 'height', theirs: [50, 70, 50], ours: [70, 70, 30] },
  ],
} as const;

for (const [name, [group, { size, theirs, ours }]] of Object.entries(differences)) {
  test(`on purpose: ${name}`, () => {
    const sizes = ({ boxes }) => boxes.map((box) => box[size]);
    assert.equal(sizes(playCanvasLayout(group)), theirs);
    assert.equal(sizes(layoutGroup(group)), ours);
  });
}

test('on purpose: bounds enclose the boxes, and are finite without any', () => {
  const group = row({ heightFitting: 'stretch' }, { height: 20, maxHeight: 30 }, {});
  assert.is(playCanvasLayout(group).bounds.height, 30);
  assert.equal(layoutGroup(group).bounds, { x: 0, y: 0, width: 20, height: 100 });
  assert.ok(Number.isNaN(playCanvasLayout(row({})).bounds.x));
  assert.equal(layoutGroup(row({})).bounds, { x: 0, y: 100, width: 0, height: 0 });
});

test.run();
