/** Every kind of uniform arrives, by name, in plain and in merged draws. */
import * as assert from 'uvu/assert';
import {
  animated,
  buffer,
  draw,
  lightingModule,
  model,
  pipe,
  shader,
  shaderModule,
  update,
  withHooks,
  withUniforms,
  writeBuffer,
  type Backend,
  type ShaderModule,
  type Uniforms,
} from 'drawlist';
import { WEBGL1, type Case } from '../case.js';
import {
  BLUE,
  GREEN,
  LEFT,
  picture,
  pixelAt,
  quad,
  RECT_VERTEX,
  RED,
  render,
  RIGHT,
  solid,
  UNIT_SQUARE,
  WHOLE,
} from '../helpers.js';

const probeOf = (declarations: string, expression: string) =>
  quad(`${declarations} out vec4 result; void main() { result = vec4(${expression}); }`);
const FLOATS = { width: 2, height: 1, color: ['rgba32float'] } as const;

/** Gives the values in a scope, in the model, in one draw and in two that merge, and expects the same of all. */
async function assertArrives(
  backend: Backend,
  declarations: string,
  expression: string,
  uniforms: Uniforms,
  expected: number[],
) {
  const probe = probeOf(declarations, expression);
  const ways = {
    scope: withUniforms(uniforms, draw(probe)),
    model: draw(update(probe, (draft) => Object.assign(draft.uniforms, uniforms))),
    draw: draw(probe, { uniforms }),
    merged: [LEFT, RIGHT].map((rect) => draw(probe, { uniforms: { rect, ...uniforms } })),
  };
  for (const [way, commands] of Object.entries(ways)) {
    assert.equal(
      [...(await render(backend, commands, FLOATS)).data],
      [...expected, ...expected],
      `${declarations} by ${way}`,
    );
  }
}

const withModules = (fragment: string, modules: ShaderModule[], more = {}) =>
  model({
    shader: shader({ vertex: RECT_VERTEX, fragment, modules }),
    attributes: { position: UNIT_SQUARE },
    uniforms: { rect: WHOLE, z: 0 },
    ...more,
  });

const BLOCK = 'layout(std140) uniform Material { float a[2]; vec3 b; bool c; mat2 m; } material;';
const FROM_BLOCK = 'material.a[1], material.b.z, material.c, material.m[1][0]';

