/** The side of the suite that runs in a browser. */
import { createWebGLBackend } from 'drawlist/webgl';
import { createWebGPUBackend } from 'drawlist/webgpu';
import { SURFACE, WEBGL1, WEBGPU, type Case, type Target } from './case.js';
import { runCase, type Create } from './run-case.js';
import { runCustomCase, type CreateCustom } from './run-custom-case.js';

/** WebKitGTK has no WebGL on an offscreen canvas. */
export function canvasFor(target: Target, width: number, height: number) {
  if (!target.startsWith('webkit')) return new OffscreenCanvas(width, height);
  return Object.assign(document.createElement('canvas'), { width, height });
}

function creatorFor(target: Target): Create {
  return async ({ vertexArrayObjects, ...options }) => {
    const canvas = canvasFor(target, SURFACE, SURFACE);
    if (WEBGPU.includes(target)) return createWebGPUBackend({ canvas, ...options });
    const version = WEBGL1.includes(target) ? 1 : 2;
    return createWebGLBackend({ canvas, version, vertexArrayObjects, ...options });
  };
}

export function runInPage(one: Case, target: Target) {
  return withDetails(() => runCase(one, target, creatorFor(target)));
}

export function runCustomInPage(one: Case, create: CreateCustom) {
  return withDetails(() => runCustomCase(one, create));
}

/** Only an error's message leaves the page, so what was compared goes into it. */
async function withDetails<T>(work: () => Promise<T>) {
  try {
    return await work();
  } catch (error) {
    const { message, actual, expects, operator } = error as Record<string, unknown>;
    if (operator === undefined) throw error;
    throw new Error(
      `${message}\nactual:   ${JSON.stringify(actual)}\nexpected: ${JSON.stringify(expects)}`,
      { cause: error },
    );
  }
}
