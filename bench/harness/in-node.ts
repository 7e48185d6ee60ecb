/** Runs a job on headless-gl or Dawn. Every contender has a context or device of its own. */
import { Session } from 'node:inspector/promises';
import { setImmediate } from 'node:timers/promises';
import { getHeapCodeStatistics } from 'node:v8';
import { framebuffer } from 'drawlist';
import { createBackend } from 'drawlist/node';
import { createHeadlessContext } from '../../lib/node/webgl-context.js';
import { requestNodeDevice } from '../../lib/node/webgpu-device.js';
import { drawlistContender } from '../contenders/drawlist.js';
import { handInstanced, onContext, rawLoop, type GlDrawer } from '../contenders/raw-gl.js';
import { rawCompute, rawGpuLoop } from '../contenders/raw-gpu.js';
import { reglBatch } from '../contenders/regl.js';
import { SURFACE } from '../contenders/scene.js';
import { twglLoop } from '../contenders/twgl.js';
import { unlikeLoop } from '../contenders/unlike/raw-gl.js';
import { unlikeRegl } from '../contenders/unlike/regl.js';
import { TASKS, type Host, type Job } from './tasks.js';

type Contenders = Host['contenders'];

function onHeadlessGl(drawer: GlDrawer): Contenders[string] {
  return async (scene) => {
    const { gl, destroy } = await createHeadlessContext(SURFACE);
    return onContext(gl, await drawer(gl, scene), destroy);
  };
}

const HEADLESS_GL: Contenders = {
  drawlist: async (scene) =>
    drawlistContender(await createBackend({ type: 'webgl', ...SURFACE }), scene),
  'raw loop': onHeadlessGl((gl, scene) => (scene.unlike ? unlikeLoop : rawLoop)(gl, scene)),
  'hand-instanced': onHeadlessGl(handInstanced),
  regl: onHeadlessGl((gl, scene) => (scene.unlike ? unlikeRegl : reglBatch)(gl, scene)),
  'twgl.js': onHeadlessGl(twglLoop),
};

const DAWN: Contenders = {
  drawlist: async (scene) => {
    const target = framebuffer({ ...SURFACE, depthStencil: null });
    return drawlistContender(await createBackend({ type: 'webgpu' }), scene, target);
  },
  'raw loop': async (scene) => rawGpuLoop(await requestNodeDevice(), scene),
  'hand-written compute': async (scene) => rawCompute(await requestNodeDevice(), scene),
};

async function liveBytes(): Promise<number> {
  // Native objects and array buffers are freed only after the collection that finds them dead.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc!();
    await setImmediate();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  // The engine goes on compiling for thousands of frames, and that is no data of a program's.
  const code = getHeapCodeStatistics();
  return heapUsed + arrayBuffers - code.code_and_metadata_size - code.bytecode_and_metadata_size;
}

export function run(job: Job): Promise<unknown> {
  const session = new Session();
  if (job.task === 'profile') session.connect();
  const host: Host = {
    contenders: job.place === 'dawn' ? DAWN : HEADLESS_GL,
    submitOnly: false,
    liveBytes,
    inspect: (method, parameters) => session.post(method, parameters),
  };
  return TASKS[job.task](host, job);
}
