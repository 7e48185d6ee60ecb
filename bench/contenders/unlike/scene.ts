/** Scenes whose neighbouring draws are unlike: each has a mat4 and a vec4, and a mesh, range or scissor of its own. */
import type { Scene } from '../scene.js';

export const UNLIKE_SCENES = ['meshes', 'scopes', 'kept', 'ranges', 'scissors', 'models'] as const;
export type UnlikeName = (typeof UNLIKE_SCENES)[number];

export const UNLIKE_DRAWS = 3000;
export const TEXTURES = 24;
const MESHES = 60;
const MAX_CORNERS = 6;

export interface Mesh {
  readonly positions: Float32Array<ArrayBuffer>;
  readonly indices: Uint16Array<ArrayBuffer>;
}

export interface Item {
  readonly matrix: Float32Array;
  readonly color: number[];
  readonly mesh: number;
  readonly texture: number;
  readonly first: number;
  readonly count: number;
  readonly scissor: [number, number, number, number];
}

export interface Unlike {
  readonly meshes: readonly Mesh[];
  readonly items: readonly Item[];
}

export const VERTEX = `attribute vec2 position; uniform mat4 camera; uniform mat4 matrix; varying vec2 uv;
  void main() { uv = position * 0.5 + 0.5; gl_Position = camera * (matrix * vec4(position, 0.0, 1.0)); }`;
export const FRAGMENT = `precision highp float; uniform vec4 color; uniform sampler2D image; varying vec2 uv;
  void main() { gl_FragColor = color * texture2D(image, uv); }`;

/** Spreads whole numbers evenly over 0 to 1, in a different order for each prime. */
export function spread(index: number, prime: number): number {
  return (index * Math.sqrt(prime)) % 1;
}

/** Polygons of 3 to 6 corners, in one pair of arrays, and the range of each. */
function polygons(numbers: readonly number[]): Mesh & { ranges: [number, number][] } {
  const [positions, indices]: number[][] = [[], []];
  const ranges = numbers.map((number): [number, number] => {
    const corners = 3 + (number % (MAX_CORNERS - 2));
    const [base, first] = [positions.length / 2, indices.length];
    for (let corner = 0; corner < corners; corner++) {
      const angle = 2 * Math.PI * (corner / corners + spread(number, 19));
      positions.push(Math.cos(angle), Math.sin(angle));
      if (corner >= 2) indices.push(base, base + corner - 1, base + corner);
    }
    return [first, indices.length - first];
  });
  // WebGPU writes whole words.
  if (indices.length % 2 === 1) indices.push(0);
  return { positions: new Float32Array(positions), indices: new Uint16Array(indices), ranges };
}

/** Positions are whole 64ths of a pixel, so that every contender rounds them alike. */
function place({ matrix }: Item, index: number, frame: number): void {
  const snapped = (value: number): number => Math.round(value * 8192) / 8192;
  matrix[12] = snapped(1.9 * spread(index, 2) - 0.95 + 0.004 * (frame % 8));
  matrix[13] = snapped(1.9 * spread(index, 3) - 0.95);
}

export function createUnlike(name: UnlikeName, count: number): Unlike {
  const numbers = (length: number): number[] => Array.from({ length }, (_, index) => index);
  const meshCount = { ranges: 1, scissors: 1, models: count }[name as string] ?? MESHES;
  const meshes = numbers(meshCount).map((mesh) =>
    polygons(name === 'ranges' ? numbers(count) : [mesh + 1]),
  );
  const items = numbers(count).map((index): Item => {
    const size = (2 + (index % 3)) / 256;
    const mesh = index % meshCount;
    // 7 shares no factor with the count, so each range comes once, and none follows its neighbour.
    const [first, length] = meshes[mesh].ranges[name === 'ranges' ? (7 * index) % count : 0];
    const [x, y] = [2, 3].map((prime) => Math.floor(128 * (1.9 * spread(index, prime) + 0.05)));
    return {
      matrix: new Float32Array([size, 0, 0, 0, 0, size, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]),
      color: [spread(index + 1, 7), spread(index + 1, 11), spread(index + 1, 13), 1],
      mesh,
      texture: meshCount > 1 ? index % TEXTURES : 0,
      first,
      count: length,
      scissor: [x - 1, y - 1, 6, 3],
    };
  });
  items.forEach((item, index) => place(item, index, 0));
  return { meshes, items };
}

/** The objects move, or in `kept` the camera does. */
export function moveUnlike({ name, camera }: Scene, { items }: Unlike, frame: number): void {
  if (name === 'kept') camera[12] = (frame % 8) / 256;
  else items.forEach((item, index) => place(item, index, frame));
}
