/** Compute shaders, storage buffers and textures, and indirect commands. Only WebGPU has them. */
import * as assert from 'uvu/assert';
import {
  buffer,
  copyBuffer,
  dispatch,
  draw,
  model,
  pass,
  shader,
  texture,
  withUniforms,
  writeBuffer,
  type Backend,
  type Buffer,
} from 'drawlist';
import { WEBGL, type Case } from '../case.js';
import { assertClose, assertRefused, picture, RED, render, solid, textured } from '../helpers.js';

const kernel = (declarations: string, body: string, size = '1') =>
  shader({
    wgsl: `${declarations}
      @compute @workgroup_size(${size}) fn main(@builtin(global_invocation_id) id: vec3u) { ${body} }`,
  });

const WORDS = 'var<storage, read_write> words: array<u32>;';
const words = (...values: number[]) => buffer({ data: new Uint32Array(values) });
const read = async (backend: Backend, of: Buffer) => [
  ...new Uint32Array((await backend.readBuffer(of)).buffer),
];

/** A buffer whose contents only the GPU knows. */
function computed(backend: Backend, values: ArrayBufferView<ArrayBuffer>) {
  const result = buffer({ byteLength: values.byteLength });
  const copying = kernel(
    `${WORDS} var<storage> source: array<u32>;`,
    'words[id.x] = source[id.x];',
  );
  const uniforms = { words: result, source: buffer({ data: values.buffer }) };
  backend.submit(dispatch(copying, { workgroups: values.byteLength / 4, uniforms }));
  return result;
}

const COUNT = kernel(
  'var<storage, read_write> count: atomic<u32>;',
  'atomicAdd(&count, 1u);',
  '2, 3',
);

