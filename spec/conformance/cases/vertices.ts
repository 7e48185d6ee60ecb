/** Attributes, indices, topologies and instancing. Each case runs with and without vertex array objects. */
import * as assert from 'uvu/assert';
import {
  buffer,
  copyBuffer,
  draw,
  framebuffer,
  list,
  model,
  pass,
  shader,
  update,
  vertexArray,
  writeBuffer,
  type AttributeInput,
  type Backend,
  type ModelOptions,
  type Topology,
} from 'drawlist';
import { cube, fullScreenTriangle } from 'drawlist/geometry';
import { WEBGL1, WEBGPU, type Case } from '../case.js';
import {
  assertClose,
  assertRefused,
  BLUE,
  GREEN,
  picture,
  pixelAt,
  RED,
  render,
  solid,
  UNIT_SQUARE,
  WHITE,
} from '../helpers.js';

const SHOW = 'in vec4 shown; out vec4 result; void main() { result = shown; }';
const TRIANGLE = [
  [-1, -1],
  [3, -1],
  [-1, 3],
];

/** What a shader input of this type reads, as four floats. Every vertex must have the same value. */
async function received(
  backend: Backend,
  value: AttributeInput,
  type = 'vec4',
  expression = 'vec4(value)',
) {
  const vertex = `in vec2 position; in ${type} value; out vec4 shown; void main() { shown = ${expression}; gl_Position = vec4(position, 0, 1); }`;
  const probe = model({
    shader: shader({ vertex, fragment: SHOW }),
    attributes: { position: TRIANGLE, value },
  });
  return (await render(backend, draw(probe), { width: 1, height: 1, color: ['rgba32float'] })).data;
}
const thrice = (values: number[]) => [...values, ...values, ...values];

/** Draws in red, with positions in the pixels of a 4x4 target. */
const inPixels = (options: Partial<ModelOptions>) =>
  model({
    shader: shader({
      vertex:
        'in vec2 position; void main() { gl_Position = vec4(position / 2.0 - 1.0, 0, 1); gl_PointSize = 1.0; }',
      fragment: 'out vec4 result; void main() { result = vec4(1, 0, 0, 1); }',
    }),
    ...options,
  });

/** One pixel-wide column for each instance, of a 6x1 target. */
const columns = (attributes: ModelOptions['attributes'], more = {}) =>
  model({
    shader: shader({
      vertex: `in vec2 position; in vec4 color; out vec4 shown;
        void main() { shown = color; gl_Position = vec4((position.x + float(gl_InstanceID)) / 3.0 - 1.0, position.y * 2.0 - 1.0, 0, 1); }`,
      fragment: SHOW,
    }),
    attributes: { position: UNIT_SQUARE, ...attributes },
    ...more,
  });
const ROW = { width: 6, height: 1 };

const TWO_TRIANGLES = [
  [0, 0],
  [2.2, 0],
  [0, 2.2],
  [4, 4],
  [1.8, 4],
  [4, 1.8],
];
const SECOND_ONLY = '..RR ...R .... ....';

