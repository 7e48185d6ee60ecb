/** Models as commands: framing, antialiasing, other materials, and what three.js cannot judge. */
import { mat4 } from 'gl-matrix';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { framebuffer, pass, shaderModule, validate, walkCommands } from 'drawlist';
import {
  drawGltf,
  gltfBounds,
  gltfCamera,
  loadGltf,
  mapMaterials,
  renderGltf,
} from 'drawlist/gltf';
import { createRecordingBackend, diffTraces, replay } from 'drawlist/recording';
import { refusal } from '../support/refusal.js';
import { png, turn } from './builder.js';
import { FEATURES, fileOf } from './features.js';
import {
  assertNear,
  encoded,
  modelOf,
  onBothBackends,
  pictureOf,
  pixelAt,
  SIDE,
} from './support.js';

const onBoth = onBothBackends(test);
const size = { width: SIDE, height: SIDE };
const FLAT = { camera: 0, toneMapping: 'none', environment: 'none' } as const;
const MIDDLE = SIDE / 2;
const feature = (name: string) => loadGltf(fileOf(FEATURES[name]).glb());

/** The first and last column and row with anything in them, and the sum of all alpha in pixels. */
function coverOf({ data, width }) {
  const lit = [...data.keys()].filter((at) => at % 4 === 3 && data[at] > 0).map((at) => at >> 2);
  const [xs, ys] = [lit.map((at) => at % width), lit.map((at) => Math.floor(at / width))];
  const area = lit.reduce((sum, at) => sum + data[4 * at + 3] / 255, 0);
  return {
    left: Math.min(...xs),
    right: Math.max(...xs),
    bottom: Math.min(...ys),
    top: Math.max(...ys),
    area,
  };
}

function traceOf(commands) {
  const recorder = createRecordingBackend(size);
  recorder.submit(commands);
  return recorder.trace();
}

const sliding = modelOf((file) => {
  const node = file.show(file.shape('cube'), file.unlit());
  file.show(file.shape('cube', { size: 0.1 }), file.unlit());
  file.animation([[node, 'translation', 'LINEAR', [0, 2], [0, 0, 0, 6, 0, 0]]], 'slide');
  file.animation([[node, 'scale', 'STEP', [0], [2, 2, 2]]], 'grow');
  file.add('scenes', { name: 'small', nodes: [1] });
});

onBoth('a model of any size and place is framed, up to the margin', async (backend) => {
  for (const [scale, far] of [
    [1e-5, 0],
    [1, 500],
    [1e6, 1e6],
  ]) {
    const node = { scale: [scale, scale, scale], translation: [far, 0, -far] };
    const gltf = await modelOf((file) => file.show(file.shape('sphere'), file.unlit(), node));
    const { left, right, bottom, top } = coverOf(await pictureOf(backend, gltf));
    assertNear(
      [left, right + 1, bottom, top + 1],
      [0.05, 0.95, 0.05, 0.95].map((share) => share * SIDE),
      1,
      `scale ${scale}`,
    );
  }
});

onBoth('one view holds a whole animation, and every turn', async (backend) => {
  const covers = [];
  for (const time of [0, 1, 2])
    covers.push(coverOf(await pictureOf(backend, await sliding, { time })));
  assert.ok(covers[0].right < covers[1].right && covers[1].right < covers[2].right);
  const plank = await modelOf((file) =>
    file.show(file.shape('cube', { width: 5, height: 1, depth: 1 }), file.unlit()),
  );
  for (const angle of [0, 0.5, 1, 2])
    covers.push(coverOf(await pictureOf(backend, plank, { turn: angle })));
  assert.ok(covers[6].area < covers[4].area / 2, 'the plank is seen from its end');
  for (const { left, right, bottom, top } of covers)
    assert.ok(Math.min(left, bottom) >= 2 && Math.max(right, top) < SIDE - 2);
});

