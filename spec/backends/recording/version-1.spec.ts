import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Buffer } from 'drawlist';
import { createBackend } from 'drawlist/node';
import { parseTrace, replay, stringifyTrace } from 'drawlist/recording';
import { RECORD_SCHEMAS } from '../../../lib/backends/recording/format/records.js';
import { picture } from '../../conformance/helpers.js';
import { VERSION_1 } from './support.js';

const trace = parseTrace(VERSION_1);

test('the file uses every kind of record, and is written back as it was', () => {
  const kinds = new Set(trace.records.map(({ kind }) => kind));
  assert.equal([...kinds].sort(), [...RECORD_SCHEMAS.keys()].sort());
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

test.run();
