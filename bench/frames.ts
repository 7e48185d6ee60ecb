/** drawlist beside hand-written code and other libraries, on the same scenes. */
import { DRAWS, PARTICLES, STEPS, type SceneName } from './contenders/scene.js';
import { UNLIKE_DRAWS } from './contenders/unlike/scene.js';
import { bestOfRaces } from './harness/jobs.js';
import { printProfile } from './harness/profile.js';
import { isChosen, ms, PLACES, reported } from './harness/result.js';
import type { Place, Result, Settings } from './harness/result.js';

/** How drawlist must stand to a rival: so many times as fast, or within so many times its time. */
type Target = { readonly faster: number } | { readonly within: number } | null;

interface Comparison {
  readonly title: string;
  readonly count: number;
  readonly rivals: Partial<Record<Place, Record<string, Target>>>;
}

/** `within` is the target against the raw loop on WebGL 2. Being ahead of regl is a goal, and no target. */
function unlike(title: string, within: number | undefined, more = {}): Comparison {
  return {
    title: `3,000 ${title}`,
    count: UNLIKE_DRAWS,
    rivals: {
      chromium: { 'raw loop': within ? { within } : null, regl: null, ...more },
      'chromium-webgpu': { 'raw loop': null },
      'headless-gl': { 'raw loop': null, regl: null },
    },
  };
}

const COMPARISONS: Record<SceneName, Comparison> = {
  meshes: unlike('of 60 meshes and 24 textures', 2.5, { 'three.js': null }),
  scopes: unlike('with a scope each', 3),
  kept: unlike('in a kept list', 1.2),
  ranges: unlike('ranges of one buffer', 2.5),
  scissors: unlike('with a scissor each', 3),
  models: unlike('with a model and a mesh each', undefined),
  instanced: {
    title: '10,000 draws, not unrolled',
    count: DRAWS,
    rivals: {
      'headless-gl': { 'raw loop': null, 'hand-instanced': null },
      dawn: { 'raw loop': null },
    },
  },
  draws: {
    title: '10,000 draws',
    count: DRAWS,
    rivals: {
      'headless-gl': {
        regl: { faster: 3 },
        'raw loop': { faster: 3 },
        'twgl.js': null,
        'hand-instanced': null,
      },
      dawn: { 'raw loop': { faster: 1 } },
      chromium: {
        'luma.gl': { faster: 30 },
        regl: { within: 2 },
        'raw loop': null,
        'twgl.js': null,
      },
    },
  },
  each: {
    title: 'drawEach of 10,000',
    count: DRAWS,
    rivals: {
      'headless-gl': { 'hand-instanced': { within: 1.5 }, regl: null },
      chromium: { regl: { faster: 2 }, 'hand-instanced': null },
    },
  },
  list: {
    title: 'unchanged list of 10,000',
    count: DRAWS,
    rivals: { 'headless-gl': { 'hand-instanced': { within: 1.2 } } },
  },
  unmerged: {
    title: '10,000 that cannot merge',
    count: DRAWS,
    rivals: {
      'headless-gl': { 'raw loop': { within: 1.15 } },
      dawn: { 'raw loop': { within: 1.15 } },
    },
  },
  transform: {
    title: `${STEPS} transform steps of 100,000`,
    count: PARTICLES,
    rivals: {
      dawn: { 'hand-written compute': { within: 1.2 } },
      chromium: { 'hand-written feedback': { within: 1.2 } },
    },
  },
};

function judge(name: string, ours: number, theirs: number, target: Target): Result {
  const times = `(${ms(ours)} against ${ms(theirs)})`;
  const asFast = `${(theirs / ours).toFixed(2)}x as fast ${times}`;
  const asLong = `${(ours / theirs).toFixed(2)}x its time ${times}`;
  if (!target) return reported(name, ours < theirs ? asFast : asLong);
  return 'faster' in target
    ? { name, figure: asFast, target: `over ${target.faster}x`, met: theirs / ours > target.faster }
    : {
        name,
        figure: asLong,
        target: `at most ${target.within}x`,
        met: ours / theirs <= target.within,
      };
}

async function compare(scene: SceneName, place: Place, settings: Settings): Promise<Result[]> {
  const { title, count, rivals } = COMPARISONS[scene];
  const targets = Object.entries(rivals[place] ?? {});
  const entrants = ['drawlist', ...targets.map(([name]) => name)].map((name) => ({ name, count }));
  const { times, check } = await bestOfRaces(title, { place, scene, entrants }, settings);
  const [ours, ...theirs] = times;
  const rows = targets.map(([rival, target], at) =>
    judge(`${title}, ${PLACES[place]}: ${rival}`, ours, theirs[at], target),
  );
  return [...rows, check];
}

export async function run(settings: Settings): Promise<Result[]> {
  const scene = settings.name as SceneName;
  const { count, rivals } = COMPARISONS[scene];
  const results: Result[] = [];
  for (const place of Object.keys(rivals) as Place[]) {
    if (!isChosen(place, settings)) continue;
    if (settings.profile) await printProfile(place, scene, count);
    else results.push(...(await compare(scene, place, settings)));
  }
  return results;
}
