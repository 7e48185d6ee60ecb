/** Image files and elements as pixels, in every browser. */
import { PNG } from 'pngjs';
import * as assert from 'uvu/assert';
import type { Pixels } from 'drawlist';
import { picture, pixelAt } from '../conformance/helpers.js';
import { chunk, header, imageData, pngFile, scanlines } from '../node/png-builder.js';
import type { AddTest, PageSession } from '../support/browser.js';

type Page = () => PageSession<typeof import('./images-page.js')>;

const FLOATS = { format: 'rgba32float' } as const;
const SAMPLES_OF_COLOR_TYPE = { 0: 1, 2: 3, 4: 2, 6: 4 };

/** A PNG file from rows of pixels, top row first. */
function png(
  rows: number[][][],
  { depth = 8, colorType = 6, interlaced = false },
  ...more: Buffer[]
) {
  const shape = { width: rows[0].length, height: rows.length, depth, colorType, interlaced };
  return new Uint8Array(
    pngFile(header(shape), ...more, imageData(scanlines(rows, depth, interlaced))),
  );
}

const grid = <T>(width: number, height: number, at: (x: number, y: number) => T) =>
  Array.from({ length: height }, (_row, y) => Array.from({ length: width }, (_, x) => at(x, y)));

/** 8 by 8, with red and green above blue and white. */
const QUARTERS = grid(8, 8, (x, y) => {
  if (y < 4) return x < 4 ? [255, 0, 0, 255] : [0, 255, 0, 255];
  return x < 4 ? [0, 0, 255, 255] : [255, 255, 255, 255];
});

const svg = (
  attributes: string,
  more = '',
) => `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>
  <path d="M0 0h4v4h-4z" fill="#f00"/><path d="M4 0h4v4h-4z" fill="#0f0"/>
  <path d="M0 4h4v4h-4z" fill="#00f"/><path d="M4 4h4v4h-4z" fill="#fff"/>${more}</svg>`;
const SIZED = 'width="8" height="8" viewBox="0 0 8 8"';

/** The letters of the four corners. */
function corners(pixels: Pixels) {
  const rows = picture(pixels).split(' ');
  return [rows[0], rows.at(-1)!].map((row) => row[0] + row.at(-1)).join(' ');
}

/** Exif data that asks for a quarter turn clockwise. */
const TURN = chunk(
  'eXIf',
  Buffer.from('4d4d002a00000008000101120003000000010006000000000000', 'hex'),
);

const refusal = (loading: Promise<unknown>) =>
  loading.then(
    () => 'it loaded',
    ({ code, message }) => `${code}: ${message}`,
  );

function addLoadingTests(test: AddTest, page: Page) {
  test('a nearly transparent pixel keeps its colour, from every kind of source', async () => {
    const file = png([[[255, 0, 0, 255]], [[200, 100, 50, 3]], [[10, 20, 30, 0]]], {});
    page().files.set('/faint.png', file);
    const loaded = [
      ...(await page().call('loadEveryKindOfSource', file)),
      await page().call('loadAddress', '/faint.png'),
      await page().call('fromElement', { src: '/faint.png' }),
    ];
    for (const { data } of loaded)
      assert.equal([...data], [10, 20, 30, 0, 200, 100, 50, 3, 255, 0, 0, 255]);
  });

  test('gamma is ignored', async () => {
    const file = png([[[128]]], { colorType: 0 }, chunk('gAMA', [0, 1, 0x86, 0xa0]));
    page().files.set('/gamma.png', file);
    assert.equal([...(await page().call('loadBytes', file)).data], [128, 128, 128, 255]);
    const { data } = await page().call('fromElement', { src: '/gamma.png' });
    assert.equal([...data], [128, 128, 128, 255]);
  });

  test('an SVG loads at its own size, by address and from bytes', async () => {
    page().files.set('/sized.svg', svg(SIZED));
    const withHtml = `\ufeff<?xml version="1.0"?>\n${svg(SIZED, '<foreignObject width="1" height="1"/>')}`;
    const loaded = [
      await page().call('loadAddress', '/sized.svg'),
      ...(await page().call('loadEveryKindOfSource', new TextEncoder().encode(withHtml))),
      await page().call('loadBytes', new Uint8Array(Buffer.from(`\ufeff${svg(SIZED)}`, 'utf16le'))),
    ];
    for (const pixels of loaded)
      assert.equal([pixels.width, pixels.height, corners(pixels)], [8, 8, 'RG BW']);
  });

  test('an SVG with only a viewBox loads whole', async () => {
    const file = new TextEncoder().encode(svg('viewBox="0 0 8 8" preserveAspectRatio="none"'));
    assert.is(corners(await page().call('loadBytes', file)), 'RG BW');
  });

  test('what is no image, or no option, is refused', async () => {
    for (const text of ['', 'words', '<!doctype html><p>Not found', '<svg']) {
      const loading = page().call('loadBytes', new TextEncoder().encode(text));
      assert.match(await refusal(loading), /^image: .*cannot decode/);
    }
    assert.match(await refusal(page().call('loadBytes', {})), /^invalid-value: .*give a URL/);
    assert.match(await refusal(page().call('loadDetached')), /^invalid-value: .*detached/);
    const loading = page().call('loadBytes', png(QUARTERS, {}), { format: 'r8unorm' });
    assert.match(await refusal(loading), /^invalid-value: .*rgba32float/);
  });
}

