/** The formats with all channels in one 32-bit word. */
import * as assert from 'uvu/assert';
import {
  blit,
  copyTexture,
  draw,
  texture,
  withParameters,
  writeTexture,
  type Capabilities,
} from 'drawlist';
import { WEBGL1, type Case } from '../case.js';
import { assertClose, LEFT, quad, render, solid, textured } from '../helpers.js';

/**
 * Two texels of each format, as words and as the channels that the OpenGL ES 3.0 specification makes
 * of them. `step` is what rounding may change in a mean of them. `drawn` can be doubled and halved exactly.
 */
const FORMATS = [
  {
    format: 'rgb10a2unorm',
    words: [1023 | (1 << 10) | (512 << 20) | (1 << 30), 1 | (341 << 10) | (3 << 30)],
    first: [1, 1 / 1023, 512 / 1023, 1 / 3],
    second: [1 / 1023, 1 / 3, 0, 1],
    step: 1 / 1023,
    drawn: [200 / 1023, 100 / 1023, 400 / 1023, 1 / 3],
  },
  {
    format: 'rg11b10ufloat',
    // Each channel is its exponent plus 15, and then 6, 6 or 5 bits of fraction.
    words: [
      (15 << 6) | (((16 << 6) | 32) << 11) | (((14 << 5) | 16) << 22),
      (16 << 6) | (((17 << 6) | 16) << 11) | ((13 << 5) << 22),
    ],
    first: [1, 3, 0.75],
    second: [2, 5, 0.25],
    step: 0,
    drawn: [1.5, 100, 0.125],
  },
] as const;

const FLOAT_ERROR = 1e-6;
const rgba = (channels: readonly number[]) => [...channels, 1].slice(0, 4);
const FLOAT_TARGET = { width: 1, height: 1, color: ['rgba32float'] } as const;

function casesOf({ format, words, first, second, step, drawn }: (typeof FORMATS)[number]): Case[] {
  const both = [...first, ...second];
  const mean = first.map((value, channel) => (value + second[channel]) / 2);
  const shape = { width: 2, height: 1, format };
  const target = { width: 1, height: 1, color: [format] };
  const source = (more = {}) => texture({ ...shape, data: new Uint32Array(words), ...more });
  const paint = draw(solid, { uniforms: { color: rgba(drawn) } });
  const needing = (...abilities: string[]) => ({
    feature: abilities.includes('render') ? 'Drawing to packed formats' : 'Packed formats',
    refusedOn: WEBGL1,
    needs: ({ formats }: Capabilities) =>
      Boolean(formats.rgba32float?.includes('render')) &&
      abilities.every((ability) => formats[format]?.includes(ability as never)),
  });
  return [
    {
      name: `${format} takes words, numbers, floats and its own pixels`,
      ...needing('sample'),
      async run({ backend }) {
        const pixels = await backend.readPixels(source());
        assert.is(pixels.format, format);
        assert.instance(pixels.data, Float32Array);
        assertClose(pixels.data, both, FLOAT_ERROR);
        for (const data of [both, new Float32Array(both), pixels]) {
          const given = texture({ ...shape, data });
          assert.equal(given.data, new Uint32Array(words));
          assert.equal(await backend.readPixels(given), pixels);
        }
        const wide = await backend.readPixels(source(), { x: 1, width: 1, channels: 4 });
        assertClose(wide.data, rgba(second), FLOAT_ERROR);
        const narrow = await backend.readPixels(source(), { channels: 1 });
        assert.is(narrow.format, 'r32float');
        assertClose(narrow.data, [first[0], second[0]], FLOAT_ERROR);
      },
    },
    {
      name: `${format} is sampled and filtered`,
      ...needing('sample', 'filter'),
      async run({ backend }) {
        const shown = draw(textured, { uniforms: { image: source() } });
        // Half a step of 10 bits: a sampler need be no more exact than its format.
        const each = await render(backend, shown, { ...FLOAT_TARGET, width: 2 });
        assertClose(each.data, [...rgba(first), ...rgba(second)], step / 2 + FLOAT_ERROR);
        const between = await render(backend, shown, FLOAT_TARGET);
        assertClose(between.data, rgba(mean), step + FLOAT_ERROR);
      },
    },
    {
      name: `${format} is written, with unpack modes`,
      ...needing('sample'),
      async run({ backend }) {
        const image = texture({ width: 1, height: 2, format });
        const data = new Uint32Array([0, words[0], 0, words[1]]);
        const modes = { unpackRowLength: 2, unpackSkipPixels: 1, unpackFlipY: true };
        backend.submit(withParameters(modes, writeTexture(image, data)));
        assertClose((await backend.readPixels(image)).data, [...second, ...first], FLOAT_ERROR);
        backend.submit(writeTexture(image, first, { height: 1 }));
        assertClose((await backend.readPixels(image)).data, [...first, ...first], FLOAT_ERROR);
      },
    },
    {
      name: `${format} is cleared, drawn to and blended`,
      ...needing('render', 'blend'),
      async run({ backend }) {
        assertClose((await render(backend, paint, target)).data, drawn, FLOAT_ERROR);
        const added = withParameters({ blendFunc: ['one', 'one'] }, paint);
        const { data } = await render(backend, added, target, { clearColor: rgba(drawn) });
        assertClose(
          data,
          drawn.map((value) => 2 * value),
          FLOAT_ERROR,
        );
      },
    },
    {
      name: `${format} is multisampled`,
      ...needing('render', 'multisample'),
      async run({ backend }) {
        // The left half of the pixel has two of the four standard sample positions.
        const half = draw(solid, {
          uniforms: { color: [...drawn.slice(0, 3), 2 / 3], rect: LEFT },
        });
        const { data } = await render(backend, half, { ...target, samples: 4 });
        const expected = [drawn[0] / 2, drawn[1] / 2, drawn[2] / 2, 1 / 3];
        assertClose(data, expected.slice(0, drawn.length), step + FLOAT_ERROR);
      },
    },
    {
      name: `${format} has mip levels generated`,
      ...needing('render', 'filter'),
      async run({ backend }) {
        const smallest = quad(`uniform sampler2D image; out vec4 result;
          void main() { result = textureLod(image, vec2(0.25), 1.0); }`);
        const image = source({ mipmaps: true });
        const { data } = await render(
          backend,
          draw(smallest, { uniforms: { image } }),
          FLOAT_TARGET,
        );
        assertClose(data, rgba(mean), step + FLOAT_ERROR);
      },
    },
    {
      name: `${format} is copied, blitted and counted`,
      ...needing('render'),
      async run({ backend }) {
        const [image, copy, mirror] = [source(), texture(shape), texture(shape)];
        backend.submit(copyTexture(image, copy));
        const { memory } = backend;
        const bytes = memory.identifiers.reduce((sum, name) => sum + memory.allocated(name), 0);
        assert.is(bytes, 2 * 2 * 4);
        backend.submit(blit(copy, mirror, { flipX: true }));
        assertClose((await backend.readPixels(copy)).data, both, FLOAT_ERROR);
        assertClose((await backend.readPixels(mirror)).data, [...second, ...first], FLOAT_ERROR);
      },
    },
  ];
}

export const cases: Case[] = FORMATS.flatMap(casesOf);
