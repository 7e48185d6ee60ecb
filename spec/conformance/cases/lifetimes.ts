/** The budget for unused storage, and releasing what commands use. */
import * as assert from 'uvu/assert';
import { buffer, draw, framebuffer, pass, texture, withUniforms, writeBuffer } from 'drawlist';
import type { Case } from '../case.js';
import { picture, render, textured } from '../helpers.js';

const KIB_OF_GREEN = Array.from({ length: 256 }, () => [0, 255, 0, 255]).flat();
const image = (label: string) => texture({ label, width: 16, height: 16, data: KIB_OF_GREEN });

export const cases: Case[] = [
  {
    name: 'unused textures stay within cacheBytes, the oldest go first, and they come back',
    async run({ create }) {
      const backend = await create({ cacheBytes: 3 * 1024 });
      const images = Array.from({ length: 20 }, (_, index) => image(`image ${index}`));
      for (const one of images) {
        const frame = pass({}, draw(textured, { uniforms: { image: one } }));
        backend.submit(frame);
        backend.submit(frame);
      }
      // The last four submits used two of them, and the budget holds three more.
      const kept = backend.memory.identifiers.filter((name) => name.startsWith('image'));
      assert.equal(
        kept,
        [15, 16, 17, 18, 19].map((index) => `image ${index}`),
      );
      const first = draw(textured, { uniforms: { image: images[0] } });
      assert.is(picture(await render(backend, first, { height: 1 })), 'GGGG');
    },
  },
  {
    name: 'releasing commands frees all that they use, and nothing else',
    async run({ backend }) {
      const other = framebuffer({ label: 'other', width: 1, height: 1, depthStencil: null });
      const target = framebuffer({ label: 'target', width: 1, height: 1 });
      const frame = [
        writeBuffer(buffer({ label: 'numbers', byteLength: 4 }), [1]),
        withUniforms({ image: image('scoped') }, pass({ target }, draw(textured))),
        pass({ target }, draw(textured, { uniforms: { image: image('own') } })),
      ];
      backend.submit([frame, pass({ target: other, clearColor: [1, 0, 0, 1] })]);
      backend.release(frame);
      assert.is(backend.memory.toString(), 'other: 4B');
      assert.is(picture(await backend.readPixels(other)), 'R');
      backend.submit(frame);
      assert.is(picture(await backend.readPixels(target)), 'G');
    },
  },
];