function addSizeTests(test: AddTest, page: Page) {
  test('an element gives all the pixels of its file, whatever its density or shown size', async () => {
    page().files.set('/quarters.png', png(QUARTERS, {}));
    for (const attributes of [
      { srcset: '/quarters.png 2x' },
      { srcset: '/quarters.png 0.5x' },
      { srcset: '/quarters.png 8w', sizes: '3px' },
      { src: '/quarters.png', width: '32', height: '2' },
    ]) {
      const { width, height, data } = await page().call('fromElement', attributes);
      const expected = [8, 8, ...QUARTERS.toReversed().flat(2)];
      assert.equal([width, height, ...data], expected, JSON.stringify(attributes));
    }
  });

  test('an SVG element is whole at any shown size', async () => {
    page().files.set('/sized.svg', svg(SIZED));
    for (const size of [{ width: '32', height: '32' }, { width: '4' }, { style: 'width: 16px' }]) {
      const pixels = await page().call('fromElement', { src: '/sized.svg', ...size });
      assert.is(corners(pixels), 'RG BW', JSON.stringify(size));
    }
  });

  test('a video frame is whole at any display size', async () => {
    const rgba = Uint8Array.from(QUARTERS.flat(2));
    for (const [displayWidth, displayHeight] of [
      [16, 8],
      [4, 4],
    ]) {
      const pixels = await page().call('fromVideoFrame', rgba, 8, { displayWidth, displayHeight });
      assert.is(corners(pixels), 'RG BW', `${displayWidth} by ${displayHeight}`);
    }
  });
}

function addPrecisionTests(test: AddTest, page: Page) {
  const sample = (x: number, y: number, channel: number) =>
    (1000 + x * 100 + y * y * 7919 + channel * x * 21_011) % 65_536;
  const samples = (width: number, height: number, count: number) =>
    grid(width, height, (x, y) => Array.from({ length: count }, (_, at) => sample(x, y, at)));

  function rgbaOf(stored: number[]) {
    const color = stored.length < 3 ? Array(3).fill(stored[0]) : stored.slice(0, 3);
    return [...color, stored.length % 2 ? 65_535 : stored.at(-1)];
  }

  async function assertKept(file: Uint8Array, rows: number[][][]) {
    const { format, data } = await page().call('loadBytes', file, FLOATS);
    const expected = rows.toReversed().flat().flatMap(rgbaOf);
    assert.equal(
      [format, ...data],
      ['rgba32float', ...expected.map((one) => Math.fround(one / 65_535))],
    );
  }

  test('a 16-bit PNG keeps its values, in each colour type, interlaced or not', async () => {
    for (const [colorType, count] of Object.entries(SAMPLES_OF_COLOR_TYPE)) {
      for (const [width, height, interlaced] of [
        [2, 1, false],
        [11, 9, true],
        [1, 2, true],
      ] as const) {
        const rows = samples(width, height, count);
        await assertKept(png(rows, { depth: 16, colorType: Number(colorType), interlaced }), rows);
      }
    }
  });

  test('a 16-bit PNG keeps its values through each filter', async () => {
    const rows = samples(13, 7, 4);
    const data = Buffer.from(Uint16Array.from(rows.flat(2)).buffer);
    for (const filterType of [1, 2, 3, 4]) {
      const file = PNG.sync.write({ width: 13, height: 7, data } as PNG, {
        bitDepth: 16,
        filterType,
      });
      await assertKept(new Uint8Array(file), rows);
    }
  });

  test("a 16-bit PNG's transparent colour is matched in all 16 bits", async () => {
    const file = png([[[1000], [1001]]], { depth: 16, colorType: 0 }, chunk('tRNS', [3, 232]));
    const pixels = await page().call('loadBytes', file, FLOATS);
    assert.equal([pixelAt(pixels, 0, 0)[3], pixelAt(pixels, 1, 0)[3]], [0, 1]);
  });

  test('8 bits become floats too', async () => {
    const { data } = await page().call('loadBytes', png([[[255, 0, 51, 102]]], {}), FLOATS);
    assert.equal([...data], [1, 0, 0.2, 0.4].map(Math.fround));
  });

  test('16 bits that cannot be kept are refused', async () => {
    const grey = { depth: 16, colorType: 0 };
    const turned = png([[[1000], [1100]]], grey, TURN);
    assert.match(await refusal(page().call('loadBytes', turned, FLOATS)), /^image: .*Exif/);
    const short = pngFile(header({ width: 2, height: 2, ...grey }), imageData([0, 1, 2, 3, 4]));
    assert.match(
      await refusal(page().call('loadBytes', new Uint8Array(short), FLOATS)),
      /^image: /,
    );
  });
}

export function addImageTests(add: AddTest, page: Page) {
  const test: AddTest = (title, body) => add(`images: ${title}`, body);
  for (const addTests of [addLoadingTests, addSizeTests, addPrecisionTests]) addTests(test, page);
}
