import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadImage } from 'drawlist/node';
import { filesOf, read } from '../package/manual.js';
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

const PAGE = 'docs/getting-started.md';
const [BLUE, ORANGE, WHITE] = ['0,51,102', '255,153,51', '255,255,255'];

/** The pixel of the canvas on which a point of the model lies, once it is turned and scaled. */
const pixelOf = (x: number, y: number, angle = 0, size = 1) =>
  [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)].map((at) =>
    Math.floor(120 + 120 * size * at),
  );

const rippled = ([x, y]: number[]) => [
  Math.round(x - 240 * 0.02 * Math.sin((40 * (y + 0.5)) / 240 + 4)),
  y,
];

/** For each step in the browser, some pixels and their colours at one second. */
const STEPS: [number[], string][][] = [
  [
    [pixelOf(0, 0), ORANGE],
    [pixelOf(0, 0.7), ORANGE],
  ],
  [
    [pixelOf(0, 0.7, 1), ORANGE],
    [pixelOf(0, 0.7), BLUE],
    [pixelOf(0, 0.6, -1, 0.4), WHITE],
  ],
  [
    [pixelOf(0.04, 0.6, 1), ORANGE],
    [pixelOf(-0.04, 0.6, 1), '153,92,31'],
  ],
  [
    [rippled(pixelOf(0.04, 0.6, 1)), ORANGE],
    [rippled(pixelOf(-0.04, 0.6, 1)), '153,92,31'],
  ],
];

let browser: Browser;
test.before(async () => void (browser = await launchChromium()));
test.after(() => browser?.close());

STEPS.forEach((pixels, index) => {
  const step = index + 1;
  test(`step ${step} shows its picture in a browser`, () =>
    inPage(browser, filesOf(PAGE, `## ${step + 1}.`), step > 1 ? [0, 1] : [], async (page) => {
      const shot = await shownOnce(page, 2, 2, BLUE);
      for (const [[x, y], color] of pixels)
        assert.is(colorAt(shot, x, y), color, `at ${x}, ${y}: ${colorAt(shot, x, y)}`);
      assertPicture(shot, `start-${step}`);
    }));
});

test('step 5 draws the same picture in Node, by its script and by the command line', async () => {
  const folder = projectOf(PAGE);
  await succeedIn(folder, 'render.js');
  assertPicture(await loadImage(join(folder, 'ripples.png')), 'start-4');
  await succeedIn(folder, 'drawlist render ripples.js -o other.png --size 240x240 --time 1');
  assert.equal(readFileSync(join(folder, 'other.png')), readFileSync(join(folder, 'ripples.png')));
});

test('step 6 writes a golden trace that draws the picture, and fails with the line that it quotes', async () => {
  const folder = projectOf(PAGE);
  await succeedIn(folder, 'ripples.test.js');
  await succeedIn(folder, 'drawlist render golden/ripples.jsonl -o golden.png');
  assertPicture(await loadImage(join(folder, 'golden.png')), 'start-4');

  writeFileSync(
    join(folder, 'scene.js'),
    filesOf(PAGE)['scene.js'].replace('size: 0.4', 'size: 0.5'),
  );
  const { code, stdout } = await startIn(folder, ['ripples.test.js']).ended;
  assert.is(code, 1);
  assert.match(stdout, /^```text\n(.*)$/m.exec(read(PAGE))![1]);
});

test.run();
