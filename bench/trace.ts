/**
 * How the time and the memory of traces grow from 10,000 draws to 100,000. Given the folder of another
 * built drawlist, such as the first release, it compares the times with that one's instead.
 */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as core from 'drawlist';
import * as recording from 'drawlist/recording';
import { SCENES, type Library, type Scene } from './trace/scenes.js';

interface Result {
  name: string;
  figure: string;
  target: string;
  met: boolean;
}

/** Prepares for a number of draws, and gives the work to measure. */
type Job = (library: Library, scene: Scene, draws: number) => () => unknown;

const [FEW, MANY] = [10_000, 100_000];
/** For 10 times the draws. Quadratic growth would give 100. */
const MAX_GROWTH = 15;
const MIN_SPEEDUP = 3;
/** A full collection of the heap falls into some rounds, and doubles their time. */
const ROUNDS = 5;
const CURRENT: Library = { ...core, ...recording };

const numbersUpTo = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** Gives the work of building a frame and recording it. */
function recorder(
  library: Library,
  scene: Scene,
  numbers: readonly number[],
): () => recording.Trace {
  const build = scene(library, numbers);
  return () => {
    const backend = library.createRecordingBackend();
    backend.submit(library.pass({}, build()));
    return backend.trace();
  };
}

const insertOneIn100 = (one: number): number[] => (one % 100 ? [one] : [one, -1]);

function counted(found: readonly unknown[], expected: number): unknown {
  if (Math.abs(found.length / expected - 1) < 0.01) return found;
  throw new Error(`expected ${expected} differences, got ${found.length}`);
}

/** Compares with a trace whose draws have been changed so, and checks the count of differences. */
function comparing(change: (one: number) => number[], perDraw: number, tolerance = 0): Job {
  return (library, scene, draws) => {
    const frames = [numbersUpTo(draws), numbersUpTo(draws).flatMap(change)];
    const [before, after] = frames.map((numbers) => recorder(library, scene, numbers)());
    // The first reading unpacks their draws. It would fall into only the first round.
    for (const trace of [before, after]) void trace.records;
    return () => counted(library.diffTraces(before, after, { tolerance }), draws * perDraw);
  };
}

const JOBS: Record<string, Job> = {
  'recorded and written'(library, scene, draws) {
    const record = recorder(library, scene, numbersUpTo(draws));
    return () => {
      const trace = record();
      return [trace, library.stringifyTrace(trace)];
    };
  },
  parsed(library, scene, draws) {
    const text = library.stringifyTrace(recorder(library, scene, numbersUpTo(draws))());
    return () => library.parseTrace(text);
  },
  // What a golden test does when it fails. It counts the unpacking of the new trace.
  'recorded, and compared with a text, one draw in 100 inserted'(library, scene, draws) {
    const text = library.stringifyTrace(recorder(library, scene, numbersUpTo(draws))());
    const record = recorder(library, scene, numbersUpTo(draws).flatMap(insertOneIn100));
    return () => counted(library.diffTraces(library.parseTrace(text), record()), draws / 100);
  },
  'compared, one draw in 100 inserted': comparing(insertOneIn100, 0.01),
  'compared, all within a tolerance and one in 1,000 inserted': comparing(
    (one) => (one % 1000 ? [one + 0.001] : [one, -1]),
    0.001,
    0.01,
  ),
  'compared, every draw changed': comparing((one) => [one + 0.5], 3),
};

interface Case {
  readonly name: string;
  prepare(library: Library, draws: number): () => unknown;
}

const CASES = Object.entries(SCENES).flatMap(([sceneName, scene]) =>
  Object.entries(JOBS).map(([jobName, job]): Case => ({
    name: `${sceneName}, ${jobName}`,
    prepare: (library, draws) => job(library, scene, draws),
  })),
);

/** The processor's time, which other programs disturb less than the clock's, and the heap that the result holds. */
function measure(work: () => unknown, collect: () => void): { ms: number; bytes: number } {
  collect();
  const [heap, start] = [process.memoryUsage().heapUsed, process.cpuUsage()];
  const kept = [work()];
  const { user, system } = process.cpuUsage(start);
  collect();
  const bytes = process.memoryUsage().heapUsed - heap;
  kept.pop();
  return { ms: (user + system) / 1000, bytes };
}

function growth({ name, prepare }: Case, collect: () => void): Result[] {
  const [small, large] = [FEW, MANY].map((draws) => prepare(CURRENT, draws));
  // The first run only warms the compiler up.
  small();
  const samples = [small, large].map((work) => measure(work, collect));
  const result = (what: 'ms' | 'bytes', word: string, show: (most: number) => string): Result => {
    const [few, many] = samples.map((sample) => sample[what]);
    return {
      name: `trace ${word} for 10x the draws, ${name}`,
      figure: `${(many / few).toFixed(1)}x (${show(many)} for 100,000)`,
      target: `at most ${MAX_GROWTH}x`,
      met: many / few <= MAX_GROWTH,
    };
  };
  const time = result('ms', 'time', (ms) => `${ms.toFixed(0)} ms`);
  const memory = result('bytes', 'memory', (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MiB`);
  // A few differences hold too little to tell from the collector's noise.
  return name.includes('inserted') ? [time] : [time, memory];
}

/** The two take turns, and the best time of each counts. */
function speedup({ name, prepare }: Case, other: Library, collect: () => void): Result {
  const works = [other, CURRENT].map((library) => prepare(library, MANY));
  const rounds = numbersUpTo(ROUNDS).map(() => works.map((work) => measure(work, collect).ms));
  const [then, now] = works.map((_, side) => Math.min(...rounds.map((times) => times[side])));
  return {
    name: `100,000 ${name}`,
    figure: `${(then / now).toFixed(1)}x (${then.toFixed(0)} ms -> ${now.toFixed(0)} ms)`,
    target: `at least ${MIN_SPEEDUP}x`,
    met: then / now >= MIN_SPEEDUP,
  };
}

function collector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc');
}

export async function run(): Promise<Result[]> {
  const collect = collector();
  return CASES.flatMap((one) => growth(one, collect));
}

async function runAgainst(folder: string): Promise<Result[]> {
  const load = (path: string): Promise<object> =>
    import(pathToFileURL(resolve(folder, 'dist', path)).href);
  const other = { ...(await load('index.js')), ...(await load('backends/recording/index.js')) };
  const collect = collector();
  return CASES.map((one) => speedup(one, other as Library, collect));
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  console.table(await (process.argv[2] ? runAgainst(process.argv[2]) : run()));
}
