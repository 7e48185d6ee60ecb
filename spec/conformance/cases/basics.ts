/** The main job: lists draw, scopes nest, and a refused list changes nothing. */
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
  texture,
  withParameters,
  withUniforms,
  writeBuffer,
  writeTexture,
  type Commands,
  type ErrorCode,
} from 'drawlist';
import { SURFACE, type Case } from '../case.js';
import {
  assertRefused,
  BLUE,
  BOTTOM,
  GREEN,
  LEFT,
  picture,
  pixelAt,
  quad,
  RED,
  render,
  RIGHT,
  solid,
  textured,
  TOP,
  UNIT_SQUARE,
  WHITE,
} from '../helpers.js';

const paint = (color: number[], rect?: number[]) => draw(solid, { uniforms: { color, rect } });

export const cases: Case[] = [
  {
    name: 'two triangles cover the pixels whose centres lie inside them',
    async run({ backend }) {
      const triangle = model({
        shader: shader({
          vertex: `in vec2 position; uniform vec2 offset;
                   void main() { gl_Position = vec4(position + offset, 0.0, 1.0); }`,
          fragment: 'uniform vec4 color; out vec4 result; void main() { result = color; }',
        }),
        attributes: {
          position: [
            [-0.4, -0.4],
            [0.4, -0.4],
            [0, 0.4],
          ],
        },
        uniforms: { color: [1, 0.2, 0, 1] },
      });
      const draws = [-0.5, 0.5].map((x) => draw(triangle, { uniforms: { offset: [x, 0] } }));
      const pixels = await render(
        backend,
        draws,
        { width: 64, height: 64 },
        { clearColor: [0, 0, 0, 1] },
      );
      for (let at = 0; at < 64 * 64; at++) {
        const [column, row] = [at % 64, at >> 6];
        const [x, y] = [column, row].map((index) => (index + 0.5) / 32 - 1);
        const isInside = y > -0.4 && Math.abs(Math.abs(x) - 0.5) < (0.4 - y) / 2;
        assert.equal(
          pixelAt(pixels, column, row),
          isInside ? [255, 51, 0, 255] : [0, 0, 0, 255],
          `pixel ${column}, ${row}`,
        );
      }
    },
  },
  {
    name: 'a pass without a target draws to the surface, upright',
    async run({ backend }) {
      assert.equal(backend.size, { width: SURFACE, height: SURFACE });
      backend.submit(pass({}, [paint(RED, TOP), paint(BLUE, BOTTOM)]));
      assert.is(
        picture(await backend.readPixels(null, { x: 3, y: 7, width: 2, height: 2 })),
        'RR BB',
      );
      backend.submit(pass({ clearColor: false }, paint(GREEN, RIGHT)));
      assert.is(
        picture(await backend.readPixels(null, { x: 7, y: 7, width: 2, height: 2 })),
        'RG BG',
      );
    },
  },
  {
    name: 'red above blue stays upright through two more passes',
    async run({ backend }) {
      const [first, second, third] = [0, 1, 2].map(() => framebuffer({ width: 2, height: 2 }));
      backend.submit([
        pass({ target: first }, [paint(RED, TOP), paint(BLUE, BOTTOM)]),
        pass({ target: second }, draw(textured, { uniforms: { image: first.color[0] } })),
        pass({ target: third }, draw(textured, { uniforms: { image: second.color[0] } })),
        pass({}, draw(textured, { uniforms: { image: third.color[0] } })),
      ]);
      for (const target of [first, second, third])
        assert.is(picture(await backend.readPixels(target)), 'RR BB');
      assert.is(picture(await backend.readPixels(third, { flipY: true })), 'BB RR');
      const surface = await backend.readPixels();
      assert.equal(
        [pixelAt(surface, 0, SURFACE - 1), pixelAt(surface, 0, 0)],
        [
          [255, 0, 0, 255],
          [0, 0, 255, 255],
        ],
      );
    },
  },
  {
    name: 'one model drawn twice shows both colours, by draw and by drawEach, merged or not',
    async run({ backend, create }) {
      const rows = [
        { color: RED, rect: LEFT },
        { color: GREEN, rect: RIGHT },
      ];
      for (const each of [backend, await create({ optimize: false })]) {
        assert.is(
          picture(
            await render(
              each,
              rows.map((uniforms) => draw(solid, { uniforms })),
              { height: 1 },
            ),
          ),
          'RRGG',
        );
        assert.is(picture(await render(each, drawEach(solid, rows), { height: 1 })), 'RRGG');
      }
    },
  },
  {
    name: 'a write between two passes reaches the second alone',
    async run({ backend }) {
      const image = texture({ width: 1, height: 1, data: [255, 0, 0, 255] });
      const corners = buffer({ data: UNIT_SQUARE.map(([x, y]) => [x / 2, y]) });
      const half = draw(textured, { uniforms: { image }, attributes: { position: corners } });
      const target = framebuffer({ width: 4, height: 1 });
      backend.submit([
        pass({ target }, half),
        writeTexture(image, [0, 255, 0, 255]),
        writeBuffer(
          corners,
          UNIT_SQUARE.map(([x, y]) => [0.5 + x / 2, y]),
        ),
        pass({ target, clearColor: false }, half),
      ]);
      assert.is(picture(await backend.readPixels(target)), 'RRGG');
    },
  },
  {
    name: 'the nearest value wins, and leaving a scope restores the outer one',
    async run({ backend }) {
      const at = (column: number, uniforms = {}) => ({
        uniforms: { rect: [column / 3 - 1, -1, 1 / 3, 2], ...uniforms },
      });
      const blue = quad(solid.shader.fragment!, { uniforms: { color: BLUE } });
      const commands = withUniforms({ color: RED, unheardOf: 1 }, [
        draw(solid, at(0)),
        withUniforms({ color: GREEN }, [
          draw(solid, at(1)),
          draw(blue, at(2)),
          draw(blue, at(3, { color: WHITE })),
        ]),
        withParameters({ colorMask: [false, false, false, false] }, draw(solid, at(4))),
        draw(solid, at(5)),
      ]);
      assert.is(picture(await render(backend, commands, { width: 6, height: 1 })), 'RGBW.R');
      assert.is(
        picture(await render(backend, list(commands, commands), { width: 6, height: 1 })),
        'RGBW.R',
      );
    },
  },
  {
    name: 'a scratch array that is reused does not change earlier draws',
    async run({ backend }) {
      const color = new Float32Array(RED);
      const first = draw(solid, { uniforms: { color, rect: LEFT } });
      color.set(GREEN);
      const second = withUniforms({ color }, draw(solid, { uniforms: { rect: RIGHT } }));
      color.set(BLUE);
      assert.is(picture(await render(backend, [first, second], { height: 1 })), 'RRGG');
    },
  },
  {
    name: 'each mistake is refused with its place, value and fix, and the backend draws on unchanged',
    async run({ backend }) {
      const target = framebuffer({ label: 'main', width: 2, height: 1 });
      const image = texture({ width: 1, height: 1, data: [0, 0, 255, 255] });
      const bare = model({ label: 'bare', shader: solid.shader, uniforms: solid.uniforms });
      const inPass = (mistake: Commands) => pass({ target }, [paint(GREEN), mistake]);
      const mistakes: [() => Commands, ErrorCode, RegExp][] = [
        [
          () => inPass(draw(solid, { unifroms: {} } as never)),
          'unknown-key',
          /draw "solid": unknown key "unifroms"; did you mean "uniforms"/,
        ],
        [
          () => inPass(draw(solid, { uniforms: { colour: RED } })),
          'uniform-unknown',
          /pass "main" > draw 1 "solid": .*"colour"; did you mean "color"/,
        ],
        [
          () => inPass(paint([1, 0, 0])),
          'uniform-type',
          /pass "main" > draw 1 "solid": uniform "color" is vec4 and takes 4 numbers, got 3/,
        ],
        [
          () => inPass(draw(solid)),
          'uniform-missing',
          /draw 1 "solid": uniform "color" \(vec4\) has no value; give it/,
        ],
        [
          () => inPass(draw(bare, { uniforms: { color: RED } })),
          'attribute-missing',
          /draw 1 "bare": attribute "position" \(vec2\) has no data; give it/,
        ],
        [
          () => inPass(draw(solid, { uniforms: { color: RED }, count: 9 })),
          'out-of-range',
          /draw 1 "solid": .*count 9.*holds 6 vertices; lower count/,
        ],
        [
          () => pass({ target: framebuffer({ width: NaN, height: 1 }) }),
          'invalid-value',
          /framebuffer: width must be a whole number of at least 1, got NaN/,
        ],
        [
          () => paint(RED),
          'misplaced-command',
          /draw 0 "solid": a draw must be inside a pass; wrap it in pass/,
        ],
        [
          () => inPass(writeTexture(image, [1, 2, 3, 4])),
          'misplaced-command',
          /pass "main": writeTexture cannot be inside a pass/,
        ],
        [
          () => inPass(draw(textured, { uniforms: { image: target.color[0] } })),
          'feedback-loop',
          /draw 1 "textured": uniform "image" reads texture "main".*clone/,
        ],
      ];
      backend.submit(pass({ target }, paint(RED, LEFT)));
      const { bytes } = backend.memory;
      for (const [build, code, message] of mistakes) {
        await assertRefused(
          () => backend.submit([writeTexture(image, [9, 9, 9, 9]), pass({ target }), build()]),
          code,
          message,
        );
      }
      assert.is(backend.memory.bytes, bytes);
      backend.submit(
        pass({ target, clearColor: false }, draw(textured, { uniforms: { image, rect: RIGHT } })),
      );
      assert.is(picture(await backend.readPixels(target)), 'RB');
    },
  },
  {
    name: 'every use after destroy is an error, and reads under way reject',
    async run({ create }) {
      const backend = await create();
      const target = framebuffer({ width: 1, height: 1 });
      backend.submit(pass({ target }));
      const reading = backend.readPixels(target);
      backend.destroy();
      backend.destroy();
      assert.is(backend.memory.bytes, 0);
      await assertRefused(() => reading, 'destroyed');
      await assertRefused(() => backend.submit([]), 'destroyed');
      await assertRefused(() => backend.readPixels(target), 'destroyed');
      await assertRefused(() => backend.readBuffer(buffer({ byteLength: 4 })), 'destroyed');
      await assertRefused(() => backend.release(target), 'destroyed');
    },
  },
];
