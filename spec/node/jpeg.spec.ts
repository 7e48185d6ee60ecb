import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { flipRows } from '../../lib/descriptors/pixels.js';
import { DrawlistError } from '../../lib/errors.js';
import { loadImage } from '../../lib/node/images.js';
import { openBrowser } from '../support/browser.js';
import { refusal } from '../support/refusal.js';
import { chunk, header, imageData, pack, pngFile } from './png-builder.js';

const ascii = (text) => [...Buffer.from(text, 'latin1')];
const segment = (marker, body) => [0xff, marker, ...pack([body.length + 2], 16), ...body];

/** Codes of 4 bits for the 12 sizes of a DC difference, and one of 1 bit for "end of block". */
const HUFFMAN = [
  ...segment(0xc4, [0x00, 0, 0, 0, 12, ...Array(12).fill(0), ...Array(12).keys()]),
  ...segment(0xc4, [0x10, 1, ...Array(15).fill(0), 0]),
];

function flatBlock(difference) {
  const size = 32 - Math.clz32(Math.abs(difference));
  const value = difference < 0 ? difference + 2 ** size - 1 : difference;
  const bits = (number, count) => (count ? number.toString(2).padStart(count, '0') : '');
  return `${bits(size, 4)}${bits(value, size)}0`;
}

/** A baseline file of flat 8 by 8 blocks. With all divisors 8, a DC value is its sample less 128. */
function jpegFile(blocks, { width = 24, height = 16, extra = [], frame = 0xc0, scans = 1 } = {}) {
  const ids = blocks[0].map((_, index) => index + 1);
  const bits = blocks
    .flatMap((block, at) =>
      block.map((value, c) => flatBlock(value - (blocks[at - 1]?.[c] ?? 128))),
    )
    .join('');
  const bytes = bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '1'), 2));
  const scan = [
    ...segment(0xda, [ids.length, ...ids.flatMap((id) => [id, 0]), 0, 63, 0]),
    ...bytes.flatMap((byte) => (byte === 0xff ? [byte, 0] : [byte])),
  ];
  const components = ids.flatMap((id) => [id, 0x11, 0]);
  return Uint8Array.from(
    [
      [0xff, 0xd8, ...extra],
      segment(0xdb, [0, ...Array(64).fill(8)]),
      segment(frame, [8, ...pack([height, width], 16), ids.length, ...components]),
      HUFFMAN,
      ...Array(scans).fill(scan),
      [0xff, 0xd9],
    ].flat(),
  );
}

function exif(orientation, order = 'MM') {
  const field = (value, bits) =>
    order === 'MM' ? pack([value], bits) : pack([value], bits).reverse();
  const entry = (tag, value) => [
    field(tag, 16),
    field(3, 16),
    field(1, 32),
    field(value, 16),
    0,
    0,
  ];
  const entries = [entry(0x0100, 24), entry(0x0112, orientation)];
  return [ascii(order), field(42, 16), field(8, 32), field(2, 16), entries, field(0, 32)].flat(3);
}

const GREYS = [[10], [20], [30], [40], [50], [60]];
const withExif = (block) =>
  jpegFile(GREYS, { extra: segment(0xe1, [...ascii('Exif\0\0'), ...block]) });
const ADOBE_RGB = segment(0xee, [...ascii('Adobe'), 0, 100, 0, 0, 0, 0, 0]);
const stored = (name) => new Uint8Array(readFileSync(new URL(`pictures/${name}`, import.meta.url)));
const colored = (color, extra = []) => jpegFile([color], { width: 5, height: 3, extra });

/** The tens of each block's grey, row by row from the top. */
function picture({ width, height, data }) {
  const row = (y) =>
    Array.from({ length: width / 8 }, (_, x) => data[(y * width + x * 8) * 4] / 10);
  return Array.from({ length: height / 8 }, (_, y) => row(height - 1 - y * 8).join('')).join(' ');
}

// prettier-ignore
const UPRIGHT = ['123 456', '321 654', '654 321', '456 123', '14 25 36', '41 52 63', '63 52 41', '36 25 14'];

test('each Exif orientation, in either byte order, loads upright', async () => {
  for (const order of ['MM', 'II']) {
    for (const [index, expected] of UPRIGHT.entries()) {
      assert.is(picture(await loadImage(withExif(exif(index + 1, order)))), expected);
    }
  }
});

