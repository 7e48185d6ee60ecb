import * as assert from 'uvu/assert';
import { blit, texture, type Backend, type BlitOptions } from 'drawlist';
import type { Case } from '../case.js';
import { assertClose } from '../helpers.js';

type Grey = (x: number, y: number) => number;

const range = (length: number) => Array.from({ length }, (_, index) => index);
const noise: Grey = (x, y) => (x * x * 31 + y * 57 + x * y * 13) % 256;

function image(width: number, height: number, grey: Grey, more = {}) {
  const data = new Uint8Array(width * height * 4).map((_, at) =>
    grey((at >> 2) % width, Math.floor(at / 4 / width)),
  );
  return texture({ width, height, data, ...more });
}

async function shrunk(
  backend: Backend,
  source,
  width: number,
  height: number,
  more: BlitOptions = {},
) {
  const target = texture({ width, height });
  backend.submit(blit(source, target, { filter: 'linear', ...more }));
  return [...(await backend.readPixels(target)).data].filter((_, at) => at % 4 === 0);
}

/** Cuts each texel into as many parts as there are pixels, so that a pixel covers whole parts. */
function coverage(texels: number, pixels: number, pixel: number) {
  const shares = new Map<number, number>();
  for (const part of range(texels)) {
    const texel = Math.floor((pixel * texels + part) / pixels);
    shares.set(texel, (shares.get(texel) ?? 0) + 1 / texels);
  }
  return [...shares];
}

function means(grey: Grey, [fromWidth, fromHeight, width, height]: number[]) {
  return range(width * height).map((pixel) => {
    const columns = coverage(fromWidth, width, pixel % width);
    let sum = 0;
    for (const [y, down] of coverage(fromHeight, height, Math.floor(pixel / width))) {
      for (const [x, across] of columns) sum += grey(x, y) * across * down;
    }
    return sum;
  });
}

export const cases: Case[] = [
  {
    name: 'a linear blit to a quarter sees one white column in four',
    async run({ backend }) {
      for (const more of [{}, { mipmaps: true }]) {
        const columns = image(16, 16, (x) => (x % 4 === 0 ? 255 : 0), more);
        assert.equal(await shrunk(backend, columns, 4, 4), Array(16).fill(64));
      }
    },
  },
  {
    name: 'a linear blit gives the mean of what each pixel covers, at any ratio',
    async run({ backend }) {
      for (const sizes of [
        [7, 5, 3, 2],
        [50, 3, 7, 3],
        [3, 41, 3, 4],
        [64, 64, 1, 1],
        [301, 257, 2, 3],
        [257, 601, 3, 2],
        [4096, 40, 1, 1],
      ]) {
        const [fromWidth, fromHeight, width, height] = sizes;
        const source = image(fromWidth, fromHeight, noise);
        const held = await shrunk(backend, source, width, height);
        assertClose(held, means(noise, sizes), 0.55, `${sizes}`);
      }
    },
  },
  {
    name: 'a shrinking blit keeps to its rectangles and mirrors, in one pass and in two',
    async run({ backend }) {
      for (const side of [4, 80]) {
        const inside = (at: number) => at >= 1 && at <= 2 * side;
        const quarters: Grey = (x, y) =>
          inside(x) && inside(y) ? 10 + 10 * Number(x > side) + 20 * Number(y > side) : 255;
        const source = image(2 * side + 2, 2 * side + 2, quarters);
        const from = { x: 1, y: 1, width: 2 * side, height: 2 * side };
        const after = (more: BlitOptions) =>
          shrunk(backend, source, 3, 2, { from, to: { x: 1 }, ...more });
        assert.equal(await after({}), [0, 10, 20, 0, 30, 40]);
        assert.equal(await after({ flipX: true }), [0, 20, 10, 0, 40, 30]);
        assert.equal(await after({ flipY: true }), [0, 30, 40, 0, 10, 20]);
      }
    },
  },
  {
    name: 'an axis that shrinks by 2:1 or less, or grows, is interpolated',
    async run({ backend }) {
      const ramp = image(2, 8, (x, y) => (y % 4 === 0 ? x * 160 : 0));
      assertClose(await shrunk(backend, ramp, 4, 1), [0, 10, 30, 40], 1);
      // The centres of the two pixels lie a quarter of the way from an outer texel to the middle one.
      assertClose(
        await shrunk(
          backend,
          image(3, 1, (x) => (x === 1 ? 200 : 0)),
          2,
          1,
        ),
        [50, 50],
        1,
      );
    },
  },
];
