/** Draws that differ in range, buffers, textures, scissor or viewport, as those of real scenes do. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  framebuffer,
  list,
  model,
  pass,
  shader,
  texture,
  update,
  vertexArray,
  withBox,
  withParameters,
  withUniforms,
  writeBuffer,
  type Backend,
  type Commands,
  type ModelOptions,
} from 'drawlist';
import type { Case, Target } from '../case.js';
import {
  assertRefused,
  BLUE,
  GREEN,
  picture,
  RED,
  render,
  UNIT_SQUARE,
  WHITE,
} from '../helpers.js';

const SEED = 20261220;
const FRAMES = 20;
const COLUMNS = 8;
/** Those whose WebGL 2 has WEBGL_multi_draw. */
const MULTI_DRAW: Target[] = ['webgl2', 'webkit-webgl2'];

const VERTEX = `in vec2 position; uniform vec2 offset; uniform float camera;
  void main() { gl_Position = vec4(position * camera + offset, 0.0, 1.0); }`;
const plain = shader({
  vertex: VERTEX,
  fragment:
    'uniform vec4 color; uniform int mode; out vec4 result; void main() { result = mode == 1 ? color.bgra : color; }',
});
const textured = shader({
  vertex: VERTEX,
  fragment: `uniform vec4 color; uniform int mode; uniform sampler2D image; out vec4 result;
    void main() { result = color * texture(image, vec2(0.5)) * (mode == 1 ? 0.5 : 1.0); }`,
});

/** A square for each column, of six vertices each. */
const columns = (height: number) =>
  Array.from({ length: COLUMNS }, (_, column) =>
    UNIT_SQUARE.map(([x, y]) => [(2 * (column + x)) / COLUMNS - 1, y * height - 1]),
  ).flat();
const inOrder = Array.from({ length: 6 * COLUMNS }, (_, index) => index);
const positions = buffer({ data: columns(2) });
const DEFAULTS = { offset: [0, 0], camera: 1, color: WHITE, mode: 0 };
const column = (at: number, span = 1) => ({ first: 6 * at, count: 6 * span });
const strip = { width: COLUMNS, height: 1 };

const MESHES: Partial<ModelOptions>[] = [
  { attributes: { position: positions } },
  { attributes: { position: positions }, indices: buffer({ data: Uint16Array.from(inOrder) }) },
  {
    attributes: { position: positions },
    indices: { buffer: buffer({ data: Uint32Array.from([9, ...inOrder]) }), offset: 4 },
  },
  { attributes: { position: positions }, indices: buffer({ data: Uint8Array.from(inOrder) }) },
  { attributes: { position: { buffer: buffer({ data: [[9, 9], ...columns(1)] }), offset: 8 } } },
];
const OTHER_VERTICES = [
  { attributes: { position: buffer({ data: columns(0.5) }) } },
  { attributes: { position: { buffer: buffer({ data: columns(1.5) }), stride: 8 } } },
  { vertexArray: vertexArray({ attributes: { position: columns(0.75) } }) },
];
const images = [0, 1, 2].map((at) =>
  texture({ width: 1, height: 1, data: [255, 120 * at, 255 - 90 * at, 255] }),
);

/** Sixteenths, which every stage computes with exactly. */
const step = (min: number, max: number) => fc.integer({ min, max }).map((value) => value / 16);
const VALUES = {
  offset: fc.tuple(step(-4, 4), step(-4, 16)),
  color: fc.tuple(step(0, 16), step(0, 16), step(0, 16), step(4, 12)),
  mode: fc.nat(1),
};
const someValues = fc.record(VALUES, { requiredKeys: [] });
const box = fc.tuple(fc.nat(8), fc.nat(8), fc.nat(16), fc.nat(16));
const rarely = <T>(value: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 11 }, value);

/** Each draw of a stretch may differ from its neighbours in what `varies` names. */
const stretch = fc.record({
  isTextured: fc.boolean(),
  mesh: fc.constantFrom(...MESHES),
  varies: fc.subarray(['range', 'adjoining', 'own', 'scope', 'model'], {
    minLength: 1,
    maxLength: 3,
  }),
  isKept: fc.boolean(),
  draws: fc.array(
    fc.record({
      range: fc.tuple(fc.nat(COLUMNS - 2), fc.nat(2)),
      own: fc.record(VALUES),
      scope: someValues,
      model: someValues,
      image: rarely(fc.constantFrom(...images)),
      vertices: rarely(fc.constantFrom(...OTHER_VERTICES)),
      parameters: rarely(fc.oneof(fc.record({ scissor: box }), fc.record({ viewport: box }))),
      box: rarely(box),
    }),
    { minLength: 2, maxLength: 20, size: 'max' },
  ),
});
type Stretch = typeof stretch extends fc.Arbitrary<infer Value> ? Value : never;

