/** headless-gl as a worker thread has it: in a child process. That process needs the built package. */
import { createWebGLBackend } from 'drawlist/webgl';
import { SURFACE } from './case.js';
import { NODE_TARGETS, runInNode } from './in-node.js';

const built = new URL('../../dist/node/remote-gl/index.js', import.meta.url);
const { createRemoteContext } = await import(built.href);

await runInNode('headless-gl', async ({ antialias, ...options }) => {
  // The host refuses this before it makes any context.
  if (antialias) return NODE_TARGETS['headless-gl']({ antialias });
  const { gl, destroy } = await createRemoteContext({ width: SURFACE, height: SURFACE });
  return createWebGLBackend({ gl, shared: false, onDestroy: destroy, ...options });
});
