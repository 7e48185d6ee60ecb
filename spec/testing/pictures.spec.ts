/** The strict measure, golden pictures of floats, and what the matchers add to them. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataTexture, FloatType, HalfFloatType, RGBAFormat } from 'three';
import { EXRExporter } from 'three/addons/exporters/EXRExporter.js';
import { EXRLoader } from 'three/addons/loaders/EXRLoader.js';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Pixels } from 'drawlist';
import { loadImage } from 'drawlist/node';
import { matchImage } from 'drawlist/testing';
import { matchImageStrictly } from '../../lib/testing/match-image.js';
import { fileNameOf } from '../../lib/testing/matchers/names.js';
import { pixelAt } from '../conformance/helpers.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';

const inNewFolder = () => ({ folder: scratch(), update: 'missing', allowedPixels: 0 }) as const;

/** 4 by 3, with some numbers changed, by their index. */
function grey(level: number, changes: Record<number, number> = {}): Pixels {
  const data = Object.assign(new Uint8Array(48).fill(level), changes);
  return { width: 4, height: 3, format: 'rgba8unorm', data };
}

function row(format: string, ...values: number[]): Pixels {
  return { width: values.length, height: 1, format, data: Float32Array.from(values) } as Pixels;
}

/** Three blocks of lines, the last one short. Halves hold each number exactly. */
const RAMP: Pixels = {
  width: 7,
  height: 37,
  format: 'rgba32float',
  data: Float32Array.from({ length: 7 * 37 * 4 }, (_, at) => (at - 500) / 4),
};

test('levels holds every channel, and the default of matchImage does not', async () => {
  const options = inNewFolder();
  matchImage(grey(128), 'a', options);
  assert.is(matchImage(grey(128, { 0: 140 }), 'a', options).status, 'matched');
  for (const channel of [0, 1, 2, 3]) {
    for (const sign of [1, -1]) {
      const off = (levels: number) => grey(128, { [channel]: 128 + sign * levels });
      assert.is(matchImage(off(5), 'a', { ...options, levels: 5 }).status, 'matched');
      await refusal(() => matchImage(off(6), 'a', { ...options, levels: 5 }), 'golden-mismatch');
      assert.is(matchImageStrictly(off(3), 'a', options).status, 'matched');
      await refusal(() => matchImageStrictly(off(4), 'a', options), 'golden-mismatch');
    }
  }
  const lenient = { ...options, threshold: 0.1 };
  assert.is(matchImageStrictly(grey(128, { 0: 140 }), 'a', lenient).status, 'matched');
});

test('a failure tells how many pixels differ, by how much and where', async () => {
  const options = { ...inNewFolder(), levels: 3 };
  matchImage(grey(128), 'a', options);
  // The red of (1, 1), the alpha of (2, 2), and too little in (3, 0).
  const actual = grey(128, { 20: 138, 43: 98, 12: 130 });
  const { reason } = await refusal(() => matchImage(actual, 'a', options), 'golden-mismatch');
  assert.equal(reason.split('\n').slice(0, 4), [
    '2 of 12 pixels differ by more than 3 levels in 255, and 0 may',
    '  they differ by 20 on average, and by 30 at most',
    '  they lie within x 1 to 2 and y 1 to 2, from the bottom left',
    '  the worst is at x 2, y 2 (golden -> actual): [128, 128, 128, 128] -> [128, 128, 128, 98]',
  ]);
  assert.is(matchImage(actual, 'a', { ...options, allowedPixels: 2 }).status, 'matched');
});

test('three.js reads an EXR golden upright, with every bit', () => {
  const noise = RAMP.data.map((_, at) => Math.sin(at) * 10 ** ((at % 60) - 30));
  for (const data of [RAMP.data, noise]) {
    const { path } = matchImage({ ...RAMP, data }, 'a.exr', inNewFolder());
    const file = new Uint8Array(readFileSync(path)).buffer;
    const read = new EXRLoader().setDataType(FloatType).parse(file);
    assert.equal([read.width, read.height, read.data], [7, 37, data]);
  }
});

test('EXR files from three.js serve as goldens: halves and floats, zipped or not', async () => {
  const image = { ...RAMP, height: 32, data: RAMP.data.slice(0, 7 * 32 * 4) };
  const source = new DataTexture(image.data, 7, 32, RGBAFormat, FloatType);
  for (const type of [FloatType, HalfFloatType]) {
    for (const compression of [0, 2, 3] as const) {
      const folder = scratch({
        'a.exr': await new EXRExporter().parse(source, { type, compression }),
      });
      const options = {
        folder,
        update: 'none',
        absoluteTolerance: 0,
        relativeTolerance: 0,
      } as const;
      assert.is(matchImage(image, 'a.exr', options).status, 'matched');
    }
  }
});

test('each kind of float has its own tolerance', async () => {
  const cases: [format: string, golden: number, near: number, far: number][] = [
    ['r32float', 1000, 1000.009, 1000.011],
    ['r32float', 0, -9e-7, 2e-6],
    ['r16float', 1024, 1026, 1027],
    ['depth32float', 0.99, 0.9900005, 0.990002],
    ['depth24plus-stencil8', 0.99, 0.9900005, 0.990002],
    ['depth16unorm', 0.5, 0.5 + 2 / 65535, 0.5 + 3 / 65535],
    ['r32float', NaN, NaN, 0],
    ['r32float', 1, 1, NaN],
    ['r32float', Infinity, Infinity, 3e38],
    ['r32float', -Infinity, -Infinity, Infinity],
    ['r32float', 0, -0, Infinity],
  ];
  for (const [format, golden, near, far] of cases) {
    const options = inNewFolder();
    matchImage(row(format, golden), 'a.exr', options);
    assert.is(matchImage(row(format, near), 'a.exr', options).status, 'matched');
    await refusal(() => matchImage(row(format, far), 'a.exr', options), 'golden-mismatch');
  }
  const options = inNewFolder();
  matchImage(row('r32float', 100), 'a.exr', options);
  for (const wider of [{ absoluteTolerance: 1 }, { relativeTolerance: 0.01 }]) {
    const match = (value: number) =>
      matchImage(row('r32float', value), 'a.exr', { ...options, ...wider });
    assert.is(match(101).status, 'matched');
    await refusal(() => match(101.5), 'golden-mismatch', '100 -> 101.5');
  }
});

