/** Long runs and many instances of a small mesh, which some backends unroll into plain vertices. */
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  drawEach,
  framebuffer,
  list,
  model,
  pass,
  shader,
  withParameters,
  withUniforms,
  writeBuffer,
  type ModelOptions,
} from 'drawlist';
import type { Case } from '../case.js';
import { render, UNIT_SQUARE } from '../helpers.js';

const MANY = 40;
const all = <T>(make: (index: number) => T) =>
  Array.from({ length: MANY }, (_, index) => make(index));

/** Each draw has a cell of an 8 by 5 grid, seen under perspective. `blue` is an expression. */
const inCell = (blue: string) =>
  shader({
    vertex: `in vec2 position; in vec3 tint; uniform vec2 cell; out vec3 shade;
      void main() {
        shade = tint + vec3(position / 7.0, ${blue});
        float w = 1.0 + 0.7 * position.x;
        gl_Position = vec4((cell + position * 0.9) / vec2(4, 2.5) - 1.0, 0, 1) * w;
      }`,
    fragment: `uniform float alpha; uniform int green; in vec3 shade; out vec4 result;
      void main() { result = vec4(shade + vec3(0, green, 0), gl_FrontFacing ? alpha : -alpha); }`,
  });
const cells = all((index) => ({ cell: [index % 8, index >> 3], alpha: index + 1, green: -index }));

const FIVE = [0.1, 0.1, 0.9, 0.15, 0.2, 0.6, 1, 0.7, 0.3, 1];
const interleaved = buffer({
  data: [0, 1, 2, 3, 4].flatMap((at) => [at / 3, at / 5, at / 7, FIVE[2 * at], FIVE[2 * at + 1]]),
});
const MESHES: Record<string, Partial<ModelOptions>> = {
  'a list with two vertices left over': {},
  'a strip': { topology: 'triangle-strip' },
  'a fan': { topology: 'triangle-fan' },
  'lines with a vertex left over': { topology: 'line-list' },
  'a line strip': { topology: 'line-strip' },
  'a loop': { topology: 'line-loop' },
  '8-bit indices': { indices: new Uint8Array([0, 1, 2, 4, 2, 3]) },
  '16-bit indices at an offset': {
    indices: { data: new Uint16Array([4, 0, 1, 2, 2, 3, 4, 1]), offset: 2 },
  },
  '32-bit indices': { indices: new Uint32Array([4, 2, 3, 1, 0, 2]) },
  'an indexed strip': { topology: 'triangle-strip', indices: [1, 0, 3, 2, 4] },
  'counted vertices': { shader: inCell('float(gl_VertexID) / 9.0'), indices: [4, 2, 3, 1, 0, 2] },
  'interleaved attributes': {
    attributes: {
      position: { buffer: interleaved, offset: 12, stride: 20 },
      tint: { buffer: interleaved, stride: 20 },
    },
  },
  'normalised bytes': {
    attributes: {
      position: FIVE,
      tint: { data: Uint8Array.from({ length: 20 }, (_, at) => at * 13), format: 'unorm8x4' },
    },
  },
};
const meshOf = (options: Partial<ModelOptions>) =>
  model({
    shader: inCell('0.5'),
    attributes: { position: FIVE, tint: { constant: [0.1, 0.2, 0.3] } },
    ...options,
  });

/** Paints the pixel `x + shift` of a row of 2 * MANY with the value `value`. */
const dot = model({
  shader: shader({
    vertex: `in vec2 position; uniform float x, shift;
      void main() { gl_Position = vec4((position.x + x + shift) / ${MANY}.0 - 1.0, position.y * 2.0 - 1.0, 0, 1); }`,
    fragment: 'uniform float value; out vec4 result; void main() { result = vec4(value); }',
  }),
  attributes: { position: UNIT_SQUARE },
});

