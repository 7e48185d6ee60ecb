/** The optimiser: fewer calls, and the very same picture. */
import * as assert from 'uvu/assert';
import {
  draw,
  drawEach,
  framebuffer,
  list,
  model,
  pass,
  shader,
  sortDraws,
  texture,
  update,
  withParameters,
  withUniforms,
  type Backend,
  type Commands,
} from 'drawlist';
import type { Case } from '../case.js';
import {
  assertRefused,
  BLUE,
  GREEN,
  picture,
  quad,
  RED,
  render,
  solid,
  textured,
  UNIT_SQUARE,
  WHITE,
} from '../helpers.js';

const COLORS = [RED, GREEN, BLUE, WHITE];
const column = (index: number, of = 8) => [(2 * index) / of - 1, -1, 2 / of, 2];
const eight = <T>(make: (index: number) => T) =>
  Array.from({ length: 8 }, (_, index) => make(index));
const stripes = eight((index) => ({ rect: column(index), color: COLORS[index % 4] }));

async function outcome(backend: Backend, commands: Commands, width = 8) {
  const target = framebuffer({ width, height: 1 });
  const { draws, drawCalls } = backend.submit(pass({ target }, commands));
  return [draws, drawCalls, picture(await backend.readPixels(target))];
}

const moved = model({
  label: 'moved',
  shader: shader({
    vertex: `in vec2 position; uniform vec4 rect; uniform float camera;
      void main() { gl_Position = vec4(rect.xy + position * rect.zw + vec2(camera, 0), 0, 1); }`,
    fragment: solid.shader.fragment,
  }),
  attributes: { position: UNIT_SQUARE },
});

