import * as assert from 'uvu/assert';
import { texture } from 'drawlist';
import { WEBGL1, type Case } from '../case.js';
import { BLUE, GREEN, pixelAt, RED, WHITE } from '../helpers.js';

const VOID_EXTENT = [0xfc, 0xfd, 255, 255, 255, 255, 255, 255];

/** An ASTC block of one colour. */
const block = (color: number[]) => [
  ...VOID_EXTENT,
  ...color.flatMap((value) => [value * 255, value * 255]),
];

export const cases: Case[] = [
  {
    name: 'a level of a compressed array that ends within a block can be read',
    refusedOn: WEBGL1,
    needs: ({ formats, features }) =>
      'astc-6x5-unorm' in formats && features.includes('texture-3d'),
    async run({ backend }) {
      const image = texture({
        format: 'astc-6x5-unorm',
        dimension: '2d-array',
        width: 18,
        height: 10,
        depth: 2,
        data: Uint8Array.from(Array(12).fill(WHITE).flatMap(block)),
        mipmaps: [
          [RED, RED, GREEN, BLUE],
          [RED, RED],
          [RED, RED],
          [RED, RED],
        ].map((colors) => Uint8Array.from(colors.flatMap(block))),
      });
      const pixels = await backend.readPixels(image, { level: 1, layer: 1 });
      assert.equal([pixels.width, pixels.height], [9, 5]);
      assert.equal([pixelAt(pixels, 5, 0), pixelAt(pixels, 6, 4)], [GREEN, BLUE]);
    },
  },
];