onBoth(
  'edges are antialiased with premultiplied alpha, over any background and into any target',
  async (backend) => {
    // Its right edge halves a column of pixels.
    const gltf = await modelOf((file) => {
      file.show(file.shape('plane'), file.unlit({ baseColorFactor: [1, 0, 0, 1] }), {
        translation: [1 / SIDE, 0, 0],
      });
      file.camera();
    });
    const edge = (picture) => pixelAt(picture, 0.75 * SIDE, MIDDLE);
    assertNear(edge(await pictureOf(backend, gltf, FLAT)), [127.5, 0, 0, 127.5], 1);
    assertNear(
      edge(await pictureOf(backend, gltf, { ...FLAT, capabilities: undefined })),
      [127.5, 0, 0, 127.5],
      1,
    );
    assertNear(
      edge(await pictureOf(backend, gltf, { ...FLAT, background: [0, 0.4, 1, 1] })),
      [127.5, 51, 127.5, 255],
      1,
    );
    const target = framebuffer(size);
    backend.submit(renderGltf(gltf, { ...FLAT, target, background: [0, 0, 1, 0.5] }));
    assertNear(edge(await backend.readPixels(target)), [127.5, 0, 64, 191], 1.5);
  },
);

onBoth('points and lines without normals show their own colour', async (backend) => {
  // The middles of the pixels at the corners of a square, 24 pixels a side.
  const corners = [
    [12, 12],
    [36, 12],
    [36, 36],
    [12, 36],
  ].map((at) => [...at.map((x) => (2 * x + 1) / SIDE - 1), 0]);
  for (const [mode, area] of [4, 48, 96, 72].entries()) {
    const gltf = await modelOf((file) => {
      const material = file.material(
        { baseColorFactor: [0.2, 0, 0, 1] },
        { emissiveFactor: [0, 1, 0] },
      );
      file.show({ mode, attributes: { POSITION: file.accessor('VEC3', corners) } }, material);
      file.camera();
    });
    for (const antialias of [false, true]) {
      const picture = await pictureOf(backend, gltf, { ...FLAT, antialias });
      assertNear([coverOf(picture).area], [area], mode === 0 ? 0.1 : 3, `mode ${mode}`);
      assertNear(
        pixelAt(picture, mode === 0 ? 12 : MIDDLE, 12),
        [encoded(0.2), 255, 0, 255],
        1,
        `mode ${mode}`,
      );
    }
  }
});

onBoth(
  'mirrored instances keep their front, and a second set of joints counts',
  async (backend) => {
    const instanced = await modelOf((file) => {
      const attributes = {
        TRANSLATION: file.accessor('VEC3', [-0.5, 0, 0, 0.5, 0, 0]),
        SCALE: file.accessor('VEC3', [0.5, 0.5, 1, -0.5, 0.5, 1]),
      };
      file.show(file.shape('plane'), file.unlit(), {
        extensions: file.extension('EXT_mesh_gpu_instancing', { attributes }),
      });
      file.camera();
    });
    assertNear([coverOf(await pictureOf(backend, instanced, FLAT)).area], [2 * 12 * 12], 0.1);

    const skinned = await modelOf((file) => {
      const primitive = file.shape('plane');
      for (const set of [0, 1]) {
        primitive.attributes[`JOINTS_${set}`] = file.accessor('VEC4', new Uint8Array(16).fill(set));
        primitive.attributes[`WEIGHTS_${set}`] = file.accessor(
          'VEC4',
          new Float32Array(16).fill(1 / 8),
        );
      }
      const joints = [file.root({}), file.root({ translation: [0.5, 0, 0] })];
      file.show(primitive, file.unlit(), { skin: file.add('skins', { joints }) });
      file.camera();
    });
    assert.is(coverOf(await pictureOf(backend, skinned, FLAT)).left, 18);
    assert.equal(gltfBounds(skinned), { min: [-0.25, -0.5, 0], max: [0.75, 0.5, 0] });
  },
);

