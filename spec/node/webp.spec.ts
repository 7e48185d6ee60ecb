/** The files in pictures/ were encoded by sharp, from the pixels that the tests name. */
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError } from '../../lib/errors.js';
import { loadImage } from '../../lib/node/images.js';
import { refusal } from '../support/refusal.js';

const stored = (name: string) => readFileSync(new URL(`pictures/${name}.webp`, import.meta.url));
const NAMES = ['lossless', 'lossy', 'lossy-alpha'];

test('a lossless file gives its pixels, with the colour under a low alpha', async () => {
  const bottomFirst = [9, 8, 7, 128, 250, 251, 252, 255, 200, 100, 50, 3, 1, 2, 3, 255];
  const expected = {
    width: 2,
    height: 2,
    format: 'rgba8unorm',
    data: Uint8Array.from(bottomFirst),
  };
  assert.equal(await loadImage(stored('lossless')), expected);
});

test('a lossy file keeps its alpha, also while others load', async () => {
  const [, lossy, { data }] = await Promise.all(NAMES.map(stored).map(loadImage));
  assert.equal([lossy.width, lossy.height], [21, 13]);
  const alphas = Array.from({ length: 32 }, (_, at) => (at % 8) * 32 + 3 - (at >> 3));
  assert.equal(
    [...data].filter((_, at) => at % 4 === 3),
    alphas,
  );
});

test('an animation, and a size past the limits, are refused from the header', async () => {
  await refusal(() => loadImage(stored('lossy-alpha').fill(0x12, 20, 21)), 'image', 'animated');
  await refusal(() => loadImage(stored('lossy').fill(0x3f, 26, 30)), 'limit', '16191x16191');
});

test('a file cut off is refused, and one with a changed byte gives whole pixels or a DrawlistError', async () => {
  for (const file of ['lossless', 'lossy-alpha'].map(stored)) {
    for (let at = 0; at < file.length; at++) {
      await refusal(() => loadImage(file.subarray(0, at)), 'image');
      const isSound = await loadImage(
        file.map((byte, index) => (index === at ? byte ^ 1 : byte)),
      ).then(
        ({ width, height, data }) => data.length === width * height * 4,
        (error) => error instanceof DrawlistError,
      );
      assert.ok(isSound, `byte ${at}`);
    }
  }
});

test.run();