const all: Case[] = [
  {
    name: 'a dispatch covers 1,000,001 elements, and arrayLength is exact',
    feature: 'Compute shaders',
    async run({ backend }) {
      const length = 1_000_001;
      const filled = buffer({ byteLength: length * 4 });
      const filling = kernel(
        `${WORDS} var<uniform> step: u32;`,
        'if id.x < arrayLength(&words) { words[id.x] = id.x * step + arrayLength(&words); }',
        '64',
      );
      backend.submit(
        dispatch(filling, {
          workgroups: Math.ceil(length / 64),
          uniforms: { words: filled, step: 3 },
        }),
      );
      const values = await read(backend, filled);
      assert.is(
        values.findIndex((value, index) => value !== index * 3 + length),
        -1,
      );
    },
  },
  {
    name: 'dispatches and writes happen in list order, each with its own uniforms',
    async run({ backend }) {
      const values = words(1, 2);
      const scaling = kernel(`${WORDS} var<uniform> factor: u32;`, 'words[id.x] *= factor;');
      const scale = (factor: number, workgroups = 2) =>
        dispatch(scaling, { workgroups, uniforms: { factor } });
      const write = writeBuffer(values, new Uint32Array([7]), 4);
      backend.submit(
        withUniforms({ words: values }, [scale(2), write, scale(3), scale(100, 0), scale(5, 1)]),
      );
      assert.equal(await read(backend, values), [30, 21]);
    },
  },
  {
    name: 'workgroups count in three dimensions, directly and from a buffer',
    feature: 'Indirect dispatch and draw',
    async run({ backend }) {
      const [direct, indirect] = [words(0), words(0)];
      const counts = computed(backend, new Uint32Array([9, 4, 1, 2]));
      backend.submit([
        dispatch(COUNT, { workgroups: [2, 5, 7], uniforms: { count: direct } }),
        dispatch(COUNT, { indirect: { buffer: counts, offset: 4 }, uniforms: { count: indirect } }),
      ]);
      assert.equal(
        [await read(backend, direct), await read(backend, indirect)],
        [[6 * 70], [6 * 8]],
      );
    },
  },
  {
    name: 'a draw takes its vertices, indices and counts from what a dispatch wrote',
    async run({ backend }) {
      const corners = [0, 0, 0.5, 0, 0, 1, 0.5, 1, 1, 0, 1, 1];
      const shape = {
        shader: solid.shader,
        uniforms: { ...solid.uniforms, color: RED },
        attributes: { position: computed(backend, new Float32Array(corners)) },
        topology: 'triangle-strip',
      } as const;
      const counts = computed(backend, new Uint32Array([4, 1, 0, 0, 4, 1, 1, 0, 0]));
      const plain = draw(model(shape), { indirect: { buffer: counts } });
      assert.is(picture(await render(backend, plain, { height: 1 })), 'RR..');

      const written = computed(backend, new Uint16Array([0, 0, 1, 4, 3, 5]));
      const indices = { buffer: written, format: 'uint16', offset: 2 } as const;
      const indexed = draw(model({ ...shape, indices }), {
        indirect: { buffer: counts, offset: 16 },
      });
      assert.is(picture(await render(backend, indexed, { height: 1 })), '..RR');

      const fan = model({ ...shape, indices, topology: 'triangle-fan' });
      const marker = words(1);
      const refused = () => backend.submit([writeBuffer(marker, [2]), pass({}, draw(fan))]);
      assert.is((await assertRefused(refused, 'unsupported')).feature, 'rewritten-indices');
      assert.equal(await read(backend, marker), [1]);
    },
  },
  {
    name: 'bytes that a shader wrote are written and copied at any alignment',
    async run({ backend }) {
      const source = computed(
        backend,
        Uint8Array.from({ length: 600 }, (_, at) => at),
      );
      const target = computed(backend, new Uint8Array(600).fill(255));
      backend.submit([
        writeBuffer(target, new Uint8Array([7, 8, 9]), 3),
        copyBuffer(source, target, { sourceOffset: 258, targetOffset: 261, byteLength: 301 }),
        writeBuffer(target, new Uint8Array([5]), 599),
      ]);
      const expected = new Uint8Array(600).fill(255);
      expected.set([7, 8, 9], 3);
      expected.set(
        Array.from({ length: 301 }, (_, at) => 258 + at),
        261,
      );
      expected[599] = 5;
      assert.equal([...(await backend.readBuffer(target))], [...expected]);
    },
  },
  {
    name: 'a storage texture is written bottom row first, and its mip levels follow',
    feature: 'Storage buffers and textures',
    async run({ backend }) {
      const image = texture({ width: 2, height: 2, mipmaps: true });
      const painting = kernel(
        'var image: texture_storage_2d<rgba8unorm, write>;',
        'textureStore(image, id.xy, vec4f(vec2f(id.xy), 0, 1));',
      );
      backend.submit(dispatch(painting, { workgroups: [2, 2], uniforms: { image } }));
      const shown = await render(backend, draw(textured, { uniforms: { image } }), {
        width: 2,
        height: 2,
      });
      assert.is(picture(shown), 'GY KR');
      assertClose(
        (await backend.readPixels(image, { level: 1 })).data,
        [127.5, 127.5, 0, 255],
        0.5,
      );
    },
  },
  {
    name: 'a dispatch samples a texture, and updates a 1d storage texture in place',
    async run({ backend }) {
      const sums = texture({ dimension: '1d', width: 2, format: 'r32float', data: [10, 20] });
      const adding = kernel(
        'var sums: texture_storage_1d<r32float, read_write>; var image: texture_2d<f32>; var how: sampler;',
        'textureStore(sums, id.x, textureLoad(sums, id.x) + textureSampleLevel(image, how, vec2f(f32(id.x)), 0));',
      );
      const image = texture({ width: 2, height: 1, format: 'r16float', data: [1, 2] });
      backend.submit(dispatch(adding, { workgroups: 2, uniforms: { sums, image } }));
      assert.equal([...(await backend.readPixels(sums)).data], [11, 22]);
    },
  },
  {
    name: 'a vertex function reads storage, and a fragment function writes it',
    async run({ backend }) {
      const wgsl = `
        var<storage> corners: array<vec2f>; var<storage, read_write> count: atomic<u32>;
        @vertex fn place(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
          return vec4f(corners[index], 0, 1);
        }
        @fragment fn paint() { atomicAdd(&count, 1u); }`;
      const uniforms = {
        corners: buffer({ data: [-1, -1, 3, -1, -1, 3] }),
        count: words(0, 0, 0, 0, 0, 0),
      };
      const counting = draw(model({ shader: shader({ wgsl }), count: 3, uniforms }));
      assert.is(picture(await render(backend, [counting, counting], { height: 1 })), '....');
      assert.is((await read(backend, uniforms.count))[0], 8);

      const reading = draw(counting.model, {
        uniforms: { corners: uniforms.count, count: words(0) },
      });
      await assertRefused(
        () => render(backend, [counting, reading]),
        'feedback-loop',
        /later pass/,
      );
    },
  },
];

export const cases: Case[] = all.map((one) => ({ ...one, refusedOn: WEBGL }));
