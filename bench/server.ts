/** Whether a server's memory stays flat, when each request brings a mesh, a texture and a target. */
import { built, inProcess } from './harness/processes.js';
import { isChosen, PLACES, type Result, type Settings } from './harness/result.js';

const MAX_GROWTH = 1.1;
const TYPES = [
  ['headless-gl', 'webgl'],
  ['dawn', 'webgpu'],
] as const;

const mib = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;

export async function run(settings: Settings): Promise<Result[]> {
  const results: Result[] = [];
  for (const [place, type] of TYPES.filter(([place]) => isChosen(place, settings))) {
    for (const releases of [true, false]) {
      const means = await inProcess<number[]>(built('server-loop'), 'serve', { type, releases });
      const growth = means[2] / means[1];
      results.push({
        name: `RSS of a server loop ${releases ? 'with' : 'without'} release, ${PLACES[place]}`,
        figure: `${growth.toFixed(2)} (${means.map(mib).join(', ')})`,
        target: `last thousand at most ${MAX_GROWTH} of the second`,
        met: growth <= MAX_GROWTH,
      });
    }
  }
  return results;
}
