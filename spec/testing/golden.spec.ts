import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pass, type Pixels } from 'drawlist';
import { loadImage, writePng } from 'drawlist/node';
import { createRecordingBackend, stringifyTrace } from 'drawlist/recording';
import { matchImage, matchTrace } from 'drawlist/testing';
import { tinted, traceOf } from '../backends/recording/support.js';
import { pixelAt } from '../conformance/helpers.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';

const frame = (red: number) => traceOf(pass({ label: 'main' }, tinted(red)));
const filesIn = (folder: string) => readdirSync(folder, { recursive: true }).sort();
const imageOptions = () =>
  ({ folder: scratch(), update: 'missing', threshold: 0.1, allowedPixels: 0 }) as const;

/** Opaque black, with these greys from the bottom left on. */
function image(width: number, ...greys: number[]): Pixels {
  const data = Uint8Array.from({ length: width * 4 * 4 }, (_, at) =>
    at % 4 === 3 ? 255 : (greys[at >> 2] ?? 0),
  );
  return { width, height: 4, format: 'rgba8unorm', data };
}

test('a missing golden file is written, and then matches', () => {
  const options = { folder: scratch(), update: 'missing' } as const;
  const path = join(options.folder, 'scenes', 'one.jsonl');
  assert.equal(matchTrace(frame(1), 'scenes/one', options), { status: 'written', path });
  assert.is(readFileSync(path, 'utf8'), stringifyTrace(frame(1)));
  for (const name of ['scenes/one.jsonl', path, pathToFileURL(path)])
    assert.equal(matchTrace(frame(1), name, options), { status: 'matched', path });
  assert.is(matchImage(image(4), 'scenes/one', options).status, 'written');
  assert.is(matchImage(image(4), 'scenes/one.png', options).status, 'matched');
  assert.is(matchTrace(createRecordingBackend(), 'empty', options).status, 'written');
});

test('a mismatch lists the differences and leaves the actual file, which a later pass removes', async () => {
  const options = {
    folder: scratch({ 'a.jsonl': stringifyTrace(frame(0.5)) }),
    update: 'missing',
    tolerance: 0,
  } as const;
  const words = 'pass "main" > draw 0 "solid": uniform color[0]: 0.5 -> 0.25';
  await refusal(() => matchTrace(frame(0.25), 'a', options), 'golden-mismatch', words);
  const read = (name: string) => readFileSync(join(options.folder, name), 'utf8');
  assert.equal(
    [read('a.jsonl'), read('a.actual.jsonl')],
    [frame(0.5), frame(0.25)].map(stringifyTrace),
  );
  assert.is(matchTrace(frame(0.25), 'a', { ...options, tolerance: 0.25 }).status, 'matched');
  assert.equal(filesIn(options.folder), ['a.jsonl']);
  assert.is(matchTrace(frame(0.25), 'a', { ...options, update: 'all' }).status, 'updated');
  assert.is(read('a.jsonl'), stringifyTrace(frame(0.25)));
});

test('a golden trace from Windows matches, and updating leaves it alone', () => {
  const text = `\uFEFF${stringifyTrace(frame(1)).replaceAll('\n', '\r\n')}`;
  for (const contents of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
    const folder = scratch({ 'a.jsonl': contents });
    assert.is(matchTrace(frame(1), 'a', { folder, update: 'all' }).status, 'matched');
    assert.ok(readFileSync(join(folder, 'a.jsonl')).equals(contents));
  }
});

test('a broken golden file is named, and updating mends it, but not one of a later version', async () => {
  const text = stringifyTrace(frame(1));
  const folder = scratch({
    'cut.jsonl': text.replace('{"kind":"end"}', ''),
    'later.jsonl': text.replace('"version":1', '"version":3'),
    'text.png': 'no picture',
  });
  const [keep, rewrite] = (['none', 'all'] as const).map((update) => ({ folder, update }));
  await refusal(() => matchTrace(frame(1), 'cut', keep), 'trace-invalid', 'cut.jsonl: line 8');
  await refusal(() => matchImage(image(4), 'text', keep), 'image', 'text.png');
  assert.is(matchTrace(frame(1), 'cut', rewrite).status, 'updated');
  assert.is(matchImage(image(4), 'text', rewrite).status, 'updated');
  await refusal(() => matchTrace(frame(1), 'later', rewrite), 'trace-version');
  assert.match(readFileSync(join(folder, 'later.jsonl'), 'utf8'), '"version":3');
});

test('a picture that differs leaves itself and an upright picture of where', async () => {
  const options = imageOptions();
  matchImage(image(4), 'a', options);
  await refusal(
    () => matchImage(image(4, 255, 3, 255), 'a', options),
    'golden-mismatch',
    '2 of 16 pixels',
  );
  assert.equal(await loadImage(join(options.folder, 'a.actual.png')), image(4, 255, 3, 255));
  const marks = await loadImage(join(options.folder, 'a.diff.png'));
  const isMarked = (x: number, y: number) => pixelAt(marks, x, y).join() === '255,0,0,255';
  assert.equal(
    [isMarked(0, 0), isMarked(1, 0), isMarked(2, 0), isMarked(0, 3)],
    [true, false, true, false],
  );
  await refusal(
    () => matchImage(image(4, 3), 'a', { ...options, threshold: 0 }),
    'golden-mismatch',
  );
  await refusal(
    () => matchImage(image(5), 'a', { ...options, allowedPixels: 99 }),
    'golden-mismatch',
    'is 4x4, but the actual one is 5x4',
  );
  matchImage(image(4, 255, 3, 255), 'a', { ...options, allowedPixels: 2 });
  assert.equal(filesIn(options.folder), ['a.png']);
});

