/** Every example on headless-gl, Dawn, and Chromium's WebGL 1, WebGL 2 and WebGPU. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createBackend } from 'drawlist/node';
import { TARGETS, WEBGPU, type Target } from '../conformance/case.js';
import { openBrowser, type BrowserSession } from '../support/browser.js';
import { runJob, type Job } from './jobs.js';
import { addExamples } from './tests.js';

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
  const pixels = await browser.call('runExample', target, job, name);
  assert.equal(browser.errors.splice(0), []);
  return pixels;
}

for (const target of TARGETS) {
  addExamples(
    test,
    target,
    (job, name) => run(target, job, name),
    () => rawBunny,
  );
}

test.run();
