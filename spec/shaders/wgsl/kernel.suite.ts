import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { emitKernel, kernelWorkgroups } from '../../../lib/shaders/wgsl/index.js';
import { runKernel } from './dawn.js';
import { bytesOf, es3 } from './scene.js';

const counting = (length: number) => Float32Array.from({ length }, (_, at) => at);
const filled = (length: number) => bytesOf(new Float32Array(length).fill(-7));

for (const [size, inputOffset, outputOffset] of [
  [1, 0, 0],
  [2, 4, 4],
  [3, 1, 2],
  [4, 4, 8],
  [4, 1, 3],
]) {
  test(`${size} floats from word ${inputOffset} to word ${outputOffset}, and no others`, async () => {
    const type = size === 1 ? 'float' : `vec${size}`;
    for (const count of [1, 70]) {
      const length = count * size + 12;
      const [, result] = await runKernel(
        {
          vertex: es3(
            `in ${type} a; out ${type} b; uniform float gain; void main() { b = a * gain; }`,
          ),
          uniforms: { gain: [2] },
          buffers: [bytesOf(counting(length)), filled(length)],
          attributes: [
            {
              location: 0,
              buffer: 0,
              component: 'float32',
              size,
              stride: size * 4,
              offset: inputOffset * 4,
            },
          ],
          count,
        },
        [{ name: 'b', slot: 1, offset: outputOffset, aligned: outputOffset % 4 === 0 }],
      );
      const wanted = counting(length).map((at) => {
        const word = at - outputOffset;
        return word >= 0 && word < count * size ? (word + inputOffset) * 2 : -7;
      });
      assert.equal(new Float32Array(result), wanted);
    }
  });
}

test('outputs of every kind share a buffer, and gl_Position is left as it is', async () => {
  const [result] = await runKernel(
    {
      vertex:
        es3(`out mat2x3 m; flat out ivec2 i; flat out uint u; out float unset; uniform sampler2D map;
        void main() {
          m = mat2x3(1, 2, 3, 4, 5, gl_VertexID); i = ivec2(-gl_VertexID, gl_InstanceID); u = 0xfffffff0u + uint(gl_VertexID);
          gl_Position = texture(map, vec2(0.25 + 0.5 * float(gl_VertexID)));
        }`),
      textures: {
        map: {
          dimension: '2d',
          format: 'rgba8unorm',
          size: [2, 1, 1],
          levels: [[255, 255, 0, 255, 0, 255, 255, 0]],
        },
      },
      buffers: [filled(28)],
      count: 2,
    },
    Object.entries({ m: 0, gl_Position: 12, unset: 20, i: 22, u: 26 }).map(([name, offset]) => ({
      name,
      offset,
      slot: 0,
      aligned: offset % 4 === 0,
    })),
  );
  assert.equal(
    [...new Float32Array(result, 0, 22)],
    [1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5, 1, 1, 1, 0, 1, 0, 1, 1, 0, 0, 0],
  );
  assert.equal([...new Int32Array(result, 88)], [0, 0, -1, 0, -16, -15]);
});

test('more elements than one row of workgroups holds', async () => {
  const count = 16_800_001;
  assert.is(kernelWorkgroups(count)[1], 2);
  const vertex = es3('flat out int id; void main() { id = gl_VertexID + 1; }');
  const [result] = await runKernel({ vertex, buffers: [new Uint8Array(count * 4 + 4)], count }, [
    { name: 'id', slot: 0, offset: 0 },
  ]);
  assert.is(
    new Int32Array(result).findIndex((id, at) => id !== at + 1),
    count,
  );
});

test('workgroup counts cover any count within the limits', () => {
  assert.equal([0, 1, 256, 257].map(kernelWorkgroups), [
    [0, 1],
    [1, 1],
    [1, 1],
    [2, 1],
  ]);
  for (const count of [65535 * 256, 65535 * 256 + 1, 1e9]) {
    const [x, y] = kernelWorkgroups(count);
    assert.ok(x <= 65535 && x * y * 256 >= count && (x - 1) * y * 256 < count);
  }
});

test('refuses an unknown output, a missing input, and an output that is an input', () => {
  const program = compile({
    vertex: es3('in float a; out float doubled; void main() { doubled = a * 2.0; }'),
  });
  const attributes = [{ slot: 0, component: 'float32', size: 1, stride: 4 }] as const;
  const refuses = (options: Parameters<typeof emitKernel>[1], code: string) =>
    assert.throws(
      () => emitKernel(program, options),
      (error) => error.code === code,
    );
  refuses({ attributes, outputs: [{ name: 'double', slot: 1 }] }, 'shader-link');
  refuses({ attributes: [], outputs: [{ name: 'doubled', slot: 1 }] }, 'attribute-missing');
  refuses({ attributes, outputs: [{ name: 'doubled', slot: 0 }] }, 'feedback-loop');
});