test('no Exif block, or one that makes no sense, leaves the picture as stored', async () => {
  const files = [jpegFile(GREYS), withExif(exif(9)), withExif(exif(6).slice(0, 25)), withExif([1])];
  for (const file of files) assert.is(picture(await loadImage(file)), '123 456');
});

test('YCbCr is converted, and RGB is not', async () => {
  const first = async (file) => [...(await loadImage(file)).data.subarray(0, 4)];
  // Red is Y + 1.402 * 10, and green is Y - 0.714 * 10.
  assert.equal(await first(colored([100, 128, 138])), [114, 93, 100, 255]);
  assert.equal(await first(colored([100, 128, 138], ADOBE_RGB)), [100, 128, 138, 255]);
});

test('halved colour is interpolated, as browsers do', async () => {
  const { data } = await loadImage(stored('red-blue-420.jpg'));
  // As libjpeg-turbo reads this file.
  assert.equal(
    [14, 15, 16, 17].map((x) => data[x * 4]),
    [254, 202, 51, 0],
  );
});

test('CMYK is converted', async () => {
  // Adobe stores the inks inverted, so with no black the first three are red, green and blue.
  const { data } = await loadImage(colored([200, 100, 50, 255], ADOBE_RGB));
  assert.equal([...data.subarray(0, 4)], [200, 100, 50, 255]);
});

test('a file with too few blocks is refused, and the decoder leaves no trace', async () => {
  await refusal(() => loadImage(jpegFile(GREYS, { height: 64 })), 'image', 'premature end');
  assert.is(picture(await loadImage(jpegFile(GREYS))), '123 456');
  assert.equal(['ImageData' in globalThis, process.exitCode], [false, undefined]);
});

test('Chromium shows the same pictures', async () => {
  const turnedPng = pngFile(
    header({ width: 2, height: 1 }),
    chunk('eXIf', exif(6)),
    imageData([0, 10, 200]),
  );
  const files = [
    ...UPRIGHT.map((_, index) => withExif(exif(index + 1))),
    colored([100, 90, 170]),
    colored([100, 90, 170], ADOBE_RGB),
    new Uint8Array(turnedPng),
    ...['red-blue-420.jpg', 'progressive.jpg', 'lossy.webp'].map(stored),
  ];
  const entry = new URL('browser-decoder.ts', import.meta.url);
  const browser = await openBrowser<typeof import('./browser-decoder.js')>(entry);
  try {
    for (const [index, file] of files.entries()) {
      const [ours, theirs] = [await loadImage(file), await browser.call('decode', file)];
      assert.equal([ours.width, ours.height], [theirs.width, theirs.height]);
      const topFirst = flipRows(ours.data, ours.height);
      assert.ok(
        theirs.data.every((value, at) => Math.abs(value - topFirst[at]) <= 1),
        `file ${index}`,
      );
    }
  } finally {
    await browser.close();
  }
});

test('bombs and kinds that browsers do not read are refused', async () => {
  const load = (options) => () => loadImage(jpegFile(GREYS, options));
  await refusal(load({ width: 65_535, height: 65_535 }), 'limit', '65535x65535');
  await refusal(load({ width: 10_000, height: 10_000 }), 'image', 'less data');
  await refusal(load({ scans: 101 }), 'limit', '101 scans');
  await refusal(load({ scans: 0 }), 'image', 'less data');
  await refusal(load({ frame: 0xc9 }), 'image', 'baseline');
});

test('a file cut off anywhere is refused', async () => {
  const file = withExif(exif(6));
  for (let length = 2; length < file.length; length++) {
    await refusal(() => loadImage(file.subarray(0, length)), 'image', 'cut off');
  }
});

test('a file with changed bytes gives whole pixels or a DrawlistError', async () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(changes, async (pairs) => {
    const file = withExif(exif(6));
    for (const [at, byte] of pairs) file[at % file.length] = byte;
    return loadImage(file).then(
      ({ width, height, data }) => data.length === width * height * 4,
      (error) => error instanceof DrawlistError,
    );
  });
  await fc.assert(property, { seed: 4, numRuns: 1500 });
});

test.run();