onBoth('any material can be changed, or replaced by a shader', async (backend) => {
  const gltf = await modelOf((file) => {
    for (const [index, name] of ['left', 'right'].entries()) {
      const material = file.unlit(
        { baseColorTexture: file.map(png(1, 1, () => [200, 100, 0])) },
        { name },
      );
      file.show(file.shape('plane'), material, { translation: [index - 0.5, 0, 0] });
    }
    file.camera();
  });
  const both = async (changes) => {
    const other = mapMaterials(({ name }) => (name === 'right' ? changes : undefined), gltf);
    const picture = await pictureOf(backend, other, FLAT);
    return [6, 42].flatMap((x) => pixelAt(picture, x, MIDDLE).slice(0, 3));
  };
  assertNear(await both({ baseColor: [0, 1, 0, 1] }), [200, 100, 0, 0, 100, 0], 1);
  const image = { width: 1, height: 1, format: 'rgba8unorm', data: Uint8Array.of(1, 2, 250, 255) };
  assertNear(await both({ maps: { baseColor: { image } } }), [200, 100, 0, 1, 2, 250], 1);
  const own = {
    modules: [shaderModule({ name: 'tint', fragment: 'uniform float blue;' })],
    fragment: `out vec4 result;
      void main() { result = gltfOutput(vec3(gltfBaseColor().g, gltfPosition().x, blue * gltfNormal().z), 1.0); }`,
    uniforms: { blue: 0.5 },
  };
  assertNear(await both(own), [200, 100, 0, 100, encoded(85 / SIDE - 1), encoded(0.5)], 1);
  await refusal(() => both({ rougness: 1 }), 'unknown-key', 'material 1: unknown key "rougness"');
  await refusal(() => both({ fragment: 'void main() { oops; }' }), 'shader-type', 'line 1');
});

onBoth('drawGltf goes into any pass, once for each model matrix', async (backend) => {
  const gltf = await modelOf((file) => [
    file.show(file.shape('plane'), file.unlit()),
    file.camera(),
  ]);
  const camera = gltfCamera(gltf, 0, { aspect: 1 });
  const placed = (x, scale) =>
    mat4.fromRotationTranslationScale([], turn(0, 1, 0, 0), [x, 0, 0], [scale, 0.5, 1]);
  const copies = [placed(-0.5, 0.5), placed(0.5, -0.5)].map((modelMatrix) =>
    drawGltf(gltf, { camera, modelMatrix, environment: 'none' }),
  );
  backend.submit(pass({}, copies));
  assert.equal(coverOf(await backend.readPixels()), {
    left: 6,
    right: 41,
    bottom: 18,
    top: 29,
    area: 288,
  });
});

onBoth('a trace replays to the same picture', async (backend) => {
  const frame = renderGltf(await feature('all five maps, on both sets of coordinates'), { size });
  backend.submit(frame);
  const direct = await backend.readPixels();
  backend.submit(pass({}));
  replay(traceOf(frame), backend);
  assert.equal((await backend.readPixels()).data, direct.data);
});

test('without capabilities, every feature is valid on every kind of backend', async () => {
  for (const name of Object.keys(FEATURES)) {
    const frame = renderGltf(await feature(name), { size });
    for (const capabilities of ['webgl1', 'webgl2', 'webgpu', 'headless-gl'] as const) {
      assert.equal(
        validate(frame, createRecordingBackend({ capabilities }).capabilities).map(String),
        [],
        name,
      );
    }
  }
});

test('a frame depends on its arguments alone, and a later time changes only what moves', async () => {
  const gltf = await sliding;
  const at = (time) => traceOf(renderGltf(gltf, { size, time, environment: 'none' }));
  const [first, later, again] = [at(0), at(1), at(0)];
  assert.equal(diffTraces(first, again), []);
  assert.equal(
    diffTraces(first, later).map(({ text }) => text),
    ['pass "model" > draw 1 "mesh 0": uniform modelMatrix[12]: 0 -> 3'],
  );
});

