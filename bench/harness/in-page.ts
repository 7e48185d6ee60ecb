/** Runs a job on a browser's WebGL 2 or WebGPU. Every contender has a canvas of its own. */
import { framebuffer } from 'drawlist';
import { createWebGLBackend } from 'drawlist/webgl';
import { createWebGPUBackend } from 'drawlist/webgpu';
import { drawlistContender } from '../contenders/drawlist.js';
import { lumaModel } from '../contenders/luma.js';
import { rawFeedback } from '../contenders/raw-feedback.js';
import { handInstanced, onContext, rawLoop, type GlDrawer } from '../contenders/raw-gl.js';
import { reglBatch } from '../contenders/regl.js';
import { SURFACE } from '../contenders/scene.js';
import { twglLoop } from '../contenders/twgl.js';
import { unlikeLoop } from '../contenders/unlike/raw-gl.js';
import { unlikeGpuLoop } from '../contenders/unlike/raw-gpu.js';
import { unlikeRegl } from '../contenders/unlike/regl.js';
import { unlikeThree } from '../contenders/unlike/three.js';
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

const WEBGL: Host['contenders'] = {
  drawlist: async (scene) =>
    drawlistContender(createWebGLBackend({ canvas: createCanvas(), version: 2 }), scene),
  'raw loop': onCanvas((gl, scene) => (scene.unlike ? unlikeLoop : rawLoop)(gl, scene)),
  'hand-instanced': onCanvas(handInstanced),
  regl: onCanvas((gl, scene) => (scene.unlike ? unlikeRegl : reglBatch)(gl, scene)),
  'twgl.js': onCanvas(twglLoop),
  'three.js': onCanvas(unlikeThree),
  'luma.gl': onCanvas(lumaModel),
  'hand-written feedback': async (scene) => rawFeedback(createContext(), scene),
};

async function requestDevice(): Promise<GPUDevice> {
  return (await navigator.gpu.requestAdapter())!.requestDevice();
}

const WEBGPU: Host['contenders'] = {
  drawlist: async (scene) => {
    const backend = await createWebGPUBackend({ device: await requestDevice() });
    return drawlistContender(backend, scene, framebuffer({ ...SURFACE, depthStencil: null }));
  },
  'raw loop': async (scene) => {
    const device = await requestDevice();
    return unlikeGpuLoop({ device, destroy: () => device.destroy() }, scene);
  },
};

async function liveBytes(): Promise<number> {
  await inspect('HeapProfiler.collectGarbage');
  const usage = (await inspect('Runtime.getHeapUsage')) as Record<string, number>;
  return usage.usedSize + usage.backingStorageSize;
}

export function run(job: Job): Promise<unknown> {
  // The software rasteriser would hide all else in a frame, but a transform's cost is the GPU's work.
  const submitOnly = job.scene !== 'transform';
  const contenders = job.place === 'chromium' ? WEBGL : WEBGPU;
  return TASKS[job.task]({ contenders, submitOnly, liveBytes, inspect }, job);
}
