/** A quick part of `npm run test:engines`: one scene for each backend. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare } from './engines/compare.js';
import { LEAST_SHARE } from './engines/scene.js';

test("three.js's batching and regl give the pictures of Chromium's own context", async () => {
  const outcomes = [];
  for await (const one of compare(['three', 'regl'], /batching|regl/, ['webgl2', 'webgpu', 'dawn']))
    outcomes.push(one);
  assert.is(outcomes.length, 6);
  assert.equal(
    outcomes.filter(({ share }) => share < LEAST_SHARE),
    [],
  );
});

test.run();
