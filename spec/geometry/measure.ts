/** Measures of a geometry, by plain arithmetic on its triangles. */
import * as assert from 'uvu/assert';

export const minus = (a, b) => a.map((value, axis) => value - b[axis]);
export const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
export const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];

export function near(actual, expected, tolerance = 1e-6) {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  assert.is(got.length, wanted.length);
  const close = got.every((value, index) => Math.abs(value - wanted[index]) <= tolerance);
  assert.ok(close, `expected ${wanted}, got ${got}`);
}

export function vertices({ attributes: { position, normal, uv } }) {
  const row = (attribute, size, i) => [...(attribute?.data.slice(size * i, size * (i + 1)) ?? [])];
  return Array.from({ length: position.data.length / 3 }, (_, i) => ({
    position: row(position, 3, i),
    normal: row(normal, 3, i),
    uv: row(uv, 2, i),
  }));
}

export function triangles(geometry) {
  const all = vertices(geometry);
  const corners = geometry.indices ? Array.from(geometry.indices, (i: number) => all[i]) : all;
  return Array.from({ length: corners.length / 3 }, (_, i) => corners.slice(3 * i, 3 * i + 3));
}

/** Points out of the front, and is twice as long as the area. */
export const faceNormal = ([a, b, c]) =>
  cross(minus(b.position, a.position), minus(c.position, a.position));

const total = (geometry, measure) => triangles(geometry).reduce((sum, t) => sum + measure(t), 0);
export const area = (geometry) => total(geometry, (t) => Math.hypot(...faceNormal(t)) / 2);
export const volume = (geometry) => total(geometry, (t) => dot(t[0].position, faceNormal(t)) / 6);

/** The edges that are not met by exactly one edge running the other way. */
export function openEdges(geometry) {
  const counts = new Map();
  const edges = triangles(geometry).flatMap((t) =>
    t.map((corner, i) => [corner.position, t[(i + 1) % 3].position]),
  );
  for (const [a, b] of edges) counts.set(`${a}>${b}`, (counts.get(`${a}>${b}`) ?? 0) + 1);
  return edges.filter(([a, b]) => counts.get(`${b}>${a}`) !== 1).length;
}