test('nodes with one mesh become one draw call, and frames share their descriptors', async () => {
  const gltf = await modelOf((file) => {
    const mesh = file.mesh(file.shape('cube'), file.material());
    const nodes = Array.from({ length: 50 }, (_, x) => file.root({ mesh, translation: [x, 0, 0] }));
    file.animation(nodes.map((node) => [node, 'scale', 'LINEAR', [0, 1], [1, 1, 1, 2, 2, 2]]));
  });
  const recorder = createRecordingBackend(size);
  const models = new Set();
  for (const time of [0, 0.5]) {
    const frame = renderGltf(gltf, { size, time, antialias: false });
    assert.equal(recorder.submit(frame), { draws: 50, drawCalls: 1, pending: 0 });
    walkCommands((command) => command.kind === 'draw' && void models.add(command.model), frame);
  }
  assert.is(models.size, 1);
});

test('many small meshes with one material share buffers, as far as 16-bit indices reach', async () => {
  // Each has 33 by 33 vertices, so 60 fill a pack.
  const gltf = await modelOf((file) => {
    const material = file.material();
    for (let x = 0; x < 80; x++)
      file.show(file.shape('plane', { segments: 32 }), material, { translation: [x, 0, 0] });
  });
  const recorder = createRecordingBackend({ ...size, capabilities: 'webgl2' });
  const frame = renderGltf(gltf, { size, antialias: false });
  const models = new Set();
  walkCommands((command) => command.kind === 'draw' && void models.add(command.model), frame);
  assert.equal([recorder.submit(frame).draws, models.size], [80, 2]);
});

test('bounds follow the scene, the animation, the time and the model matrix', async () => {
  const gltf = await sliding;
  assert.equal(
    gltf.animations.map(({ name, duration }) => [name, duration]),
    [
      ['slide', 2],
      ['grow', 0],
    ],
  );
  const right = (options) => gltfBounds(gltf, options).max[0];
  const modelMatrix = mat4.fromScaling([], [2, 1, 1]);
  const choices = [
    { time: 1 },
    { time: 99 },
    { time: -1 },
    { animation: 'grow' },
    { animation: null, time: 1 },
    { scene: 'small' },
    { time: 1, modelMatrix },
  ];
  assertNear(choices.map(right), [3.5, 6.5, 0.5, 1, 0.5, 0.05, 7], 1e-6);
});

test("a file's camera is never cut off or stretched", async () => {
  const gltf = await modelOf((file) => {
    file.camera({ yfov: Math.PI / 2, aspectRatio: 2, znear: 1, zfar: 9 });
    file.camera({ xmag: 4, ymag: 2, znear: 1, zfar: 9 });
  });
  const scales = (index, aspect) =>
    [0, 5].map((at) => gltfCamera(gltf, index, { aspect }).projection[at]);
  assertNear(
    [2, 4, 1].flatMap((aspect) => scales(0, aspect)),
    [0.5, 1, 0.25, 1, 0.5, 0.5],
    1e-9,
  );
  assertNear(
    [2, 4, 1].flatMap((aspect) => scales(1, aspect)),
    [0.25, 0.5, 0.125, 0.5, 0.25, 0.25],
    1e-9,
  );
});

test('bad options say the fix', async () => {
  const gltf = await sliding;
  await refusal(
    () => renderGltf(sliding as never, { size }),
    'invalid-value',
    'a promise, so await it',
  );
  await refusal(
    () => renderGltf(gltf, {}),
    'invalid-value',
    'renderGltf: give size: backend.size, or a target',
  );
  await refusal(
    () => renderGltf(gltf, { size, tonemapping: 'none' } as never),
    'unknown-key',
    /"tonemapping".*toneMapping/,
  );
  await refusal(
    () => renderGltf(gltf, { size, time: NaN }),
    'invalid-value',
    'time must be a finite number',
  );
  await refusal(
    () => renderGltf(gltf, { size, camera: 0 }),
    'out-of-range',
    'no camera 0; it has none',
  );
  await refusal(
    () => renderGltf(gltf, { size, animation: 'run' }),
    'out-of-range',
    'use 0 to 1, or "slide", or "grow"',
  );
  await refusal(() => drawGltf(gltf, {} as never), 'invalid-value', 'camera must be an object');
});

test.run();
