/** Runs a job on a browser's WebGL 2. Every contender has a canvas of its own. */
import { createWebGLBackend } from 'drawlist/webgl';
import { drawlistContender } from '../contenders/drawlist.js';
import { lumaModel } from '../contenders/luma.js';
import { rawFeedback } from '../contenders/raw-feedback.js';
import { handInstanced, onContext, rawLoop, type GlDrawer } from '../contenders/raw-gl.js';
import { reglBatch } from '../contenders/regl.js';
import { SURFACE } from '../contenders/scene.js';
import { twglLoop } from '../contenders/twgl.js';
import { TASKS, type Host, type Job } from './tasks.js';

/** The harness puts it on the page. */
declare const inspect: Host['inspect'];

/** Those that drawlist asks for. */
const ATTRIBUTES = { depth: true, stencil: true, antialias: false, preserveDrawingBuffer: true };

function createCanvas(): HTMLCanvasElement {
  return Object.assign(document.createElement('canvas'), SURFACE);
}

function createContext(): WebGL2RenderingContext {
  return createCanvas().getContext('webgl2', ATTRIBUTES) as WebGL2RenderingContext;
}

function onCanvas(drawer: GlDrawer): Host['contenders'][string] {
  return async (scene) => {
    const gl = createContext();
    const contender = onContext(gl, await drawer(gl, scene));
    // Each frame starts in a task of its own, as drawlist's does after its read.
    const drain = async (): Promise<void> => {
      await contender.drain();
      await new Promise((resolve) => setTimeout(resolve));
    };
    return { ...contender, drain };
  };
}

const contenders: Host['contenders'] = {
  drawlist: async (scene) =>
    drawlistContender(createWebGLBackend({ canvas: createCanvas(), version: 2 }), scene),
  'raw loop': onCanvas(rawLoop),
  'hand-instanced': onCanvas(handInstanced),
  regl: onCanvas(reglBatch),
  'twgl.js': onCanvas(twglLoop),
  'luma.gl': onCanvas(lumaModel),
  'hand-written feedback': async (scene) => rawFeedback(createContext(), scene),
};

async function liveBytes(): Promise<number> {
  await inspect('HeapProfiler.collectGarbage');
  const usage = (await inspect('Runtime.getHeapUsage')) as Record<string, number>;
  return usage.usedSize + usage.backingStorageSize;
}

export function run(job: Job): Promise<unknown> {
  // The software rasteriser would hide all else in a frame, but a transform's cost is the GPU's work.
  const submitOnly = job.scene !== 'transform';
  return TASKS[job.task]({ contenders, submitOnly, liveBytes, inspect }, job);
}
