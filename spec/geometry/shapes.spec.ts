import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cone, cube, cylinder, fullScreenTriangle, plane, sphere, torus } from 'drawlist/geometry';
import { area, dot, faceNormal, minus, near, openEdges, triangles } from './measure.js';
import { vertices, volume } from './measure.js';

const { PI, sin, cos, hypot } = Math;
const solids = {
  cube: cube(),
  sphere: sphere(),
  cylinder: cylinder(),
  cone: cone(),
  torus: torus(),
  'uneven cube': cube({ width: 0.3, height: 7, depth: 1.1, segments: 7 }),
  'uneven sphere': sphere({ radius: 3.3, segments: 7, rings: 5 }),
  'uneven cylinder': cylinder({ radius: 0.7, height: 3, segments: 3, rings: 3 }),
  'uneven cone': cone({ radius: 0.7, height: 3, segments: 11, rings: 3 }),
  'uneven torus': torus({ radius: 2, tube: 0.3, segments: 9, rings: 7 }),
};

for (const [name, solid] of Object.entries(solids)) {
  test(`${name} is closed, and faces outward`, () => {
    assert.is(openEdges(solid), 0);
    assert.ok(volume(solid) > 0);
  });
}

const all = { ...solids, plane: plane({ segments: 3 }), triangle: fullScreenTriangle() };
for (const [name, shape] of Object.entries(all)) {
  test(`${name} has unit normals on its front, and an unmirrored texture`, () => {
    for (const triangle of triangles(shape)) {
      for (const { normal } of triangle) {
        near(hypot(...normal), 1);
        assert.ok(dot(normal, faceNormal(triangle)) > 0);
      }
      const [b, c] = [1, 2].map((i) => minus(triangle[i].uv, triangle[0].uv));
      assert.ok(b[0] * c[1] - b[1] * c[0] > 0);
    }
  });

  test(`${name} is a frozen plain value`, () => {
    const attributes = Object.values(shape.attributes);
    assert.ok([shape, shape.attributes, ...attributes].every(Object.isFrozen));
    assert.equal(Object.keys(shape.attributes), ['position', 'normal', 'uv']);
    const formats = attributes.map(({ format }) => format);
    assert.equal(formats, ['float32x3', 'float32x3', 'float32x2']);
    assert.is(shape.topology, 'triangle-list');
  });
}

test('by default a shape spans the unit cube, and its uvs the unit square', () => {
  for (const make of [cube, sphere, cylinder, cone, torus, plane]) {
    const { position, uv } = make().attributes;
    near([Math.min(...position.data), Math.max(...position.data)], [-0.5, 0.5]);
    near([Math.min(...uv.data), Math.max(...uv.data)], [0, 1]);
  }
});

test('volumes and areas of shapes with flat faces are exact', () => {
  const box = cube({ size: 2, height: 3, depth: 4, segments: 2 });
  near([volume(box), area(box)], [24, 52]);
  near(area(plane({ width: 2, height: 3, segments: 4 })), 6);
  const settings = { radius: 2, height: 3, segments: 6 };
  const hexagon = 3 * 2 ** 2 * sin(PI / 3);
  near(
    [volume(cylinder(settings)), area(cylinder(settings))],
    [3 * hexagon, 2 * hexagon + 36],
    1e-5,
  );
  const slant = hypot(3, 2 * cos(PI / 6));
  near([volume(cone(settings)), area(cone(settings))], [hexagon, hexagon + 6 * slant], 1e-5);
  near(volume(sphere({ radius: 1, segments: 4, rings: 2 })), 4 / 3);
});

test('fine spheres and tori come within 0.3% of the true volume and area', () => {
  const ball = sphere({ radius: 2, segments: 96, rings: 96 });
  near([volume(ball) / ((32 * PI) / 3), area(ball) / (16 * PI)], [1, 1], 0.003);
  const ring = torus({ radius: 3, tube: 1, segments: 96, rings: 96 });
  near([volume(ring) / (6 * PI ** 2), area(ring) / (12 * PI ** 2)], [1, 1], 0.003);
});

test('normals are those of the true surface', () => {
  for (const { position, normal } of vertices(sphere({ radius: 1 }))) near(normal, position);
  for (const { normal } of vertices(cone({ radius: 3, height: 4, caps: false }))) {
    near(normal[1], 3 / 5);
  }
});

test('without caps only the rims are open', () => {
  assert.is(openEdges(cylinder({ segments: 5, caps: false })), 10);
  assert.is(openEdges(cone({ segments: 5, caps: false })), 5);
});

test('v is 0 at the bottom, and the middle of a texture faces +z', () => {
  for (const { position, normal, uv } of vertices(plane())) {
    near([...uv, ...normal], [position[0] + 0.5, position[1] + 0.5, 0, 0, 1]);
  }
  for (const { position, normal, uv } of [cube(), cylinder()].flatMap(vertices)) {
    if (normal[1] === 0) near(uv[1], position[1] + 0.5);
  }
  for (const { position, uv } of vertices(sphere({ radius: 1 }))) {
    near(position[1], -cos(PI * uv[1]));
    if (uv[0] === 0.5) near(position[2], sin(PI * uv[1]));
  }
});

test('the full-screen triangle covers clip space, with uv from 0 to 1 across it', () => {
  const corners = vertices(fullScreenTriangle());
  near(
    corners.flatMap(({ position }) => position),
    [-1, -1, 0, 3, -1, 0, -1, 3, 0],
  );
  for (const { position, uv } of corners) near(uv, [(position[0] + 1) / 2, (position[1] + 1) / 2]);
});

test('indices take 32 bits from 65,535 vertices on', () => {
  assert.instance(sphere({ segments: 216, rings: 301 }).indices, Uint16Array); // 217 x 302 = 65,534
  assert.instance(sphere({ segments: 254, rings: 256 }).indices, Uint32Array); // 255 x 257 = 65,535
  assert.is(plane({ segments: 256 }).indices.at(-2), 257 ** 2 - 1);
});

test('bad options are refused', () => {
  const cases = [
    [cube, { size: 0 }, 'invalid-value'],
    [cube, { segments: 257 }, 'invalid-value'],
    [plane, { width: NaN }, 'invalid-value'],
    [plane, null, 'invalid-value'],
    [sphere, { radius: 1e39 }, 'invalid-value'],
    [sphere, { segments: 2 }, 'invalid-value'],
    [cone, { rings: 1.5 }, 'invalid-value'],
    [torus, { rings: 1e9 }, 'invalid-value'],
    [cylinder, { raduis: 1 }, 'unknown-key'],
  ];
  for (const [make, settings, code] of cases) {
    assert.throws(
      () => make(settings),
      (error) => error.code === code && error.place === make.name,
    );
  }
});

test.run();
