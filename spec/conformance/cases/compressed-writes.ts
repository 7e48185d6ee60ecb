import * as assert from 'uvu/assert';
import { draw, texture, writeTexture } from 'drawlist';
import { WEBGL1, type Case } from '../case.js';
import { BLUE, GREEN, picture, quad, RED, render, WHITE } from '../helpers.js';

const format = 'astc-6x5-unorm';
const [WIDTH, HEIGHT] = [6, 5];
const COLORS = { R: RED, G: GREEN, B: BLUE, W: WHITE };
const VOID_EXTENT = [0xfc, 0xfd, 255, 255, 255, 255, 255, 255];

/** One block of one colour for each letter. */
function blocks(letters: string) {
  const block = (letter: string) => [
    ...VOID_EXTENT,
    ...COLORS[letter].flatMap((value) => [value * 255, value * 255]),
  ];
  return Uint8Array.from([...letters].flatMap(block));
}

/** The letter of each block, bottom row first. */
function lettersOf({ width, height, data }) {
  let letters = '';
  for (let y = 0; y < height; y += HEIGHT) {
    for (let x = 0; x < width; x += WIDTH) {
      const at = (y * width + x) * 4;
      const color = [...data.subarray(at, at + 4)].map(Math.round).join();
      letters += Object.keys(COLORS).find((letter) => COLORS[letter].join() === color) ?? '?';
    }
  }
  return letters;
}

const size = { format, width: 3 * WIDTH, height: 2 * HEIGHT } as const;
const needs: Case['needs'] = ({ formats }) => format in formats;

export const cases: Case[] = [
  {
    name: 'astc writes keep the blocks around them, until release',
    refusedOn: ['headless-gl'],
    needs,
    async run({ backend }) {
      const image = texture({ ...size, data: blocks('RRRRRR') });
      const read = async () => lettersOf(await backend.readPixels(image));
      const oneBlock = { width: WIDTH, height: HEIGHT };
      backend.submit(writeTexture(image, blocks('GB'), { x: WIDTH, width: WIDTH }));
      backend.submit(writeTexture(image, blocks('W'), { x: 2 * WIDTH, y: HEIGHT }));
      assert.is(await read(), 'RGRRBW');
      backend.submit([
        writeTexture(image, blocks('BBBBBB')),
        writeTexture(image, blocks('G'), oneBlock),
      ]);
      assert.is(await read(), 'GBBBBB');
      backend.release(image);
      backend.submit(writeTexture(image, blocks('W'), oneBlock));
      assert.is(await read(), 'WRRRRR');
    },
  },
  {
    name: 'astc writes reach one layer of one level, and its partial blocks',
    refusedOn: WEBGL1,
    needs: (capabilities) => needs(capabilities) && capabilities.features.includes('texture-3d'),
    async run({ backend }) {
      const mipmaps = ['RRRR', 'RR', 'RR', 'RR'].map(blocks);
      const image = texture({ ...size, dimension: '2d-array', depth: 2, mipmaps });
      backend.submit(writeTexture(image, blocks('G'), { level: 1, layer: 1, x: WIDTH }));
      const probe = quad(`uniform highp sampler2DArray image; uniform int layer; out vec4 result;
        void main() { result = texelFetch(image, ivec3(gl_FragCoord.xy, layer), 1); }`);
      const read = async (layer: number) =>
        picture(
          await render(backend, draw(probe, { uniforms: { image, layer } }), {
            width: 9,
            height: 1,
          }),
        );
      assert.equal([await read(0), await read(1)], ['RRRRRRRRR', 'RRRRRRGGG']);
    },
  },
];
