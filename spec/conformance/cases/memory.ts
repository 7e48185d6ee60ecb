/** Accounting and lifetimes, as the memory register shows them. */
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  framebuffer,
  model,
  pass,
  resize,
  shader,
  texture,
  writeBuffer,
  writeTexture,
  type Backend,
} from 'drawlist';
import type { Case } from '../case.js';
import {
  GREEN,
  picture,
  quad,
  RECT_VERTEX,
  RED,
  render,
  solid,
  textured,
  UNIT_SQUARE,
  WHOLE,
} from '../helpers.js';

const idle = (backend: Backend, submits: number) =>
  Array.from({ length: submits }, () => backend.submit([]));
const sumOf = ({ memory }: Backend) =>
  memory.identifiers.reduce((sum, name) => sum + memory.allocated(name), 0);

export const cases: Case[] = [
  {
    name: '4x4 with mipmaps is 84 bytes, 340 at 8x8, and 0 after two releases',
    feature: 'Memory accounting',
    async run({ backend }) {
      const totals: number[] = [];
      backend.memory.subscribe((bytes) => totals.push(bytes));
      const small = texture({ label: 'mips', width: 4, height: 4, mipmaps: true });
      const large = resize(small, 8, 8);
      backend.submit(writeTexture(small, RED, { width: 1, height: 1 }));
      backend.submit(writeTexture(large, RED, { width: 1, height: 1 }));
      assert.is(backend.memory.toString(), 'mips: 340B');
      backend.release(large);
      backend.release(large);
      assert.equal([totals, backend.memory.identifiers], [[0, 84, 340, 0], []]);
    },
  },
  {
    name: 'releasing a framebuffer frees the textures that it made, and not those that it was given',
    feature: 'Memory accounting',
    async run({ backend }) {
      const given = texture({ label: 'given', width: 2, height: 1 });
      const target = framebuffer({ label: 'own', color: [given, 'rgba8unorm'] });
      backend.submit(pass({ target, clearColor: RED }));
      assert.is(backend.memory.toString(), 'given: 8B, own: 8B, own-2: 8B');
      backend.release(target);
      assert.is(backend.memory.toString(), 'given: 8B');
      assert.is(picture(await backend.readPixels(target)), 'RR');
      assert.is(picture(await backend.readPixels(target, { attachment: 1 })), '..');
    },
  },
  {
    name: 'releasing one model leaves another with the same shader and a shared buffer drawing',
    async run({ backend }) {
      const shared = buffer({ label: 'shared', data: UNIT_SQUARE });
      const [a, b, c] = [UNIT_SQUARE, shared, shared].map((position) =>
        quad(solid.shader.fragment!, {
          label: 'own',
          attributes: { position },
          uniforms: { color: GREEN },
        }),
      );
      backend.submit(pass({}, [draw(a), draw(b), draw(c)]));
      backend.release(a, b, a.shader);
      assert.is(backend.memory.toString(), 'shared: 48B');
      for (const one of [c, a])
        assert.is(picture(await render(backend, draw(one), { height: 1 })), 'GGGG');
    },
  },
  {
    name: 'what can be rebuilt is evicted and comes back, and what was written stays',
    async run({ backend }) {
      const plain = texture({ label: 'plain', width: 1, height: 1, data: [255, 0, 0, 255] });
      const written = texture({ label: 'written', width: 1, height: 1 });
      const numbers = buffer({ label: 'numbers', byteLength: 4 });
      backend.submit([
        writeTexture(written, [0, 255, 0, 255]),
        writeBuffer(numbers, Uint8Array.of(7)),
        pass({}, draw(textured, { uniforms: { image: plain } })),
      ]);
      idle(backend, 300);
      assert.is(backend.memory.toString(), 'written: 4B, numbers: 4B');
      const shown = [plain, written].map((image) =>
        render(backend, draw(textured, { uniforms: { image } }), { width: 1, height: 1 }),
      );
      assert.equal((await Promise.all(shown)).map(picture), ['R', 'G']);
      assert.equal([...(await backend.readBuffer(numbers))], [7, 0, 0, 0]);
    },
  },
  {
    name: 'equal descriptors that are built afresh in every frame do not grow memory',
    async run({ backend }) {
      const target = framebuffer({ width: 1, height: 1 });
      const totals = Array.from({ length: 100 }, () => {
        const image = texture({ width: 1, height: 1, data: [0, 255, 0, 255] });
        const fresh = model({
          shader: shader({ vertex: RECT_VERTEX, fragment: textured.shader.fragment }),
          attributes: { position: UNIT_SQUARE },
          uniforms: { rect: WHOLE, z: 0, image },
        });
        backend.submit(pass({ target }, draw(fresh)));
        assert.is(backend.memory.bytes, sumOf(backend));
        return backend.memory.bytes;
      });
      assert.equal(new Set(totals.slice(8)).size, 1);
      assert.is(picture(await backend.readPixels(target)), 'G');
    },
  },
];
