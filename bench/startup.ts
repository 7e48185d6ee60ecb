/** The time from the first import to the first frame's pixel, each in a fresh process. */
import { deepStrictEqual } from 'node:assert';
import { withPage } from './harness/chromium.js';
import { built, inProcess } from './harness/processes.js';
import { isChosen, ms, PLACES, processCount, reported } from './harness/result.js';
import type { Result, Settings } from './harness/result.js';
import { bundleTriangle, TRIANGLES } from './size.js';
import type { FirstFrame } from './triangles/in-node.js';

const ORANGE = [255, 102, 0, 255];

// Text, because tsx puts helpers of its own into functions, and the page does not have those.
const IN_PAGE = `(async () => {
  // The browser's GPU process starts with the first context, whatever library asks for it.
  document.createElement('canvas').getContext('webgl2').getError();
  const canvas = document.body.appendChild(document.createElement('canvas'));
  const start = performance.now();
  const { default: drawTriangle } = await import('/entry.js');
  const imported = performance.now();
  await drawTriangle(canvas);
  const gl = canvas.getContext('webgl2') ?? canvas.getContext('webgl');
  const pixel = new Uint8Array(4);
  gl.readPixels(150, 75, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
  const phases = { import: imported - start, 'context and frame': performance.now() - imported };
  return { phases, pixel: [...pixel] };
})()`;

type Starter = [name: string, start: () => Promise<FirstFrame>];

async function startersOf(settings: Settings): Promise<Starter[]> {
  const starters: Starter[] = [];
  const types = [
    ['headless-gl', 'webgl'],
    ['dawn', 'webgpu'],
  ] as const;
  for (const [place, type] of types.filter(([place]) => isChosen(place, settings))) {
    starters.push([PLACES[place], () => inProcess(built('triangles/in-node'), 'firstFrame', type)]);
  }
  if (!isChosen('chromium', settings)) return starters;
  for (const [library, module] of Object.entries(TRIANGLES)) {
    const { code } = await bundleTriangle(module);
    starters.push([`Chromium: ${library}`, () => withPage(code, (page) => page.evaluate(IN_PAGE))]);
  }
  return starters;
}

function total({ phases }: FirstFrame): number {
  return Object.values(phases).reduce((sum, time) => sum + time);
}

export async function run(settings: Settings): Promise<Result[]> {
  const starters = await startersOf(settings);
  const best = new Map<string, FirstFrame>();
  for (let round = 0; round < processCount(settings); round++) {
    for (const [name, start] of starters) {
      const frame = await start();
      deepStrictEqual(frame.pixel, ORANGE, `${name} drew ${frame.pixel}, not ${ORANGE}`);
      if (total(frame) <= total(best.get(name) ?? frame)) best.set(name, frame);
    }
  }
  return [...best].map(([name, frame]) => {
    const phases = Object.entries(frame.phases).map(([phase, time]) => `${phase} ${ms(time)}`);
    return reported(`import to first frame, ${name}`, `${ms(total(frame))} (${phases.join(', ')})`);
  });
}
