/** Times contenders in turns, so that all meet the same noise, and compares what they made. */
import { createScene, moveTo, type Contender, type Scene } from '../contenders/scene.js';
import type { Entrant, Host, Job } from './tasks.js';

export interface Race {
  /** Each entrant's best milliseconds per frame. */
  readonly times: number[];
  /** How the outputs differ. */
  readonly faults: string[];
}

interface Runner extends Entrant {
  readonly scene: Scene;
  readonly contender: Contender;
}

const FULL = { rounds: 3, milliseconds: 4000 };
const QUICK = { rounds: 2, milliseconds: 2500 };
/** A turn is the mean of several frames, so that it pays for its garbage. Slow ones get fewer. */
const TURN = { frames: 8, milliseconds: 400 };
const WARM_UP = { frames: 200, draws: 120 };
const CHECKED_FRAMES = 2;
/** GPUs may round a colour either way, and may fuse a multiplication with an addition. */
const TOLERANCE = { color: 1, float: 1e-4 };
const MIN_DISTINCT_VALUES = 100;

/** Moves the scene, off the clock, and gives the milliseconds that its frame then takes. */
export async function timeFrame(
  host: Host,
  contender: Contender,
  scene: Scene,
  frame: number,
): Promise<number> {
  moveTo(scene, frame);
  const start = performance.now();
  contender.submit();
  const submitted = performance.now();
  await contender.drain();
  return (host.submitOnly ? submitted : performance.now()) - start;
}

async function takeTurn(host: Host, { contender, scene }: Runner): Promise<number> {
  // The first call after another contender's pays for the change of context.
  await contender.drain();
  const end = performance.now() + TURN.milliseconds;
  let total = 0;
  let frames = 0;
  while (frames < TURN.frames && performance.now() < end) {
    total += await timeFrame(host, contender, scene, frames++);
  }
  return total / frames;
}

/** Compares the last of several frames, so that stale data shows too. */
async function compareOutputs(host: Host, runners: readonly Runner[]): Promise<string[]> {
  const firsts = new Map<number, { name: string; output: Uint8Array | Float32Array }>();
  const faults: string[] = [];
  for (const { name, count, contender, scene } of runners) {
    for (let frame = 0; frame < CHECKED_FRAMES; frame++) {
      await timeFrame(host, contender, scene, frame);
    }
    const output = await contender.output();
    const first = firsts.get(count) ?? { name, output };
    firsts.set(count, first);
    const tolerance = output instanceof Float32Array ? TOLERANCE.float : TOLERANCE.color;
    const wrong = first.output.filter((value, at) => !(Math.abs(value - output[at]) <= tolerance));
    if (wrong.length > 0) faults.push(`${name} and ${first.name} differ in ${wrong.length} values`);
    if (new Set(output).size < MIN_DISTINCT_VALUES) faults.push(`${name} gives next to nothing`);
  }
  return faults;
}

/** A software driver draws too few full frames in a race for the JIT to settle, so each contender first draws many small ones. */
export async function warmUp(host: Host, job: Job): Promise<void> {
  for (const { name } of job.entrants) {
    const scene = createScene(job.scene, WARM_UP.draws);
    if (!scene.unlike) return;
    const contender = await host.contenders[name](scene);
    for (let frame = 0; frame < WARM_UP.frames; frame++) {
      moveTo(scene, frame);
      contender.submit();
    }
    await contender.drain();
    contender.destroy();
  }
}

export async function race(host: Host, job: Job): Promise<Race> {
  await warmUp(host, job);
  const runners: Runner[] = [];
  for (const entrant of job.entrants) {
    const scene = createScene(job.scene, entrant.count);
    runners.push({ ...entrant, scene, contender: await host.contenders[entrant.name](scene) });
  }
  const faults = await compareOutputs(host, runners);

  const least = job.quick ? QUICK : FULL;
  const end = performance.now() + least.milliseconds;
  const times = runners.map(() => Infinity);
  for (let round = 0; round < least.rounds || performance.now() < end; round++) {
    for (const [at, runner] of runners.entries()) {
      if (!runner.untimed) times[at] = Math.min(times[at], await takeTurn(host, runner));
    }
  }
  for (const { contender } of runners) contender.destroy();
  return { times, faults };
}