export const cases: Case[] = [
  {
    name: 'every element of an array arrives, and the float after it',
    feature: 'Uniforms of every type, structs and arrays',
    run: ({ backend }) =>
      assertArrives(
        backend,
        'uniform float a[3]; uniform float b;',
        'a[0], a[1], a[2], b',
        { b: 4, a: [1, 2, 3] },
        [1, 2, 3, 4],
      ),
  },
  {
    name: 'integers, booleans and small matrices',
    feature: 'Uniforms of every type, structs and arrays',
    async run({ backend }) {
      const flags = { i: -70000, on: true, flags: [false, true], pair: Int32Array.of(1, 9) };
      await assertArrives(
        backend,
        'uniform int i; uniform bool on; uniform bvec2 flags; uniform ivec2 pair;',
        'i, on, flags.x, pair.y',
        flags,
        [-70000, 1, 0, 9],
      );
      const matrices = {
        two: [1, 2, 3, 4],
        three: Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9),
        v: [
          [1, 2, 3],
          [4, 5, 6],
        ],
      };
      await assertArrives(
        backend,
        'uniform mat2 two; uniform mat3 three; uniform vec3 v[2];',
        'two[1][0], three[1][2], three[2][0], v[1].y',
        matrices,
        [3, 6, 7, 5],
      );
    },
  },
  {
    name: 'arrays of structs of arrays',
    feature: 'Uniforms of every type, structs and arrays',
    run({ backend }) {
      const lights = [
        { on: false, reach: [1, 2], color: [3, 4, 5] },
        { color: [8, 9, 10], reach: [6, 7], on: true },
      ];
      const declarations =
        'struct Light { bool on; float reach[2]; vec3 color; }; uniform Light lights[2];';
      return assertArrives(
        backend,
        declarations,
        'lights[0].reach[1], lights[1].on, lights[1].reach[0], lights[1].color.b',
        { lights },
        [2, 1, 6, 10],
      );
    },
  },
  {
    name: 'unsigned integers and matrices that are not square',
    feature: 'Flat varyings, unsigned integers, bit operations',
    refusedOn: WEBGL1,
    run: ({ backend }) =>
      assertArrives(
        backend,
        'uniform uvec2 u; uniform mat3x2 m;',
        'u.x >> 24, u.y & 255u, m[2]',
        { u: [0xfe000000, 0xffffff01], m: [1, 2, 3, 4, 5, 6] },
        [254, 1, 5, 6],
      ),
  },
  {
    name: 'a block is given as values, by either of its names or member by member',
    feature: 'Uniform blocks, as values or buffers',
    async run({ backend }) {
      const values = { a: [1, 2], b: [3, 4, 5], c: true, m: [6, 7, 8, 9] };
      await assertArrives(backend, BLOCK, FROM_BLOCK, { Material: values }, [2, 5, 1, 8]);
      await assertArrives(
        backend,
        'uniform Bare { vec2 p; float q; };',
        'p, q, 0',
        { q: 3, p: [1, 2] },
        [1, 2, 3, 0],
      );
      const nearer = withUniforms(
        { material: values },
        draw(probeOf(BLOCK, FROM_BLOCK), { uniforms: { material: { c: false } } }),
      );
      assert.equal(pixelAt(await render(backend, nearer, FLOATS), 0, 0), [2, 5, 0, 8]);
    },
  },
  {
    name: 'a block is given as a buffer in std140, which writes change',
    feature: 'Uniform blocks, as values or buffers',
    async run({ backend }) {
      const data = new Float32Array(20);
      Object.assign(data, { 4: 2, 10: 5, 16: 8 });
      new Int32Array(data.buffer)[11] = 1;
      const material = buffer({ data });
      await assertArrives(backend, BLOCK, FROM_BLOCK, { material }, [2, 5, 1, 8]);
      backend.submit(writeBuffer(material, [20], 16));
      await assertArrives(backend, BLOCK, FROM_BLOCK, { material }, [20, 5, 1, 8]);
    },
  },
  {
    name: 'a block of values that is larger than loose uniforms may be',
    feature: 'Uniform blocks, as values or buffers',
    run({ backend }) {
      const table = Array.from({ length: 160 * 4 }, (_, index) => index);
      return assertArrives(
        backend,
        'uniform Big { vec4 table[160]; float last; };',
        'table[159].xyz, last',
        { table, last: -1 },
        [636, 637, 638, -1],
      );
    },
  },
  {
    name: 'draws that differ in one member of a large block keep its other members',
    async run({ backend }) {
      const probe = probeOf(
        'uniform Big { vec4 table[160]; float own; float last; };',
        'table[159].xy, own, last',
      );
      const table = Array.from({ length: 160 * 4 }, (_, index) => index);
      const draws = [LEFT, RIGHT].map((rect, own) => draw(probe, { uniforms: { rect, own } }));
      const { data } = await render(backend, withUniforms({ table, last: 9 }, draws), FLOATS);
      assert.equal([...data], [636, 637, 0, 9, 636, 637, 1, 9]);
    },
  },
  {
    name: 'modules bring defaults, which settings and uniforms replace',
    feature: 'Shader modules',
    async run({ backend }) {
      const tint = shaderModule({
        name: 'tint',
        fragment: 'uniform vec4 tint;',
        uniforms: { tint: RED },
      });
      const tinted = (more = {}) =>
        withModules(
          'out vec4 result; void main() { result = tint; }',
          [tint, lightingModule],
          more,
        );
      const draws = [
        draw(tinted()),
        draw(tinted({ moduleSettings: { tint: { tint: GREEN } } })),
        withUniforms({ tint: BLUE }, draw(tinted())),
      ];
      const pictures = await Promise.all(
        draws.map((one) => render(backend, one, { width: 1, height: 1 })),
      );
      assert.equal(pictures.map(picture), ['R', 'G', 'B']);
    },
  },
  {
    name: 'animated uniforms and hooks come to plain draws',
    async run({ backend }) {
      const frame = animated<{ time: number }>(solid, {
        uniforms: { rect: LEFT, color: ({ time }) => [time, 0, 0, 1] },
      });
      const backdrop = withHooks({ before: () => draw(solid, { uniforms: { color: BLUE } }) });
      assert.is(
        picture(await render(backend, pipe(frame({ time: 1 }), backdrop), { width: 2, height: 1 })),
        'RB',
      );
    },
  },
];
