/** Every example on headless-gl, Dawn, and Chromium's WebGL 1, WebGL 2 and WebGPU. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Pixels } from 'drawlist';
import { createBackend } from 'drawlist/node';
import { matchImage } from 'drawlist/testing';
import { EXAMPLES } from '../../examples/catalog.js';
import { TARGETS, WEBGPU, type Target } from '../conformance/case.js';
import { openBrowser, type BrowserSession } from '../support/browser.js';
import { CHECKS } from './checks.js';
import { runJob, type Job } from './jobs.js';
import { SIZE } from './stills.js';

const PIXELS = SIZE.width * SIZE.height;

// Drivers round the edges of triangles differently: 0.5% of pixels may be more than 3% apart.
const GOLDEN = {
  folder: new URL('golden', import.meta.url),
  threshold: 0.03,
  allowedPixels: 0.005 * PIXELS,
};

let browser: BrowserSession<typeof import('./page.js')>;
let rawBunny: Uint8Array;

test.before(async () => {
  browser = await openBrowser(new URL('page.ts', import.meta.url));
  rawBunny = await browser.call('rawBunny');
});
test.after(() => browser?.close());

async function run(target: Target, job: Job, name: string) {
  if (target === 'headless-gl' || target === 'dawn') {
    const type = WEBGPU.includes(target) ? 'webgpu' : 'webgl';
    return runJob((size) => createBackend({ type, ...size }), job, name);
  }
  const pixels = await browser.call('run', target, job, name);
  assert.equal(browser.errors.splice(0), []);
  return pixels;
}

function assertLikeRawBunny({ data }: Pixels) {
  const isNear = (at: number) => Math.abs(data[at] - rawBunny[at]) <= 2;
  let near = 0;
  for (let at = 0; at < rawBunny.length; at += 4) {
    if ([at, at + 1, at + 2, at + 3].every(isNear)) near++;
  }
  assert.ok(near >= 0.99 * PIXELS, `only ${near} of ${PIXELS} pixels are within 2/255`);
}

for (const target of TARGETS) {
  // One target writes the golden pictures, so that an update cannot hide a difference between two.
  const update = target === 'headless-gl' ? undefined : 'none';
  const stills = new Map<string, Pixels>();
  for (const { name } of EXAMPLES) {
    test(`${target}: ${name} matches its golden picture`, async () => {
      stills.set(name, await run(target, 'still', name));
      matchImage(stills.get(name)!, name, { ...GOLDEN, update });
    });
  }
  test(`${target}: the bunny agrees with raw WebGL 2`, async () => {
    assertLikeRawBunny(stills.get('bunny') ?? (await run(target, 'still', 'bunny')));
  });
  for (const name of Object.keys(CHECKS)) {
    test(`${target}: ${name}`, async () => {
      await run(target, 'check', name);
    });
  }
}

test.run();
