import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Float16Array } from '@petamoriken/float16';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodePng, loadImage, writePng } from '../../lib/node/images.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';
import { chunk, header, imageData, pack, pngFile, scanlines } from './png-builder.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const paletteEntry = (index) => [index, 255 - index, (index * 7) % 256];
const TYPES = [
  { colorType: 0, channels: 1, depths: [1, 2, 4, 8, 16], rgba: ([v]) => [v, v, v, 255] },
  { colorType: 2, channels: 3, depths: [8, 16], rgba: (rgb) => [...rgb, 255] },
  { colorType: 3, channels: 1, depths: [1, 2, 4, 8] },
  { colorType: 4, channels: 2, depths: [8, 16], rgba: ([v, a]) => [v, v, v, a] },
  { colorType: 6, channels: 4, depths: [8, 16], rgba: (all) => all },
];

async function checkLayout({ colorType, channels, rgba }, depth, layout) {
  const { width, height, interlaced, transparent } = layout;
  const sample = (x, y, channel) => (1 + x * 4099 + y * 9001 + channel * 20011) % 2 ** depth;
  const rows = range(height).map((y) =>
    range(width).map((x) => range(channels).map((channel) => sample(x, y, channel))),
  );
  const key = rows[0][0];
  const extra = rgba ? [] : [chunk('PLTE', range(2 ** depth).flatMap(paletteEntry))];
  if (transparent) extra.push(chunk('tRNS', rgba ? pack(key, 16) : [255, 77]));

  const expected = (samples) => {
    if (!rgba) return [...paletteEntry(samples[0]), transparent && samples[0] === 1 ? 77 : 255];
    const color = rgba(samples.map((value) => Math.round((value * 255) / (2 ** depth - 1))));
    return transparent && `${samples}` === `${key}` ? [...color.slice(0, 3), 0] : color;
  };
  const data = imageData(scanlines(rows, depth, interlaced));
  const file = pngFile(header({ ...layout, depth, colorType }), ...extra, data);
  const bottomFirst = new Uint8Array(rows.toReversed().flat().flatMap(expected));
  assert.equal(await loadImage(file), { width, height, format: 'rgba8unorm', data: bottomFirst });

  // As floats, each sample keeps all its bits.
  const floats = await loadImage(file, { format: 'rgba32float' });
  const largest = depth === 16 ? 65535 : 255;
  const exact = (samples) => {
    if (depth < 16) return expected(samples);
    const alpha = colorType < 4 ? (expected(samples)[3] / 255) * largest : samples.at(-1);
    return [...rgba(samples).slice(0, 3), alpha];
  };
  const values = rows.toReversed().flat().flatMap(exact);
  const scaled = Float32Array.from(values, (value) => value / largest);
  assert.equal(floats, { width, height, format: 'rgba32float', data: scaled });
}

for (const type of TYPES) {
  for (const depth of type.depths) {
    test(`colour type ${type.colorType} with ${depth} bits, also interlaced and with tRNS`, async () => {
      for (const size of [
        { width: 11, height: 9 },
        { width: 1, height: 1 },
        { width: 3, height: 2 },
      ]) {
        for (const interlaced of [false, true]) {
          for (const transparent of type.colorType < 4 ? [false, true] : [false]) {
            await checkLayout(type, depth, { ...size, interlaced, transparent });
          }
        }
      }
    });
  }
}

const ONE = header({ width: 1, height: 1 });
const GREY = pngFile(ONE, imageData([0, 9]));

test('a path, a URL and a view of bytes load alike, and bytes after the end are ignored', async () => {
  const path = join(scratch({ 'a b#.png': GREY }), 'a b#.png');
  const padded = new Uint8Array([1, 2, 3, ...GREY, 4, 5]).subarray(3);
  for (const source of [path, pathToFileURL(path), pathToFileURL(path).href, padded]) {
    assert.equal([...(await loadImage(source)).data], [9, 9, 9, 255]);
  }
});

test('an ArrayBuffer, any view and a Blob load, also through map', async () => {
  const { buffer } = new Uint8Array(GREY);
  const shared = new SharedArrayBuffer(GREY.length);
  new Uint8Array(shared).set(GREY);
  const sources = [buffer, shared, new DataView(buffer), new Blob([buffer])];
  for (const { data } of await Promise.all(sources.map(loadImage))) {
    assert.equal([...data], [9, 9, 9, 255]);
  }
  await refusal(() => loadImage({} as never), 'invalid-value', "a file's bytes");
  await refusal(
    () => loadImage(GREY, { format: 'r8unorm' } as never),
    'invalid-value',
    'rgba32float',
  );
  structuredClone(buffer, { transfer: [buffer] });
  await refusal(() => loadImage(buffer), 'invalid-value', 'detached');
});

test('a size past the limits is refused from the header', async () => {
  for (const [width, height] of [
    [32_769, 1],
    [16_384, 8_193],
    [2 ** 32 - 1, 2 ** 32 - 1],
  ]) {
    const file = pngFile(header({ width, height }), imageData([0]));
    await refusal(() => loadImage(file), 'limit', `${width}x${height}`);
  }
});

test('bombs and damaged files are refused, each with its cause', async () => {
  const bomb = imageData(new Uint8Array(2 ** 24));
  const cases = [
    [pngFile(ONE, bomb), 'more data'],
    [pngFile(header({ width: 1, height: 1, interlaced: true }), bomb), 'more data'],
    [pngFile(header({ width: 10_000, height: 10_000 }), imageData([0, 9])), 'less data'],
    [pngFile(ONE, header({ width: 30_000, height: 30_000 }), imageData([0, 9])), 'header'],
    [pngFile(header({ width: 0, height: 1 }), imageData([])), '0x1'],
    [pngFile(header({ width: 1, height: 1, colorType: 2, depth: 4 }), bomb), 'colour type 2'],
    [pngFile(ONE, imageData([5, 9])), 'damaged'],
    [pngFile(ONE), 'damaged'],
    [Buffer.from('GIF89a'), 'starts with "GIF89a"'],
    [Buffer.alloc(0), 'empty'],
  ] as const;
  for (const [file, cause] of cases) await refusal(() => loadImage(file), 'image', cause);
});

