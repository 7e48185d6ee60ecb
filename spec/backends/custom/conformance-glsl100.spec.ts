/** The cases that depend most on the shader language, on a backend that takes GLSL ES 1.00. */
import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { runOnModule } from '../../conformance/custom.js';

await runOnModule(fileURLToPath(new URL('webgl1-backend.ts', import.meta.url)), 'node', {
  groups: ['basics', 'shaders', 'uniforms', 'vertices'],
  check({ passed }) {
    for (const emulated of [
      'gl_VertexID',
      'no per-vertex attribute',
      'std140',
      'as a constant',
      'restarts',
    ])
      assert.match(passed.join('\n'), emulated);
  },
});
