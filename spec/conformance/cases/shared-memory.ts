import * as assert from 'uvu/assert';
import { buffer, copyBuffer, draw, texture, writeBuffer, writeTexture } from 'drawlist';
import type { Case } from '../case.js';
import { assertRefused, picture, quad, render, UNIT_SQUARE } from '../helpers.js';

const MEMORIES = {
  // A page has this without cross-origin isolation, unlike the class SharedArrayBuffer.
  shared: () => new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer,
  resizable: () => new ArrayBuffer(256, { maxByteLength: 512 }),
};

const FROM_BLOCK = `#version 300 es
  uniform Paint { vec4 color; }; out vec4 result; void main() { result = color; }`;

export const cases: Case[] = [
  ...Object.entries(MEMORIES).map(([kind, memory]): Case => ({
    name: `views of ${kind} memory give their bytes, without a copy`,
    async run({ backend }) {
      const view = (Class, numbers: number[]) => {
        const made = new Class(memory(), 16, numbers.length);
        made.set(numbers);
        return made;
      };
      const bytes = [1, 2, 3, 4, 5, 6, 7, 8];
      const data = view(Uint8Array, bytes);
      const size = { width: 2, height: 1 };
      const mipmaps = [data.subarray(4)];
      const image = texture({ ...size, data, mipmaps, copy: false });
      const kept = buffer({ data, copy: false });
      assert.is(kept.data!.buffer, data.buffer);
      const [written, copied] = [buffer({ byteLength: 8 }), buffer({ byteLength: 8 })];
      const painted = texture(size);
      backend.submit([
        writeTexture(painted, data),
        writeBuffer(written, data),
        copyBuffer(kept, copied),
      ]);
      for (const one of [image, painted])
        assert.equal([...(await backend.readPixels(one)).data], bytes);
      for (const one of [kept, written, copied])
        assert.equal([...(await backend.readBuffer(one))], bytes);

      const green = quad(FROM_BLOCK, {
        attributes: { position: { data: view(Float32Array, UNIT_SQUARE.flat()), copy: false } },
        indices: buffer({ data: view(Uint16Array, [0, 1, 2, 3, 4, 5]), copy: false }),
        uniforms: { Paint: buffer({ data: view(Float32Array, [0, 1, 0, 1]), copy: false }) },
      });
      assert.is(picture(await render(backend, draw(green), { width: 2, height: 2 })), 'GG GG');
    },
  })),
  {
    name: 'a detached or shrunk array is refused when it is given',
    async run() {
      const [moved, shrunk] = [new ArrayBuffer(4), MEMORIES.resizable()];
      const lost = [
        moved,
        new Uint8Array(moved),
        new DataView(moved),
        new Uint8Array(shrunk, 0, 4),
      ];
      structuredClone(moved, { transfer: [moved] });
      shrunk.resize(2);
      const size = { width: 1, height: 1 };
      for (const data of lost) {
        for (const build of [
          () => buffer({ data }),
          () => buffer({ data, copy: false }),
          () => texture({ ...size, data }),
          () => texture({ ...size, data, copy: false }),
          () => writeBuffer(buffer({ byteLength: 4 }), data),
          () => writeTexture(texture(size), data),
        ]) {
          await assertRefused(build, 'invalid-value', /detached or shrunk/);
        }
      }
      assert.is(buffer({ data: new Uint8Array(0) }).byteLength, 0);
    },
  },
];
