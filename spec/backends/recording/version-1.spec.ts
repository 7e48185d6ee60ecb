import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Buffer } from 'drawlist';
import { createBackend } from 'drawlist/node';
import { parseTrace, replay, stringifyTrace } from 'drawlist/recording';
import { checkVersion, headerFor } from '../../../lib/backends/recording/format/versions.js';
import { RECORD_SCHEMAS } from '../../../lib/backends/recording/format/records.js';
import { picture } from '../../conformance/helpers.js';
import { VERSION_1 } from './support.js';

const trace = parseTrace(VERSION_1);

test('the file uses every kind of record of version 1, and is written back as it was', () => {
  const kinds = new Set(trace.records.map(({ kind }) => kind));
  const ofVersion1 = [...RECORD_SCHEMAS.keys()].filter((kind) => kind !== 'query');
  assert.equal([...kinds].sort(), ofVersion1.sort());
  assert.is(stringifyTrace(trace), VERSION_1);
});

for (const [width, height] of [
  [4, 2],
  [8, 4],
]) {
  test(`it computes and draws what it says, on a canvas of ${width}x${height}`, async () => {
    const backend = await createBackend({ type: 'webgpu', width, height });
    try {
      const { resources, target, surface } = replay(trace, backend);
      const bytes = await backend.readBuffer(resources.get('buffer 3') as Buffer);
      // 2x + 0.5 of 1 to 4, with the first two negated.
      const expected = [NaN, Infinity, -Infinity, -0, -2.5, -4.5, 6.5, 8.5];
      const numbers = new Float32Array(bytes.slice().buffer);
      assert.ok(
        expected.every((value, index) => Object.is(value, numbers[index])),
        String(numbers),
      );
      // Blue tiles with one red, plus green; upside down; beside the red one, alone in its column.
      assert.is(picture(await backend.readPixels(target)), 'CYYW CC.W');
      assert.is(surface === null, width === 4);
      if (surface)
        assert.is(picture(await backend.readPixels()), 'CCYYYYWW CCYYYYWW CCCC..WW CCCC..WW');
      // The buffers, the resized tiles, the triangle of blits and any stand-in; the scene is released.
      assert.is(backend.memory.bytes, 16 + 20 + 32 + 8 + 10 + 8 + 24 + (surface ? 64 : 0));
    } finally {
      backend.destroy();
    }
  });
}

test('every stored trace of version 1 is written as version 1 again, byte for byte', () => {
  const folder = new URL('../../examples/golden/', import.meta.url);
  const names = readdirSync(folder).filter((name) => name.endsWith('.jsonl'));
  assert.is(names.length, 8);
  for (const name of names) {
    const stored = readFileSync(new URL(name, folder), 'utf8');
    assert.is(stringifyTrace(parseTrace(stored)), stored, name);
  }
});

test('every format and parameter of the first release is of version 1', () => {
  // The file lists that release's own tables.
  const names = readFileSync(new URL('version-1-names.json', import.meta.url), 'utf8');
  const { formats, parameters } = JSON.parse(names);
  const records = [
    ...formats.map((format) => ({ kind: 'texture', id: 1, width: 1, height: 1, format })),
    ...parameters.map((name) => ({ kind: 'parameters', id: 1, values: { [name]: 0 } })),
  ];
  for (const record of records) assert.is(headerFor([record]).version, 1, JSON.stringify(record));
});

test('a kind, key or name that version 1 lacks needs version 2', () => {
  const image = { kind: 'texture', id: 1, width: 1, height: 1 };
  const later = [
    { kind: 'other' },
    { kind: 'submit', other: 1 },
    { ...image, format: 'rgb10a2unorm' },
    { ...image, sampler: { addressModeU: 'border' } },
    { kind: 'parameters', id: 1, values: { blend: [true, false] } },
    { kind: 'data', hash: 'sha256:0' },
  ];
  assert.is(headerFor([image, { kind: 'parameters', id: 1, values: { blend: true } }]).version, 1);
  for (const record of later) {
    assert.is(headerFor([image, record]).version, 2, JSON.stringify(record));
    assert.throws(() => checkVersion(record, 1, 2), /needs version 2/);
  }
});

test.run();
