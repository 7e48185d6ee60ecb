/** Image-based light, against the integrals that it stands for. */
import { HDRLoader } from 'three/addons/loaders/HDRLoader.js';
import { FloatType } from 'three';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { draw, model, pass, shader, withUniforms } from 'drawlist';
import { fullScreenTriangle } from 'drawlist/geometry';
import { loadEnvironment, mapMaterials, pbrLighting, pbrModule } from 'drawlist/gltf';
import { decodeRadiance } from '../../lib/gltf/light/radiance.js';
import { refusal } from '../support/refusal.js';
import { png } from './builder.js';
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
const PLAIN = { camera: 0, toneMapping: 'none', antialias: false } as const;

/** As three.js lays a panorama out: +y at the top, +x in the middle, and +z to the right of it. */
function panorama(width: number, radianceAt: (x: number, y: number, z: number) => number[]) {
  const height = width / 2;
  const data = new Float32Array(width * height * 4);
  for (let texel = 0; texel < width * height; texel++) {
    const longitude = (((texel % width) + 0.5) / width - 0.5) * 2 * Math.PI;
    const latitude = ((Math.floor(texel / width) + 0.5) / height - 0.5) * Math.PI;
    const across = Math.cos(latitude);
    data.set(
      radianceAt(across * Math.cos(longitude), Math.sin(latitude), across * Math.sin(longitude)),
      4 * texel,
    );
  }
  return loadEnvironment({ width, height, format: 'rgba32float', data });
}

/** It fills the picture of an orthographic camera, so a pixel's place gives its normal. */
const ball = modelOf((file) => {
  file.show(file.shape('sphere', { radius: 1, segments: 96, rings: 48 }), file.material());
  file.camera();
});
const ballOf = async (material) => mapMaterials(() => material, await ball);

/** The pixels that lie well inside the ball, with their normals. */
function ballPixels(picture) {
  return Array.from({ length: SIDE * SIDE }, (_, index) => [
    index % SIDE,
    Math.floor(index / SIDE),
  ]).flatMap(([column, row]) => {
    const [x, y] = [column, row].map((at) => (2 * (at + 0.5)) / SIDE - 1);
    const z = Math.sqrt(1 - x * x - y * y);
    return z > 0.15 ? [{ normal: [x, y, z], pixel: pixelAt(picture, column, row) }] : [];
  });
}

const furnace = panorama(8, () => [0.5, 0.5, 0.5]);

onBoth(
  'white furnace: a white surface of any finish vanishes in an even light',
  async (backend) => {
    for (const metallic of [0, 0.5, 1]) {
      for (const roughness of [0, 0.1, 0.35, 0.6, 1]) {
        const picture = await pictureOf(backend, await ballOf({ metallic, roughness }), {
          ...PLAIN,
          environment: await furnace,
        });
        for (const { pixel } of ballPixels(picture)) {
          assertNear(
            pixel,
            [...Array(3).fill(encoded(0.5)), 255],
            1.5,
            `metallic ${metallic}, roughness ${roughness}`,
          );
        }
      }
    }
  },
);

onBoth("a smooth black insulator reflects by Schlick's formula", async (backend) => {
  // From left to right, its normal goes from edge-on to facing the camera.
  const strip = await modelOf((file) => {
    const attributes = {
      POSITION: file.accessor('VEC3', [-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0]),
      NORMAL: file.accessor('VEC3', [1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1]),
    };
    file.show(
      { attributes, mode: 5 },
      file.material({ baseColorFactor: [0, 0, 0, 1], roughnessFactor: 0 }),
    );
    file.camera();
  });
  const picture = await pictureOf(backend, strip, {
    ...PLAIN,
    environment: await furnace,
    environmentIntensity: 2,
  });
  for (let x = 0; x < SIDE; x++) {
    const share = (x + 0.5) / SIDE;
    const facing = share / Math.hypot(share, 1 - share);
    assertNear(
      pixelAt(picture, x, 1),
      [encoded(0.04 + 0.96 * (1 - facing) ** 5)],
      2,
      `at ${facing}`,
    );
  }
});

const gradient = panorama(128, (...direction) => direction.map((part) => 0.5 + 0.4 * part));

onBoth('a mirror shows the panorama the right way round', async (backend) => {
  const picture = await pictureOf(backend, await ballOf({ metallic: 1, roughness: 0 }), {
    ...PLAIN,
    environment: await gradient,
  });
  for (const { normal, pixel } of ballPixels(picture)) {
    const mirrored = normal.map((part, axis) => 2 * normal[2] * part - (axis === 2 ? 1 : 0));
    assertNear(
      pixel,
      mirrored.map((part) => encoded(0.5 + 0.4 * part)),
      3,
      `at ${normal}`,
    );
  }
});

