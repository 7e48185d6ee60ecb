/** The work that each target does, on a backend of its own. */
import type { Backend, Pixels } from 'drawlist';
import { CHECKS } from './checks.js';
import { play, SIZE } from './stills.js';

export type Job = 'still' | 'check';
export type Create = (size: typeof SIZE) => Promise<Backend>;

/** Gives the canvas after the example or the check called `name`. */
export async function runJob(create: Create, job: Job, name: string): Promise<Pixels> {
  const backend = await create(job === 'still' ? SIZE : CHECKS[name].size);
  try {
    await (job === 'still' ? play(backend, name) : CHECKS[name].run(backend));
    const pixels = await backend.readPixels();
    await backend.finish();
    return pixels;
  } finally {
    backend.destroy();
  }
}
