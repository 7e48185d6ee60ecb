/** WebGL 1 unrolls instances only on a driver that is known to gain by it. */
import { draw } from 'drawlist';
import { createWebGLBackend } from 'drawlist/webgl';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { softwareContexts } from '../../../lib/backends/webgl/context/driver.js';
import { createHeadlessContext } from '../../../lib/node/webgl-context.js';
import { GREEN, picture, RED, render, solid } from '../../conformance/helpers.js';

const WIDTH = 256;
const stripes = Array.from({ length: WIDTH }, (_, x) =>
  draw(solid, {
    uniforms: { rect: [(2 * x) / WIDTH - 1, -1, 2 / WIDTH, 2], color: x % 2 ? GREEN : RED },
  }),
);

for (const isSoftware of [false, true]) {
  test(
    isSoftware ? 'a software driver gets copies of the mesh' : 'any other gets instances',
    async () => {
      const { gl, destroy } = await createHeadlessContext({ width: 1, height: 1 });
      if (isSoftware) softwareContexts.add(gl);
      const instancing = gl.getExtension('ANGLE_instanced_arrays') as ANGLE_instanced_arrays;
      const drawInstanced = instancing.drawArraysInstancedANGLE.bind(instancing);
      let mostInstances = 1;
      instancing.drawArraysInstancedANGLE = (mode, first, count, instances) => {
        mostInstances = Math.max(mostInstances, instances);
        drawInstanced(mode, first, count, instances);
      };
      const backend = createWebGLBackend({ gl, shared: false, onDestroy: destroy });
      try {
        assert.is(
          picture(await render(backend, stripes, { width: WIDTH, height: 1 })),
          'RG'.repeat(WIDTH / 2),
        );
        assert.is(mostInstances, isSoftware ? 1 : WIDTH);
      } finally {
        backend.destroy();
      }
    },
  );
}

test.run();
