import * as assert from 'uvu/assert';
import {
  copyTexture,
  draw,
  dynamicTexture,
  framebuffer,
  pass,
  resize,
  texture,
  update,
  withParameters,
  writeTexture,
  type Backend,
  type SamplerOptions,
  type Texture,
  type TextureFormat,
} from 'drawlist';
import { hasFeatures, WEBGL, WEBGL1, type Case } from '../case.js';
import {
  assertClose,
  assertRefused,
  BLUE,
  GREEN,
  LEFT,
  picture,
  pixelAt,
  quad,
  RED,
  render,
  RIGHT,
  solid,
  textured,
  WHITE,
} from '../helpers.js';

const bytesOf = (...colors: number[][]) => Uint8Array.from(colors.flat(), (value) => value * 255);
const CORNERS = { width: 2, height: 2, data: bytesOf(RED, GREEN, BLUE, WHITE) };
const NEAREST = { magFilter: 'nearest', minFilter: 'nearest' } as const;
const show = (backend: Backend, image: Texture, width = 2, height = 2) =>
  render(backend, draw(textured, { uniforms: { image } }), { width, height });

/** The value of one lookup, as floats. */
async function lookUp(backend: Backend, image: Texture, expression: string, type = 'sampler2D') {
  const probe = quad(
    `uniform ${type} image; in vec2 uv; out vec4 result; void main() { result = vec4(${expression}); }`,
  );
  return (
    await render(backend, draw(probe, { uniforms: { image } }), {
      width: 1,
      height: 1,
      color: ['rgba32float'],
    })
  ).data;
}

async function assertRoundTrips(
  backend: Backend,
  formats: [TextureFormat, ArrayLike<number> & Iterable<number>][],
) {
  for (const [format, values] of formats) {
    const channels = format.match(/^[rgba]+/)![0].length;
    const data = Array.from(
      { length: 9 * channels },
      (_, index) => values[(index + Math.floor(index / 5)) % values.length],
    );
    const pixels = await backend.readPixels(texture({ width: 3, height: 3, format, data }));
    assert.equal(
      [pixels.format, pixels.data.constructor.name, ...pixels.data],
      [format, values.constructor.name, ...data],
      format,
    );
  }
}

/** One 4x4 block whose texels all take the first of two colours: pure red. */
const BC1_RED = Uint8Array.of(0x00, 0xf8, 0, 0, 0, 0, 0, 0);
/** Individual mode, base colour (136, 68, 34), table 0, every texel at +2. */
const ETC2_BROWN = Uint8Array.of(0x88, 0x44, 0x22, 0, 0, 0, 0, 0);
/** A void-extent block: one colour in 16 bits for each channel, here pure green. */
const ASTC_GREEN = Uint8Array.of(
  0xfc,
  0xfd,
  255,
  255,
  255,
  255,
  255,
  255,
  0,
  0,
  255,
  255,
  0,
  0,
  255,
  255,
);

const compressed = (
  format: TextureFormat,
  side: number,
  data: Uint8Array,
  expected: number[],
): Case => ({
  name: `${format} is decoded, written by the block, and read`,
  feature: 'Compressed formats',
  refusedOn: ['headless-gl'],
  needs: ({ formats }) => format in formats,
  async run({ backend }) {
    assertClose(
      await lookUp(
        backend,
        texture({ width: side, height: side, format, data }),
        'texture(image, uv) * 255.0',
      ),
      expected,
      0.6,
    );
    const mipped = texture({
      width: side,
      height: side,
      format,
      mipmaps: [new Uint8Array(data.length), data],
    });
    if (backend.capabilities.version !== 'webgl1')
      assertClose(
        pixelAt(await backend.readPixels(mipped, { level: 2 }), 0, 0).map((value) => value * 255),
        expected,
        0.6,
      );
    const wide = texture({ width: side * 2, height: side, format });
    backend.submit(writeTexture(wide, data, { x: side }));
    assertClose(
      pixelAt(await backend.readPixels(wide), side, 0).map((value) => value * 255),
      expected,
      0.6,
    );
    await assertRefused(
      () => backend.submit(writeTexture(wide, data, { x: 1, width: side })),
      'out-of-range',
      /whole .* blocks/,
    );
  },
});

