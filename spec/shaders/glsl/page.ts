/** Runs in Chromium: gives the raw drawing code its WebGL 1 and WebGL 2 contexts. */
import { link, prepare, run, type Job } from './raw-draw.js';

const contexts = {
  100: new OffscreenCanvas(1, 1).getContext('webgl') as WebGL2RenderingContext,
  300: new OffscreenCanvas(1, 1).getContext('webgl2')!,
};

export const prepareIn = (version: 100 | 300) => prepare(contexts[version]);
export const runIn = (version: 100 | 300, job: Job) => run(contexts[version], job);
export const linkIn = (version: 100 | 300, job: Job) => void link(contexts[version], job);
