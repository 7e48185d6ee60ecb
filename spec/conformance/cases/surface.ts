/** Resizing the canvas, reading at once, and what becomes of samples. */
import * as assert from 'uvu/assert';
import {
  buffer,
  bufferTransform,
  copyTexture,
  draw,
  framebuffer,
  pass,
  transform,
  writeBuffer,
} from 'drawlist';
import { hasFeatures, WEBGL1, type Case } from '../case.js';
import {
  assertClose,
  assertRefused,
  BLUE,
  GREEN,
  LEFT,
  picture,
  RED,
  RIGHT,
  solid,
} from '../helpers.js';

const half = (rect: number[], color: number[]) => draw(solid, { uniforms: { rect, color } });

export const cases: Case[] = [
  {
    name: 'resize gives the canvas a new size, and the same size keeps its contents',
    async run({ backend }) {
      backend.submit(pass({ clearColor: RED }));
      backend.resize(4, 1);
      assert.equal(backend.size, { width: 4, height: 1 });
      assert.equal([...(await backend.readPixels()).data], Array(16).fill(0));
      backend.submit(pass({ clearColor: BLUE }, half(LEFT, GREEN)));
      backend.resize(4, 1);
      assert.is(picture(await backend.readPixels()), 'GGBB');
      await assertRefused(() => backend.resize(0, 1), 'invalid-value', /resize.*width/);
      await assertRefused(() => backend.resize(1, 2 ** 20), 'limit', /maxTextureSize/);
    },
  },
  {
    name: 'WebGL reads pixels at once, and the others name the read that waits',
    async run({ backend }) {
      const target = framebuffer({ width: 4, height: 1 });
      backend.submit([
        pass({ target, clearColor: BLUE }, half(LEFT, GREEN)),
        pass({ clearColor: RED }),
      ]);
      if (backend.type !== 'webgl')
        return void (await assertRefused(
          () => backend.readPixelsSync(target),
          'unsupported',
          /await backend\.readPixels\(\)/,
        ));
      assert.is(picture(backend.readPixelsSync(target, { x: 1, width: 2 })), 'GB');
      assert.is(picture(backend.readPixelsSync(null, { width: 1, height: 1 })), 'R');
    },
  },
  {
    name: 'every backend reads at once the bytes that the CPU wrote',
    async run({ backend }) {
      const bytes = buffer({ data: Uint8Array.of(1, 2, 3, 4) });
      backend.submit(writeBuffer(bytes, Uint8Array.of(9), 2));
      assert.equal([...backend.readBufferSync(bytes, { byteOffset: 1 })], [2, 9, 4]);
      await assertRefused(() => backend.readBufferSync(bytes, { byteLength: 5 }), 'out-of-range');
    },
  },
  {
    name: 'only WebGL reads at once the bytes that a shader wrote',
    async run({ backend }) {
      const doubling = bufferTransform({
        vertex: 'in float value; out float twice; void main() { twice = value * 2.0; }',
        inputs: { value: [1, 2, 3] },
      });
      backend.submit(transform(doubling));
      const read = () => backend.readBufferSync(doubling.outputs.twice);
      if (backend.type === 'webgl') assert.equal([...new Float32Array(read().buffer)], [2, 4, 6]);
      else await assertRefused(read, 'unsupported', /await backend\.readBuffer\(\)/);
    },
  },
  {
    name: 'a framebuffer goes on from the samples of another',
    refusedOn: WEBGL1,
    needs: hasFeatures('multisample'),
    async run({ backend }) {
      const first = framebuffer({ width: 4, height: 1, samples: 4 });
      const { texture, multisampled } = first.attachments[0];
      const color = [{ texture, multisampled }];
      const second = framebuffer({ color, depthStencil: null, samples: 4 });
      backend.submit([
        pass({ target: first, clearColor: RED }, half(LEFT, GREEN)),
        pass({ target: second, clearColor: false }, half(RIGHT, BLUE)),
      ]);
      assert.is(picture(await backend.readPixels(second)), 'GGBB');
      await assertRefused(() => framebuffer({ color }), 'incomplete-framebuffer', /multisampled/);
    },
  },
  {
    name: 'copyTexture resolves multisampled depth and stencil',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const samples = framebuffer({ width: 4, height: 1, samples: 4 });
      const resolved = framebuffer({ width: 4, height: 1 });
      const left = draw(solid, {
        uniforms: { rect: LEFT, color: RED, z: -0.5 },
        parameters: {
          depthTest: true,
          stencilFunc: ['always', 0xa5, 0xff],
          stencilOp: ['keep', 'keep', 'replace'],
        },
      });
      backend.submit([
        pass({ target: resolved, clearStencil: 0xff }),
        pass({ target: samples, clearDepth: 0.75, clearStencil: 2 }, left),
        copyTexture(samples.depthStencil!, resolved.depthStencil!),
      ]);
      const read = async (attachment: 'depth' | 'stencil') =>
        (await backend.readPixels(resolved, { attachment })).data;
      assertClose(await read('depth'), [0.25, 0.25, 0.75, 0.75], 1e-6);
      assert.equal([...(await read('stencil'))], [0xa5, 0xa5, 2, 2]);
      const back = copyTexture(resolved.depthStencil!, samples.depthStencil!);
      await assertRefused(() => backend.submit(back), 'invalid-value', /samples cannot be copied/);
    },
  },
];