export const cases: Case[] = [
  {
    name: 'draws that differ only in uniform values are one call, wherever the values come from',
    feature: 'Merged draws',
    async run({ backend, create, merges }) {
      const ways = [
        stripes.map((uniforms) => draw(solid, { uniforms })),
        drawEach(solid, stripes),
        stripes.map(({ rect, color }) =>
          withUniforms({ color }, draw(solid, { uniforms: { rect } })),
        ),
        stripes.map((values) =>
          draw(update(solid, (draft) => Object.assign(draft.uniforms, values))),
        ),
        stripes.map(({ rect, color }, index) =>
          draw(solid, { uniforms: index % 3 ? { rect, color } : { color, z: 0.5, rect } }),
        ),
      ];
      const plain = await create({ optimize: false });
      for (const commands of ways) {
        assert.equal(await outcome(backend, commands), [8, merges ? 1 : 8, 'RGBWRGBW']);
        assert.equal(await outcome(plain, commands), [8, 8, 'RGBWRGBW']);
      }
    },
  },
  {
    name: 'order is kept, and ten thousand rows all arrive',
    feature: 'Merged draws',
    async run({ backend }) {
      const rows = Array.from({ length: 10_000 }, (_, index) => ({
        rect: [
          ((index % 50) - 25) / 25,
          ((Math.floor(index / 50) % 100) - 50) / 50,
          1 / 25,
          1 / 50,
        ],
        color: [index, -index / 3, 0, 1],
      }));
      const { data } = await render(backend, drawEach(solid, rows), {
        width: 50,
        height: 100,
        color: ['rg32float'],
      });
      assert.equal(
        data,
        Float32Array.from(rows.slice(5000).flatMap(({ color }) => color.slice(0, 2))),
      );
    },
  },
  {
    name: 'rows of one, two and five fetches arrive, also across the lines of their texture',
    feature: 'Merged draws',
    async run({ backend }) {
      const probes = { 1: 'a', 2: 'a + b', 5: 'a + m[0] + m[3]' };
      for (const [fetches, sum] of Object.entries(probes)) {
        const probe = quad(
          `uniform vec4 a, b; uniform mat4 m; out vec4 result; void main() { result = ${sum}; }`,
        );
        const rows = Array.from({ length: 600 }, (_, at) => {
          const all = (value: number, length = 4) => Array(length).fill(value);
          return { rect: column(at, 600), a: all(at), b: all(at * 2), m: all(at * 4, 16) };
        });
        const { data } = await render(backend, drawEach(probe, rows), {
          width: 600,
          height: 1,
          color: ['r32float'],
        });
        const factor = { 1: 1, 2: 3, 5: 9 }[fetches]!;
        assert.equal(
          [...data],
          rows.map((_, at) => at * factor),
        );
      }
    },
  },
  {
    name: 'a merged run may grow and shrink from frame to frame',
    feature: 'Merged draws',
    async run({ backend, merges }) {
      for (const hidden of [0, 1000, 5000, 10]) {
        const rows = [
          ...Array.from({ length: hidden }, () => ({ rect: column(0), color: WHITE })),
          ...stripes,
        ];
        assert.equal(await outcome(backend, drawEach(solid, rows)), [
          hidden + 8,
          merges ? 1 : hidden + 8,
          'RGBWRGBW',
        ]);
      }
    },
  },
  {
    name: 'values arrive exactly in the fragment stage under perspective',
    feature: 'Merged draws',
    async run({ backend, merges }) {
      const tilted = model({
        shader: shader({
          vertex: `in vec2 position; uniform vec4 rect;
            void main() { float w = 0.37 + 11.3 * position.y + 2.9 * position.x; gl_Position = vec4(rect.xy + position * rect.zw, 0, 1) * w; }`,
          fragment: `uniform float mode; uniform vec2 odd; uniform int count; out vec4 result;
            void main() { result = vec4(mode == 3.0, odd == vec2(0.1, 123456.789), count == 16777215, 1); }`,
        }),
        attributes: { position: UNIT_SQUARE },
      });
      const target = framebuffer({ width: 64, height: 64 });
      const exact = { mode: 3, odd: [0.1, 123456.789], count: 16777215 };
      const justOff = { mode: 3.0000002, odd: [0.1, 123456.8], count: 16777214 };
      const { drawCalls } = backend.submit(
        pass(
          { target },
          drawEach(tilted, [
            { rect: column(0, 2), ...exact },
            { rect: column(1, 2), ...justOff },
          ]),
        ),
      );
      assert.is(drawCalls, merges ? 1 : 2);
      assert.equal(
        [...new Set(picture(await backend.readPixels(target)).split(' '))],
        ['W'.repeat(32) + 'K'.repeat(32)],
      );
    },
  },
  {
    name: 'what cannot be merged exactly is drawn plainly, and explain says why',
    feature: 'Merged draws',
    async run({ backend, merges }) {
      const counter = quad(
        'uniform int count; out vec4 result; void main() { result = vec4(count == 16777217, 0, 0, 1); }',
      );
      const large = [16777217, 16777216].map((count, index) =>
        draw(counter, { uniforms: { count, rect: column(index, 2) } }),
      );
      assert.equal(await outcome(backend, large, 2), [
        2,
        merges && backend.capabilities.version !== 'webgl1' ? 1 : 2,
        'RK',
      ]);

      const images = [RED, BLUE].map((color) =>
        texture({ width: 1, height: 1, data: color.map((value) => value * 255) }),
      );
      const commands = [
        [0, 1].map((index) => draw(solid, { uniforms: stripes[index], instances: 2 })),
        [2, 3].map((index) =>
          draw(textured, { uniforms: { rect: column(index), image: images[index % 2] } }),
        ),
      ];
      assert.equal(await outcome(backend, commands), [4, 4, 'RGRB....']);
      assert.equal(backend.explain(pass({ label: 'main' }, commands)), [
        {
          place: 'pass "main" > draw 0 "solid"',
          draws: 2,
          drawCalls: 2,
          reason: merges
            ? 'they are instanced or indirect already'
            : 'this backend does not merge draws',
        },
        {
          place: 'pass "main" > draw 2 "textured"',
          draws: 1,
          drawCalls: 1,
          reason: 'it differs from the draw before it in its shader',
        },
        {
          place: 'pass "main" > draw 3 "textured"',
          draws: 1,
          drawCalls: 1,
          reason: 'it differs from the draw before it in its textures or buffers',
        },
      ]);
    },
  },
  {
    name: 'values that every draw repeats take no room, so that the rest still merges',
    feature: 'Merged draws',
    async run({ backend, merges }) {
      const heavy = quad(`uniform vec4 palette[40]; uniform vec4 color; out vec4 result;
        void main() { result = color * palette[39] + palette[0]; }`);
      const palette = (last: number[]) => [...Array(39).fill([0, 0, 0, 0]), last];
      const repeating = stripes.map((own) => ({ palette: palette([1, 0, 1, 1]), ...own }));
      assert.equal(await outcome(backend, drawEach(heavy, repeating)), [
        8,
        merges ? 1 : 8,
        'RKBMRKBM',
      ]);
      const differing = [...repeating.slice(0, 7), { ...repeating[7], palette: palette(GREEN) }];
      assert.equal(await outcome(backend, drawEach(heavy, differing)), [8, 8, 'RKBMRKBG']);
    },
  },
  {
    name: 'sorting opaque draws merges more, and keeps the picture',
    async run({ backend, merges }) {
      const other = quad(
        'uniform vec4 color; out vec4 result; void main() { result = color.bgra; }',
      );
      const frame = withParameters(
        { depthTest: true },
        stripes.map((uniforms, index) => draw(index % 2 ? solid : other, { uniforms })),
      );
      assert.equal(await outcome(backend, frame), [8, 8, 'BGRWBGRW']);
      assert.equal(await outcome(backend, sortDraws(frame)), [8, merges ? 2 : 8, 'BGRWBGRW']);
    },
  },
  {
    name: 'an unchanged list follows the scopes around it, also twice in one submit',
    feature: 'Retained lists',
    async run({ backend, create }) {
      const scene = list(eight((index) => draw(moved, { uniforms: { rect: column(index % 2) } })));
      const outer = list(
        withUniforms({ color: WHITE }, scene),
        eight(() => draw(moved, { uniforms: { rect: column(2) } })),
      );
      const view = (camera: number, color: number[], commands = scene) =>
        withUniforms({ camera, color }, commands);
      for (const each of [backend, await create({ optimize: false })]) {
        const shown = async (commands: Commands) => (await outcome(each, commands))[2];
        assert.is(await shown(view(0, RED)), 'RR......');
        assert.is(await shown(view(0.25, GREEN)), '.GG.....');
        assert.is(await shown([view(0.5, BLUE), view(1.5, RED)]), '..BB..RR');
        assert.is(await shown(withParameters({ scissor: [1, 0, 9, 1] }, view(0, RED))), '.R......');
        assert.is(await shown(view(0, RED, outer)), 'WWR.....');
        assert.is(await shown(view(1, BLUE, outer)), '....WWB.');
        await assertRefused(
          () => shown(withUniforms({ camera: 0 }, scene)),
          'uniform-missing',
          /draw 0 "moved": uniform "color"/,
        );
        await assertRefused(
          () => shown([draw(solid, { uniforms: stripes[0] }), view(0, [1])]),
          'uniform-type',
          /draw 1 "moved"/,
        );
      }
    },
  },
  {
    name: 'an unchanged list outlasts the release and eviction of what it uses, and never reads its own target',
    feature: 'Retained lists',
    async run({ backend, merges }) {
      const source = framebuffer({ width: 1, height: 1 });
      const scene = list(
        eight((index) =>
          draw(textured, { uniforms: { rect: column(index), image: source.color[0] } }),
        ),
      );
      for (const [clearColor, letter] of [
        [RED, 'R'],
        [GREEN, 'G'],
        [BLUE, 'B'],
      ] as const) {
        backend.submit(pass({ target: source, clearColor }));
        assert.equal(await outcome(backend, scene), [8, merges ? 1 : 8, letter.repeat(8)]);
        if (letter === 'R') backend.release(source, textured);
        else for (let submit = 0; submit < 250; submit++) backend.submit([]);
      }
      await assertRefused(
        () => backend.submit(pass({ target: source }, scene)),
        'feedback-loop',
        /draw 0 "textured"/,
      );
    },
  },
];