onBoth('a matt surface gets the cosine integral, also of a small sun', async (backend) => {
  const white = await ballOf({ roughness: 1 });
  // The cosine lobe keeps two thirds of a linear function of direction.
  for (const { normal, pixel } of ballPixels(
    await pictureOf(backend, white, { ...PLAIN, environment: await gradient }),
  )) {
    assertNear(
      pixel,
      normal.map((part) => encoded(0.5 + (2 / 3) * 0.4 * part)),
      2,
      `at ${normal}`,
    );
  }
  // A cap of half-angle a and radiance L gives L sin²a times the cosine, while it is above the horizon.
  const [sun, angle] = [[0.6, 0, 0.8], 0.08];
  const facing = (direction) => direction.reduce((sum, part, axis) => sum + part * sun[axis], 0);
  const environment = await (sunny ??= panorama(512, (...direction) =>
    Array(3).fill(facing(direction) > Math.cos(angle) ? 120 : 0),
  ));
  for (const { normal, pixel } of ballPixels(
    await pictureOf(backend, white, { ...PLAIN, environment }),
  )) {
    const light = 120 * Math.sin(angle) ** 2 * facing(normal);
    if (facing(normal) > 0.3) assertNear(pixel, [encoded(light)], 4, `at ${normal}`);
    if (facing(normal) < -0.3) assertNear(pixel, [0], 0, `at ${normal}`);
  }
});
let sunny;

onBoth('a rough metal blurs a horizon as the GGX lobe does', async (backend) => {
  const environment = await (cap ??= panorama(256, (_x, _y, z) =>
    Array(3).fill(z > Math.cos(0.4) ? 1 : 0),
  ));
  const sheet = await modelOf((file) => [
    file.show(file.shape('plane'), file.material()),
    file.camera(),
  ]);
  for (const roughness of [1 / 3, 1 / 2]) {
    // Seen straight on, the share of the lobe inside the cap is an integral over one angle.
    let [inside, all] = [0, 0];
    for (let angle = 0.0005; angle < Math.PI / 2; angle += 0.001) {
      const weight =
        (Math.sin(angle) * Math.cos(angle)) /
        (Math.cos(angle / 2) ** 2 * (roughness ** 4 - 1) + 1) ** 2;
      [inside, all] = [inside + (angle < 0.4 ? weight : 0), all + weight];
    }
    const picture = await pictureOf(
      backend,
      mapMaterials(() => ({ metallic: 1, roughness }), sheet),
      { ...PLAIN, environment },
    );
    // What the lobe loses comes back as matt light, of which the cap gives sin²0.4.
    const lost = roughness < 0.4 ? 0.015 : 0.085;
    assertNear(
      pixelAt(picture, SIDE / 2, SIDE / 2),
      [encoded((1 - lost) * (inside / all) + lost * Math.sin(0.4) ** 2)],
      4,
      `roughness ${roughness}`,
    );
  }
});
let cap;

onBoth('occlusion dims the environment by its strength, and no other light', async (backend) => {
  const gltf = await modelOf((file) => {
    const occlusionTexture = file.map(
      png(1, 1, () => [51, 0, 0]),
      undefined,
      { strength: 0.5 },
    );
    file.show(file.shape('plane'), file.material({ roughnessFactor: 1 }, { occlusionTexture }));
    file.camera();
  });
  const lights = [{ type: 'directional', color: [1, 0, 0] }] as const;
  const picture = await pictureOf(backend, gltf, { ...PLAIN, environment: await furnace, lights });
  const ambient = 0.5 * (1 + 0.5 * (0.2 - 1));
  // Straight on at roughness 1, the distribution is 1/π and the visibility 1/4.
  const direct = 0.96 / Math.PI + 0.04 / (4 * Math.PI);
  assertNear(
    pixelAt(picture, SIDE / 2, SIDE / 2),
    [encoded(ambient + direct), encoded(ambient)],
    1.5,
  );
});

onBoth(
  'the studio adds no colour, and shows a matt surface that faces the camera about as it is',
  async (backend) => {
    const picture = await pictureOf(backend, await ballOf({ baseColor: [0.4, 0.4, 0.4, 1] }), {
      camera: 0,
      antialias: false,
    });
    for (const { pixel } of ballPixels(picture)) assertNear(pixel, Array(3).fill(pixel[0]), 0);
    assertNear(pixelAt(picture, SIDE / 2, SIDE / 2), [encoded(0.4)], 15);
  },
);