test('a file cut off anywhere, or with any byte changed, is refused', async () => {
  for (const at of range(GREY.length)) {
    await refusal(() => loadImage(GREY.subarray(0, at)), 'image');
    const error = await loadImage(
      GREY.map((byte, index) => (index === at ? byte ^ 1 : byte)),
    ).catch((thrown) => thrown);
    assert.match(error.code, /^(image|limit)$/);
  }
});

test('an error names the file', async () => {
  const folder = scratch({ 'bad.png': 'text' });
  await refusal(() => loadImage(join(folder, 'bad.png')), 'image', 'bad.png: ');
  await refusal(() => loadImage(join(folder, 'none.png')), 'file', 'none.png: ');
});

// One column of two pixels: the data from the bottom up, and the file's RGBA from the top down.
const WRITTEN = [
  ['r8unorm', Uint8Array.of(1, 2), [2, 2, 2, 255, 1, 1, 1, 255]],
  ['rg8unorm', Uint8Array.of(1, 2, 3, 4), [3, 4, 0, 255, 1, 2, 0, 255]],
  ['rgba8unorm', Uint8ClampedArray.of(1, 2, 3, 0, 5, 6, 7, 8), [5, 6, 7, 8, 1, 2, 3, 0]],
  ['rgba8unorm-srgb', Buffer.from([1, 2, 3, 4, 5, 6, 7, 8]), [5, 6, 7, 8, 1, 2, 3, 4]],
  [
    'rgba32float',
    Float32Array.of(-1.5, 0.25, 1000, 1, NaN, Infinity, 0.2, 0),
    [0, 255, 51, 0, 0, 64, 255, 255],
  ],
  ['rgb8unorm', Uint8Array.of(1, 2, 3, 4, 5, 6), [4, 5, 6, 255, 1, 2, 3, 255]],
  ['bgra8unorm', Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8), [7, 6, 5, 8, 3, 2, 1, 4]],
  ['rgb32float', Float32Array.of(0, 0.2, 1, 1, 0, 0), [255, 0, 0, 255, 0, 51, 255, 255]],
  ['rgb16float', Float16Array.of(0, 0.25, 1, 1, 0, 0), [255, 0, 0, 255, 0, 64, 255, 255]],
  ['rg16float', Float32Array.of(0, 1, 0.75, 2), [191, 255, 0, 255, 0, 255, 0, 255]],
  ['depth24plus-stencil8', Float32Array.of(0.2, 1), [255, 255, 255, 255, 51, 51, 51, 255]],
] as const;

for (const [format, data, topFirst] of WRITTEN) {
  test(`${format} is written upright, into a new folder`, async () => {
    const path = join(scratch(), 'new', 'deep', 'a.png');
    const before = [...data];
    await writePng(path, { width: 1, height: 2, format, data });
    const png = PNG.sync.read(readFileSync(path));
    assert.equal([png.width, png.height, [...png.data]], [1, 2, topFirst]);
    assert.equal([...data], before);
  });
}

test('premultiplied colours are divided by alpha: floats before clamping, sRGB in linear light', () => {
  const saved = (format, data) => {
    const file = encodePng({
      width: data.length / 4,
      height: 1,
      format,
      data,
      alpha: 'premultiplied',
    });
    const note = chunk('tEXt', Buffer.from('Comment\0Converted from premultiplied alpha'));
    assert.ok(Buffer.from(file).includes(note));
    return [...PNG.sync.read(Buffer.from(file)).data];
  };
  assert.equal(saved('rgba8unorm', Uint8Array.of(128, 128, 128, 128)), [255, 255, 255, 128]);
  assert.equal(
    saved('rgba8unorm', Uint8Array.of(10, 0, 99, 51, 0, 0, 0, 0)),
    [50, 0, 255, 51, 0, 0, 0, 0],
  );
  assert.equal(saved('rgba32float', Float32Array.of(0.001, 0.004, 3, 0.004)), [64, 255, 255, 1]);
  // 124 is 0.2016 in linear light, and 89 is 0.0999, which over 0.2 is 187.4 in sRGB.
  assert.equal(saved('rgba8unorm-srgb', Uint8Array.of(124, 89, 0, 51)), [255, 187, 0, 51]);
});

test('bad pixels are refused, and nothing is written', async () => {
  const path = join(scratch(), 'a.png');
  const good = { width: 1, height: 1, format: 'r8unorm', data: new Uint8Array(1) };
  const cases = [
    [{ ...good, width: 2 }, 'invalid-value', 'Uint8Array(2), got Uint8Array(1)'],
    [{ ...good, format: 'r32float' }, 'invalid-value', 'Float32Array(1)'],
    [{ ...good, alpha: true }, 'invalid-value', '"premultiplied"'],
    [{ ...good, height: NaN }, 'invalid-value', 'height'],
    [{ ...good, format: 'r32uint' }, 'image', 'r32uint'],
    [Promise.resolve(good), 'invalid-value', 'await'],
    [undefined, 'invalid-value', 'an object'],
  ] as const;
  for (const [pixels, code, words] of cases) {
    await refusal(() => encodePng(pixels as never), code, words);
    await refusal(() => writePng(path, pixels as never), code, 'a.png');
  }
  assert.not(existsSync(path));
});

test.run();