export const cases: Case[] = [
  {
    name: 'row 0 is the bottom, and flipY turns the data',
    feature: '1d and 2d textures',
    async run({ backend }) {
      assert.is(picture(await show(backend, texture(CORNERS))), 'BW RG');
      assert.is(picture(await show(backend, texture({ ...CORNERS, flipY: true }))), 'RG BW');
      assert.is(picture(await show(backend, texture({ width: 2, height: 2 }))), '.. ..');
      assert.is(
        picture(
          await show(backend, texture({ dimension: '1d', width: 2, data: bytesOf(RED, BLUE) })),
        ),
        'RB RB',
      );
    },
  },
  {
    name: '8-bit and 32-bit float formats read back unchanged, at odd widths',
    feature: '8-bit and 32-bit float formats',
    async run({ backend }) {
      const [bytes, floats] = [
        Uint8Array.of(0, 1, 128, 254, 255, 77, 9),
        Float32Array.of(-1.5, 0.25, 1000, 2, 1e-20, 3e30, 0.1),
      ];
      await assertRoundTrips(backend, [
        ['r8unorm', bytes],
        ['rg8unorm', bytes],
        ['rgba8unorm', bytes],
        ['r32float', floats],
        ['rg32float', floats],
        ['rgba32float', floats],
      ]);
      const narrow = texture({
        width: 3,
        height: 2,
        format: 'rg8unorm',
        data: Uint8Array.from({ length: 12 }, (_, index) => index),
      });
      assert.equal(
        [...(await backend.readPixels(narrow)).data],
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
      );
      assertClose(
        await lookUp(
          backend,
          texture({ width: 1, height: 1, format: 'r32float', data: [-7] }),
          'texture(image, uv)',
        ),
        [-7, 0, 0, 1],
        0,
      );
    },
  },
  {
    name: 'half floats read back unchanged, and are filtered',
    feature: 'Half-float formats',
    refusedOn: ['headless-gl'],
    async run({ backend }) {
      const halves = Float32Array.of(-1.5, 0.25, 1000, 2, 65504, 2 ** -14, 0);
      await assertRoundTrips(backend, [
        ['r16float', halves],
        ['rg16float', halves],
        ['rgba16float', halves],
      ]);
      assertClose(
        await lookUp(
          backend,
          texture({ width: 2, height: 1, format: 'r16float', data: [2, 4] }),
          'texture(image, uv)',
        ),
        [3, 0, 0, 1],
        0.01,
      );
    },
  },
  {
    name: 'integer and signed formats read back unchanged, and are fetched',
    feature: 'Integer formats, mixed attachments',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const values = {
        '8snorm': Int8Array.of(-127, -1, 0, 5, 127),
        '8uint': Uint8Array.of(0, 1, 200, 255),
        '8sint': Int8Array.of(-128, -1, 127),
        '16uint': Uint16Array.of(0, 300, 65535),
        '16sint': Int16Array.of(-32768, 300, 32767),
        '32uint': Uint32Array.of(0, 4294967295, 16777217),
        '32sint': Int32Array.of(-2147483648, 2147483647, -3),
      };
      const all = Object.entries(values).flatMap(([component, data]) =>
        ['r', 'rg', 'rgba'].map((channels) => [channels + component, data]),
      );
      await assertRoundTrips(backend, all as never);
      const signed = texture({ width: 2, height: 1, format: 'rg16sint', data: [1, 2, -300, 4] });
      assertClose(
        await lookUp(backend, signed, 'texelFetch(image, ivec2(1, 0), 0)', 'isampler2D'),
        [-300, 4, 0, 1],
        0,
      );
      await assertRefused(
        () => show(backend, signed),
        'uniform-type',
        /sampler2D and takes a texture of floats, got rg16sint/,
      );
    },
  },
  {
    name: 'sRGB is decoded when sampled and encoded when drawn',
    feature: 'sRGB',
    refusedOn: ['headless-gl'],
    async run({ backend }) {
      const linear = ((128 / 255 + 0.055) / 1.055) ** 2.4;
      const grey = texture({
        width: 1,
        height: 1,
        format: 'rgba8unorm-srgb',
        data: [128, 0, 255, 128],
      });
      assertClose(
        await lookUp(backend, grey, 'texture(image, uv)'),
        [linear, 0, 1, 128 / 255],
        0.002,
      );
      const pixels = await render(
        backend,
        draw(solid, { uniforms: { color: [linear, 0, 1, 0.2] } }),
        { width: 1, height: 1, color: ['rgba8unorm-srgb'] },
      );
      assertClose(pixels.data, [128, 0, 255, 51], 1);
    },
  },
  {
    name: 'sRGB is copied unchanged',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const [source, target] = [[128, 7, 255, 9], null].map((data) =>
        texture({ width: 1, height: 1, format: 'rgba8unorm-srgb', data }),
      );
      backend.submit(copyTexture(source, target));
      assert.equal([...(await backend.readPixels(target)).data], [128, 7, 255, 9]);
    },
  },
  {
    name: 'linear filtering of 32-bit floats works, or is refused',
    feature: 'Filtering 32-bit floats',
    needs: ({ formats }) => formats.rgba32float?.includes('filter') === true,
    async run({ backend }) {
      const image = texture({
        width: 2,
        height: 1,
        format: 'r32float',
        data: [-10, 30],
        sampler: { magFilter: 'linear', minFilter: 'linear' },
      });
      assertClose(await lookUp(backend, image, 'texture(image, uv)'), [10, 0, 0, 1], 0.2);
    },
  },
  compressed('bc1-rgba-unorm', 4, BC1_RED, [255, 0, 0, 255]),
  compressed('etc2-rgb8unorm', 4, ETC2_BROWN, [138, 70, 36, 255]),
  compressed('astc-5x5-unorm', 5, ASTC_GREEN, [0, 255, 0, 255]),
  {
    name: 'filters and address modes, changed on the same storage',
    feature: 'Filters and address modes',
    async run({ backend }) {
      const base = texture({ label: 'base', width: 2, height: 1, data: bytesOf(RED, BLUE) });
      const tiled = quad(
        'uniform sampler2D image; in vec2 uv; out vec4 result; void main() { result = texture(image, uv * 3.0 - 1.0); }',
      );
      const sampled = (sampler: SamplerOptions) =>
        update(base, (draft) => (draft.sampler = { ...NEAREST, ...sampler }));
      const rows = (['clamp-to-edge', 'repeat', 'mirror-repeat'] as const).map(
        (addressModeU, row) =>
          draw(tiled, {
            uniforms: { image: sampled({ addressModeU }) },
            parameters: { viewport: [0, 2 - row, 6, 1] },
          }),
      );
      assert.is(
        picture(await render(backend, rows, { width: 6, height: 3 })),
        'RRRBBB RBRBRB BRRBBR',
      );
      assertClose(pixelAt(await show(backend, base, 4, 1), 1, 0), [191.25, 0, 63.75, 255], 1);
      assert.equal(
        backend.memory.identifiers.filter((name) => name.startsWith('base')),
        ['base'],
      );
    },
  },
  {
    name: 'one texture is sampled in two ways in one draw',
    feature: 'One texture with two samplers in a draw',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const clamped = texture({ width: 2, height: 1, data: bytesOf(RED, BLUE) });
      const repeated = update(clamped, (draft) => (draft.sampler.addressModeU = 'repeat'));
      const both = quad(
        'uniform sampler2D images[2]; out vec4 result; void main() { result = texture(images[0], vec2(1.25)) + texture(images[1], vec2(1.25)); }',
      );
      assert.is(
        picture(
          await render(backend, draw(both, { uniforms: { images: [clamped, repeated] } }), {
            width: 1,
            height: 1,
          }),
        ),
        'M',
      );
    },
  },
  ...[{ sampler: { ...NEAREST, addressModeU: 'repeat' } } as const, { mipmaps: true }].map(
    (options): Case => ({
      name: `a 3x5 texture with ${Object.keys(options)} samples right, or is refused`,
      feature: 'Repeat and mipmaps at any size',
      refusedOn: WEBGL1,
      async run({ backend }) {
        const image = texture({
          width: 3,
          height: 5,
          data: bytesOf(...Array.from({ length: 15 }, () => GREEN)),
          ...options,
        });
        assert.is(picture(await show(backend, image, 1, 1)), 'G');
      },
    }),
  ),
  {
    name: 'mip levels are generated from data, and again after a write, a copy or a pass',
    feature: 'Mipmaps',
    async run({ backend }) {
      const image = texture({ ...CORNERS, mipmaps: true });
      const average = () => lookUp(backend, image, 'texture(image, uv, 8.0)');
      assertClose(await average(), [0.5, 0.5, 0.5, 1], 0.01);
      backend.submit(writeTexture(image, bytesOf(RED, RED), { y: 1 }));
      assertClose(await average(), [0.75, 0.25, 0, 1], 0.01);
      backend.submit(
        copyTexture(texture({ width: 1, height: 1, data: bytesOf(BLUE) }), image, { to: { x: 1 } }),
      );
      assertClose(await average(), [0.75, 0, 0.25, 1], 0.01);
      backend.submit(
        pass(
          { target: framebuffer({ color: [image] }) },
          draw(solid, { uniforms: { color: GREEN, rect: LEFT } }),
        ),
      );
      assertClose(await average(), [0, 0.5, 0, 0.5], 0.01);
    },
  },
  {
    name: 'mip levels may be given, and written',
    feature: 'Mipmaps',
    async run({ backend }) {
      const image = texture({ ...CORNERS, mipmaps: [bytesOf(BLUE)] });
      assert.is(picture(await show(backend, image, 1, 1)), 'B');
      backend.submit(writeTexture(image, bytesOf(GREEN), { level: 1 }));
      assert.equal(
        [picture(await show(backend, image, 1, 1)), picture(await show(backend, image))],
        ['G', 'BW RG'],
      );
    },
  },
  {
    name: 'the level of detail is clamped',
    feature: 'Level-of-detail clamps',
    refusedOn: WEBGL1,
    async run({ backend }) {
      assert.is(
        picture(
          await show(
            backend,
            texture({ ...CORNERS, mipmaps: [bytesOf(BLUE)], sampler: { lodMinClamp: 1 } }),
          ),
        ),
        'BB BB',
      );
    },
  },
  {
    name: 'anisotropy keeps detail that plain mipmapping loses',
    feature: 'Anisotropy',
    needs: hasFeatures('anisotropy'),
    async run({ backend }) {
      const stripes = Array.from({ length: 256 }, (_, index) => (index & 2 ? WHITE : [0, 0, 0, 1]));
      const contrast = async (maxAnisotropy: number) => {
        const image = texture({
          width: 16,
          height: 16,
          data: bytesOf(...stripes),
          mipmaps: true,
          sampler: { maxAnisotropy },
        });
        const pixels = await show(backend, image, 16, 2);
        return pixelAt(pixels, 6, 0)[0] - pixelAt(pixels, 4, 0)[0];
      };
      assertClose([await contrast(1)], [0], 2);
      assert.ok((await contrast(16)) > 100);
    },
  },
  {
    name: 'a cube is sampled by direction, with generated mip levels',
    feature: 'Cube textures',
    async run({ backend }) {
      const faces = [RED, GREEN, BLUE, WHITE, [1, 1, 0, 1], [0, 1, 1, 1]];
      const image = texture({
        dimension: 'cube',
        width: 2,
        height: 2,
        mipmaps: true,
        data: faces.map((color) => bytesOf(color, color, color, color)),
      });
      const directions = [
        [1, 0, 0],
        [-1, 0, 0],
        [0, 1, 0],
        [0, -1, 0],
        [0, 0, 1],
        [0, 0, -1],
      ];
      const look = quad(
        'uniform samplerCube image; uniform vec3 direction; out vec4 result; void main() { result = texture(image, direction); }',
      );
      const draws = directions.map((direction, index) =>
        draw(look, { uniforms: { image, direction, rect: [index / 3 - 1, -1, 1 / 3, 2] } }),
      );
      assert.is(picture(await render(backend, draws, { width: 6, height: 1 })), 'RGBWYC');
      await assertRefused(
        () => show(backend, image),
        'uniform-type',
        /takes a 2d texture, got a cube one/,
      );
    },
  },
  {
    name: '3d and array textures are sampled, written, copied and mipmapped',
    feature: '3d and 2d-array textures',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const shape = {
        width: 2,
        height: 1,
        depth: 2,
        data: bytesOf(RED, RED, BLUE, GREEN),
        mipmaps: true,
      };
      const [volume, array] = (['3d', '2d-array'] as const).map((dimension) =>
        texture({ ...shape, dimension }),
      );
      assertClose(
        await lookUp(backend, volume, 'textureLod(image, vec3(0.25, 0.5, 0.5), 0.0)', 'sampler3D'),
        [0.5, 0, 0.5, 1],
        0.01,
      );
      assertClose(
        await lookUp(backend, volume, 'textureLod(image, vec3(0.5), 1.0)', 'sampler3D'),
        [0.5, 0.25, 0.25, 1],
        0.01,
      );
      assertClose(
        await lookUp(backend, array, 'textureLod(image, vec3(0.5, 0.5, 1), 1.0)', 'sampler2DArray'),
        [0, 0.5, 0.5, 1],
        0.01,
      );
      backend.submit([
        writeTexture(array, bytesOf(WHITE), { layer: 1, width: 1 }),
        copyTexture(array, volume, { from: { layer: 1 } }),
      ]);
      assert.is(picture(await backend.readPixels(volume)), 'WG');
    },
  },
  {
    name: 'a cube array holds its layers',
    feature: 'Cube-array textures',
    refusedOn: WEBGL,
    async run({ backend }) {
      const data = bytesOf(
        ...Array.from({ length: 12 }, (_, layer) => (layer === 7 ? GREEN : RED)),
      );
      assert.is(
        picture(
          await backend.readPixels(
            texture({ dimension: 'cube-array', width: 1, height: 1, depth: 12, data }),
            { layer: 7 },
          ),
        ),
        'G',
      );
    },
  },
  {
    name: 'regions are written and copied, in 8-bit and float formats',
    feature: 'Region writes and copies',
    async run({ backend }) {
      for (const format of ['r8unorm', 'rg32float', 'rgba8unorm'] as const) {
        const channels = format.indexOf(format.match(/\d/)![0]);
        const texels = (values: number[]) =>
          values.flatMap((value) => Array.from({ length: channels }, () => value));
        const source = texture({ width: 3, height: 2, format, data: texels([1, 2, 3, 4, 5, 6]) });
        const target = texture({ width: 3, height: 3, format });
        backend.submit([
          writeTexture(source, texels([8, 9]), { x: 2 }),
          copyTexture(source, target, { from: { x: 1 }, to: { y: 1 } }),
        ]);
        assert.equal(
          [...(await backend.readPixels(target)).data],
          texels([0, 0, 0, 2, 8, 0, 5, 9, 0]),
          format,
        );
      }
      await assertRefused(
        () => backend.submit(writeTexture(texture(CORNERS), [1, 2, 3, 4])),
        'invalid-value',
        /2x2 rgba8unorm takes 16 numbers, got 4/,
      );
    },
  },
  {
    name: 'unpack modes shape a write',
    feature: 'Unpack modes',
    async run({ backend }) {
      const written = async (
        parameters: Parameters<typeof withParameters>[0],
        data: number[],
        format: TextureFormat = 'r8unorm',
        side = 2,
      ) => {
        const image = texture({ width: side, height: side, format });
        backend.submit(withParameters(parameters, writeTexture(image, data)));
        return [...(await backend.readPixels(image)).data];
      };
      assert.equal(await written({ unpackFlipY: true }, [1, 2, 3, 4]), [3, 4, 1, 2]);
      assert.equal(await written({ unpackAlignment: 4 }, [1, 2, 0, 0, 3, 4]), [1, 2, 3, 4]);
      assert.equal(
        await written(
          { unpackRowLength: 3, unpackSkipPixels: 1, unpackSkipRows: 1 },
          [0, 1, 2, 3, 4, 5, 6, 7, 8],
        ),
        [4, 5, 7, 8],
      );
      assert.equal(
        await written({ unpackPremultiplyAlpha: true }, [255, 100, 0, 51], 'rgba8unorm', 1),
        [51, 20, 0, 51],
      );
    },
  },
  {
    name: 'textures reach the vertex stage, structs, and textureSize',
    async run({ backend }) {
      const [image, second] = [
        texture({ width: 3, height: 5 }),
        texture({ width: 1, height: 1, data: bytesOf(GREEN) }),
      ];
      assertClose(await lookUp(backend, image, 'textureSize(image, 0), 0, 0'), [3, 5, 0, 0], 0);
      const nested = update(textured, (draft) => {
        draft.shader = update(textured.shader, (sources) => {
          sources.vertex = `struct Layer { float weight; sampler2D map; }; uniform Layer layer; in vec2 position; out vec4 shown;
            void main() { shown = texture(layer.map, position) * layer.weight; gl_Position = vec4(position * 2.0 - 1.0, 0, 1); }`;
          sources.fragment = 'in vec4 shown; out vec4 result; void main() { result = shown; }';
        });
        draft.uniforms = { layer: { weight: 1, map: second } };
      });
      assert.is(picture(await render(backend, draw(nested), { width: 1, height: 1 })), 'G');
    },
  },
  {
    name: 'draws of a loading texture are left out and counted, and a failure is reported',
    feature: 'Dynamic textures',
    async run({ backend }) {
      const target = framebuffer({ width: 2, height: 1 });
      const image = dynamicTexture({
        data: Promise.resolve({
          width: 1,
          height: 1,
          format: 'rgba8unorm' as const,
          data: bytesOf(GREEN),
        }),
      });
      const frame = pass({ target }, [
        draw(solid, { uniforms: { color: RED, rect: LEFT } }),
        draw(textured, { uniforms: { image, rect: RIGHT } }),
      ]);
      assert.equal(
        [image.isReady, backend.submit(frame)],
        [false, { draws: 1, drawCalls: 1, pending: 1 }],
      );
      assert.is(picture(await backend.readPixels(target)), 'R.');
      await image.ready;
      assert.equal(
        [image.isReady, backend.submit(frame)],
        [true, { draws: 2, drawCalls: 2, pending: 0 }],
      );
      assert.is(picture(await backend.readPixels(target)), 'RG');
      assert.is(picture(await backend.readPixels(resize(image, 2, 1))), '..');

      const broken = dynamicTexture({ label: 'wood', data: Promise.reject(new Error('404')) });
      await assertRefused(() => broken.ready, 'texture-load', /"wood" failed to load: 404/);
      await assertRefused(
        () => render(backend, draw(textured, { uniforms: { image: broken } })),
        'texture-load',
        /draw 0 "textured".*404/,
      );
    },
  },
  {
    name: 'a size past the device is refused',
    async run({ backend }) {
      const width = backend.capabilities.limits.maxTextureSize + 1;
      await assertRefused(
        () => show(backend, texture({ label: 'huge', width, height: 1 })),
        'limit',
        /texture "huge": its longer side is \d+, but maxTextureSize/,
      );
      await assertRefused(() => render(backend, [], { width, height: 1 }), 'limit');
      assert.is(backend.memory.bytes, 0);
    },
  },
];
