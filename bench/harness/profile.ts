/** Writes a CPU profile of drawlist in one scene, and prints where the time goes. */
import { mkdirSync, writeFileSync } from 'node:fs';
import type { Profiler, Runtime } from 'node:inspector';
import { join, relative } from 'node:path';
import type { SceneName } from '../contenders/scene.js';
import { pageScript, runJob } from './jobs.js';
import { OUT } from './processes.js';
import { PLACES, type Place } from './result.js';

const TOP = 25;

/** The source file of each line of a bundle, from the comments that esbuild puts between files. */
function filesByLine(script: string): string[] {
  let file = '';
  return script.split('\n').map((line) => (file = /^\/\/ (\S+\.\w+)$/.exec(line)?.[1] ?? file));
}

function describe({ functionName, url, lineNumber }: Runtime.CallFrame, files: string[]): string {
  const file = url.endsWith('/entry.js')
    ? files[lineNumber]
    : url.replace(/^.*\/(build-\w+|node_modules)\//, '');
  return `${functionName || `(anonymous, line ${lineNumber + 1})`}  ${file}`.trimEnd();
}

/** Milliseconds in each function itself, most first. */
function selfTimes(profile: Profiler.Profile, files: string[]): [string, number][] {
  const { nodes, samples = [], timeDeltas = [] } = profile;
  const names = new Map(nodes.map(({ id, callFrame }) => [id, describe(callFrame, files)]));
  // headless-gl's native functions all go by one name, so their callers tell them apart.
  const callers = new Map(nodes.flatMap((node) => (node.children ?? []).map((id) => [id, node])));
  for (const { id, callFrame } of nodes) {
    const caller = callers.get(id)?.callFrame;
    if (callFrame.url || !caller?.url) continue;
    names.set(id, `${names.get(id)} (native), from ${describe(caller, files)}`);
  }
  const times = new Map<string, number>();
  samples.forEach((id, at) => {
    const name = names.get(id)!;
    times.set(name, (times.get(name) ?? 0) + (timeDeltas[at + 1] ?? 0) / 1000);
  });
  times.delete('(idle)');
  return [...times].sort(([, a], [, b]) => b - a);
}

export async function printProfile(place: Place, scene: SceneName, count: number): Promise<void> {
  const entrants = [{ name: 'drawlist', count }];
  const { profile, frames } = await runJob({ task: 'profile', place, scene, entrants });
  const path = join(OUT, `${scene}-${count}-${place}.cpuprofile`);
  mkdirSync(OUT, { recursive: true });
  writeFileSync(path, JSON.stringify(profile));

  const times = selfTimes(
    profile,
    place.startsWith('chromium') ? filesByLine(await pageScript()) : [],
  );
  const total = times.reduce((sum, [, time]) => sum + time, 0);
  console.log(`\n${scene} on ${PLACES[place]}, ${frames} frames: ${relative('.', path)}`);
  console.log('ms/frame   share  self time, without idling (moveTo is off the clock)');
  for (const [name, time] of times.slice(0, TOP)) {
    const share = `${((100 * time) / total).toFixed(1)}%`;
    console.log(`${(time / frames).toFixed(3).padStart(8)}  ${share.padStart(6)}  ${name}`);
  }
}
