/** layoutGroup against PlayCanvas's LayoutCalculator, and against itself as children multiply. */
import { pathToFileURL } from 'node:url';
import { layoutGroup, type LayoutGroupOptions } from 'drawlist/layout';
import { playCanvasScene } from '../spec/layout/playcanvas.js';

interface Result {
  name: string;
  figure: string;
  target: string;
  met: boolean;
}

/** One layout to time, and its number of children. */
type Job = readonly [work: () => unknown, children: number];

const ROUNDS = 9;
/** Every sample lays out this many children, so that small and large jobs pay alike for garbage. */
const CHILDREN_PER_SAMPLE = 200_000;
const COUNTS = [100, 1_000, 10_000, 100_000];

const SCENES: Record<string, Partial<LayoutGroupOptions>> = {
  'plain row': {},
  'fitted row': { widthFitting: 'both', heightFitting: 'both' },
  'wrapped grid': { width: 1000, wrap: true, widthFitting: 'stretch', heightFitting: 'stretch' },
};

function scene(settings: Partial<LayoutGroupOptions>, count: number): LayoutGroupOptions {
  const children = Array.from({ length: count }, (_, index) => ({
    width: 20.5 + ((index * 37) % 60),
    height: 10.25 + ((index * 17) % 30),
    minWidth: 10,
    maxWidth: 60 + ((index * 13) % 50),
    fitWidthProportion: 1 + (index % 3),
  }));
  return { width: 70 * count, height: 3 * count, spacing: [4, 4], ...settings, children };
}

/** Each job's best milliseconds per layout. Jobs take turns, so that they meet the same noise. */
function bestTimes(jobs: readonly Job[]): number[] {
  const best = jobs.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    jobs.forEach(([work, children], index) => {
      const repeats = CHILDREN_PER_SAMPLE / children;
      const start = performance.now();
      for (let i = 0; i < repeats; i++) work();
      best[index] = Math.min(best[index], (performance.now() - start) / repeats);
    });
  }
  return best;
}

/** Our time includes validation and new frozen boxes; PlayCanvas fills a scene built beforehand. */
function speed(name: string, settings: Partial<LayoutGroupOptions>): Result {
  const group = scene(settings, 1000);
  const [ours, theirs] = bestTimes([
    [() => layoutGroup(group), 1000],
    [playCanvasScene(group).calculate, 1000],
  ]);
  return {
    name: `layout of 1,000 children, ${name}`,
    figure: `${(theirs / ours).toFixed(1)}x PlayCanvas (${ours.toFixed(3)} ms against ${theirs.toFixed(3)} ms)`,
    target: 'at least 2x',
    met: theirs / ours >= 2,
  };
}

function growth(name: string, settings: Partial<LayoutGroupOptions>): Result {
  const groups = COUNTS.map((count) => scene(settings, count));
  const times = bestTimes(groups.map((group) => [() => layoutGroup(group), group.children.length]));
  const steps = times.slice(1).map((time, index) => time / times[index]);
  return {
    name: `layout time for 10x the children, 100 to 100,000, ${name}`,
    figure: steps.map((step) => `${step.toFixed(1)}x`).join(', '),
    target: 'each at most 15x',
    met: steps.every((step) => step <= 15),
  };
}

export async function run(): Promise<Result[]> {
  const scenes = Object.entries(SCENES);
  return [speed, growth].flatMap((measure) => scenes.map((entry) => measure(...entry)));
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  console.table(await run());
}
