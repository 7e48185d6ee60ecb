/** Two ways to lay all directions out flat. Coordinates run from 0 to 1. */

export type Direction = readonly [x: number, y: number, z: number];

/** A panorama has +y at the top, +x in the middle, and +z to the right of it. */
export function panoramaDirection(u: number, v: number): Direction {
  const longitude = (u - 0.5) * 2 * Math.PI;
  const latitude = (v - 0.5) * Math.PI;
  const across = Math.cos(latitude);
  return [across * Math.cos(longitude), Math.sin(latitude), across * Math.sin(longitude)];
}

export function panoramaPlace([x, y, z]: Direction): [u: number, v: number] {
  return [Math.atan2(z, x) / (2 * Math.PI) + 0.5, Math.asin(y) / Math.PI + 0.5];
}

/** The lower half of an octahedron is folded out into the corners of the square. */
function unfolded(along: number, other: number): number {
  return (1 - Math.abs(other)) * (along < 0 ? -1 : 1);
}

export function octahedronDirection(u: number, v: number): Direction {
  const [a, b] = [2 * u - 1, 2 * v - 1];
  const y = 1 - Math.abs(a) - Math.abs(b);
  const x = y < 0 ? unfolded(a, b) : a;
  const z = y < 0 ? unfolded(b, a) : b;
  const length = Math.sqrt(x * x + y * y + z * z);
  return [x / length, y / length, z / length];
}

export function octahedronPlace([x, y, z]: Direction): [u: number, v: number] {
  const sum = Math.abs(x) + Math.abs(y) + Math.abs(z);
  const a = y < 0 ? unfolded(x / sum, z / sum) : x / sum;
  const b = y < 0 ? unfolded(z / sum, x / sum) : z / sum;
  return [(a + 1) / 2, (b + 1) / 2];
}