test('white differs from transparent, and floats are compared as they are saved', async () => {
  const options = imageOptions();
  const filled = (value: number): Pixels => ({
    ...image(4),
    format: 'rgba32float',
    data: new Float32Array(64).fill(value),
  });
  matchImage(filled(1), 'a', options);
  assert.is(matchImage(filled(7), 'a', options).status, 'matched');
  await refusal(() => matchImage(filled(0), 'a', options), 'golden-mismatch');
});

const dot = (rgba: number[], alpha?: Pixels['alpha']): Pixels => ({
  width: 1,
  height: 1,
  format: 'rgba8unorm',
  data: Uint8Array.from(rgba),
  alpha,
});

test('neither a low alpha nor a colour like the background hides a difference', async () => {
  const pairs = [
    [
      [255, 128, 0, 0],
      [0, 0, 0, 0],
    ],
    [
      [255, 0, 0, 10],
      [0, 255, 0, 10],
    ],
    [
      [48, 48, 48, 255],
      [48, 48, 48, 0],
    ],
  ];
  for (const [golden, actual] of pairs) {
    for (const alpha of ['straight', 'premultiplied'] as const) {
      const options = imageOptions();
      matchImage(dot(golden, alpha), 'a', options);
      for (const threshold of [0, 0.1]) {
        const match = () => matchImage(dot(actual, alpha), 'a', { ...options, threshold });
        await refusal(match, 'golden-mismatch', '1 of 1 pixels');
      }
    }
  }
  const options = imageOptions();
  matchImage(dot([100, 100, 100, 10]), 'a', options);
  assert.is(matchImage(dot([102, 99, 100, 12]), 'a', options).status, 'matched');
});

test('a read of the canvas matches a file of its numbers, and one that writePng converted', async () => {
  const options = { ...imageOptions(), threshold: 0 };
  const [drawn, darker] = [128, 64].map((grey) => dot([grey, 20, 0, 128], 'premultiplied'));
  writeFileSync(
    join(options.folder, 'raw.png'),
    PNG.sync.write({ ...drawn, data: Buffer.from(drawn.data) } as never),
  );
  await writePng(join(options.folder, 'saved.png'), drawn);
  for (const name of ['raw', 'saved']) {
    assert.is(matchImage(drawn, name, options).status, 'matched');
    await refusal(() => matchImage(darker, name, options), 'golden-mismatch');
  }
});

test('a golden file named like what a failure leaves is neither removed nor overwritten', async () => {
  const options = { folder: scratch(), update: 'missing' } as const;
  const goldens = [
    () => matchImage(image(4, 9), 'blur.diff', options),
    () => matchImage(image(4, 255), 'blur.actual', options),
    () => matchTrace(frame(0), 'blur.actual', options),
    () => matchImage(image(4), 'blur', options),
    () => matchTrace(frame(1), 'blur', options),
  ];
  for (const match of goldens) assert.is(match().status, 'written');
  const before = filesIn(options.folder);
  for (let round = 0; round < 2; round++) {
    await refusal(
      () => matchImage(image(4, 255), 'blur', options),
      'golden-mismatch',
      'blur~2.diff.png',
    );
    await refusal(
      () => matchTrace(frame(0), 'blur', options),
      'golden-mismatch',
      'blur~2.actual.jsonl',
    );
  }
  for (const match of [...goldens, ...goldens]) assert.is(match().status, 'matched');
  assert.equal(filesIn(options.folder), before);
});

test('a leftover is no golden file, until it is given another name', async () => {
  const options = imageOptions();
  matchImage(image(4), 'a', options);
  await refusal(() => matchImage(image(4, 255), 'a', options), 'golden-mismatch');
  assert.is(matchImage(image(4, 7), 'a.diff', options).status, 'written');
  renameSync(join(options.folder, 'a.actual.png'), join(options.folder, 'b.actual.png'));
  for (const name of ['a', 'b']) matchImage(image(4), name, options);
  assert.equal(filesIn(options.folder), ['a.diff.png', 'a.png', 'b.actual.png', 'b.png']);
});

test('labels and names cannot steer a terminal', () => {
  const options = { folder: scratch(), update: 'missing' } as const;
  const steering = 'a\u202e\u001b[2J';
  const labelled = (red: number) => traceOf(pass({ label: steering }, tinted(red)));
  matchTrace(labelled(1), steering, options);
  assert.throws(
    () => matchTrace(labelled(0), steering, options),
    ({ code, stack }) =>
      code === 'golden-mismatch' &&
      stack.includes('a\\u202e') &&
      !stack.includes('\u202e') &&
      !stack.includes('\u001b'),
  );
});

test('wrong arguments say what is wanted, and write nothing', async () => {
  const options = { folder: scratch(), update: 'all' } as const;
  await refusal(() => matchTrace(frame(1), '../a', options), 'invalid-value', 'plain name');
  await refusal(
    () => matchTrace('a' as never, frame(1) as never, options),
    'invalid-value',
    '.trace()',
  );
  await refusal(() => matchTrace(frame(1), undefined as never, options), 'invalid-value', 'a path');
  await refusal(
    () => matchImage(Promise.resolve() as never, 'a', options),
    'invalid-value',
    'await',
  );
  await refusal(() => matchImage(image(4), 'a', { tolerance: 1 } as never), 'unknown-key');
  writeFileSync(join(options.folder, 'file'), '');
  await refusal(() => matchImage(image(4), 'file/a', options), 'file', 'not a folder');
  assert.equal(filesIn(options.folder), ['file']);
});

test.run();
