/** The side of the specs that runs in Chromium. */
import { createBackend } from 'drawlist/browser';
import type { Target } from '../conformance/case.js';
import { runJob, type Create, type Job } from './jobs.js';

export { rawBunny } from './raw-bunny.js';

export function run(target: Target, job: Job, name: string) {
  const create: Create = ({ width, height }) => {
    const canvas = new OffscreenCanvas(width, height);
    if (target === 'webgpu') return createBackend({ canvas, type: 'webgpu' });
    return createBackend({ canvas, type: 'webgl', version: target === 'webgl1' ? 1 : 2 });
  };
  return runJob(create, job, name);
}
