/** Seeded random lists give the same pixels with the optimiser on and off. */
import * as assert from 'uvu/assert';
import fc from 'fast-check';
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
  withBox,
  withParameters,
  withUniforms,
  writeBuffer,
  writeTexture,
  type Backend,
  type Commands,
  type RenderParameters,
} from 'drawlist';
import type { Case } from '../case.js';

const SEED = 20261220;
const FRAMES = 25;

const target = framebuffer({ width: 16, height: 16 });
const image = texture({ width: 1, height: 1, data: [200, 100, 50, 255] });
const corners = buffer({
  data: [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ],
});

const VERTEX = `in vec2 position; uniform vec4 rect; uniform float z; uniform mat2 camera; out vec2 uv;
  void main() { uv = position; gl_Position = vec4(camera * (rect.xy + position * rect.zw), z, 1); }`;
const FRAGMENTS = [
  'uniform vec4 color; uniform int mode; out vec4 result; void main() { result = mode == 1 ? color.bgra : color; }',
  `uniform vec4 color; uniform int mode; uniform sampler2D image; in vec2 uv; out vec4 result;
   void main() { if (mode == 2 && uv.x > 0.4) discard; result = color * texture(image, uv); }`,
];
const MODELS = [
  model({
    shader: shader({ vertex: VERTEX, fragment: FRAGMENTS[0] }),
    attributes: { position: corners },
    topology: 'triangle-strip',
  }),
  model({
    shader: shader({ vertex: VERTEX, fragment: FRAGMENTS[1] }),
    attributes: { position: corners },
    indices: [0, 1, 2],
    uniforms: { image },
  }),
];

const STATES: RenderParameters[] = [
  { blendFunc: ['src-alpha', 'one-minus-src-alpha'] },
  { blendFunc: ['one', 'one'], blendEquation: 'reverse-subtract' },
  { depthFunc: 'less' },
  { depthFunc: 'greater-equal', depthMask: false },
  { stencilFunc: ['greater', 2, 255], stencilOp: ['keep', 'invert', 'increment-clamp'] },
  { colorMask: [true, false, true, true], cull: true },
  { blend: false, depthTest: false, stencilTest: false },
];

/** Sixteenths, which every stage computes with exactly. */
const step = (min: number, max: number) => fc.integer({ min, max }).map((value) => value / 16);
const VALUES = {
  rect: fc.tuple(step(-18, 8), step(-18, 8), step(-8, 24), step(4, 24)),
  color: fc.tuple(step(0, 16), step(0, 16), step(0, 16), step(2, 16)),
  z: step(-15, 15),
  mode: fc.integer({ min: 0, max: 2 }),
};
/** Long runs take another path on some drivers. Their draws are small, so that they hide little. */
const SPECKS = { ...VALUES, rect: fc.tuple(step(-18, 14), step(-18, 14), step(-4, 6), step(2, 6)) };
const camera = fc.constantFrom([1, 0, 0, 1], [0, 1, -1, 0], [0.5, 0, 0, 1]);
const some = fc.record(VALUES, { requiredKeys: ['rect'] });
const anyModel = fc.constantFrom(...MODELS);
const several = <T>(item: fc.Arbitrary<T>, maxLength: number) =>
  fc.array(item, { minLength: 1, maxLength, size: 'max' });

const { commands: inPass } = fc.letrec<{ commands: Commands; group: Commands }>((tie) => ({
  commands: several(
    fc.oneof(
      { maxDepth: 3, depthIdentifier: 'nesting' },
      fc
        .tuple(anyModel, several(some, 6))
        .map(([one, rows]) => rows.map((uniforms) => draw(one, { uniforms }))),
      fc.tuple(anyModel, several(fc.record(VALUES), 6)).map(([one, rows]) => drawEach(one, rows)),
      fc
        .tuple(anyModel, fc.array(fc.record(SPECKS), { minLength: 32, maxLength: 40 }))
        .map(([one, rows]) => drawEach(one, rows)),
      { arbitrary: tie('group'), weight: 3 },
    ),
    3,
  ),
  group: fc.oneof(
    tie('commands').map((commands) => list(commands)),
    fc
      .tuple(fc.constantFrom(...STATES), tie('commands'))
      .map(([state, commands]) => withParameters(state, commands)),
    fc
      .tuple(fc.record({ ...VALUES, camera }, { requiredKeys: [] }), tie('commands'))
      .map(([values, commands]) => withUniforms(values, commands)),
    fc
      .tuple(fc.nat(8), tie('commands'))
      .map(([x, commands]) => withBox({ x, y: 2, width: 8, height: 16 }, commands)),
  ),
}));

const write = fc.oneof(
  fc.uint8Array({ minLength: 4, maxLength: 4 }).map((bytes) => writeTexture(image, bytes)),
  fc.tuple(step(8, 24), step(-4, 4)).map((corner) => writeBuffer(corners, corner, 8)),
);
const nextPass = fc.tuple(write, fc.boolean(), inPass).map(([written, keeps, commands]) => [
  written,
  pass(
    {
      target,
      clearColor: false,
      clearDepth: keeps ? false : 0.5,
      clearStencil: keeps ? false : 1,
    },
    commands,
  ),
]);
const frames = fc.tuple(inPass, several(nextPass, 2), camera, camera);

async function play(backend: Backend, commands: Commands) {
  const { drawCalls } = backend.submit(commands);
  const [color, stencil] = await Promise.all([
    backend.readPixels(target),
    backend.readPixels(target, { attachment: 'stencil' }),
  ]);
  return { drawCalls, pixels: [...color.data, ...stencil.data].join() };
}

export const cases: Case[] = [
  {
    name: 'the optimiser changes no pixel',
    feature: 'Merged draws',
    async run({ backend, create, merges }) {
      const plain = await create({ optimize: false });
      const calls = { merged: 0, plain: 0 };
      const pictures = new Set<string>();
      for (const [index, [first, rest, ...cameras]] of fc
        .sample(frames, { seed: SEED, numRuns: FRAMES })
        .entries()) {
        // The second camera meets lists that the backend has seen before.
        for (const view of cameras) {
          const frame = withUniforms({ camera: view, color: [1, 1, 1, 0.5], z: 0, mode: 0 }, [
            pass({ target }, first),
            rest,
          ]);
          const [on, off] = await Promise.all([play(backend, frame), play(plain, frame)]);
          assert.ok(on.pixels === off.pixels, `frame ${index} of seed ${SEED} differs`);
          calls.merged += on.drawCalls;
          calls.plain += off.drawCalls;
          pictures.add(on.pixels);
        }
      }
      if (merges)
        assert.ok(calls.merged * 2 < calls.plain, `little was merged: ${JSON.stringify(calls)}`);
      assert.ok(pictures.size > FRAMES, 'the frames draw different pictures');
    },
  },
];
