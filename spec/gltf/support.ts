import * as assert from 'uvu/assert';
import type { Backend } from 'drawlist';
import { loadGltf, renderGltf, type Gltf, type RenderGltfOptions } from 'drawlist/gltf';
import { createBackend } from 'drawlist/node';
import { built, type Builder } from './builder.js';

export const SIDE = 48;

export const modelOf = (build: (file: Builder) => unknown) => loadGltf(built(build).glb());

/** The sRGB byte of linear light. */
export const encoded = (light: number) =>
  255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * Math.min(light, 1) ** (1 / 2.4) - 0.055);

export const pixelAt = ({ data, width }, x: number, y: number): number[] => [
  ...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1)),
];

export function assertNear(
  actual: ArrayLike<number>,
  expected: number[],
  tolerance: number,
  what = '',
) {
  const isNear = expected.every((value, index) => Math.abs(actual[index] - value) <= tolerance);
  assert.ok(
    isNear,
    `${what}: expected ${expected.map((value) => +value.toFixed(3))}, got ${Array.from(actual)}`,
  );
}

export function pictureOf(backend: Backend, gltf: Gltf, options: RenderGltfOptions = {}) {
  backend.submit(
    renderGltf(gltf, { size: backend.size, capabilities: backend.capabilities, ...options }),
  );
  return backend.readPixels();
}

/** Gives a function that adds a test for each of Node's GPU backends. */
export function onBothBackends(test) {
  const backends = new Map<string, Backend>();
  test.after(() => backends.forEach((backend) => backend.destroy()));
  return (title: string, body: (backend: Backend) => Promise<void>) => {
    for (const type of ['webgl', 'webgpu'] as const) {
      test(`${type}: ${title}`, async () => {
        if (!backends.has(type))
          backends.set(type, await createBackend({ type, width: SIDE, height: SIDE }));
        await body(backends.get(type)!);
      });
    }
  };
}
