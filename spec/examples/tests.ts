/** What every target must do with the examples. */
import * as assert from 'uvu/assert';
import type { Pixels } from 'drawlist';
import { matchImage } from 'drawlist/testing';
import { EXAMPLES } from '../../examples/catalog.js';
import type { Target } from '../conformance/case.js';
import type { AddTest } from '../support/browser.js';
import { CHECKS } from './checks.js';
import type { Job } from './jobs.js';
import { SIZE } from './stills.js';

const PIXELS = SIZE.width * SIZE.height;

// Drivers round the edges of triangles differently: 0.5% of pixels may be more than 3% apart.
export const GOLDEN = {
  folder: new URL('golden', import.meta.url),
  threshold: 0.03,
  allowedPixels: 0.005 * PIXELS,
};

function assertLikeRawBunny({ data }: Pixels, rawBunny: Uint8Array) {
  const isNear = (at: number) => Math.abs(data[at] - rawBunny[at]) <= 2;
  let near = 0;
  for (let at = 0; at < rawBunny.length; at += 4) {
    if ([at, at + 1, at + 2, at + 3].every(isNear)) near++;
  }
  assert.ok(near >= 0.99 * PIXELS, `only ${near} of ${PIXELS} pixels are within 2/255`);
}

export function addExamples(
  test: AddTest,
  target: Target,
  run: (job: Job, name: string) => Promise<Pixels>,
  rawBunny: () => Uint8Array | Promise<Uint8Array>,
) {
  // One target writes the golden pictures, so that an update cannot hide a difference between two.
  const update = target === 'headless-gl' ? undefined : 'none';
  const stills = new Map<string, Pixels>();
  for (const { name } of EXAMPLES) {
    test(`${target}: ${name} matches its golden picture`, async () => {
      stills.set(name, await run('still', name));
      matchImage(stills.get(name)!, name, { ...GOLDEN, update });
    });
  }
  test(`${target}: the bunny agrees with raw WebGL 2`, async () => {
    assertLikeRawBunny(stills.get('bunny') ?? (await run('still', 'bunny')), await rawBunny());
  });
  for (const name of Object.keys(CHECKS)) {
    test(`${target}: ${name}`, async () => {
      await run('check', name);
    });
  }
}
