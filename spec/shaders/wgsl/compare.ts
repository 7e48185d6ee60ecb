/** Holds our WGSL on Dawn against Chromium's raw WebGL 2, which runs the untouched source. */
import * as assert from 'uvu/assert';
import type { WgslOptions } from '../../../lib/shaders/wgsl/index.js';
import { openBrowser, type BrowserSession } from '../../support/browser.js';
import { closeDawn, drawDawn } from './dawn.js';
import { CRASHED, type Scene } from './scene.js';

type RawGl = typeof import('./raw-gl.js');

let opened: Promise<BrowserSession<RawGl>> | undefined;

async function closeBrowser() {
  await (await opened)?.close();
  opened = undefined;
}

/** After Chromium's GPU process has crashed, the next call starts a new browser. */
export async function drawRaw(scene: Scene, how: keyof RawGl = 'drawWebgl2') {
  const browser = await (opened ??= openBrowser<RawGl>(new URL('raw-gl.ts', import.meta.url)));
  const targets = await browser.call(how, scene).catch(async (error) => {
    if (error.message === CRASHED) await closeBrowser();
    throw error;
  });
  return targets.map((numbers) => Array.from<number>(numbers));
}

export async function closeBoth() {
  await closeDawn();
  await closeBrowser();
}

interface Comparison {
  /** Relative above 1, absolute below. */
  tolerance?: number;
  /** What each row of pixels shows. */
  rows?: string[];
  options?: WgslOptions;
}

/** Gives the first target's numbers. */
export async function assertAgrees(
  scene: Scene,
  { tolerance = 0, rows, options }: Comparison = {},
) {
  const [expected, actual] = await Promise.all([drawRaw(scene), drawDawn(scene, options)]);
  assert.ok(expected.flat().some(Boolean), 'the scene draws something');
  const width = scene.width ?? 1;
  const faults = new Map<string, string>();
  expected.forEach((numbers, target) =>
    numbers.forEach((wanted, at) => {
      const got = actual[target][at];
      if (
        Object.is(got, wanted) ||
        Math.abs(got - wanted) <= tolerance * Math.max(1, Math.abs(wanted))
      )
        return;
      const y = Math.floor(at / 4 / width);
      const row = rows?.[y] ?? `target ${target}, row ${y}`;
      faults.set(row, `${row}: x ${(at >> 2) % width}, channel ${at & 3} is ${got}, not ${wanted}`);
    }),
  );
  assert.ok(faults.size === 0, [...faults.values()].join('\n'));
  return actual[0];
}

/** A function `vec4 row()` that gives one expression for each row of pixels. */
export function rowFunction(rows: string[]) {
  const widen = ['', 'i', 'u', 'b'].flatMap((prefix, at) => [
    `vec4 widen(${['float', 'int', 'uint', 'bool'][at]} v) { return vec4(v, 0, 0, 0); }`,
    ...[2, 3, 4].map(
      (size) => `vec4 widen(${prefix}vec${size} v) { return vec4(v${', 0'.repeat(4 - size)}); }`,
    ),
  ]);
  const cases = rows.map((text, at) => `case ${at}: return widen(${text});`);
  return `${widen.join('\n')}\nvec4 row(int y) { switch (y) {\n${cases.join('\n')}\n} return vec4(-1); }`;
}

/** Repeatable numbers from 0 up to 1, spread evenly by the golden ratio. */
export const spread = (count: number, start = 0) =>
  Array.from({ length: count }, (_, at) => ((at + 1 + start) * 0.6180339887) % 1);
