/** Computation, against the same arithmetic on the CPU. */
import * as assert from 'uvu/assert';
import {
  buffer,
  bufferTransform,
  copyBuffer,
  draw,
  effect,
  framebuffer,
  pass,
  pipe,
  resize,
  swap,
  texture,
  textureTransform,
  transform,
  withParameters,
  withUniforms,
  writeBuffer,
  type Backend,
  type Buffer,
  type Commands,
} from 'drawlist';
import { WEBGL1, type Case } from '../case.js';
import {
  assertClose,
  assertRefused,
  BLUE,
  GREEN,
  picture,
  RED,
  solid,
  UNIT_SQUARE,
  WHITE,
} from '../helpers.js';

const DOUBLE = 'in float value; out float doubled; void main() { doubled = value * 2.0; }';
const floatsOf = async (backend: Backend, from: Buffer) =>
  new Float32Array((await backend.readBuffer(from)).buffer);
const floatTexture = (width: number, height: number, data?: ArrayLike<number>) =>
  texture({ width, height, format: 'r32float', data: data && Float32Array.from(data) });

export const cases: Case[] = [
  {
    name: 'doubling three times with swaps, and a draw between each',
    feature: 'Buffer transforms',
    async run({ backend }) {
      let step = bufferTransform({
        vertex: DOUBLE,
        inputs: { value: [1, 2, 3] },
        feedback: { value: 'doubled' },
      });
      const commands: Commands[] = [];
      for (let round = 0; round < 3; round++) {
        commands.push(transform(step), pass({}, draw(solid, { uniforms: { color: RED } })));
        step = swap(step);
      }
      backend.submit(commands);
      assert.equal([...(await floatsOf(backend, swap(step).outputs.doubled))], [8, 16, 24]);
      assert.is(picture(await backend.readPixels(null, { width: 1, height: 1 })), 'R');
      const same = buffer({ data: [1] });
      await assertRefused(
        () =>
          bufferTransform({ vertex: DOUBLE, inputs: { value: same }, outputs: { doubled: same } }),
        'feedback-loop',
        /same buffer as input "value"/,
      );
    },
  },
  {
    name: 'counts of 0, 1, sizes that fit nothing evenly, and a million',
    feature: 'Buffer transforms',
    async run({ backend }) {
      const vertex =
        'in float value; uniform float scale; out vec2 pair; void main() { pair = vec2(value * scale + 0.5, float(gl_VertexID)); }';
      for (const count of [0, 1, 63, 65, 4099, 1_000_000]) {
        const value = Float32Array.from({ length: count }, (_, index) => (index % 4093) - 2000);
        const step = bufferTransform({ vertex, inputs: { value }, uniforms: { scale: 9 } });
        backend.submit(transform(step, { uniforms: { scale: 3 } }));
        const pairs = await floatsOf(backend, step.outputs.pair);
        assert.is(pairs.length, count * 2);
        assert.is(
          value.findIndex(
            (input, index) =>
              pairs[index * 2] !== input * 3 + 0.5 || pairs[index * 2 + 1] !== index,
          ),
          -1,
          `count ${count}`,
        );
        backend.release(step);
      }
      assert.is(backend.memory.bytes, 0);
    },
  },
  {
    name: 'several inputs and outputs, a texture, and uniforms from a scope whose parameters do not apply',
    feature: 'Buffer transforms',
    async run({ backend }) {
      const step = bufferTransform({
        vertex: `in vec3 a; in vec2 b; in float c; uniform sampler2D table; uniform float shift;
          out float one; out vec2 two; out vec3 three; out vec4 four; out float five;
          void main() { one = texture(table, vec2(b.x, 0.5)).r; two = b * c; three = a.zyx + shift; four = vec4(a, -1e30); five = 1e-30; }`,
        inputs: {
          a: [
            [1, 2, 3],
            [4, 5, 6],
          ],
          b: { data: [0, 255, 255, 0], format: 'unorm8x2' },
          c: { constant: 8 },
        },
        uniforms: { table: floatTexture(2, 1, [-7, 70]) },
      });
      backend.submit(
        pipe(
          transform(step),
          withUniforms({ shift: 10 }),
          withParameters({ scissor: [0, 0, 0, 0], blendFunc: ['zero', 'zero'] }),
        ),
      );
      const expected = {
        one: [-7, 70],
        two: [0, 8, 8, 0],
        three: [13, 12, 11, 16, 15, 14],
        four: [1, 2, 3, -1e30, 4, 5, 6, -1e30],
        five: [1e-30, 1e-30],
      };
      for (const [name, values] of Object.entries(expected))
        assert.equal(await floatsOf(backend, step.outputs[name]), Float32Array.from(values), name);
    },
  },
  {
    name: 'integer and matrix outputs',
    feature: 'Integer and matrix transform outputs',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const step = bufferTransform({
        vertex: `in ivec2 pair; flat out int sum; flat out uvec2 bits; out mat2 spread;
          void main() { sum = pair.x + pair.y; bits = uvec2(pair) ^ 0x80000000u; spread = mat2(1, 2, 3, pair.y); }`,
        inputs: {
          pair: [
            [2_000_000_001, 4],
            [-5, 2],
          ],
        },
      });
      backend.submit(transform(step));
      const read = async (name: string) => (await backend.readBuffer(step.outputs[name])).buffer;
      assert.equal([...new Int32Array(await read('sum'))], [2_000_000_005, -3]);
      assert.equal(
        [...new Uint32Array(await read('bits'))],
        [2_000_000_001 + 2 ** 31, 4 + 2 ** 31, 2 ** 31 - 5, 2 + 2 ** 31],
      );
      assert.equal([...new Float32Array(await read('spread'))], [1, 2, 3, 4, 1, 2, 3, 2]);
    },
  },
  {
    name: 'bytes outside an output range stay, also through later writes and copies',
    feature: 'Buffer transforms',
    async run({ backend }) {
      const [output, copy] = [buffer({ data: [9, 9, 9, 9, 9, 9] }), buffer({ data: [5, 5, 5, 5] })];
      const value = { data: [0, 1, 2, 3], offset: 4 };
      const step = bufferTransform({
        vertex: DOUBLE,
        inputs: { value },
        count: 2,
        outputs: { doubled: { buffer: output, byteOffset: 8, byteLength: 12 } },
      });
      backend.submit([
        writeBuffer(output, [8]),
        transform(step),
        writeBuffer(output, [7], 20),
        copyBuffer(output, copy, { sourceOffset: 8, targetOffset: 4, byteLength: 8 }),
      ]);
      assert.equal([...(await floatsOf(backend, output))], [8, 9, 2, 4, 9, 7]);
      assert.equal([...(await floatsOf(backend, copy))], [5, 2, 4, 5]);
    },
  },
  {
    name: 'an output feeds a draw later in the same submit, twice',
    feature: 'Buffer transforms',
    async run({ backend }) {
      const step = bufferTransform({
        vertex:
          'in vec2 corner; uniform float x; out vec2 moved; void main() { moved = vec2(x + corner.x / 4.0, corner.y); }',
        inputs: { corner: UNIT_SQUARE },
      });
      const target = framebuffer({ width: 4, height: 1 });
      const stroke = (x: number, color: number[]) => [
        transform(step, { uniforms: { x } }),
        pass(
          { target, clearColor: false },
          draw(solid, { uniforms: { color }, attributes: { position: step.outputs.moved } }),
        ),
      ];
      backend.submit([stroke(0.25, RED), stroke(0.75, GREEN)]);
      assert.is(picture(await backend.readPixels(target)), '.R.G');
    },
  },
  {
    name: 'a texture transform reads texel by texel, swaps, and reads back packed or as RGBA',
    feature: 'Texture transforms and effects',
    async run({ backend }) {
      const values = Array.from({ length: 15 }, (_, index) => index - 4);
      const step = textureTransform({
        vertex: DOUBLE,
        varying: 'doubled',
        inputs: { value: floatTexture(3, 5, values) },
        feedback: 'value',
      });
      backend.submit(
        withParameters({ scissor: [0, 0, 1, 1] }, [
          transform(step),
          transform(swap(step)),
          transform(step),
        ]),
      );
      assert.equal(
        [...(await backend.readPixels(step.target)).data],
        values.map((value) => value * 8),
      );
      assert.equal(
        [...(await backend.readPixels(step.target, { channels: 4, height: 1, width: 2 })).data],
        [-32, 0, 0, 1, -24, 0, 0, 1],
      );
    },
  },
  {
    name: 'a texture transform takes buffers too, and a varying of any width or a fragment shader',
    feature: 'Texture transforms and effects',
    async run({ backend }) {
      const vertex = 'in float a; in vec2 b; out vec3 both; void main() { both = vec3(a, b); }';
      const shared = {
        vertex,
        inputs: {
          a: floatTexture(2, 1, [1, 2]),
          b: [
            [3, 4],
            [5, 6],
          ],
        },
      };
      const target = texture({ width: 2, height: 1, format: 'rgba32float' });
      const plain = textureTransform({ ...shared, varying: 'both', target });
      backend.submit(transform(plain));
      assert.equal([...(await backend.readPixels(target)).data], [1, 3, 4, 1, 2, 5, 6, 1]);
      assert.equal(
        [...(await backend.readPixels(target, { channels: plain.channels })).data],
        [1, 3, 4, 2, 5, 6],
      );
      const summed = textureTransform({
        ...shared,
        target: 'a',
        fragment:
          'in vec3 both; out vec4 result; void main() { result = vec4(both.x + both.y + both.z); }',
      });
      backend.submit(transform(summed));
      assert.equal([...(await backend.readPixels(summed.target)).data], [8, 13]);
    },
  },
  {
    name: 'a texture transform of a million texels',
    feature: 'Texture transforms and effects',
    async run({ backend }) {
      const values = Float32Array.from({ length: 1_000_000 }, (_, index) => index);
      const step = textureTransform({
        vertex: DOUBLE,
        varying: 'doubled',
        inputs: { value: floatTexture(1000, 1000, values) },
        target: 'value',
      });
      backend.submit(transform(step));
      const { data } = await backend.readPixels(step.target);
      assert.is(
        values.findIndex((value, index) => data[index] !== value * 2),
        -1,
      );
    },
  },
  {
    name: 'a chain that is given its targets follows a resize, and reuses them',
    feature: 'Texture transforms and effects',
    async run({ backend }) {
      const fragment =
        'uniform sampler2D source; in vec2 uv; out vec4 result; void main() { result = texture(source, uv).brga; }';
      const source = texture({ width: 1, height: 1, data: [255, 0, 0, 255] });
      const pair = [0, 1].map(() => texture({ label: 'pair', width: 1, height: 1 }));
      for (const width of [2, 3]) {
        const given = pair.map((one) => effect({ fragment, target: resize(one, width, 1) }));
        const chain = pipe(source, given[0], given[1], effect({ fragment }), effect({ fragment }));
        backend.submit(chain.commands);
        assert.is(picture(await backend.readPixels(chain.texture)), 'G'.repeat(width));
        assert.match(backend.memory.toString(), `pair: ${width * 4}B`);
        assert.is(chain.targets.length, 2);
      }
    },
  },
  {
    name: 'a chain of effects composes with pipe, and reuses two targets',
    feature: 'Texture transforms and effects',
    async run({ backend }) {
      const source = texture({
        width: 2,
        height: 2,
        data: [RED, GREEN, BLUE, WHITE].flat().map((value) => value * 255),
      });
      const each = (expression: string, uniforms = {}) =>
        effect({
          fragment: `uniform sampler2D source; uniform float gain; in vec2 uv; out vec4 result; void main() { result = ${expression}; }`,
          uniforms,
        });
      const chain = pipe(
        source,
        each('texture(source, vec2(1.0 - uv.x, uv.y))'),
        each('texture(source, uv).brga'),
        each('vec4(1.0 - texture(source, uv).rgb, 1)'),
        each('texture(source, uv) * gain'),
      );
      backend.submit(withUniforms({ gain: 1 }, chain.commands));
      assert.is(picture(await backend.readPixels(chain.texture)), 'KC YM');
      assert.equal(
        [
          chain.targets.length,
          backend.memory.identifiers.filter((name) => name.startsWith('effect')).length,
        ],
        [2, 2],
      );
      backend.submit(withUniforms({ gain: 0.2 }, chain.commands));
      assertClose(
        (await backend.readPixels(chain.texture, { width: 1, height: 1 })).data,
        [51, 51, 0, 51],
        0,
      );
    },
  },
];
