/** The recipes do what they say. Those of the container and of three.js run with the installed package. */
import { once } from 'node:events';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadImage } from 'drawlist/node';
import { built } from '../gltf/builder.js';
import { filesOf } from '../package/manual.js';
import { launchChromium } from '../support/browser.js';
import {
  assertPicture,
  colorAt,
  inPage,
  projectOf,
  shownOnce,
  startIn,
  succeedIn,
} from './projects.js';

let browser: Browser;
test.before(async () => void (browser = await launchChromium()));
test.after(() => browser?.close());

test('the thumbnail server answers requests that overlap, and refuses a bad file', async () => {
  const server = startIn(projectOf('docs/recipes/thumbnail-server.md'), ['server.js'], {
    PORT: '0',
  });
  try {
    const [port] = await once(server.child.stdout, 'data');
    const post = (body) => fetch(`http://127.0.0.1:${parseInt(port)}`, { method: 'POST', body });
    const cubes = [0, 1, 2].map((channel) => {
      const baseColorFactor = [0, 1, 2, 3].map((at) => (at === channel ? 0.5 : Number(at === 3)));
      return built((file) => file.show(file.shape('cube'), file.unlit({ baseColorFactor }))).glb();
    });
    const [bad, ...answers] = await Promise.all([cubes[0].subarray(0, 50), ...cubes].map(post));
    assert.equal([bad.status, /cut off/.test(await bad.text())], [422, true]);
    const pictures = await Promise.all(
      answers.map(async (answer) => loadImage(await answer.blob())),
    );
    // A half in linear light is 188 in sRGB.
    assert.equal(
      pictures.map((picture) => colorAt(picture, 128, 128)),
      ['188,0,0', '0,188,0', '0,0,188'],
    );
  } finally {
    server.child.kill();
    await server.ended;
  }
});

test('bloom spreads the bright lamps alone, on both backends', async () => {
  const folder = projectOf('docs/recipes/bloom.md');
  for (const backend of ['webgpu', 'webgl']) {
    await succeedIn(folder, `drawlist render scene.js -o bloom.png -b ${backend}`);
    const picture = await loadImage(join(folder, 'bloom.png'));
    // The lamps have a radius of 19 pixels, and stand at x = 96, 240 and 384.
    const above = (x: number) =>
      colorAt(picture, x, 80 + 26)
        .split(',')
        .map(Number);
    assert.ok(above(96)[0] > 50 && above(384)[2] > 50);
    assert.equal([above(240), colorAt(picture, 240, 80)], [[0, 0, 0], '102,102,102']);
    assertPicture(picture, 'bloom');
  }
});

test('the plot grows, with a line 4 pixels wide and a label in each box', () =>
  inPage(browser, filesOf('docs/recipes/plot.md'), [0, 0.3, 0.3, 1], async (page) => {
    // The area is 400 by 220 from x = 40. It shows 1.25 seconds, and 100 pixels for each unit.
    const pixelOf = (x: number) =>
      [40 + 320 * x, 110 + 100 * Math.sin(4 * Math.PI * x) * Math.exp(-x)].map(Math.floor);
    const shot = await shownOnce(page, 0, 0, '255,255,255');
    for (const x of [0.12, 0.37, 0.62, 0.95])
      assert.is(colorAt(shot, ...(pixelOf(x) as [number, number])), '204,51,0');
    assert.is(colorAt(shot, ...(pixelOf(1.1) as [number, number])), '255,255,255');
    const inkIn = (left: number, bottom: number, width: number, height: number) =>
      Array.from(
        { length: width * height },
        (_, at) =>
          1 -
          shot.data[
            4 * ((bottom + Math.floor(at / width)) * shot.width + left + (at % width)) + 2
          ] /
            255,
      ).reduce((sum, ink) => sum + ink);
    const [peak] = pixelOf(0.869);
    assert.ok(
      Math.abs(inkIn(peak, 0, 1, 220) - 4.3) < 0.5,
      `the line is ${inkIn(peak, 0, 1, 220)} wide`,
    );
    for (const box of [
      [190, 220, 60, 30],
      [0, 200, 36, 20],
      [0, 100, 36, 20],
      [0, 0, 36, 20],
    ] as const)
      assert.ok(inkIn(...box) > 5);
    // Fonts differ between machines.
    assertPicture(shot, 'plot', 800);
  }));

test('the React component draws once in strict mode, and follows its props and its size', () =>
  inPage(browser, filesOf('docs/recipes/react.md'), [], async (page) => {
    await page.waitForSelector('input');
    await shownOnce(page, 100, 80, '255,102,0');
    await page.fill('input', '0.8');
    await shownOnce(page, 100, 80, '255,204,0');
    await page.evaluate(`document.querySelector('canvas').parentElement.style.width = '400px'`);
    await page.waitForSelector('canvas[width="400"]');
    await shownOnce(page, 200, 80, '255,204,0');
  }));

test.run();
