/** Runs the pages of the manual that hold whole projects. */
import { join } from 'node:path';
import { build } from 'esbuild';
import type { Browser, Page } from 'playwright-core';
import * as assert from 'uvu/assert';
import type { Pixels } from 'drawlist';
import { loadImage } from 'drawlist/node';
import { matchImage } from 'drawlist/testing';
import { filesOf } from '../package/manual.js';
import { serve } from '../support/browser-site.js';
import { HANG_MS, ROOT, startNode } from '../support/child.js';
import { scratch } from '../support/scratch.js';

/** Frames come only when a spec asks for them, at the time that it names. */
const HELD_FRAMES = `
  const waiting = new Map();
  let last = 0;
  globalThis.requestAnimationFrame = (step) => (waiting.set(++last, step), last);
  globalThis.cancelAnimationFrame = (request) => waiting.delete(request);
  globalThis.frameAt = async (time) => {
    while (waiting.size === 0) await new Promise((resolve) => setTimeout(resolve, 10));
    const steps = [...waiting.values()];
    waiting.clear();
    for (const step of steps) step(time);
  };`;

/**
 * A folder with these files. It lies inside the checkout, so that packages resolve. The empty
 * configuration makes it a project of its own, which keeps its golden files.
 */
export function projectWith(files: Record<string, string | Uint8Array>) {
  return scratch({ ...files, '.drawlistconfig': '' }, join(ROOT, 'out'));
}

export const projectOf = (page: string) => projectWith(filesOf(page));

/** Starts Node in a project. The first argument is a path in it. */
export function startIn(folder: string, [script, ...args]: string[], env = {}) {
  const enter = `data:text/javascript,process.chdir(${encodeURIComponent(JSON.stringify(folder))})`;
  const path = script === 'drawlist' ? join(ROOT, 'lib/cli/main.ts') : join(folder, script);
  return startNode(['--import', 'tsx', '--import', enter, path, ...args], {
    CI: undefined,
    DRAWLIST_UPDATE: undefined,
    ...env,
  });
}

export async function succeedIn(folder: string, line: string, env = {}) {
  const { code, stdout, stderr } = await startIn(folder, line.split(' '), env).ended;
  assert.is(code, 0, stderr || stdout);
}

/** Opens the project's index.html. With `times`, it has just those frames of its animation. */
export async function inPage(
  browser: Browser,
  files: Record<string, string>,
  times: number[],
  use: (page: Page) => Promise<void>,
) {
  const [, main] = /src="(.*?)"/.exec(files['index.html'])!;
  const { outputFiles } = await build({
    entryPoints: [join(projectWith(files), main)],
    tsconfig: join(ROOT, 'tsconfig.json'),
    jsx: 'automatic',
    bundle: true,
    format: 'esm',
    write: false,
  });
  const { origin, stop } = await serve(
    new Map([
      ['/', files['index.html'].replace(main, 'main.js')],
      ['/favicon.ico', ''],
      ['/main.js', outputFiles[0].text],
    ]),
  );
  const page = await browser.newPage();
  try {
    page.setDefaultTimeout(HANG_MS);
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    if (times.length > 0) await page.addInitScript(HELD_FRAMES);
    await page.goto(origin);
    for (const time of times) await page.evaluate(`frameAt(${1000 * time})`);
    await use(page);
    assert.equal(errors, []);
  } finally {
    await page.close();
    stop();
  }
}

export const colorAt = ({ data, width }: Pixels, x: number, y: number) =>
  [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)].join();

/** What the page's canvas shows, once the pixel at x, y from its bottom left has this colour. */
export async function shownOnce(page: Page, x: number, y: number, color: string) {
  for (const end = Date.now() + HANG_MS; ;) {
    const shot = await loadImage(
      await page.screenshot({ clip: (await page.locator('canvas').boundingBox())! }),
    );
    if (colorAt(shot, x, y) === color) return shot;
    assert.ok(Date.now() < end, `the pixel ${x}, ${y} is ${colorAt(shot, x, y)}, and not ${color}`);
  }
}

/** The manual's picture is what the code draws. `DRAWLIST_UPDATE=all` writes it anew. */
export function assertPicture(pixels: Pixels, name: string, allowedPixels = 100) {
  matchImage(pixels, name, { folder: join(ROOT, 'docs/images'), levels: 8, allowedPixels });
}
