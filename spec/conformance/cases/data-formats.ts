import { Float16Array } from '@petamoriken/float16';
import * as assert from 'uvu/assert';
import {
  clone,
  draw,
  pass,
  resize,
  texture,
  update,
  withParameters,
  writeTexture,
  type Backend,
  type Texture,
} from 'drawlist';
import type { Case } from '../case.js';
import { assertRefused, render, textured } from '../helpers.js';

const sampled = async (backend: Backend, image: Texture) => {
  const { width, height } = image;
  const shown = await render(backend, draw(textured, { uniforms: { image } }), { width, height });
  return [...shown.data];
};

const ONE_BY_TWO = { width: 1, height: 2 };
const GIVEN = [
  ['rgb8unorm', [10, 20, 30, 40, 50, 60], [10, 20, 30, 255, 40, 50, 60, 255]],
  ['bgr8unorm', [10, 20, 30, 40, 50, 60], [30, 20, 10, 255, 60, 50, 40, 255]],
  ['bgra8unorm', [10, 20, 30, 1, 40, 50, 60, 2], [30, 20, 10, 1, 60, 50, 40, 2]],
] as const;

export const cases: Case[] = [
  {
    name: 'RGB and BGR data samples as RGBA, from a descriptor, a picture or a write',
    async run({ backend }) {
      for (const [format, numbers, rgba] of GIVEN) {
        const data = Uint8Array.from(numbers);
        const filled = texture({ ...ONE_BY_TWO, format, data, copy: false });
        const picture = { ...ONE_BY_TWO, format, data };
        const empty = texture({ ...ONE_BY_TWO, format });
        const written = [
          empty,
          clone(empty),
          resize(texture({ width: 5, height: 5, format }), 1, 2),
        ];
        const plain = texture(ONE_BY_TWO);
        backend.submit([
          written.map((one) => writeTexture(one, data)),
          writeTexture(plain, picture),
        ]);
        const rebuilt = update(filled, (draft) => (draft.mipmaps = 'manual'));
        const refilled = update(empty, (draft) => (draft.data = numbers));
        for (const image of [
          filled,
          texture({ data: picture }),
          ...written,
          plain,
          rebuilt,
          refilled,
        ]) {
          assert.is(image.format, 'rgba8unorm');
          assert.equal(await sampled(backend, image), rgba, format);
        }
        const flipped = texture({ data: picture, flipY: true });
        assert.equal(await sampled(backend, flipped), [...rgba.slice(4), ...rgba.slice(0, 4)]);
        assert.equal([...data], numbers);
      }
    },
  },
  {
    name: 'a picture keeps its colours in a texture of another order, and a read of RGB is a picture',
    async run({ backend }) {
      const data = {
        width: 1,
        height: 1,
        format: 'rgba8unorm',
        data: Uint8Array.of(1, 2, 3, 4),
      } as const;
      assert.equal(await sampled(backend, texture({ format: 'bgra8unorm', data })), [1, 2, 3, 4]);
      assert.equal(await sampled(backend, texture({ format: 'rgb8unorm', data })), [1, 2, 3, 255]);
      const read = await backend.readPixels(texture({ data }), { channels: 3 });
      assert.equal(await sampled(backend, texture({ data: read })), [1, 2, 3, 255]);
    },
  },
  {
    name: 'the unpack modes apply to BGRA, and padded rows of RGB are refused',
    async run({ backend }) {
      const image = texture({ width: 1, height: 1, format: 'bgra8unorm' });
      const second = { unpackRowLength: 2, unpackSkipPixels: 1 };
      backend.submit(withParameters(second, writeTexture(image, [1, 2, 3, 4, 5, 6, 7, 8])));
      assert.equal(await sampled(backend, image), [7, 6, 5, 8]);
      const rgb = texture({ ...ONE_BY_TWO, format: 'rgb8unorm' });
      const padded = [1, 2, 3, 0, 4, 5, 6, 0];
      await assertRefused(
        () => writeTexture(rgb, padded),
        'invalid-value',
        /takes 6 numbers, got 8/,
      );
    },
  },
  {
    name: 'float texels come as RGB and as a Float16Array',
    refusedOn: ['headless-gl'],
    async run({ backend }) {
      const sampler = {
        magFilter: 'nearest',
        minFilter: 'nearest',
        mipmapFilter: 'nearest',
      } as const;
      const one = { width: 1, height: 1, sampler };
      const halves = Float16Array.of(9, 0.25, 0.75, 0, 1).subarray(1);
      const written = texture({ ...one, format: 'rgba16float' });
      backend.submit(writeTexture(written, halves));
      for (const image of [
        written,
        texture({ ...one, format: 'rgba16float', data: halves }),
        texture({ ...one, format: 'rgba32float', data: halves }),
        texture({ ...one, format: 'rgb16float', data: halves.subarray(0, 3) }),
        texture({ ...one, format: 'rgb32float', data: [0.25, 0.75, 0] }),
      ]) {
        assert.equal(await sampled(backend, image), [64, 191, 0, 255], image.dataFormat);
      }
    },
  },
  {
    name: 'a read of the canvas tells that translucent pixels are premultiplied',
    async run({ backend }) {
      const clearColor = [0.2, 0.2, 0.2, 0.4];
      backend.submit(pass({ clearColor }));
      const read = await backend.readPixels(null, { width: 1, height: 1 });
      assert.equal([read.alpha, ...read.data], ['premultiplied', 51, 51, 51, 102]);
      assert.is((await render(backend, [], {}, { clearColor })).alpha, undefined);
    },
  },
];
