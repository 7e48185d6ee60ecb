import * as assert from 'uvu/assert';
import { buffer, copyBuffer, draw, list, pass, texture, writeBuffer, writeTexture } from 'drawlist';
import type { Case } from '../case.js';
import { assertRefused, picture, quad, render, textured, UNIT_SQUARE } from '../helpers.js';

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
  {
    name: 'an array that is detached or shrunk after it was given is refused in a submit and a read',
    async run({ backend }) {
      const losses = [
        (memory) => structuredClone(memory, { transfer: [memory] }),
        (memory) => memory.resize(2),
      ];
      for (const lose of losses) {
        const memories = [4, 4, 48, 12, 12].map(
          (bytes) => new ArrayBuffer(bytes, { maxByteLength: 64 }),
        );
        const [level0, level1] = memories.map((memory) => new Uint8Array(memory));
        const image = texture({ width: 1, height: 1, data: level0, copy: false });
        const mipped = texture({ width: 2, height: 1, mipmaps: [level1], copy: false });
        const position = buffer({ data: new Float32Array(memories[2]), copy: false });
        const indices = buffer({ data: new Uint16Array(memories[3]), copy: false });
        const bytes = buffer({ data: memories[4], copy: false });
        const black = 'out vec4 result; void main() { result = vec4(0); }';
        const draws = [
          draw(textured, { uniforms: { image } }),
          draw(textured, { uniforms: { image: mipped } }),
          draw(quad(black, { attributes: { position } })),
          draw(quad(black, { indices })),
        ];
        const kept = pass({}, list(Array(8).fill(draws[2])));
        backend.submit(kept);
        memories.forEach(lose);
        for (const use of [
          ...draws.map((one) => () => backend.submit(pass({}, one))),
          () => backend.submit(kept),
          () => backend.submit(writeBuffer(bytes, [1])),
          () => backend.readPixels(image),
          () => backend.readBuffer(bytes),
        ]) {
          await assertRefused(use, 'invalid-value', /detached or shrunk/);
        }
      }
    },
  },
];
