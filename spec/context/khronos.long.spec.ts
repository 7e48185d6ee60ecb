/** A quick part of `npm run test:khronos`, which holds the WebGL 1 context on the headless-gl backend. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { KNOWN_FAILURES } from './khronos/known-failures.js';
import { allPages, runPages } from './khronos/suite.js';

const QUICK =
  /^(attribs_gl-(en|dis|mat)|buffers_index|programs|reading|renderbuffers|rendering_gl-|textures_(tex-|copy)|uniforms_gl-)/;

test("Khronos's pages on the main families of calls pass", async () => {
  const known = Object.values(KNOWN_FAILURES).flat();
  const pages = allPages().filter((page) => QUICK.test(page) && !known.includes(page));
  assert.ok(pages.length > 40);
  assert.equal(
    (await runPages('drawlist', pages)).filter(({ faults }) => faults.length > 0),
    [],
  );
});

test.run();
