/** The moment of each example that the golden files hold. It runs in Node and in a page. */
import * as assert from 'uvu/assert';
import type { Backend } from 'drawlist';
import { EXAMPLES } from '../../examples/catalog.js';

export const SIZE = { width: 320, height: 200 };
export const TIME = 0.5;

/** Simulations need frames before the one that is looked at. */
const FRAMES: Record<string, number> = { life: 40, particles: 2 };

/** Submits an example's frames, up to `most` of them. */
export async function play(backend: Backend, name: string, most = Infinity) {
  const scene = await EXAMPLES.find((example) => example.name === name)!.load();
  await scene.ready;
  for (let number = 0; number < Math.min(FRAMES[name] ?? 1, most); number++) {
    assert.is(backend.submit(scene.default(TIME, backend.size, number)).pending, 0);
  }
}
