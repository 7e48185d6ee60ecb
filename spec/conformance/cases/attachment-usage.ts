/** Contents that must outlast a change of a texture's usage, and the discarding of attachments. */
import * as assert from 'uvu/assert';
import {
  dispatch,
  draw,
  framebuffer,
  invalidate,
  list,
  pass,
  shader,
  texture,
  writeTexture,
} from 'drawlist';
import { WEBGL, WEBGL1, type Case } from '../case.js';
import { BLUE, GREEN, LEFT, picture, RED, render, RIGHT, solid, textured } from '../helpers.js';

const KEEP = { clearColor: false, clearDepth: false, clearStencil: false } as const;
const SIZE = { width: 2, height: 1 };

const paintGreen = (type: string, place: string) =>
  shader({
    wgsl: `var image: ${type}<rgba8unorm, write>;
      @compute @workgroup_size(1) fn main() { textureStore(image, ${place}, vec4f(0, 1, 0, 1)); }`,
  });

const tested = (color: number[], z: number, rect?: number[]) =>
  draw(solid, { uniforms: { color, z, ...(rect && { rect }) }, parameters: { depthFunc: 'less' } });

export const cases: Case[] = [
  {
    name: 'a kept list follows a texture that is later used as storage',
    refusedOn: WEBGL,
    async run({ backend }) {
      const image = texture({ ...SIZE, sampler: { magFilter: 'nearest', minFilter: 'nearest' } });
      const target = framebuffer({ color: [image] });
      backend.submit(pass({ target, clearColor: RED }, []));
      const kept = list(Array.from({ length: 64 }, () => draw(textured, { uniforms: { image } })));
      const shown = async () => picture(await render(backend, kept, SIZE));
      for (let frame = 0; frame < 3; frame++) assert.is(await shown(), 'RR');
      const painting = paintGreen('texture_storage_2d', 'vec2u()');
      backend.submit(dispatch(painting, { workgroups: 1, uniforms: { image } }));
      assert.is(await shown(), 'GR');
      backend.submit(pass({ target, clearColor: BLUE }, []));
      assert.is(await shown(), 'BB');
    },
  },
  {
    name: 'every level and layer outlasts the first use as storage',
    refusedOn: WEBGL,
    async run({ backend }) {
      const image = texture({
        dimension: '2d-array',
        width: 2,
        height: 2,
        depth: 2,
        mipmaps: 'manual',
      });
      backend.submit(
        writeTexture(image, Uint8Array.of(1, 2, 3, 4), { level: 1, layer: 1, depth: 1 }),
      );
      const painting = paintGreen('texture_storage_2d_array', 'vec2u(), 1');
      backend.submit(dispatch(painting, { workgroups: 1, uniforms: { image } }));
      assert.is(picture(await backend.readPixels(image, { layer: 1 })), '.. G.');
      assert.equal(
        [...(await backend.readPixels(image, { level: 1, layer: 1 })).data],
        [1, 2, 3, 4],
      );
    },
  },
  {
    name: 'samples and depth last until they are cleared or invalidated',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const target = framebuffer({ ...SIZE, samples: 4, depthStencil: 'depth24plus-stencil8' });
      backend.submit([
        pass({ target }, tested(BLUE, -0.5)),
        pass({ target }, tested(RED, 0, LEFT)),
      ]);
      backend.submit([
        pass({ target, ...KEEP }, tested(GREEN, 0.5)),
        invalidate(target, { attachments: ['depth'] }),
      ]);
      assert.is(picture(await backend.readPixels(target)), 'RG');
      const blue = draw(solid, { uniforms: { color: BLUE, rect: RIGHT } });
      backend.submit(pass({ target, ...KEEP }, blue));
      assert.is(picture(await backend.readPixels(target)), 'RB');
    },
  },
  {
    name: 'an attachment that is sampled before its next clear is stored',
    async run({ backend }) {
      const [first, second] = [framebuffer(SIZE), framebuffer(SIZE)];
      backend.submit([
        pass({ target: first, clearColor: RED }, []),
        pass({ target: second }, draw(textured, { uniforms: { image: first.color[0] } })),
        pass({ target: first, clearColor: BLUE }, []),
      ]);
      assert.is(picture(await backend.readPixels(second)), 'RR');
    },
  },
];
