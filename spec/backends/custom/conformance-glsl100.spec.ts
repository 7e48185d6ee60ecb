/** The cases that depend most on the shader language, on a backend that takes GLSL ES 1.00. */
import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { runOnModule } from '../../conformance/custom.js';

await runOnModule(fileURLToPath(new URL('webgl1-backend.ts', import.meta.url)), 'node', {
  groups: ['basics', 'shaders', 'textures', 'uniforms', 'vertices'],
  check: ({ passed, refused }) => assert.ok(passed.length > refused.size),
});