/** The same draws twice: with their values in layers, and each as a model that has all of them itself. */
function build({ isTextured, mesh, varies, isKept, draws }: Stretch) {
  const base = model({ shader: isTextured ? textured : plain, ...mesh });
  const pairs = draws.map((one, index) => {
    const given = (name: 'own' | 'scope' | 'model') => (varies.includes(name) ? one[name] : {});
    const ranged = varies.includes('range') ? column(...one.range) : {};
    const options = {
      ...(varies.includes('adjoining') ? column(index % COLUMNS) : ranged),
      ...one.vertices,
      parameters: one.parameters,
    };
    const own = { ...given('own'), ...(isTextured && one.image && { image: one.image }) };
    const withValues = (values: object) =>
      update(base, (draft) => void Object.assign(draft.uniforms!, values));
    const [x, y, width, height] = one.box ?? [];
    const boxed = (commands: Commands) =>
      one.box ? withBox({ x: x!, y: y!, width: width!, height: height! }, commands) : commands;
    const layered = draw(varies.includes('model') ? withValues(one.model) : base, {
      ...options,
      uniforms: own,
    });
    return {
      layered: boxed(varies.includes('scope') ? withUniforms(one.scope, layered) : layered),
      alone: boxed(draw(withValues({ ...given('scope'), ...given('model'), ...own }), options)),
    };
  });
  const layered = pairs.map((pair) => pair.layered);
  return { layered: isKept ? list(layered) : layered, alone: pairs.map((pair) => pair.alone) };
}

const target = framebuffer({ width: 16, height: 16 });

async function play(backend: Backend, camera: number, passes: Commands) {
  const scoped = withUniforms(
    { ...DEFAULTS, camera, color: [1, 1, 1, 0.5], image: images[0] },
    passes,
  );
  const { drawCalls } = backend.submit(
    withParameters({ blendFunc: ['src-alpha', 'one-minus-src-alpha'] }, scoped),
  );
  return { drawCalls, pixels: (await backend.readPixels(target)).data.join() };
}

export const cases: Case[] = [
  {
    name: 'random unlike draws give the same pixels merged, unmerged, and each in a pass of its own',
    async run({ backend, create, merges }) {
      const unmerged = await create({ optimize: false });
      const calls = { on: 0, off: 0 };
      const pictures = new Set<string>();
      const frames = fc.sample(fc.array(stretch, { minLength: 3, maxLength: 4 }), {
        seed: SEED,
        numRuns: FRAMES,
      });
      for (const [index, stretches] of frames.entries()) {
        const built = stretches.map(build);
        const together = pass(
          { target },
          built.map(({ layered }) => layered),
        );
        const apart = built
          .flatMap(({ alone }) => alone)
          .map((one, at) => pass({ target, clearColor: at > 0 ? false : undefined }, one));
        // The second camera meets lists that the backend has seen before.
        for (const camera of [1, -0.75]) {
          const [on, off] = await Promise.all([
            play(backend, camera, together),
            play(unmerged, camera, together),
          ]);
          assert.ok(on.pixels === off.pixels, `merging changes frame ${index} of seed ${SEED}`);
          if (camera < 1)
            assert.ok(
              off.pixels === (await play(unmerged, camera, apart)).pixels,
              `frame ${index} of seed ${SEED} differs`,
            );
          calls.on += on.drawCalls;
          calls.off += off.drawCalls;
          pictures.add(on.pixels);
        }
      }
      if (merges)
        assert.ok(calls.on * 1.25 < calls.off, `little was merged: ${JSON.stringify(calls)}`);
      assert.is(pictures.size, 2 * FRAMES, 'the frames draw different pictures');
    },
  },
  {
    name: 'adjoining ranges with equal values are one call',
    async run({ backend, merges }) {
      for (const mesh of MESHES.slice(0, 4)) {
        const one = model({ shader: plain, ...mesh, uniforms: { ...DEFAULTS, color: RED } });
        const draws = [1, 2, 3].map((at) => draw(one, column(at)));
        assert.is(backend.submit(pass({}, draws)).drawCalls, merges ? 1 : 3);
        assert.is(picture(await render(backend, draws, strip)), '.RRR....');
      }
    },
  },
  {
    name: 'scattered ranges keep their own values, and are one call where there is multi-draw',
    async run({ backend, target: name, merges }) {
      for (const mesh of MESHES.slice(0, 3)) {
        const one = model({ shader: plain, ...mesh, uniforms: DEFAULTS });
        const colors = [RED, GREEN, BLUE, WHITE, RED];
        const places = [7, 0, 5, 2, 0];
        const own = places.map((at, index) =>
          draw(one, { ...column(at), uniforms: { color: colors[index], mode: index >> 2 } }),
        );
        const alike = places.map((at) => draw(one, column(at)));
        assert.is(picture(await render(backend, own, strip)), 'B.W..B.R');
        assert.is(picture(await render(backend, alike, strip)), 'W.W..W.W');
        for (const draws of [own, alike])
          assert.is(
            backend.submit(pass({}, draws)).drawCalls,
            merges && MULTI_DRAW.includes(name) ? 1 : 5,
          );
      }
    },
  },
  {
    name: 'many ranges of one buffer are checked again after its indices are written',
    async run({ backend }) {
      const indices = buffer({ data: Uint16Array.from(inOrder) });
      const one = model({
        shader: plain,
        attributes: { position: positions },
        indices,
        uniforms: DEFAULTS,
      });
      const draws = Array.from({ length: 24 }, (_, index) =>
        draw(one, column(Math.floor(index / 3))),
      );
      assert.is(picture(await render(backend, draws, strip)), 'WWWWWWWW');
      const spoil = writeBuffer(indices, [48], 2 * 47);
      await assertRefused(
        () => backend.submit([spoil, pass({}, draws)]),
        'out-of-range',
        /draw 21: an index is 48/,
      );
      backend.submit(writeBuffer(indices, [0, 0, 0, 0, 0, 0], 2 * 6));
      assert.is(picture(await render(backend, draws, strip)), 'W.WWWWWW');
    },
  },
];
