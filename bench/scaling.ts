/** drawlist against itself: ten times the draws, and a thousand frames. */
import { DRAWS } from './contenders/scene.js';
import { bestOfRaces, runJob } from './harness/jobs.js';
import { printProfile } from './harness/profile.js';
import { isChosen, kB, ms, PLACES } from './harness/result.js';
import type { Place, Result, Settings } from './harness/result.js';

const MANY = 10 * DRAWS;
const MAX_RATIO = 12;
/** A software rasteriser would take minutes over a thousand full frames. */
const DRAWS_FOR_GROWTH = 500;
/** Less than one byte for each draw, and more than the engine's own drift. */
const MAX_GROWTH_BYTES = 250_000;
const SCALED_ON: readonly Place[] = ['headless-gl', 'dawn', 'chromium'];
const TITLE = '100,000 draws';

function ratio(name: string, few: number, many: number, unit: typeof ms): Result {
  return {
    name,
    figure: `${(many / few).toFixed(1)}x that of 10,000 (${unit(many)} against ${unit(few)})`,
    target: `at most ${MAX_RATIO}x`,
    met: few > 0 && many / few <= MAX_RATIO,
  };
}

async function measure(place: Place, settings: Settings): Promise<Result[]> {
  const scene = 'draws';
  const bytes = (task: 'memory' | 'growth', count: number): Promise<number> =>
    runJob({ task, place, scene, entrants: [{ name: 'drawlist', count }] });
  const entrants = [
    { name: 'drawlist', count: DRAWS },
    { name: 'drawlist', count: MANY },
    { name: place === 'dawn' ? 'raw loop' : 'hand-instanced', count: MANY, untimed: true },
  ];
  const { times, check } = await bestOfRaces(TITLE, { place, scene, entrants }, settings);
  const [few, many] = [await bytes('memory', DRAWS), await bytes('memory', MANY)];
  const growth = await bytes('growth', DRAWS_FOR_GROWTH);
  return [
    ratio(`${TITLE}, ${PLACES[place]}: time`, times[0], times[1], ms),
    ratio(`${TITLE}, ${PLACES[place]}: heap and array buffers`, few, many, kB),
    check,
    {
      name: `1,000 frames of ${DRAWS_FOR_GROWTH} draws, ${PLACES[place]}: heap growth`,
      figure: kB(growth),
      target: `at most ${MAX_GROWTH_BYTES / 1000} kB`,
      met: growth <= MAX_GROWTH_BYTES,
    },
  ];
}

export async function run(settings: Settings): Promise<Result[]> {
  const results: Result[] = [];
  for (const place of SCALED_ON) {
    if (!isChosen(place, settings)) continue;
    if (settings.profile) await printProfile(place, 'draws', MANY);
    else results.push(...(await measure(place, settings)));
  }
  return results;
}
