import fc from 'fast-check';
import { mat4, vec3 } from 'gl-matrix';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { frameBounds, framePoints, moveOrbit, orbitCamera } from 'drawlist/math';
import { refusal } from '../support/refusal.js';

const START = {
  target: [1, 2, 3],
  distance: 10,
  yaw: 0,
  pitch: 0,
  fov: Math.PI / 2,
  radius: 2,
} as const;
const near = (actual, expected: number[]) =>
  assert.ok(
    expected.every((value, at) => Math.abs(actual[at] - value) < 1e-9),
    `expected ${expected}, got ${actual}`,
  );
const eyeOf = (from) => mat4.invert([], orbitCamera(from, 1).view as mat4)!.slice(12, 15);

function projected(points: number[][], from, aspect: number) {
  const { view, projection } = orbitCamera(from, aspect);
  const matrix = mat4.multiply([], projection as mat4, view as mat4);
  return points.map((point) => vec3.transformMat4([], point, matrix));
}

const between = (min: number, max: number) =>
  fc.integer({ min: 1000 * min, max: 1000 * max }).map((x) => x / 1000);
const point = fc.tuple(between(-50, 50), between(-50, 50), between(-50, 50));
const view = fc.record({
  aspect: between(0.2, 5),
  yaw: between(-7, 7),
  pitch: between(-1.57, 1.57),
  fov: between(0.1, 1),
  margin: between(0, 0.3),
});

test("an orbit's matrices are gl-matrix's lookAt and perspective", () => {
  const from = { ...START, yaw: Math.PI / 2, pitch: Math.PI / 6 };
  const { view, projection } = orbitCamera(from, 2);
  near(view, [...mat4.lookAt([], [1 + 5 * Math.sqrt(3), 7, 3], [1, 2, 3], [0, 1, 0])]);
  near(projection, [...mat4.perspective([], Math.PI / 2, 2, 10 - 2.02, 10 + 2.02)]);
});

test('orbit turns, zooms and pans, and stops above the target', () => {
  near(eyeOf(moveOrbit(START, { yaw: Math.PI, zoom: 2 })), [1, 2, -2]);
  near(eyeOf(moveOrbit(START, { pitch: 9 })), [1, 12, 3]);
  near(moveOrbit({ ...START, yaw: Math.PI / 2 }, { pan: [0.5, 0.25] }).target, [1, 7, -7]);
  assert.ok(Object.isFrozen(moveOrbit(START, {})));
});

test('a cube seen straight on just fills the picture', () => {
  const framed = frameBounds(
    { min: [0, 0, 0], max: [2, 2, 2] },
    { yaw: 0, pitch: 0, fov: Math.PI / 2, margin: 0 },
  );
  near([...framed.target, framed.distance, framed.radius], [1, 1, 1, 2, Math.sqrt(3)]);
});

test('framed points lie inside the margin and between the planes, and some reach the margin', () => {
  const property = fc.property(
    fc.array(point, { minLength: 1, maxLength: 12 }),
    view,
    (points, options) => {
      const framed = framePoints(points.flat(), options);
      const places = projected(points, framed, options.aspect);
      const reach = Math.max(...places.flatMap(([x, y]) => [Math.abs(x), Math.abs(y)]));
      assert.ok(reach <= 1 - 2 * options.margin + 1e-6);
      assert.ok(places.every((place) => Math.abs(place[2]) < 1));
      // A camera keeps its distance from the nearest point, even if that leaves room.
      const gap = Math.min(...points.map((one) => vec3.distance(one, eyeOf(framed))));
      const hasSize = new Set(points.map(String)).size > 1;
      if (hasSize && gap > 2.1 * framed.radius) assert.ok(reach > 1 - 2 * options.margin - 1e-6);
    },
  );
  fc.assert(property, { numRuns: 300 });
});

test('a framed box is wholly in view, around its middle', () => {
  const property = fc.property(point, point, view, (min, size, options) => {
    const max = min.map((low, axis) => low + Math.abs(size[axis]));
    const framed = frameBounds({ min, max }, options);
    near(framed.target, [...vec3.lerp([], min, max, 0.5)]);
    const corners = [min, max].flatMap(([x]) =>
      [min, max].flatMap(([, y]) => [min, max].map(([, , z]) => [x, y, z])),
    );
    assert.ok(
      projected(corners, framed, options.aspect)
        .flat()
        .every((part) => Math.abs(part as number) <= 1 + 1e-6),
    );
  });
  fc.assert(property, { numRuns: 300 });
});

test('bad values are refused', async () => {
  await refusal(
    () => frameBounds({ min: [0, 0], max: [1, 1, 1] }),
    'invalid-value',
    'min must be 3 finite numbers',
  );
  await refusal(
    () => framePoints([0, 0, 0], { fov: 45 }),
    'invalid-value',
    'fov must be an angle in radians',
  );
  await refusal(() => moveOrbit(START, { zom: 2 } as never), 'unknown-key', 'did you mean "zoom"?');
  await refusal(() => orbitCamera(START, NaN), 'invalid-value', 'aspect');
});

test.run();
