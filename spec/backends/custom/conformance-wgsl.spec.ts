/** The cases that depend most on the shader language, on a backend that takes WGSL. */
import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { runOnModule } from '../../conformance/custom.js';

await runOnModule(fileURLToPath(new URL('webgpu-backend.ts', import.meta.url)), 'node', {
  groups: ['basics', 'shaders', 'textures', 'uniforms', 'vertices'],
  check({ passed }) {
    for (const adapted of [
      'flat varyings',
      'arrays of structs',
      'std140',
      'as a constant',
      'restarts',
    ])
      assert.match(passed.join('\n'), adapted);
  },
});
