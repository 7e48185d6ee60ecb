import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { texture, writeTexture } from 'drawlist';
import { createRecordingBackend, stringifyTrace } from 'drawlist/recording';
import { refusal } from '../support/refusal.js';

/** The shape of a canvas from a package for Node. Some carry a browser's tag, and some do not. */
const canvasOf = (tag: string | undefined, height: number) => ({
  [Symbol.toStringTag]: tag,
  width: 1,
  height,
  getContext: () => ({
    getImageData: () => ({ data: Uint8ClampedArray.of(1, 2, 3, 4, 5, 6, 7, 8) }),
  }),
});

test('a canvas in Node is read upright, and an Image is refused with the fix', async () => {
  for (const tag of ['HTMLCanvasElement', undefined]) {
    assert.equal([...texture({ data: canvasOf(tag, 2) }).data!], [5, 6, 7, 8, 1, 2, 3, 4]);
    await refusal(() => texture({ data: canvasOf(tag, 0) }), 'image', '1x0');
  }
  const image = { [Symbol.toStringTag]: 'HTMLImageElement' };
  await refusal(() => texture({ data: image as never }), 'image', 'draw it to a canvas');
});

test('RGB data gets the alpha 1 of its kind of number, in every layer and level', () => {
  const ones = { rgb8snorm: 127, rgb16uint: 1, rgb32sint: 1, 'rgb8unorm-srgb': 255 } as const;
  for (const [format, one] of Object.entries(ones)) {
    const { data } = texture({ width: 1, height: 1, format: format as never, data: [1, 2, 3] });
    assert.equal([...data!], [1, 2, 3, one]);
  }
  const layers = [Uint8Array.of(1, 2, 3, 4, 5, 6), Uint8Array.of(7, 8, 9, 1, 2, 3)];
  const { data, mipmaps } = texture({
    dimension: '2d-array',
    width: 2,
    height: 1,
    depth: 2,
    format: 'bgr8unorm',
    data: layers,
    mipmaps: [layers[0]],
  });
  assert.is(data!.join(), '3,2,1,255,6,5,4,255,9,8,7,255,3,2,1,255');
  assert.is(mipmaps[0].join(), '3,2,1,255,6,5,4,255');
});

test('a trace of BGR data is that of its RGBA', () => {
  const traceOf = (format: 'bgr8unorm' | 'rgba8unorm', data: number[]) => {
    const recorder = createRecordingBackend();
    recorder.submit(writeTexture(texture({ width: 1, height: 1, format, data }), data));
    return stringifyTrace(recorder.trace());
  };
  assert.is(traceOf('bgr8unorm', [1, 2, 3]), traceOf('rgba8unorm', [3, 2, 1, 255]));
});

test.run();
