/** three.js through drawlist/context against Chromium's own context: the time to submit a frame, and memory over many. */
import type { Page } from 'playwright-core';
import { bundle } from '../spec/support/browser.js';
import { SCENES, type Race } from './context/page.js';
import { withPage } from './harness/chromium.js';
import { isChosen, kB, ms, type Result, type Settings } from './harness/result.js';

const MESHES = 2000;
const MOST_RATIO = 2;
const MEMORY = { warmUp: 100, frames: 1000, mostBytes: 1e6 };

const inPage = <T>(page: Page, call: string): Promise<T> =>
  page.evaluate(`import('/entry.js').then((entry) => entry.${call})`);

async function submitTime(page: Page, scene: keyof typeof SCENES, frames: number): Promise<Result> {
  await page.reload();
  const { times, differing } = await inPage<Race>(page, `race('${scene}', ${MESHES}, ${frames})`);
  const [theirs, ours] = times;
  return {
    name: `three.js, ${MESHES} meshes with ${SCENES[scene]}`,
    figure: `${(ours / theirs).toFixed(2)}x: ${ms(ours)}, Chromium's own ${ms(theirs)}`,
    target: `at most ${MOST_RATIO}x`,
    met: ours <= MOST_RATIO * theirs,
    broken: differing > 0.01,
  };
}

async function memory(page: Page, frames: number): Promise<Result> {
  await page.reload();
  const session = await page.context().newCDPSession(page);
  const after = async (count: number): Promise<number[]> => {
    const gpu = await inPage<number>(page, `play(${MESHES}, ${count})`);
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
    return [usedSize + backingStorageSize, gpu];
  };
  const first = await after(MEMORY.warmUp);
  const [heap, gpu] = (await after(frames)).map((bytes, at) => bytes - first[at]);
  return {
    name: `three.js, growth of memory in ${frames} frames`,
    figure: `${kB(heap)} of ${kB(first[0])} in the heap, ${kB(gpu)} on the GPU`,
    target: `below ${kB(MEMORY.mostBytes)}`,
    met: heap < MEMORY.mostBytes && gpu <= 0,
  };
}

export async function run(settings: Settings): Promise<Result[]> {
  if (!isChosen('chromium', settings)) return [];
  return withPage(await bundle(new URL('context/page.ts', import.meta.url)), async (page) => {
    const results: Result[] = [];
    for (const scene of Object.keys(SCENES) as (keyof typeof SCENES)[])
      results.push(await submitTime(page, scene, settings.quick ? 30 : 60));
    return [...results, await memory(page, settings.quick ? MEMORY.frames / 10 : MEMORY.frames)];
  });
}
