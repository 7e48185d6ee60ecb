/** What can be measured inside a process or a page. Nothing here depends on which it is. */
import type { Profiler } from 'node:inspector';
import { createScene, type Contender, type Scene, type SceneName } from '../contenders/scene.js';
import { race, timeFrame, warmUp } from './race.js';
import type { Place } from './result.js';

export interface Entrant {
  readonly name: string;
  /** Of draws, or of a transform's elements. */
  readonly count: number;
  /** It only gives a picture to compare with. */
  readonly untimed?: boolean;
}

export interface Job {
  readonly task: Task;
  readonly place: Place;
  readonly scene: SceneName;
  /** All tasks but the race take only the first. */
  readonly entrants: readonly Entrant[];
  readonly quick?: boolean;
}

export interface Host {
  readonly contenders: Record<string, (scene: Scene) => Promise<Contender>>;
  /** Whether the clock stops after the submit, and not after the GPU's work. */
  readonly submitOnly: boolean;
  /** The bytes of live objects and array buffers, after collecting garbage. */
  liveBytes(): Promise<number>;
  /** Sends a command of the DevTools protocol to the engine that runs this. */
  inspect(method: string, parameters?: object): Promise<unknown>;
}

const HEAP_FRAMES = 1000;
/** Until then, compiled code still grows the heap. */
const HEAP_WARM_UP_FRAMES = 300;
const WARM_UP_FRAMES = 5;
const FEW_DRAWS = 100;
const PROFILE_MS = 5000;
const PROFILE_INTERVAL_MICROSECONDS = 200;

async function startFirst(host: Host, job: Job): Promise<[Contender, Scene]> {
  const [{ name, count }] = job.entrants;
  const scene = createScene(job.scene, count);
  return [await host.contenders[name](scene), scene];
}

async function play(host: Host, contender: Contender, scene: Scene, frames: number): Promise<void> {
  for (let frame = 0; frame < frames; frame++) await timeFrame(host, contender, scene, frame);
}

/** What a frame's list and the backend hold, beyond what they hold for a few draws. */
async function memory(host: Host, job: Job): Promise<number> {
  const [contender, scene] = await startFirst(host, job);
  const { objects } = scene;
  scene.objects = objects.slice(0, FEW_DRAWS);
  await play(host, contender, scene, HEAP_WARM_UP_FRAMES / 10);
  const before = await host.liveBytes();
  scene.objects = objects;
  await play(host, contender, scene, 1);
  const held = new Set([contender.submit()]);
  await contender.drain();
  const after = await host.liveBytes();
  held.clear();
  contender.destroy();
  return after - before;
}

/** By how many bytes the heap grows over `HEAP_FRAMES` frames. */
async function growth(host: Host, job: Job): Promise<number> {
  const [contender, scene] = await startFirst(host, job);
  await play(host, contender, scene, HEAP_WARM_UP_FRAMES);
  const before = await host.liveBytes();
  await play(host, contender, scene, HEAP_FRAMES);
  const after = await host.liveBytes();
  contender.destroy();
  return after - before;
}

async function profile(
  host: Host,
  job: Job,
): Promise<{ profile: Profiler.Profile; frames: number }> {
  await warmUp(host, job);
  const [contender, scene] = await startFirst(host, job);
  await play(host, contender, scene, WARM_UP_FRAMES);
  await host.inspect('Profiler.enable');
  await host.inspect('Profiler.setSamplingInterval', { interval: PROFILE_INTERVAL_MICROSECONDS });
  await host.inspect('Profiler.start');
  const end = performance.now() + PROFILE_MS;
  let frames = 0;
  while (performance.now() < end) await timeFrame(host, contender, scene, frames++);
  const stopped = (await host.inspect('Profiler.stop')) as Profiler.StopReturnType;
  contender.destroy();
  return { profile: stopped.profile, frames };
}

export const TASKS = { race, memory, growth, profile };

export type Task = 'race' | 'memory' | 'growth' | 'profile';
export type Outcomes = { [T in Task]: Awaited<ReturnType<(typeof TASKS)[T]>> };
