import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError, pass, type ErrorCode } from 'drawlist';
import {
  createRecordingBackend,
  diffTraces,
  parseTrace,
  replay,
  stringifyTrace,
} from 'drawlist/recording';
import { startNode } from '../../support/child.js';
import { refusal } from '../../support/refusal.js';
import { fileOf, textOf, VERSION_1 } from './support.js';

const ORIGINAL = parseTrace(VERSION_1);
const LINES = VERSION_1.trimEnd().split('\n');
const lineWith = (words: string) => 1 + LINES.findIndex((line) => line.includes(words));

async function assertFault(
  text: string | Uint8Array,
  line: number,
  words: string,
  code: ErrorCode = 'trace-invalid',
) {
  const { place } = await refusal(() => parseTrace(text), code, words);
  assert.is(place?.split(' > ')[0], `line ${line}`);
}

test('line ends, marks, blank lines and UTF-16 change nothing', () => {
  const clean = textOf(pass({ label: 'grüne Wiese \u2028 🌱' }));
  const texts = [
    clean.replaceAll('\n', '\r\n'),
    clean.replaceAll('\n', '\r'),
    `\n \t\n${clean.replaceAll('\n', ' \n\n')}`,
    clean.trimEnd(),
    `\uFEFF${clean}`,
  ];
  for (const text of texts) {
    const wide = Buffer.from(text, 'utf16le');
    const sources = [
      text,
      Buffer.from(text),
      new TextEncoder().encode(text).buffer,
      wide,
      Buffer.from(wide).swap16(),
    ];
    for (const source of sources) assert.is(stringifyTrace(parseTrace(source)), clean);
  }
  assert.equal(parseTrace(texts[2]).lines, [5, 7, 9]);
});

test('a file that is cut off anywhere is refused with its last line', async () => {
  await assertFault('', 1, 'empty');
  for (let length = 1; length < VERSION_1.length - 1; length += VERSION_1[length + 7] ? 7 : 1) {
    const cut = VERSION_1.slice(0, length);
    await assertFault(cut, cut.trimEnd().split('\n').length, 'cut off');
  }
  for (let count = 1; count < LINES.length; count++)
    await assertFault(`${LINES.slice(0, count).join('\n')}\n`, count, 'cut off');
  await assertFault(Buffer.from(VERSION_1, 'utf16le').subarray(0, 101), 2, 'cut off');
});

test('a later version is refused before its records are looked at', async () => {
  const later = '\n{"kind":"drawlist-trace","version":3,"more":1}\nanything';
  await assertFault(later, 2, 'version 3', 'trace-version');
  await assertFault(VERSION_1.replace('"version":1', '"version":0'), 1, 'version');
});

test('other files are told from traces', async () => {
  const others = [
    '{"name":"drawlist"}',
    'version https://git-lfs.github.com/spec/v1',
    '{\n"a": 1\n}',
    '[]',
  ];
  for (const text of others) await assertFault(text, 1, 'not a drawlist trace');
  await assertFault(VERSION_1 + VERSION_1, LINES.length + 1, 'after the end');
  await refusal(() => parseTrace(undefined as never), 'invalid-value', 'text or the bytes');
});

const CORRUPTIONS = [
  ['"instances":2', '"instance":2', 'did you mean "instances"'],
  ['"instances":2', '"__proto__":2', 'unknown key "__proto__"'],
  ['"instances":2', '"instances":-2', 'instances must be a whole number'],
  ['"count":4,"instances":2', '"instances":2', 'has a count'],
  ['"kind":"invalidate"', '"kind":"constructor"', 'unknown kind of record'],
  ['"kind":"invalidate"', '"kind":invalidate', 'not JSON'],
  ['{"kind":"invalidate"', '<<<<<<< HEAD', 'merge conflict'],
  ['"base64":"AA', '"base64":"AB', 'does not have its hash'],
  ['"base64":"AA', '"base64":"A?', 'not base64'],
  ['"image":"texture 1"', '"image":"texture 9"', 'no earlier line declares texture 9'],
  ['"image":"texture 1"', '"image":"buffer 1"', 'takes a texture'],
  ['"image":"texture 1"', '"image":"file:///etc/passwd"', 'uniforms must be'],
  ['"kind":"buffer","id":3', '"kind":"buffer","id":4', 'buffer 3 comes next'],
  ['[0,0,1,2,3]', '[0,0,1,2,65536]', 'fits a Uint16Array'],
  ['"tiles","width":2', '"tiles","width":3', 'takes 24 numbers'],
  ['"width":1,"height":2', '"width":1,"height":2,"format":"r8unorm"', 'the storage that it shares'],
  ['"multisampled":3', '"multisampled":4', 'multisampled texture'],
  ['"depthFunc":', '"depthFunk":', 'did you mean "depthFunc"'],
  ['"format":"unorm8x2"', '"format":"unorm8x2","data":[1]', 'unknown key "data"'],
  ['PLUS extra', 'PLUS nothing', 'nothing'],
  ['"square","shader":3', '"square","shader":1', 'no fragment stage'],
  ['"texture 3","texture 4"', '"framebuffer 1"', 'buffers and textures'],
];

