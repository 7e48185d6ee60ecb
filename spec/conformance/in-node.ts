import { suite } from 'uvu';
import { createWebGLBackend } from 'drawlist/webgl';
import { createBackend } from 'drawlist/node';
import { createHeadlessContext } from '../../lib/node/webgl-context.js';
import { allCases } from './all-cases.js';
import { SURFACE } from './case.js';
import { runCase, type Create } from './run-case.js';

const size = { width: SURFACE, height: SURFACE };

export const NODE_TARGETS: Record<'headless-gl' | 'dawn', Create> = {
  async 'headless-gl'({ vertexArrayObjects, ...options }) {
    if (vertexArrayObjects === undefined)
      return createBackend({ type: 'webgl', ...size, ...options });
    const { gl, destroy } = await createHeadlessContext(size);
    return createWebGLBackend({
      gl,
      shared: false,
      onDestroy: destroy,
      vertexArrayObjects,
      ...options,
    });
  },
  dawn: ({ vertexArrayObjects: _ignored, ...options }) =>
    createBackend({ type: 'webgpu', ...size, ...options }),
};

export async function runInNode(target: keyof typeof NODE_TARGETS, create = NODE_TARGETS[target]) {
  const test = suite(target);
  for (const { title, one } of await allCases()) test(title, () => runCase(one, target, create));
  test.run();
}
