/** The side of the specs that runs in a browser. */
import { createBackend } from 'drawlist/browser';
import { WEBGL1, WEBGPU, type Target } from '../conformance/case.js';
import { canvasFor } from '../conformance/in-page.js';
import { runJob, type Create, type Job } from './jobs.js';

export { rawBunny } from './raw-bunny.js';

export function runExample(target: Target, job: Job, name: string) {
  const create: Create = ({ width, height }) => {
    const canvas = canvasFor(target, width, height);
    if (WEBGPU.includes(target)) return createBackend({ canvas, type: 'webgpu' });
    return createBackend({ canvas, type: 'webgl', version: WEBGL1.includes(target) ? 1 : 2 });
  };
  return runJob(create, job, name);
}