const each: Case[] = [
  {
    name: 'sizes come from the shader, the rows or the format, and the rest is 0, 0, 0, 1',
    feature: 'Interleaved, normalised, matrix and constant attributes',
    async run({ backend }) {
      assertClose(await received(backend, thrice([1, 2, 3, 4])), [1, 2, 3, 4], 1e-5);
      assertClose(
        await received(backend, [
          [1, 2, 3],
          [1, 2, 3],
          [1, 2, 3],
        ]),
        [1, 2, 3, 1],
        1e-5,
      );
      assertClose(
        await received(backend, { data: thrice([5]), format: 'float32' }),
        [5, 0, 0, 1],
        1e-5,
      );
      assertClose(
        await received(
          backend,
          { data: thrice([1, 2, 3, 4]), format: 'float32x4' },
          'vec2',
          'value.xyxy',
        ),
        [1, 2, 1, 2],
        1e-5,
      );
      assertClose(await received(backend, { constant: [7, 8] }), [7, 8, 0, 1], 1e-5);
    },
  },
  {
    name: 'small integers, normalised or not, at any size and alignment',
    feature: 'Interleaved, normalised, matrix and constant attributes',
    async run({ backend }) {
      assertClose(
        await received(backend, Uint8Array.from(thrice([1, 2, 3, 255]))),
        [1, 2, 3, 255],
        1e-3,
      );
      assertClose(
        await received(backend, { data: thrice([0, 51, 255]), format: 'unorm8x3' }),
        [0, 0.2, 1, 1],
        1e-5,
      );
      assertClose(
        await received(backend, { data: thrice([127, -128]), format: 'snorm8x2' }),
        [1, -1, 0, 1],
        1e-5,
      );
      assertClose(
        await received(backend, { data: thrice([-300, 2, 7]), format: 'sint16x3' }),
        [-300, 2, 7, 1],
        1e-3,
      );
      assertClose(
        await received(backend, { data: thrice([65535, 13107, 0, 0]), format: 'unorm16x4' }),
        [1, 0.2, 0, 0],
        1e-5,
      );
      const odd = {
        data: Uint8Array.from([9, ...thrice([1, 2, 9, 9, 9])]),
        format: 'uint8x2',
        offset: 1,
        stride: 5,
      } as const;
      assertClose(await received(backend, odd), [1, 2, 0, 1], 1e-5);
      assertClose(
        await received(
          backend,
          Int16Array.from(thrice([-5, 6])),
          'ivec2',
          'vec4(value, value * 2)',
        ),
        [-5, 6, -10, 12],
        1e-4,
      );
    },
  },
  {
    name: 'half floats and 32-bit integers',
    feature: 'Half-float and 32-bit integer attributes',
    refusedOn: WEBGL1,
    async run({ backend }) {
      assertClose(
        await received(backend, { data: thrice([0.5, -2, 1024]), format: 'float16x3' }),
        [0.5, -2, 1024, 1],
        1e-3,
      );
      assertClose(
        await received(backend, thrice([4000000123]), 'uint', 'vec4(value % 1000u)'),
        [123, 123, 123, 123],
        1e-3,
      );
      assertClose(await received(backend, { constant: [-3, 4] }, 'ivec4'), [-3, 4, 0, 1], 1e-5);
    },
  },
  {
    name: 'matrices, from a buffer and as a constant',
    feature: 'Interleaved, normalised, matrix and constant attributes',
    async run({ backend }) {
      const matrix = [1, 2, 3, 4, 5, 6, 7, 8, 9];
      for (const value of [thrice(matrix), [matrix, matrix, matrix], { constant: matrix }]) {
        assertClose(
          await received(backend, value, 'mat3', 'vec4(value * vec3(1, 10, 100), 0)'),
          [741, 852, 963, 0],
          1e-2,
        );
      }
    },
  },
  {
    name: 'position and colour interleaved in one buffer',
    feature: 'Interleaved, normalised, matrix and constant attributes',
    async run({ backend }) {
      const view = new DataView(new ArrayBuffer(6 * 12));
      UNIT_SQUARE.forEach(([x, y], index) => {
        view.setFloat32(index * 12, x, true);
        view.setFloat32(index * 12 + 4, y, true);
        view.setUint32(index * 12 + 8, 0x00ff00ff);
      });
      const shared = buffer({ data: view });
      const attributes = {
        position: { buffer: shared, stride: 12 },
        color: { buffer: shared, format: 'unorm8x4', offset: 8, stride: 12 },
      } as const;
      assert.is(picture(await render(backend, draw(columns(attributes)), ROW)), 'G.....');
    },
  },
  {
    name: 'any divisor, with the instances deduced',
    feature: 'Instancing, with any divisor',
    async run({ backend }) {
      const colors = [RED, GREEN, BLUE];
      const byDivisor = (divisor: number, more = {}) =>
        draw(columns({ color: { data: colors, divisor } }, more));
      assert.is(picture(await render(backend, byDivisor(1), ROW)), 'RGB...');
      assert.is(picture(await render(backend, byDivisor(2), ROW)), 'RRGGBB');
      assert.is(picture(await render(backend, byDivisor(3, { instances: 4 }), ROW)), 'RRRG..');
      assert.is(picture(await render(backend, byDivisor(1, { instances: 1 }), ROW)), 'R.....');
      const plain = draw(columns({ color: { constant: WHITE } }), { instances: 2 });
      assert.is(picture(await render(backend, [byDivisor(2), plain], ROW)), 'WWGGBB');
      await assertRefused(
        () => render(backend, byDivisor(1, { instances: 4 })),
        'out-of-range',
        /instances is 4, but attribute "color" holds 3/,
      );
    },
  },
  {
    name: 'a count or instance count of 0 changes no pixel',
    async run({ backend }) {
      const uniforms = { color: RED };
      const empty = [
        draw(solid, { uniforms, count: 0 }),
        draw(solid, { uniforms, instances: 0 }),
        draw(solid, { uniforms, attributes: { position: [] } }),
      ];
      assert.is(picture(await render(backend, empty, { height: 1 })), '....');
    },
  },
  {
    name: 'first and count choose a range, with no indices and with 8, 16 and 32 bits',
    feature: '8, 16 and 32-bit indices',
    async run({ backend }) {
      const attributes = { position: TWO_TRIANGLES };
      for (const Class of [undefined, Uint8Array, Uint16Array, Uint32Array]) {
        const two = inPixels({ attributes, indices: Class?.from([2, 0, 1, 4, 5, 3]) });
        assert.is(picture(await render(backend, draw(two, { first: 3, count: 3 }))), SECOND_ONLY);
        assert.is(picture(await render(backend, draw(two, { first: 3 }))), SECOND_ONLY);
        assert.is(picture(await render(backend, draw(two))), '..RR ...R R... RR..');
      }
      const shifted = inPixels({
        attributes,
        indices: { data: Uint16Array.of(99, 3, 4, 5), offset: 2 },
      });
      assert.is(picture(await render(backend, draw(shifted))), SECOND_ONLY);
      await assertRefused(
        () => render(backend, draw(inPixels({ attributes, indices: [0, 1, 6] }))),
        'out-of-range',
        /an index is 6, but attribute "position" holds 6 vertices/,
      );
    },
  },
  {
    name: 'indices are checked as they are at their place in the list',
    async run({ backend }) {
      const indices = buffer({ data: Uint16Array.of(0, 1, 2) });
      const target = framebuffer({ width: 4, height: 4 });
      const one = draw(inPixels({ attributes: { position: TWO_TRIANGLES }, indices }));
      const frame = pass({ target }, list(Array.from({ length: 10 }, () => one)));
      backend.submit(frame);
      await assertRefused(
        () => backend.submit([writeBuffer(indices, [9], 4), frame]),
        'out-of-range',
        /an index is 9/,
      );
      backend.submit([
        frame,
        copyBuffer(buffer({ data: Uint16Array.of(3, 4, 5) }), indices),
        frame,
      ]);
      assert.is(picture(await backend.readPixels(target)), SECOND_ONLY);
      backend.submit(writeBuffer(indices, [9], 4));
      await assertRefused(() => backend.submit(frame), 'out-of-range', /an index is 9/);
    },
  },
  {
    name: 'all seven topologies, with and without indices',
    feature: 'Points, lines, loops, strips and fans',
    async run({ backend }) {
      const shapes: [Topology, number[][], string][] = [
        [
          'point-list',
          [
            [0.5, 0.5],
            [3.5, 2.5],
          ],
          '.... ...R .... R...',
        ],
        [
          'line-list',
          [
            [-1, 0.5],
            [5, 0.5],
            [2.5, -1],
            [2.5, 5],
          ],
          '..R. ..R. ..R. RRRR',
        ],
        [
          'line-strip',
          [
            [-1, 0.5],
            [5, 0.5],
            [5, 2.5],
            [-1, 2.5],
          ],
          '.... RRRR .... RRRR',
        ],
        [
          'line-loop',
          [
            [5, 0.5],
            [5, 2.5],
            [-1, 2.5],
            [-1, 0.5],
          ],
          '.... RRRR .... RRRR',
        ],
        ['triangle-list', TWO_TRIANGLES.slice(3), SECOND_ONLY],
        [
          'triangle-strip',
          [
            [0, 0],
            [3, 0],
            [0, 2],
            [3, 2],
          ],
          '.... .... RRR. RRR.',
        ],
        [
          'triangle-fan',
          [
            [0, 0],
            [3, 0],
            [3, 2],
            [0, 2],
          ],
          '.... .... RRR. RRR.',
        ],
      ];
      for (const [topology, position, expected] of shapes) {
        const parameters = { cull: true };
        const indexed = {
          attributes: { position: position.toReversed() },
          indices: [...position.keys()].toReversed(),
        };
        for (const vertices of [{ attributes: { position } }, indexed]) {
          assert.is(
            picture(await render(backend, draw(inPixels({ topology, parameters, ...vertices })))),
            expected,
            topology,
          );
        }
      }
    },
  },
  {
    name: 'the largest index restarts a strip or fan, and is an index like any other in a list',
    feature: '8, 16 and 32-bit indices',
    async run({ backend }) {
      for (const Class of [Uint8Array, Uint16Array, Uint32Array]) {
        for (const topology of ['triangle-strip', 'triangle-fan'] as const) {
          const restarted = inPixels({
            topology,
            attributes: { position: TWO_TRIANGLES },
            indices: Class.of(0, 1, 2, -1, 3, 4, 5),
          });
          assert.is(
            picture(await render(backend, draw(restarted))),
            '..RR ...R R... RR..',
            `${topology} ${Class.name}`,
          );
        }
      }
      const position = [...Array.from({ length: 253 }, () => [0, 0]), ...TWO_TRIANGLES.slice(3)];
      assert.is(
        picture(
          await render(
            backend,
            draw(inPixels({ attributes: { position }, indices: Uint8Array.of(253, 254, 255) })),
          ),
        ),
        SECOND_ONLY,
      );
    },
  },
  {
    name: 'flat varyings take the last vertex of each primitive',
    feature: 'Flat varyings, unsigned integers, bit operations',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const flat = shader({
        vertex:
          'in vec2 position; in vec4 color; flat out vec4 shown; void main() { shown = color; gl_Position = vec4(position / 2.0 - 1.0, 0, 1); }',
        fragment: `flat ${SHOW}`,
      });
      const expectations: [Topology, number[][], string][] = [
        [
          'triangle-list',
          [
            [0, 0],
            [9, 0],
            [0, 9],
            [0, 0],
          ],
          'BB',
        ],
        [
          'triangle-strip',
          [
            [0, 0],
            [4, 0],
            [0, 4],
            [4, 4],
          ],
          'BW',
        ],
        [
          'triangle-fan',
          [
            [4, 0],
            [0, 0],
            [0, 4],
            [4, 4],
          ],
          'BW',
        ],
      ];
      for (const [topology, position, expected] of expectations) {
        const pixels = await render(
          backend,
          draw(
            model({
              shader: flat,
              topology,
              attributes: { position, color: [RED, GREEN, BLUE, WHITE] },
            }),
          ),
        );
        const rows = picture(pixels).split(' ');
        assert.is(rows[3][0] + rows[0][3], expected, topology);
      }
    },
  },
  {
    name: 'points have a size and upright gl_PointCoord',
    feature: 'gl_PointSize and gl_PointCoord',
    async run({ backend }) {
      const points = model({
        topology: 'point-list',
        shader: shader({
          vertex:
            'in vec3 point; void main() { gl_Position = vec4(point.xy / 2.0 - 1.0, 0, 1); gl_PointSize = point.z; }',
          fragment:
            'out vec4 result; void main() { result = vec4(step(0.6, gl_PointCoord), 0, 1); }',
        }),
        attributes: {
          point: [
            [1, 1, 2],
            [3.5, 3.5, 1],
          ],
        },
      });
      assert.is(picture(await render(backend, draw(points))), '...K .... KR.. GY..');
    },
  },
  {
    name: 'gl_VertexID draws with no attribute at all, and counts from first or by index',
    feature: 'gl_VertexID and gl_InstanceID',
    async run({ backend }) {
      const vertex =
        'void main() { gl_Position = vec4((float(gl_VertexID) + 0.5) / 3.0 - 1.0, 0, 0, 1); gl_PointSize = 1.0; }';
      const dots = inPixels({
        shader: shader({ vertex, fragment: inPixels({}).shader.fragment }),
        topology: 'point-list',
      });
      assert.is(picture(await render(backend, draw(dots, { first: 1, count: 2 }), ROW)), '.RR...');
      assert.is(
        picture(
          await render(backend, draw(update(dots, (draft) => (draft.indices = [5, 0]))), ROW),
        ),
        'R....R',
      );
      await assertRefused(() => render(backend, draw(dots)), 'invalid-value', /give count/);
      if (backend.capabilities.version !== 'webgl1') return;
      await assertRefused(
        () => render(backend, draw(dots, { count: 2 ** 30 })),
        'limit',
        /gl_VertexID would reach/,
      );
    },
  },
  {
    name: 'points with no per-vertex attribute are merged and instanced',
    async run({ backend }) {
      const dotsAt = (declaration: string, more = {}) => {
        const vertex = `${declaration} float x; void main() { gl_Position = vec4((x + 0.5) / 3.0 - 1.0, 0, 0, 1); }`;
        return inPixels({
          shader: shader({ vertex, fragment: inPixels({}).shader.fragment }),
          topology: 'point-list',
          count: 1,
          ...more,
        });
      };
      for (const count of [1, 2]) {
        const placed = dotsAt('uniform', { count });
        assert.is(
          picture(
            await render(
              backend,
              [1, 4].map((x) => draw(placed, { uniforms: { x } })),
              ROW,
            ),
          ),
          '.R..R.',
        );
      }
      const instanced = dotsAt('in', { attributes: { x: { data: [0, 2], divisor: 1 } } });
      assert.is(picture(await render(backend, draw(instanced), ROW)), 'R.R...');
      const twice = async () => picture(await render(backend, draw(instanced, { count: 2 }), ROW));
      if (backend.capabilities.version === 'webgl1')
        await assertRefused(twice, 'unsupported', /no per-vertex attribute/);
      else assert.is(await twice(), 'R.R...');
    },
  },
  {
    name: 'a vertex array serves models and draws, by name and by location',
    feature: 'Vertex arrays and geometries',
    async run({ backend }) {
      const byName = vertexArray({
        attributes: { position: TWO_TRIANGLES, unheardOf: [1] },
        indices: [0, 1, 2],
      });
      const byLocation = vertexArray({ attributes: { 0: TWO_TRIANGLES }, indices: [3, 4, 5] });
      const shared = inPixels({ vertexArray: byName });
      assert.is(picture(await render(backend, draw(shared))), '.... .... R... RR..');
      assert.is(
        picture(await render(backend, draw(shared, { vertexArray: byLocation }))),
        SECOND_ONLY,
      );
      assert.is(
        picture(
          await render(backend, draw(shared, { attributes: { position: TWO_TRIANGLES.slice(3) } })),
        ),
        SECOND_ONLY,
      );
    },
  },
  {
    name: 'a geometry brings attributes and indices, and faces outwards',
    feature: 'Vertex arrays and geometries',
    async run({ backend }) {
      const normals = shader({
        vertex:
          'in vec3 position, normal; out vec4 shown; void main() { shown = vec4(normal, 1); gl_Position = vec4(position.xy, -position.z, 1); }',
        fragment: SHOW,
      });
      assert.is(
        picture(
          await render(
            backend,
            draw(model({ shader: normals, geometry: cube(), parameters: { cull: true } })),
          ),
        ),
        '.... .BB. .BB. ....',
      );
      const uvs = shader({
        vertex:
          'in vec2 position, uv; out vec4 shown; void main() { shown = vec4(uv, 0, 1); gl_Position = vec4(position, 0, 1); }',
        fragment: SHOW,
      });
      const pixels = await render(
        backend,
        draw(model({ shader: uvs, geometry: fullScreenTriangle() })),
      );
      assertClose(pixelAt(pixels, 0, 3), [255 / 8, (255 * 7) / 8, 0, 255], 1);
    },
  },
  {
    name: 'one buffer serves as indices and as an attribute',
    async run({ backend }) {
      const both = buffer({ data: Uint16Array.of(2, 3, 4, 0, 0, 0, 4, 0, 0, 2) });
      const triangle = inPixels({ attributes: { position: both }, indices: both, count: 3 });
      assert.is(picture(await render(backend, draw(triangle))), '.... .... R... RRR.');
    },
  },
  {
    name: 'buffers are written, copied and read at any byte',
    feature: 'Buffer writes, copies and reads',
    async run({ backend }) {
      const source = buffer({ data: Uint8Array.of(1, 2, 3, 4, 5, 6, 7) });
      const target = buffer({ byteLength: 9 });
      backend.submit([
        writeBuffer(source, [50, 60], 1),
        copyBuffer(source, target, { sourceOffset: 1, targetOffset: 3, byteLength: 5 }),
        writeBuffer(source, [], 7),
      ]);
      assert.equal([...(await backend.readBuffer(target))], [0, 0, 0, 50, 60, 4, 5, 6, 0]);
      assert.equal(
        [...(await backend.readBuffer(source, { byteOffset: 1, byteLength: 3 }))],
        [50, 60, 4],
      );
      assert.equal([...(source.data as Uint8Array)], [1, 2, 3, 4, 5, 6, 7]);
      await assertRefused(
        () => backend.submit(writeBuffer(source, [1, 2], 6)),
        'out-of-range',
        /2 bytes from byte 6 do not fit/,
      );
    },
  },
];

export const cases: Case[] = each.map((one) => ({
  ...one,
  async run(scene) {
    await one.run(scene);
    if (!WEBGPU.includes(scene.target))
      await one.run({ ...scene, backend: await scene.create({ vertexArrayObjects: false }) });
  },
}));