onBoth("pbrModule lights a user's own shader", async (backend) => {
  const lights = [{ type: 'point', position: [0, 0, 2], intensity: 4, color: [0, 1, 0] }] as const;
  const { capabilities } = backend;
  const { defines, uniforms } = pbrLighting({
    environment: await furnace,
    lights,
    exposure: 0.5,
    toneMapping: 'none',
    capabilities,
  });
  const lit = shader({
    modules: [pbrModule],
    defines,
    vertex: 'in vec3 position; void main() { gl_Position = vec4(position, 1.0); }',
    fragment: `out vec4 result;
      void main() {
        PbrSurface chalk = PbrSurface(vec3(1.0), 0.0, 1.0, vec3(0.0, 0.0, 3.0), 1.0);
        result = vec4(pbrToDisplay(applyPbr(chalk, vec3(0.0), vec3(0.0, 0.0, 5.0))), 1.0);
      }`,
  });
  backend.submit(
    pass({}, withUniforms(uniforms, draw(model({ shader: lit, geometry: fullScreenTriangle() })))),
  );
  const direct = 0.96 / Math.PI + 0.04 / (4 * Math.PI);
  assertNear(
    pixelAt(await backend.readPixels(), 1, 1),
    [encoded(0.25), encoded(0.5 * (0.5 + direct))],
    1.5,
  );
});

const hdr = (size: string, bytes: number[], lineEnd = '\n') =>
  Buffer.concat([
    Buffer.from(['#?RADIANCE', '# made up', 'FORMAT=32-bit_rle_rgbe', '', size, ''].join(lineEnd)),
    Buffer.from(bytes),
  ]);
/** Eight pixels. Red is literal, green two runs, blue a run and literals, and the exponent one run. */
const packedRow = (exponent) => [
  2,
  2,
  0,
  8,
  8,
  10,
  20,
  30,
  40,
  50,
  60,
  70,
  80,
  131,
  7,
  133,
  200,
  134,
  128,
  2,
  1,
  255,
  136,
  exponent,
];
const reds = ({ data }) => [...data].filter((_, at) => at % 4 === 0);

test('.hdr files with packed rows read as in three.js', () => {
  const file = hdr('-Y 2 +X 8', [...packedRow(129), ...packedRow(140)]);
  const theirs = new HDRLoader().setDataType(FloatType).parse(new Uint8Array(file).buffer).data;
  const ours = decodeRadiance(file).data;
  // Their rows are top first, and they divide a mantissa by 255 where the format says 256.
  for (let at = 0; at < 64; at++) {
    if (at % 4 < 3) assertNear([ours[at]], [(theirs[(at + 32) % 64] * 255) / 256], 1e-3);
  }
});

test('.hdr files may have plain pixels, old runs, other directions and Windows line ends', () => {
  const four = [1, 2, 3, 4].flatMap((red) => [red, 0, 0, 136]);
  assert.equal(reds(decodeRadiance(hdr('-Y 2 +X 2', four))), [3, 4, 1, 2]);
  assert.equal(reds(decodeRadiance(hdr('+Y 2 -X 2', four, '\r\n'))), [2, 1, 4, 3]);
  assert.equal(
    reds(decodeRadiance(hdr('-Y 1 +X 4', [128, 0, 0, 129, 1, 1, 1, 2, 9, 9, 9, 0]))),
    [1, 1, 1, 0],
  );
});

test('a bad environment is refused', async () => {
  await refusal(() => loadEnvironment(hdr('-Y 2 +X 8', packedRow(129))), 'image', 'it is cut off');
  await refusal(
    () => loadEnvironment(hdr('-Y 1 +X 8', [2, 2, 0, 8, 137, 0])),
    'image',
    'a run does not fit',
  );
  await refusal(() => loadEnvironment(hdr('-Y 99999 +X 99999', [])), 'limit', '99999x99999');
  await refusal(() => loadEnvironment(hdr('+X 1 -Y 1', [])), 'image', 'no size like');
  await refusal(
    () => loadEnvironment(png(1, 1, () => [0, 0, 0])),
    'image',
    'not a Radiance .hdr file',
  );
  const bytes = { width: 1, height: 1, format: 'rgba8unorm', data: new Uint8Array(4) } as const;
  await refusal(() => loadEnvironment(bytes), 'invalid-value', 'must be rgba32float pixels');
  await refusal(
    () => pbrLighting({ environment: furnace as never }),
    'invalid-value',
    'a promise, so await it',
  );
  await refusal(
    () => pbrLighting({ lights: Array(65).fill({ type: 'point' }) }),
    'limit',
    '65 lights',
  );
});

test.run();