for (const [from, to, words] of CORRUPTIONS) {
  test(`${to} in place of ${from} is refused at its line`, () =>
    assertFault(VERSION_1.replace(from, to), lineWith(from), words));
}

test('records stand in their order', async () => {
  await assertFault(fileOf({ kind: 'pass' }), 2, 'must follow a submit');
  await assertFault(fileOf({ kind: 'submit' }, { kind: 'pass' }), 3, 'must follow a surface');
  await assertFault(
    fileOf({ kind: 'submit' }, { kind: 'draw', shader: 1 }),
    3,
    'must follow a pass',
  );
});

test('what a trace would allocate is limited, and a release makes room', async () => {
  const huge = { kind: 'texture', id: 1, width: 2 ** 31 - 1, height: 2 ** 31 - 1, mipmaps: true };
  await assertFault(fileOf(huge), 2, 'one buffer or texture', 'limit');
  const written = (id: number) => [
    { kind: 'submit' },
    { kind: 'buffer', id, byteLength: 2 ** 31 - 1 },
    { kind: 'writeBuffer', buffer: id, type: 'uint8', data: [1] },
  ];
  const released = (id: number) => [
    ...written(id),
    { kind: 'release', resources: [`buffer ${id}`] },
  ];
  const ids = [1, 2, 3, 4, 5];
  await assertFault(fileOf(...ids.flatMap(written)), 16, 'at one time', 'limit');
  assert.is(parseTrace(fileOf(...ids.flatMap(released))).records.length, 20);
});

test('hostile files are answered under a cap of 256 MiB on the heap', async () => {
  const args = [
    '--max-old-space-size=256',
    '--import',
    'tsx',
    'spec/backends/recording/hostile.ts',
  ];
  const { stdout, stderr } = await startNode(args).ended;
  assert.is(stderr, '');
  assert.equal(JSON.parse(stdout), {
    nested: 'trace-invalid',
    blankLines: 'trace-invalid',
    badItems: 'trace-invalid',
    repeatedData: 'read',
    largeBuffers: 'read',
    repeatedModule: 'limit',
    doublingModules: 'read',
    growingReplacements: 'limit',
  });
});

/** Whatever is read can be written, compared and replayed, or is refused with a `DrawlistError`. */
function exercise(source: string | Uint8Array) {
  try {
    const trace = parseTrace(source);
    const text = stringifyTrace(trace);
    assert.is(stringifyTrace(parseTrace(text)), text);
    assert.equal(diffTraces(trace, parseTrace(text)), []);
    diffTraces(ORIGINAL, trace, { tolerance: 0.1 });
    replay(trace, createRecordingBackend());
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
  }
}

const RUNS = { seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? 400) };

test('fuzzing: changed values', () => {
  // prettier-ignore
  const odd = fc.constantFrom<unknown>(
    undefined, null, 0, 1, 2, 3, 4, 5, -1, 0.5, 65536, 1e308, true, false, '', 'NaN', '-0',
    'texture 3', 'buffer 1', 'framebuffer 1', 'cube', 'depth', 'float16', '__proto__',
    [], [[]], [1], ['x'], [null], {}, { buffer: 1 }, JSON.parse('{"__proto__":[1]}'),
  );
  const change = fc.tuple(fc.nat(), fc.oneof({ arbitrary: odd, weight: 5 }, fc.jsonValue()));
  const property = fc.property(fc.array(change, { minLength: 1, maxLength: 2 }), (changes) => {
    const records = LINES.map((line) => JSON.parse(line));
    const placesIn = (value: unknown): [Record<string, unknown>, string][] =>
      Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, part]) => [
        [value as Record<string, unknown>, key],
        ...placesIn(part),
      ]);
    const places = records.flatMap(placesIn);
    for (const [at, value] of changes) {
      const [holder, key] = places[at % places.length];
      holder[key] = value;
    }
    exercise(records.map((record) => JSON.stringify(record)).join('\n'));
  });
  fc.assert(property, RUNS);
});

test('fuzzing: moved, doubled and missing lines, and changed bytes', () => {
  const line = fc.nat(LINES.length - 1);
  const moves = fc.property(line, line, fc.nat(1), fc.nat(1), (from, to, removed, added) => {
    exercise(LINES.toSpliced(to, removed, ...LINES.slice(from, from + added)).join('\n'));
  });
  const bytes = fc.property(fc.nat(VERSION_1.length - 1), fc.nat(255), (at, byte) => {
    exercise(Buffer.from(VERSION_1).fill(byte, at, at + 1));
  });
  fc.assert(moves, { ...RUNS, numRuns: RUNS.numRuns / 2 });
  fc.assert(bytes, { ...RUNS, numRuns: RUNS.numRuns / 2 });
});

test.run();
