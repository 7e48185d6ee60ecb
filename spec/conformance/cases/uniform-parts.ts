/** Names such as `lights[0].color`, in scopes, models and draws. */
import * as assert from 'uvu/assert';
import { draw, drawEach, list, texture, update, withUniforms } from 'drawlist';
import type { Case } from '../case.js';
import { assertRefused, BLUE, GREEN, picture, quad, RED, render } from '../helpers.js';

const lit =
  quad(`struct Light { float gain; vec4 color; }; uniform Light lights[2]; out vec4 result;
  void main() { result = lights[0].color * lights[0].gain + lights[1].color * lights[1].gain; }`);
const lights = [
  { gain: 1, color: RED },
  { gain: 0, color: BLUE },
];
const column = (x: number) => [x / 2 - 1, -1, 0.5, 2];
const row = { height: 1 };

export const cases: Case[] = [
  {
    name: 'a part wins over a whole further out, and a nearer whole wins over a part',
    async run({ backend }) {
      const green = update(lit, (draft) => void (draft.uniforms!['lights[0].color'] = GREEN));
      const frame = withUniforms({ lights }, [
        withUniforms({ 'lights[0].color': BLUE }, draw(lit, { uniforms: { rect: column(0) } })),
        withUniforms({ lights }, draw(green, { uniforms: { rect: column(1) } })),
        draw(green, { uniforms: { rect: column(2), 'lights[1].gain': 1 } }),
        draw(green, { uniforms: { rect: column(3), lights } }),
      ]);
      assert.is(picture(await render(backend, frame, row)), 'BGCR');
    },
  },
  {
    name: 'a part wins over its whole in one object, in either order, and in drawEach',
    async run({ backend }) {
      const frame = drawEach(lit, [
        { rect: column(0), lights, 'lights[1].gain': 1 },
        { rect: column(1), 'lights[0].color': GREEN, lights },
        { rect: column(2), 'lights[1].gain': 1, 'lights[1]': { gain: 0, color: GREEN }, lights },
        { rect: column(3), lights },
      ]);
      assert.is(picture(await render(backend, frame, row)), 'MGYR');
    },
  },
  {
    name: 'parts alone do if they cover the uniform, and else the first gap is named',
    async run({ backend }) {
      const some = { 'lights[0]': lights[0], 'lights[1].color': GREEN };
      const rest = draw(lit, { uniforms: { 'lights[1].gain': 1 } });
      assert.is(picture(await render(backend, withUniforms(some, rest), row)), 'YYYY');
      assert.equal(rest.uniforms, { 'lights[1].gain': 1 });
      const lacking = () => render(backend, withUniforms(some, draw(lit)));
      await assertRefused(lacking, 'uniform-missing', /"lights\[1\]\.gain" has no value/);
      const beyond = () =>
        render(backend, draw(lit, { uniforms: { lights, 'lights[2].gain': 1 } }));
      await assertRefused(beyond, 'uniform-unknown', /has no part "lights\[2\]\.gain"/);
      const wrong = () =>
        render(backend, withUniforms({ lights, 'lights[0].color': 1 }, draw(lit)));
      await assertRefused(wrong, 'uniform-type', /"lights\[0\]\.color" is vec4/);
    },
  },
  {
    name: 'a kept list that gives a part follows the rest from the scope around it',
    async run({ backend }) {
      const part = { 'lights[1].gain': 1 };
      const kept = list(Array.from({ length: 8 }, () => draw(lit, { uniforms: part })));
      const pictures = [];
      for (const color of [RED, GREEN]) {
        const scopes = [
          { lights: [{ gain: 1, color }, lights[1]] },
          { 'lights[0]': { gain: 1, color }, 'lights[1].color': BLUE },
        ];
        for (const scope of scopes)
          pictures.push(picture(await render(backend, withUniforms(scope, kept), row)));
      }
      assert.equal(pictures, ['MMMM', 'MMMM', 'CCCC', 'CCCC']);
    },
  },
  {
    name: 'elements of an array of samplers, and members of a block by its instance name',
    async run({ backend }) {
      const dot = (data: number[]) => texture({ width: 1, height: 1, data });
      const shown =
        quad(`uniform sampler2D maps[2]; uniform Mix { float weights[2]; } mixing; out vec4 result;
        void main() { result = texture(maps[0], vec2(0)) * mixing.weights[0] + texture(maps[1], vec2(0)) * mixing.weights[1]; }`);
      const outer = {
        maps: [dot([255, 0, 0, 255]), dot([0, 0, 255, 255])],
        Mix: { weights: [1, 0] },
      };
      const uniforms = { 'maps[1]': dot([0, 255, 0, 255]), 'mixing.weights[1]': 1 };
      assert.is(
        picture(await render(backend, withUniforms(outer, draw(shown, { uniforms })), row)),
        'YYYY',
      );
    },
  },
];
