import * as assert from 'uvu/assert';
import {
  blit,
  clone,
  copyTexture,
  draw,
  framebuffer,
  invalidate,
  pass,
  resize,
  texture,
  update,
} from 'drawlist';
import { hasFeatures, WEBGL1, type Case } from '../case.js';
import {
  assertClose,
  assertRefused,
  BLUE,
  BOTTOM,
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
  TOP,
  WHITE,
  WHOLE,
} from '../helpers.js';

const paint = (color: number[], rect = WHOLE, z = 0) =>
  draw(solid, { uniforms: { color, rect, z }, parameters: { depthTest: true } });
const bytesOf = (...colors: number[][]) => colors.flat().map((value) => value * 255);
/** Blue and white above red and green. */
const corners = () => texture({ width: 2, height: 2, data: bytesOf(RED, GREEN, BLUE, WHITE) });
const KEEP = { clearColor: false, clearDepth: false, clearStencil: false } as const;

const twoOutputs = quad(`layout(location = 0) out vec4 first; layout(location = 1) out vec4 second;
  void main() { first = vec4(1, 0, 0, 1); second = vec4(0, 1, 0, 1); }`);

export const cases: Case[] = [
  {
    name: 'several attachments are each cleared or kept, and one that the shader does not write stays',
    feature: 'Several colour attachments',
    async run({ backend }) {
      const target = framebuffer({
        width: 2,
        height: 1,
        color: ['rgba8unorm', 'rgba8unorm', 'rgba8unorm'],
      });
      const all = async () =>
        Promise.all(
          [0, 1, 2].map(async (attachment) =>
            picture(await backend.readPixels(target, { attachment })),
          ),
        );
      backend.submit(
        pass({ target, clearColor: BLUE }, draw(twoOutputs, { uniforms: { rect: LEFT } })),
      );
      assert.equal(await all(), ['RB', 'GB', 'BB']);
      backend.submit(pass({ target, clearColor: [false, false, WHITE] }, paint(GREEN, RIGHT)));
      assert.equal(await all(), ['RG', 'GB', 'WW']);
      assert.is(picture(await render(backend, draw(twoOutputs), { width: 1, height: 1 })), 'R');
    },
  },
  {
    name: 'attachments of different formats, integer ones too',
    feature: 'Integer formats, mixed attachments',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const target = framebuffer({
        width: 2,
        height: 1,
        color: ['r8unorm', 'rg32uint', 'r16sint'],
      });
      const three =
        quad(`layout(location = 0) out float a; layout(location = 1) out uvec2 b; layout(location = 2) out int c;
        void main() { a = 0.2; b = uvec2(4000000000u, 7u); c = -300; }`);
      backend.submit(
        pass(
          {
            target,
            clearColor: [
              [1, 0, 0, 0],
              [5, 6, 0, 0],
              [-9, 0, 0, 0],
            ],
          },
          draw(three, { uniforms: { rect: LEFT } }),
        ),
      );
      const read = async (attachment: number) =>
        (await backend.readPixels(target, { attachment })).data;
      assert.equal(await read(0), Uint8Array.of(51, 255));
      assert.equal(await read(1), Uint32Array.of(4000000000, 7, 5, 6));
      assert.equal(await read(2), Int16Array.of(-300, -9));
      await assertRefused(
        () => backend.submit(pass({ target }, draw(twoOutputs))),
        'target-mismatch',
        /"second" is vec4, but color\[1\] is rg32uint/,
      );
    },
  },
  {
    name: 'every depth format tests depth, and keeps it from pass to pass',
    feature: 'Depth and stencil attachments',
    async run({ backend }) {
      for (const depthStencil of ['depth16unorm', 'depth24plus', 'depth24plus-stencil8'] as const) {
        const target = framebuffer({ width: 2, height: 1, depthStencil });
        backend.submit([
          pass({ target }, paint(RED, LEFT, -0.5)),
          pass({ target, ...KEEP }, paint(GREEN)),
        ]);
        assert.is(picture(await backend.readPixels(target)), 'RG', depthStencil);
      }
    },
  },
  {
    name: 'a target that was never cleared has no colour, far depth and no stencil',
    async run({ backend }) {
      const probe = draw(solid, {
        uniforms: { color: RED, rect: LEFT, z: 0.9 },
        parameters: { depthTest: true, stencilFunc: ['equal', 0, 255] },
      });
      assert.is(picture(await render(backend, probe, { width: 2, height: 1 }, KEEP)), 'R.');
      backend.submit(pass(KEEP, probe));
      assert.is(picture(await backend.readPixels(null, { x: 7, width: 2, height: 1 })), 'R.');
    },
  },
  {
    name: 'depth is drawn alone, read, and sampled',
    feature: 'Sampled depth textures',
    refusedOn: ['headless-gl', 'webkit-webgl1'],
    needs: hasFeatures('depth-textures'),
    async run({ backend }) {
      const target = framebuffer({ width: 3, height: 1, color: [], depthStencil: 'depth24plus' });
      backend.submit(
        pass({ target }, [
          paint(RED, [-1, -1, 2 / 3, 2], -0.6),
          paint(RED, [-1 / 3, -1, 2 / 3, 2], 0.2),
        ]),
      );
      assertClose((await backend.readPixels(target)).data, [0.2, 0.6, 1], 1e-4);
      const shown = await render(
        backend,
        draw(textured, { uniforms: { image: target.depthStencil! } }),
        { width: 3, height: 1, color: ['r8unorm'] },
      );
      assert.equal([...shown.data], [51, 153, 255]);
    },
  },
  {
    name: 'a shadow sampler compares with stored depth',
    feature: 'Comparison samplers',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const map = texture({
        width: 2,
        height: 1,
        format: 'depth32float',
        sampler: { compare: 'less' },
      });
      backend.submit(
        pass({ target: framebuffer({ color: [], depthStencil: map }) }, paint(RED, LEFT, -0.5)),
      );
      const lit = quad(
        'uniform sampler2DShadow map; in vec2 uv; out vec4 result; void main() { result = vec4(texture(map, vec3(uv, 0.5))); }',
      );
      assert.is(
        picture(await render(backend, draw(lit, { uniforms: { map } }), { width: 2, height: 1 })),
        '.W',
      );
    },
  },
  {
    name: 'a cube face as attachment',
    feature: 'A cube face as attachment',
    async run({ backend }) {
      const cube = texture({ dimension: 'cube', width: 2, height: 2 });
      const face = framebuffer({ color: [{ texture: cube, layer: 3 }] });
      backend.submit(pass({ target: face }, paint(RED, TOP)));
      assert.is(picture(await backend.readPixels(face)), 'RR ..');
      assert.is(picture(await backend.readPixels(cube, { layer: 3 })), 'RR ..');
      assert.is(picture(await backend.readPixels(cube, { layer: 2 })), '.. ..');
    },
  },
  {
    name: 'a layer, a slice and a mip level as attachment',
    feature: 'A layer or mip level as attachment',
    refusedOn: WEBGL1,
    async run({ backend }) {
      for (const dimension of ['2d-array', '3d'] as const) {
        const stack = texture({ dimension, width: 4, height: 4, depth: 4, mipmaps: 'manual' });
        backend.submit(
          pass(
            { target: framebuffer({ color: [{ texture: stack, layer: 1, level: 1 }] }) },
            paint(GREEN, BOTTOM),
          ),
        );
        assert.is(picture(await backend.readPixels(stack, { layer: 1, level: 1 })), '.. GG');
        assert.is(picture(await backend.readPixels(stack, { layer: 0, level: 1 })), '.. ..');
      }
    },
  },
  {
    name: 'four samples give grey edge pixels, and last from pass to pass',
    feature: 'Multisampling',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const target = framebuffer({ width: 3, height: 1, samples: 4 });
      backend.submit(pass({ target, clearColor: [0, 0, 0, 1] }, paint(WHITE, LEFT)));
      assertClose((await backend.readPixels(target, { channels: 1 })).data, [255, 127.5, 0], 1);
      backend.submit(pass({ target, ...KEEP }, paint(RED, WHOLE, 0.5)));
      assertClose(
        (await backend.readPixels(target.color[0], { channels: 2 })).data,
        [255, 255, 255, 127.5, 255, 0],
        1,
      );
    },
  },
  {
    name: 'resize keeps format and depth test, clears, and frees the old storage',
    feature: 'Resize and clone',
    async run({ backend }) {
      const small = framebuffer({ width: 4, height: 4, color: ['rgba32float'] });
      backend.submit(pass({ target: small, clearColor: [9, 9, 9, 9] }));
      assert.is(backend.memory.bytes, 16 * 20);
      const wide = resize(small, 8, 3);
      backend.submit(pass({ target: wide, clearColor: false }));
      assert.is(backend.memory.bytes, 24 * 20);
      assert.equal(pixelAt(await backend.readPixels(wide), 0, 0), [0, 0, 0, 0]);
      const flat = resize(wide, 8, 2);
      backend.submit(
        pass({ target: flat }, [paint([-1.5, 0.25, 1000, 2], LEFT, -0.5), paint([3, 3, 3, 3])]),
      );
      const pixels = await backend.readPixels(flat);
      assert.equal(
        [pixels.format, pixels.width, pixelAt(pixels, 0, 1), pixelAt(pixels, 7, 0)],
        ['rgba32float', 8, [-1.5, 0.25, 1000, 2], [3, 3, 3, 3]],
      );
      assert.equal(pixelAt(await backend.readPixels(small), 0, 0), [0, 0, 0, 0]);
      assert.equal(await backend.readPixels(flat), pixels, 'reading another size loses nothing');
      await assertRefused(
        () => backend.submit([pass({ target: small }), pass({ target: flat })]),
        'two-sizes',
        /4x4 and 8x2.*clone/,
      );
    },
  },
  {
    name: 'a clone has storage of its own, and a relabelled framebuffer does not',
    feature: 'Resize and clone',
    async run({ backend }) {
      const target = framebuffer({ width: 1, height: 1 });
      const twin = clone(target);
      backend.submit([pass({ target, clearColor: RED }), pass({ target: twin, clearColor: BLUE })]);
      const renamed = update(target, (draft) => (draft.label = 'other'));
      assert.equal(
        await Promise.all(
          [target, twin, renamed].map(async (one) => picture(await backend.readPixels(one))),
        ),
        ['R', 'B', 'R'],
      );
    },
  },
  {
    name: 'a float target clears to values outside 0 to 1',
    async run({ backend }) {
      const pixels = await render(
        backend,
        [],
        { width: 1, height: 1, color: ['rgba32float'] },
        { clearColor: [-1.5, 0.25, 1000, 2] },
      );
      assert.equal([...pixels.data], [-1.5, 0.25, 1000, 2]);
    },
  },
  {
    name: 'a target of one or two channels samples as 0, 0, 1 in the others',
    async run({ backend }) {
      for (const [format, expected] of [
        ['r8unorm', 'RR'],
        ['rg8unorm', 'YY'],
      ] as const) {
        const target = framebuffer({ width: 2, height: 1, color: [format] });
        backend.submit(pass({ target, clearColor: [1, 1, 1, 0.5] }, paint([1, 1, 1, 0], LEFT)));
        assert.is(
          picture(
            await render(backend, draw(textured, { uniforms: { image: target.color[0] } }), {
              width: 2,
              height: 1,
            }),
          ),
          expected,
        );
      }
    },
  },
  {
    name: 'blit scales, moves, mirrors and filters',
    feature: 'Blit',
    async run({ backend }) {
      const source = corners();
      const target = framebuffer({ width: 4, height: 4 });
      const after = async (options: Parameters<typeof blit>[2]) => {
        backend.submit([pass({ target }), blit(source, target, options)]);
        return backend.readPixels(target);
      };
      assert.is(picture(await after({})), 'BBWW BBWW RRGG RRGG');
      assert.is(
        picture(await after({ from: { x: 1 }, to: { x: 1, y: 2, width: 2 } })),
        '.WW. .GG. .... ....',
      );
      assert.is(
        picture(await after({ to: { width: 2, height: 2 }, flipX: true, flipY: true })),
        '.... .... GR.. WB..',
      );
      assertClose(pixelAt(await after({ filter: 'linear' }), 1, 0), [191.25, 63.75, 0, 255], 1);
      const small = texture({ width: 1, height: 1, format: 'rgba32float' });
      backend.submit([blit(source, small), blit(source, null)]);
      assert.equal([...(await backend.readPixels(small)).data], WHITE);
      assert.is(
        picture(await backend.readPixels(null, { x: 7, y: 7, width: 2, height: 2 })),
        'BW RG',
      );
      await assertRefused(() => backend.submit(blit(target, target.color[0])), 'feedback-loop');
    },
  },
  {
    name: 'blit reads a cube face or a mipmapped texture, and leaves no memory behind',
    feature: 'Blit',
    async run({ backend }) {
      const cube = texture({
        dimension: 'cube',
        width: 1,
        height: 1,
        data: bytesOf(RED, GREEN, BLUE, RED, RED, RED),
      });
      const mipped = texture({
        width: 2,
        height: 2,
        data: bytesOf(RED, GREEN, BLUE, WHITE),
        mipmaps: true,
      });
      const target = texture({ width: 2, height: 1 });
      backend.submit([
        blit(framebuffer({ color: [{ texture: cube, layer: 2 }], depthStencil: null }), target, {
          to: { width: 1 },
        }),
        blit(mipped, target, { to: { x: 1 } }),
      ]);
      assert.is(picture(await backend.readPixels(target)), 'BW');
      assert.not.match(backend.memory.toString(), /blit/);
    },
  },
  {
    name: 'blit carries stencil',
    feature: 'Blit',
    async run({ backend }) {
      const source = framebuffer({ width: 2, height: 1 });
      const target = framebuffer({ width: 5, height: 1 });
      const mark = draw(solid, {
        uniforms: { color: RED, rect: LEFT },
        parameters: { stencilFunc: ['always', 0xa5, 255], stencilOp: ['keep', 'keep', 'replace'] },
      });
      backend.submit([
        pass({ target: source, clearStencil: 2 }, mark),
        pass({ target, clearColor: BLUE, clearStencil: 0x7f }),
        blit(source, target, { attachment: 'stencil', to: { width: 4 } }),
      ]);
      assert.equal(
        [...(await backend.readPixels(target, { attachment: 'stencil' })).data],
        [0xa5, 0xa5, 2, 2, 0x7f],
      );
      assert.is(picture(await backend.readPixels(target)), 'BBBBB');
    },
  },
  {
    name: 'blit carries depth',
    feature: 'Blit of depth',
    refusedOn: ['headless-gl', 'webkit-webgl1'],
    needs: hasFeatures('depth-textures', 'frag-depth'),
    async run({ backend }) {
      const source = framebuffer({ width: 2, height: 1 });
      const target = framebuffer({ width: 4, height: 1 });
      backend.submit([
        pass({ target: source }, paint(RED, LEFT, -0.5)),
        blit(source, target, { attachment: 'depth' }),
        pass({ target, ...KEEP }, paint(GREEN)),
      ]);
      assert.is(picture(await backend.readPixels(target)), '..GG');
    },
  },
  {
    name: 'copyTexture carries depth and stencil',
    feature: 'Copying depth and stencil',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const [source, target] = [0, 1].map(() => framebuffer({ width: 2, height: 1 }));
      backend.submit([
        pass({ target: source, clearStencil: 6 }, paint(RED, LEFT, -0.5)),
        copyTexture(source.depthStencil!, target.depthStencil!),
      ]);
      assertClose(
        (await backend.readPixels(target, { attachment: 'depth' })).data,
        [0.25, 1],
        1e-4,
      );
      assert.equal([...(await backend.readPixels(target, { attachment: 'stencil' })).data], [6, 6]);
    },
  },
  {
    name: 'invalidating depth leaves the colour, and the next pass works',
    feature: 'Invalidate',
    async run({ backend }) {
      const target = framebuffer({ width: 2, height: 1 });
      backend.submit([
        pass({ target }, paint(RED)),
        invalidate(target, { attachments: ['depth', 'stencil'] }),
      ]);
      assert.is(picture(await backend.readPixels(target)), 'RR');
      backend.submit([invalidate(target), pass({ target }, paint(GREEN, LEFT))]);
      assert.is(picture(await backend.readPixels(target)), 'G.');
      await assertRefused(
        () => backend.submit(invalidate(target, { attachments: [1] })),
        'out-of-range',
        /no attachment 1; use 0, "depth" or "stencil"/,
      );
    },
  },
  {
    name: 'reads are tightly packed, of any rectangle, and of what was submitted before them',
    feature: 'Reading any attachment and rectangle',
    async run({ backend }) {
      const data = Uint8Array.from({ length: 40_000 }, (_, index) => (index * 7) % 251);
      const image = texture({ width: 100, height: 100, data });
      assert.equal((await backend.readPixels(image)).data, data);
      const part = await backend.readPixels(image, { x: 97, y: 5, width: 3, height: 2 });
      assert.equal(
        [...part.data],
        [...data.subarray(597 * 4, 600 * 4), ...data.subarray(697 * 4, 700 * 4)],
      );
      assert.is((await backend.readPixels(image, { width: 0 })).data.length, 0);
      await assertRefused(
        () => backend.readPixels(image, { x: 99, width: 2 }),
        'out-of-range',
        /2x100 at \(99, 0\) does not fit in 100x100/,
      );

      const target = framebuffer({ width: 1, height: 1 });
      const reads = [RED, GREEN, BLUE].map(
        (clearColor) => (backend.submit(pass({ target, clearColor })), backend.readPixels(target)),
      );
      backend.release(target);
      assert.equal((await Promise.all(reads)).map(picture), ['R', 'G', 'B']);
    },
  },
];
