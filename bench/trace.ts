/** How the time and the memory of traces grow from 10,000 draws to 100,000. */
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { drawEach, model, pass, shader } from 'drawlist';
import {
  createRecordingBackend,
  diffTraces,
  parseTrace,
  stringifyTrace,
  type Trace,
} from 'drawlist/recording';

interface Result {
  name: string;
  figure: string;
  target: string;
  met: boolean;
}

/** Prepares for a number of draws, and gives the work to measure. */
type Job = (draws: number) => () => unknown;

const [FEW, MANY] = [10_000, 100_000];
/** For 10 times the draws. Quadratic growth would give 100. */
const MAX_GROWTH = 15;

const triangle = model({
  label: 'triangle',
  shader: shader({
    vertex: `in vec2 position; uniform vec2 offset;
      void main() { gl_Position = vec4(position + offset, 0.0, 1.0); }`,
    fragment: 'uniform vec4 color; out vec4 result; void main() { result = color; }',
  }),
  attributes: { position: [0, 0, 1, 0, 0, 1] },
});

const numbersUpTo = (length: number): number[] => Array.from({ length }, (_, index) => index);

function record(numbers: readonly number[]): Trace {
  const uniforms = numbers.map((one) => ({
    offset: [one / 7, Math.sin(one)],
    color: [Math.cos(one), 0.5, 0, 1],
  }));
  const backend = createRecordingBackend();
  backend.submit(pass({}, drawEach(triangle, uniforms)));
  return backend.trace();
}

/** Compares with a trace whose draws have been changed so, and checks the count of differences. */
function comparing(change: (one: number) => number[], perDraw: number, tolerance = 0): Job {
  return (draws) => {
    const [before, after] = [numbersUpTo(draws), numbersUpTo(draws).flatMap(change)].map(record);
    return () => {
      const found = diffTraces(before, after, { tolerance });
      if (Math.abs(found.length / (draws * perDraw) - 1) < 0.01) return found;
      throw new Error(`expected ${draws * perDraw} differences, got ${found.length}`);
    };
  };
}

const JOBS: Record<string, Job> = {
  'recorded and written': (draws) => () => {
    const trace = record(numbersUpTo(draws));
    return [trace, stringifyTrace(trace)];
  },
  parsed(draws) {
    const text = stringifyTrace(record(numbersUpTo(draws)));
    return () => parseTrace(text);
  },
  'compared, one draw in 100 inserted': comparing((one) => (one % 100 ? [one] : [one, -1]), 0.01),
  'compared, all within a tolerance and one in 1,000 inserted': comparing(
    (one) => (one % 1000 ? [one + 0.001] : [one, -1]),
    0.001,
    0.01,
  ),
  'compared, every draw changed': comparing((one) => [one + 0.5], 3),
};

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

function growth(name: string, job: Job, collect: () => void): Result[] {
  const [small, large] = [FEW, MANY].map(job);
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

export async function run(): Promise<Result[]> {
  setFlagsFromString('--expose-gc');
  const collect: () => void = runInNewContext('gc');
  return Object.entries(JOBS).flatMap(([name, job]) => growth(name, job, collect));
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  console.table(await run());
}