export const cases: Case[] = [
  {
    name: 'a long run of any mesh gives the same floats, merged or not',
    feature: 'Merged draws',
    async run({ backend, create, merges }) {
      const plain = await create({ optimize: false });
      const target = framebuffer({ width: 64, height: 40, color: ['rgba32float'] });
      for (const [name, options] of Object.entries(MESHES)) {
        const mesh = meshOf(options);
        for (const [first, isListed] of [
          [0, 0],
          [1, 0],
          [0, 1],
          [1, 1],
        ]) {
          const draws = cells.map((uniforms) => draw(mesh, { uniforms, first }));
          const frame = pass({ target }, isListed ? list(draws) : draws);
          assert.is(backend.submit(frame).drawCalls, merges ? 1 : draws.length, name);
          plain.submit(frame);
          const [on, off] = [await backend.readPixels(target), await plain.readPixels(target)];
          assert.ok(on.data.join() === off.data.join(), `${name} from ${first} differs`);
          const alphas = off.data.filter((value, at) => at % 4 === 3 && value !== 0);
          assert.is(new Set(alphas.map((alpha) => Math.round(Math.abs(alpha)))).size, MANY, name);
        }
      }
    },
  },
  {
    name: 'a long run of meshes too short for a triangle draws nothing',
    async run({ backend }) {
      for (const topology of ['triangle-list', 'triangle-strip', 'triangle-fan'] as const) {
        const mesh = meshOf({ topology, count: 2 });
        const draws = drawEach(mesh, cells);
        const { data } = await render(backend, [draws, list(draws)], { width: 64, height: 40 });
        assert.equal([...new Set(data)], [0]);
      }
    },
  },
  {
    name: 'a long run in a list follows writes to its mesh, and its release',
    feature: 'Retained lists',
    async run({ backend }) {
      const position = buffer({ data: UNIT_SQUARE });
      const own = model({ shader: dot.shader, attributes: { position } });
      const scene = list(
        drawEach(
          own,
          all((x) => ({ x, shift: 0, value: 1 })),
        ),
      );
      const firstLit = async () =>
        (await render(backend, scene, { width: 2 * MANY, height: 1 })).data.indexOf(255) / 4;
      assert.is(await firstLit(), 0);
      backend.submit(
        writeBuffer(
          position,
          UNIT_SQUARE.flatMap(([x, y]) => [x + 3, y]),
        ),
      );
      assert.is(await firstLit(), 3);
      backend.release(position);
      assert.is(await firstLit(), 0);
    },
  },
  {
    name: 'many instances step with their divisors, and count themselves',
    feature: 'Instancing, with any divisor',
    async run({ backend }) {
      const stepped = model({
        shader: shader({
          vertex: `in vec2 position; in float own, third; out vec2 values;
            void main() {
              values = vec2(own, third) / 255.0;
              float x = (position.x + float(gl_InstanceID)) / ${MANY / 2}.0;
              gl_Position = vec4(x - 1.0, position.y * 2.0 - 1.0, 0, 1);
            }`,
          fragment: 'in vec2 values; out vec4 result; void main() { result = values.xyxy; }',
        }),
        attributes: {
          position: UNIT_SQUARE,
          own: { data: all((index) => 5 * index), divisor: 1 },
          third: { data: all((index) => 100 + index), divisor: 3 },
        },
      });
      const { data } = await render(backend, draw(stepped), { width: MANY, height: 1 });
      const expected = all((index) => [5 * index, 100 + Math.floor(index / 3)]);
      assert.equal(
        [...data],
        expected.flatMap((pair) => [...pair, ...pair]),
      );
    },
  },
  {
    name: 'long and short runs of one model keep their own rows, in a list and outside it',
    feature: 'Retained lists',
    async run({ backend }) {
      const rows = (base: number) => all((x) => ({ x, value: (base + x) / 255 }));
      const apart = (commands: ReturnType<typeof drawEach>) =>
        withParameters({ scissor: [0, 0, 999, 1] }, commands);
      const runs = [
        drawEach(dot, rows(0)),
        apart(drawEach(dot, rows(50).slice(2))),
        drawEach(dot, rows(100).slice(4)),
        apart(drawEach(dot, rows(150).slice(-4))),
        drawEach(dot, rows(200).slice(-2)),
      ];
      const row = all((x) => x + [2, 4, MANY - 4, MANY - 2].filter((at) => x >= at).length * 50);
      for (const commands of [runs, list(runs)]) {
        for (const shifts of [[0], [MANY], [0, MANY]]) {
          const frame = shifts.map((shift) => withUniforms({ shift }, commands));
          const { data } = await render(backend, frame, { width: 2 * MANY, height: 1 });
          assert.equal(
            [...data].filter((_, at) => at % 4 === 0),
            [0, MANY].flatMap((shift) => (shifts.includes(shift) ? row : all(() => 0))),
          );
        }
      }
    },
  },
];
