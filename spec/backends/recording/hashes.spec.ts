import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pass } from 'drawlist';
import {
  createRecordingBackend,
  diffTraces,
  hashTrace,
  parseTrace,
  replay,
  stringifyTrace,
} from 'drawlist/recording';
import { matchTrace } from 'drawlist/testing';
import { unpackTrace } from '../../../lib/node/gzip.js';
import { answer, cannotRun, CLEAN, drawlist, project } from '../../cli/support.js';
import { refusal } from '../../support/refusal.js';
import { yard } from './scene.js';
import { recordsOf, textOf, tinted, traceOf, VERSION_1 } from './support.js';

process.env.DRAWLIST_CONFIG = CLEAN.DRAWLIST_CONFIG;
const SCENE = `import { yard } from '${new URL('scene.ts', import.meta.url)}'; export default yard();`;
const hashText = (...frames: ReturnType<typeof yard>[]) =>
  stringifyTrace(hashTrace(traceOf(...frames)));

test('a hash trace keeps the hash and the size of large data, and reads back whole', () => {
  const full = traceOf(yard(), yard({ camera: 2 }));
  const text = stringifyTrace(hashTrace(full));
  const texels = new Uint8Array(4096).fill(200);
  texels[77] = 0;
  const hash = `sha256:${createHash('sha256').update(texels).digest('hex')}`;
  const read = parseTrace(text);
  assert.match(text, /^{"kind":"drawlist-trace","version":2}/);
  assert.equal(recordsOf(read, 'data')[1], { kind: 'data', hash, byteLength: 4096 });
  assert.is(text.match(/"camera":"same"/g)?.length, 4);
  assert.equal(recordsOf(read, 'draw'), recordsOf(full, 'draw'));
  assert.is(stringifyTrace(read), text);
  assert.equal(diffTraces(read, full), []);
});

test('the sizes are those of the bytes, whatever the padding of their base64', () => {
  const full = parseTrace(VERSION_1);
  const sizes = recordsOf(full, 'data').map(({ base64 }) => Buffer.from(base64, 'base64').length);
  const read = parseTrace(stringifyTrace(hashTrace(full)));
  assert.ok(sizes.length > 0);
  assert.equal(
    recordsOf(read, 'data').map(({ byteLength }) => byteLength),
    sizes,
  );
  assert.equal(diffTraces(full, read), []);
});

test('a trace with only small data stays version 1', () => {
  const frame = pass({}, [tinted(1 / 3e5), tinted(1 / 3e5)]);
  assert.is(hashText(frame), textOf(frame));
});

test('200 draws with two matrices and a 2048² texture take under 60 kB, and one texel fails them', async () => {
  project();
  const options = { data: 'hash', update: 'missing' } as const;
  const frame = (texel: number) => traceOf(yard({ side: 2048, draws: 200, texel }));
  const { path } = matchTrace(frame(0), 'yard', options);
  assert.ok(readFileSync(path).length < 60_000, `${readFileSync(path).length} bytes`);
  await refusal(
    () => matchTrace(frame(1), 'yard', { ...options, tolerance: 5 }),
    'golden-mismatch',
    /1 difference.*\n.*uniform paint data: "sha256:/,
  );
});

test('either form matches the other, and an update rewrites the file in the form asked for', () => {
  project();
  const trace = traceOf(yard());
  const { path } = matchTrace(trace, 'a', { update: 'missing' });
  assert.is(matchTrace(trace, 'a', { data: 'hash', update: 'none' }).status, 'matched');
  assert.is(matchTrace(trace, 'a', { data: 'hash', update: 'all' }).status, 'updated');
  assert.is(readFileSync(path, 'utf8'), hashText(yard()));
  assert.is(matchTrace(trace, 'a', { data: 'hash', update: 'all' }).status, 'matched');
  assert.is(matchTrace(trace, 'a', { update: 'none' }).status, 'matched');
});

test('the configuration chooses the form, for record and matchTrace alike', async () => {
  project({ 'a.js': SCENE });
  const expected = hashText(yard());
  assert.is((await drawlist('record a.js --data hash')).stdout, expected);
  await answer('config set trace.data hash');
  assert.is((await drawlist('record a.js')).stdout, expected);
  assert.is((await drawlist('record a.js --data full')).stdout, textOf(yard()));
  const { path } = matchTrace(traceOf(yard()), 'a', { update: 'missing' });
  assert.is(readFileSync(path, 'utf8'), expected);
});

test('a hash trace checks, and whatever would draw it names the missing data', async () => {
  project({ 'a.jsonl': hashText(yard()) });
  const missing = /hashes of 7696 bytes of data \(buffer "corners" at line \d+, texture "paint" at/;
  await refusal(
    () => replay(hashTrace(traceOf(yard())), createRecordingBackend()),
    'no-pixels',
    missing,
  );
  await cannotRun('render a.jsonl -o a.png', 'no-pixels', missing);
  const checked = await drawlist('check a.jsonl');
  assert.is(checked.stdout, 'a.jsonl is valid: 1 frame, 3 draws.\n');
  assert.match(checked.stderr, missing);
  const { pictures, notes } = await answer('inspect a.jsonl -o a.html');
  assert.is(pictures, 0);
  assert.match(notes[0], missing);
});

test('a broken hash trace is refused at its line', async () => {
  const relabelled = hashText(yard({ draws: 1 })).replace('"version":2', '"version":1');
  await refusal(() => parseTrace(relabelled), 'trace-invalid', 'needs version 2');
  const text = hashText(yard());
  const cases = [
    [',"byteLength":3600}', '}', 'either base64 or byteLength'],
    ['"byteLength":4096}', '"byteLength":4092}', '4092'],
    [/"camera":\[.*?\],/, '"camera":"same",', 'no earlier draw of the pass'],
  ] as const;
  for (const [from, to, message] of cases) {
    await refusal(
      () => parseTrace(text.replace(from, to)),
      'trace-invalid',
      new RegExp(`^line \\d+.*${message}`),
    );
  }
});

test('a name with .gz is written gzipped, with no date or system, and is read again', async () => {
  project({ 'a.js': SCENE });
  await answer('record a.js -o a.jsonl.gz');
  const bytes = readFileSync('a.jsonl.gz');
  assert.is(`${gunzipSync(bytes)}`, textOf(yard()));
  assert.equal([...bytes.subarray(0, 10)], [31, 139, 8, 0, 0, 0, 0, 0, 0, 255]);
  assert.ok((await answer('diff a.jsonl.gz a.js')).same);
  await refusal(() => parseTrace(bytes), 'trace-invalid', 'gzipped');

  const match = (camera: number) =>
    matchTrace(traceOf(yard({ camera })), 'a.jsonl.gz', { update: 'missing' });
  assert.ok(bytes.equals(readFileSync(match(0.5).path)));
  await refusal(() => match(1), 'golden-mismatch');
  assert.ok(existsSync('golden/a.actual.jsonl.gz'));
  assert.is(match(0.5).status, 'matched');
  assert.not(existsSync('golden/a.actual.jsonl.gz'));

  writeFileSync('cut.gz', bytes.subarray(0, 200));
  await cannotRun('diff cut.gz a.js', 'trace-invalid', 'cut.gz: the gzipped file is cut off');
});

test('a file that unpacks to too much is a limit', async () => {
  const bomb = gzipSync(Buffer.alloc(2 ** 20, ' '));
  assert.is(unpackTrace(bomb, 2 ** 20).length, 2 ** 20);
  await refusal(() => unpackTrace(bomb, 2 ** 20 - 1), 'limit');
});

test.run();