test('a failure of floats shows both pictures stretched to their range, and the marks', async () => {
  const options = inNewFolder();
  const [golden, actual] = [
    row('depth32float', 0.995, 0.996, 1),
    row('depth32float', 0.995, 0.999, NaN),
  ];
  matchImage(golden, 'a.exr', options);
  const words = '0.995 as black and 1 as white';
  await refusal(() => matchImage(actual, 'a.exr', options), 'golden-mismatch', words);
  const picture = await loadImage(join(options.folder, 'a.diff.png'));
  assert.equal(
    [0, 1, 2, 7, 8, 9, 15, 16].map((x) => pixelAt(picture, x, 0).slice(0, 2).join()),
    ['0,0', '51,51', '255,255', '0,0', '204,204', '255,0', '255,0', '255,0'],
  );
  assert.equal(readdirSync(options.folder).sort(), ['a.actual.exr', 'a.diff.png', 'a.exr']);
  const wide = { ...row('rg32float', 1, 2), width: 1 };
  const shapes = '3x1 with 1 channel, but the actual one is 1x1 with 2 channels';
  await refusal(() => matchImage(wide, 'a.exr', options), 'golden-mismatch', shapes);
  matchImage(golden, 'a.exr', options);
  assert.equal(readdirSync(options.folder), ['a.exr']);
});

test('8-bit goldens of floats stay in use, and the matcher writes new ones as EXR', () => {
  const options = inNewFolder();
  const depth = row('depth32float', 0.5);
  matchImage(depth, 'old', options);
  matchImage(depth, 'sky.exr.png', options);
  assert.is(matchImage(depth, 'sky.exr', options).status, 'matched');
  assert.is(matchImageStrictly(depth, 'old', options).status, 'matched');
  matchImageStrictly(depth, 'new', options);
  matchImageStrictly(depth, 'bytes', { ...options, levels: 1 });
  assert.equal(readdirSync(options.folder).sort(), [
    'bytes.png',
    'new.exr',
    'old.png',
    'sky.exr.png',
  ]);
});

test('a damaged EXR golden is named, and updating mends it', async () => {
  const options = inNewFolder();
  const { path } = matchImage(RAMP, 'a.exr', options);
  const whole = readFileSync(path);
  const changed = (at: number, value: number) => Object.assign(Buffer.from(whole), { [at]: value });
  const files: [Uint8Array | string, string][] = [
    ['', 'does not start as one'],
    ['version https://git-lfs.github.com/spec/v1', 'does not start as one'],
    ...[6, 50, 350, whole.length - 1].map((end): [Buffer, string] => [
      whole.subarray(0, end),
      'cut off',
    ]),
    [changed(5, 2), 'tiles'],
    [changed(whole.lastIndexOf('compression') + 16, 4), 'compression other than ZIP'],
    [changed(whole.length - 1, ~whole.at(-1)!), 'damaged'],
  ];
  for (const [contents, words] of files) {
    writeFileSync(path, contents);
    await refusal(() => matchImage(RAMP, 'a.exr', options), 'image', words);
  }
  assert.is(matchImage(RAMP, 'a.exr', { ...options, update: 'all' }).status, 'updated');
  assert.ok(readFileSync(path).equals(whole));
});

test('a tolerance that would play no part is refused', async () => {
  const options = inNewFolder();
  const wrong: [Pixels, string, object][] = [
    [grey(0), 'a', { levels: 1, threshold: 0 }],
    [grey(0), 'a', { levels: 256 }],
    [grey(0), 'a.exr', { absoluteTolerance: 1 }],
    [RAMP, 'a', { relativeTolerance: 1 }],
    [RAMP, 'a.exr', { levels: 1 }],
  ];
  for (const [pixels, name, more] of wrong)
    await refusal(() => matchImage(pixels, name, { ...options, ...more }), 'invalid-value');
  assert.equal(readdirSync(options.folder), []);
});

test('tests of different names get different files, on any file system', () => {
  assert.equal([fileNameOf('sky at night', 1), fileNameOf('sky', 2)], ['sky-at-night', 'sky.2']);
  // From `printf 'Sky: blue' | sha256sum`.
  assert.is(fileNameOf('Sky: blue', 1), 'sky-blue_9b697c');
  const long = ['a', '空'].flatMap((letter) => [300, 301].map((count) => letter.repeat(count)));
  const titles = ['x < 0', 'x > 0', 'x 0', 'X 0', 'x-0', '../x', '?', '!', 'nul', 'x.2', ...long];
  const names = [...titles.map((title) => fileNameOf(title, 1)), fileNameOf('x', 2)];
  assert.is(new Set(names.map((name) => name.toLowerCase())).size, names.length);
  for (const name of names) {
    assert.match(name, /^(?!nul$)[\p{L}\d_-]+(\.2)?$/u);
    assert.ok(Buffer.byteLength(name) < 200);
  }
});

test.run();
