/** glTF models against three.js: from the start of a process to a PNG, and the frames of an animation. */
import { ok } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { loadImage } from 'drawlist/node';
import { bundle, launchOptions } from '../spec/support/browser.js';
import { withPage } from './harness/chromium.js';
import { built, OUT, ROOT } from './harness/processes.js';
import {
  isChosen,
  ms,
  processCount,
  reported,
  type Result,
  type Settings,
} from './harness/result.js';
import { animatedModel, NODES, texturedModel } from './gltf/files.js';

const SIDE = 1024;
const FOLDER = join(OUT, 'gltf');
const here = (name: string): string => join(ROOT, 'bench/gltf', name);

/** Milliseconds until a new Node process prints its first line, which says that the PNG is written. */
async function timeToPng(args: string[]): Promise<number> {
  const start = performance.now();
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  let time = NaN;
  child.stdout.once('data', () => (time = performance.now() - start));
  const [status] = await once(child, 'close');
  ok(status === 0, `${args[0]} ended with ${status}`);
  return time;
}

/** Their rooms differ, so with an environment only the outlines are compared. */
async function checkSame(files: string[], hasEnvironment: boolean): Promise<void> {
  const [ours, theirs] = await Promise.all(files.map(async (file) => (await loadImage(file)).data));
  const counts = (at: number): boolean => !hasEnvironment || at % 4 === 3;
  const differing = ours.filter(
    (value, at) => counts(at) && Math.abs(value - theirs[at]) > 32,
  ).length;
  ok(ours.some(Boolean) && differing < 0.01 * SIDE * SIDE, `${files.join(' and ')} differ`);
}

async function firstPicture(settings: Settings, hasEnvironment: boolean): Promise<Result> {
  const [input, script] = ['model.glb', 'three.js'].map((name) => join(FOLDER, name));
  const environment = hasEnvironment ? 'studio' : 'none';
  const outputs = ['drawlist', 'three'].map((name) => join(FOLDER, `${name}-${environment}.png`));
  const theirOptions = {
    launch: launchOptions(),
    script,
    input,
    output: outputs[1],
    side: SIDE,
    hasEnvironment,
  };
  const commands = [
    [
      fileURLToPath(built('../lib/cli/main')),
      'render',
      input,
      '-o',
      outputs[0],
      '--camera',
      '0',
      '--environment',
      environment,
      '--backend',
      'webgpu',
    ],
    [here('three-process.mjs'), JSON.stringify(theirOptions)],
  ];
  const best = [Infinity, Infinity];
  for (let round = 0; round < processCount(settings); round++) {
    for (const [index, args] of commands.entries())
      best[index] = Math.min(best[index], await timeToPng(args));
  }
  await checkSame(outputs, hasEnvironment);
  const [ours, theirs] = best;
  const name = `process start to PNG, ${hasEnvironment ? 'with an environment' : 'one light only'}`;
  const figure = `${(theirs / ours).toFixed(1)}x as fast as three.js (${ms(ours)} against ${ms(theirs)})`;
  return hasEnvironment
    ? { name, figure, target: '>= 2x', met: theirs >= 2 * ours }
    : reported(name, figure);
}

async function animation(settings: Settings, shapes?: number): Promise<Result> {
  const script = await bundle(here('frames-page.ts'));
  const call = `race(${JSON.stringify(animatedModel(shapes).toString('base64'))}, ${settings.quick ? 5 : 25})`;
  const { ours, theirs, differing, isEmpty } = await withPage(script, (page) =>
    page.evaluate<Awaited<ReturnType<typeof import('./gltf/frames-page.js').race>>>(
      `import('/entry.js').then(({ race }) => ${call})`,
    ),
  );
  ok(!isEmpty && differing < 0.005, `the pictures differ in ${differing} of their values`);
  return {
    name: `${NODES} animated nodes, ${shapes ? 'a mesh for each' : '40 meshes'}, Chromium WebGL 2`,
    figure: `${(ours / theirs).toFixed(2)}x three.js's time (${ms(ours)} against ${ms(theirs)})`,
    target: '<= 1x',
    met: ours <= theirs,
  };
}

export async function run(settings: Settings): Promise<Result[]> {
  const results: Result[] = [];
  if (isChosen('dawn', settings)) {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(join(FOLDER, 'model.glb'), texturedModel());
    const outfile = join(FOLDER, 'three.js');
    buildSync({
      entryPoints: [here('three-page.ts')],
      outfile,
      bundle: true,
      minify: true,
      globalName: 'entry',
    });
    results.push(await firstPicture(settings, true), await firstPicture(settings, false));
  }
  if (isChosen('chromium', settings))
    results.push(await animation(settings), await animation(settings, NODES));
  return results;
}
