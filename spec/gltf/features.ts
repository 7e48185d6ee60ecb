/** A small model for each feature of glTF. Each gets a camera and a light, unless it has its own. */
import { readFileSync } from 'node:fs';
import { mat4 } from 'gl-matrix';
import { Builder, png, turn } from './builder.js';

export interface Feature {
  build(file: Builder): unknown;
  /** The times to compare at. */
  times?: number[];
  /** It shows where three.js departs from the specification's formulas, so those are put back. */
  needsPlainBrdf?: boolean;
  /** It also runs on Chromium's three backends. */
  inBrowser?: boolean;
  compression?: 'draco' | 'meshopt';
}

const [RED, GREEN, BLUE] = [0, 1, 2].map((own) =>
  [0, 1, 2, 3].map((at) => (at === own || at === 3 ? 0.9 : 0.05)),
);
const NEAREST = { magFilter: 9728, minFilter: 9728 };
const TILTED = { rotation: turn(50, 1, 1, 0.3) };
const colored = (baseColorFactor: number[]) => ({ baseColorFactor });
const ramp = (width = 16, height = 16) =>
  png(width, height, (x, y) => [40 + (200 * x) / width, 40 + (200 * y) / height, 90]);
const quadrants = png(
  2,
  2,
  (x, y) =>
    [
      [250, 20, 20],
      [20, 250, 20],
      [20, 20, 250],
      [240, 240, 20],
    ][2 * y + x],
);
const bumps = png(32, 32, (x, y) => [128 + 70 * Math.sin(x / 3), 128 + 60 * Math.sin(y / 4), 220]);
const sheet = (file: Builder, size = 2.4) => file.shape('plane', { width: size, height: size });
/** Places along x, for `count` things side by side. */
const slot = (index: number, count: number, y = 0) => ({
  translation: [(2.8 * (index + 0.5)) / count - 1.4, y, 0],
});

/** `corners` are the coordinates at the bottom left and at the top right. */
function sheetWithUvs(file: Builder, size: number, [left, bottom, right, top]: number[]) {
  const uvs = [left, bottom, right, bottom, left, top, right, top];
  return {
    mode: 5,
    attributes: {
      POSITION: file.accessor(
        'VEC3',
        [-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0].map((x) => (x * size) / 2),
      ),
      NORMAL: file.accessor('VEC3', Array(4).fill([0, 0, 1])),
      TEXCOORD_0: file.accessor('VEC2', uvs),
    } as Record<string, number>,
  };
}

/** A tall strip that bends over a chain of joints. Only the last three of them move it. */
function skinnedStrip(file: Builder, jointCount: number) {
  const rows = [0, 1, 2, 3, 4, 5, 6, 7, 8];
  const first = jointCount - 3;
  const weightsAt = (row) => [0, 4, 8].map((middle) => Math.max(0, 1 - Math.abs(row - middle) / 4));
  const attributes = {
    POSITION: file.accessor(
      'VEC3',
      rows.flatMap((row) => [
        [-0.4, row / 4, 0],
        [0.4, row / 4, 0],
      ]),
    ),
    NORMAL: file.accessor('VEC3', Array(18).fill([0, 0, 1])),
    JOINTS_0: file.accessor(
      'VEC4',
      Uint16Array.from(
        Array(18)
          .fill([first, first + 1, first + 2, 0])
          .flat(),
      ),
    ),
    WEIGHTS_0: file.accessor(
      'VEC4',
      rows.flatMap((row) => Array(2).fill([...weightsAt(row), 0])),
    ),
  };
  const idle = Array.from({ length: first }, () => file.root({}));
  const tip = file.add('nodes', { translation: [0, 1, 0] });
  const middle = file.add('nodes', { translation: [0, 1, 0], children: [tip] });
  const base = file.root({ translation: [0.2, -1.1, 0], children: [middle] });
  const binds = [...idle.map(() => 0), 0, 1, 2].map((y) => mat4.fromTranslation([], [0, -y, 0]));
  const skin = file.add('skins', {
    joints: [...idle, base, middle, tip],
    inverseBindMatrices: file.accessor('MAT4', binds),
  });
  // The specification says that the node's own translation plays no part.
  file.show({ attributes, mode: 5 }, file.material(colored(GREEN)), {
    skin,
    translation: [9, 0, 0],
  });
  file.animation([
    [middle, 'rotation', 'LINEAR', [0, 1], [turn(0, 0, 0, 1), turn(60, 0.5, 0, 1)]],
    [tip, 'rotation', 'LINEAR', [0, 1], [turn(0, 0, 1, 0), turn(50, 0, 1, 0)]],
  ]);
}

function moving(interpolation: string): Feature {
  const withTangents = (values: number[][]) =>
    interpolation === 'CUBICSPLINE'
      ? values.flatMap((value) => [
          value.map((x) => -0.3 * x),
          value,
          value.map((x) => 0.2 - 0.2 * x),
        ])
      : values;
  return {
    times: [0, 0.9, 2.2, 5],
    build(file) {
      const child = file.add('nodes', {
        mesh: file.mesh(file.shape('cube', { size: 0.5 }), file.material(colored(BLUE))),
        translation: [0.8, 0, 0],
      });
      const node = file.show(file.shape('cube'), file.material(colored(RED)), {
        children: [child],
      });
      const keyframes = {
        translation: [
          [-0.5, 0, 0],
          [0, 0.5, 0],
          [0.3, -0.4, 0],
        ],
        rotation: [turn(20, 1, 0, 0), turn(100, 0, 1, 1), turn(170, 1, 1, 1)],
        scale: [
          [1, 1, 1],
          [0.6, 1.2, 1],
          [1, 0.7, 0.8],
        ],
      };
      const channels = Object.entries(keyframes).map(([path, values]) => [
        node,
        path,
        interpolation,
        [0.5, 1.5, 3.5],
        withTangents(values),
      ]);
      file.animation(channels);
    },
  };
}

function compressed(compression: Feature['compression']): Feature {
  return {
    compression,
    build: (file) =>
      file.show(
        file.shape('cube', { size: 1.6 }),
        file.material({ baseColorTexture: file.map(ramp()) }),
        TILTED,
      ),
  };
}

const MESHES: Record<string, Feature> = {
  'a hierarchy of matrices and of translations, rotations and uneven scales': {
    build(file) {
      const matrix = mat4.fromRotationTranslationScale(
        [],
        turn(30, 0, 0, 1),
        [0.9, 0, 0],
        [0.5, 1, 0.5],
      );
      const child = file.add('nodes', {
        matrix,
        mesh: file.mesh(file.shape('cube'), file.material(colored(BLUE))),
      });
      const parent = {
        ...TILTED,
        scale: [1.4, 0.8, 1],
        translation: [-0.3, 0, 0],
        children: [child],
      };
      file.show(file.shape('sphere'), file.material(colored(RED)), parent);
    },
  },
  'interleaved and sparse accessors, and indices of each size': {
    build(file) {
      const vertices = [
        [-0.4, -1, 0],
        [0.4, -1, 0],
        [0, 1, 0],
      ].flatMap((at) => [9, ...at, 0, 0, 1]);
      const bufferView = file.view(Float32Array.from(vertices), { byteStride: 28 });
      const shared = { bufferView, componentType: 5126, count: 3, type: 'VEC3' };
      const sparse = (indices, values) => ({
        count: indices.length,
        indices: { bufferView: file.view(Uint8Array.from(indices)), componentType: 5121 },
        values: { bufferView: file.view(Float32Array.from(values)) },
      });
      const positions = [
        { ...shared, byteOffset: 4 },
        {
          ...shared,
          bufferView: file.view(Float32Array.from([-0.4, -1, 0, 0.4, -1, 0, 0, 0, 0])),
          sparse: sparse([2], [0.4, 0.5, 0]),
        },
        { ...shared, bufferView: undefined, sparse: sparse([1, 2], [0.4, 1, 0, -0.4, 1, 0]) },
      ];
      [Uint8Array, Uint16Array, Uint32Array].forEach((Indices, index) => {
        const attributes = {
          POSITION: file.add('accessors', positions[index]),
          NORMAL: file.add('accessors', { ...shared, byteOffset: 16 }),
        };
        const indices = file.accessor('SCALAR', Indices.of(0, 1, 2));
        file.show({ attributes, indices }, file.material(colored(GREEN)), slot(index, 3));
      });
    },
  },
  'quantised attributes': {
    build(file) {
      file.extension('KHR_mesh_quantization', {}, true);
      const wide = (type, array, normalized) =>
        file.add('accessors', {
          bufferView: file.view(array, { byteStride: 4 * array.BYTES_PER_ELEMENT }),
          componentType: { Int8Array: 5120, Int16Array: 5122 }[array.constructor.name],
          count: 3,
          type,
          normalized,
        });
      const attributes = {
        POSITION: wide(
          'VEC3',
          Int16Array.of(-1200, -1000, 0, 0, 1200, -1000, 0, 0, 0, 1200, 0, 0),
          false,
        ),
        NORMAL: wide('VEC3', Int8Array.of(-90, 0, 90, 0, 90, 0, 90, 0, 0, 90, 90, 0), true),
        TEXCOORD_0: file.accessor('VEC2', Uint16Array.of(3000, 60000, 60000, 60000, 32768, 3000), {
          normalized: true,
        }),
      };
      file.show({ attributes }, file.material({ baseColorTexture: file.map(ramp()) }), {
        scale: [1e-3, 1e-3, 1e-3],
      });
    },
  },
  'triangle strips and fans': {
    build(file) {
      const corners = [
        [-0.5, -1, 0],
        [0.5, -1, 0],
        [0.6, 0.2, 0],
        [0, 1, 0],
        [-0.6, 0.2, 0],
      ];
      const attributes = { POSITION: file.accessor('VEC3', corners) };
      const indices = file.accessor('SCALAR', Uint8Array.of(0, 1, 4, 2, 3));
      file.show({ attributes, indices, mode: 5 }, file.material(colored(RED)), slot(0, 2));
      file.show({ attributes, mode: 6 }, file.material(colored(BLUE)), slot(1, 2));
    },
  },
  'missing normals, and the default material': {
    needsPlainBrdf: true,
    inBrowser: true,
    build(file) {
      const { attributes, indices } = file.shape('sphere', { radius: 0.7, segments: 6, rings: 3 });
      const bare = { attributes: { POSITION: attributes.POSITION }, indices };
      file.show(bare, file.material(colored(GREEN)), slot(0, 2));
      file.show(bare, undefined, slot(1, 2));
    },
  },
  'vertex colours of three floats and of four bytes': {
    build(file) {
      const colors = [
        file.accessor('VEC3', [1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1]),
        file.accessor(
          'VEC4',
          Uint8Array.of(255, 0, 0, 255, 0, 255, 0, 40, 0, 0, 255, 255, 99, 99, 99, 128),
          { normalized: true },
        ),
      ];
      colors.forEach((COLOR_0, index) => {
        const { attributes, mode } = sheetWithUvs(file, 1.3, [0, 1, 1, 0]);
        const material = file.material(colored([1, 0.8, 1, 1]), {
          alphaMode: index ? 'BLEND' : 'OPAQUE',
        });
        file.show({ attributes: { ...attributes, COLOR_0 }, mode }, material, slot(index, 2));
      });
    },
  },
  'back faces, double-sided materials and mirrored nodes': {
    inBrowser: true,
    build(file) {
      const single = file.material(colored(RED));
      const double = file.material(colored(GREEN), { doubleSided: true });
      const away = { rotation: turn(160, 0, 1, 0) };
      file.show(sheet(file, 0.8), single, { ...slot(0, 3, 0.7), ...away });
      file.show(sheet(file, 0.8), double, { ...slot(1, 3, 0.7), ...away });
      file.show(sheet(file, 0.8), double, { ...slot(2, 3, 0.7), ...away, scale: [-1, 1, 1] });
      file.show(file.shape('cube'), single, {
        ...slot(0, 2, -0.6),
        ...TILTED,
        scale: [-0.8, 0.8, 0.8],
      });
      const twice = file.add('nodes', {
        mesh: file.mesh(file.shape('cube'), single),
        scale: [1, -1, 1],
      });
      file.root({ ...slot(1, 2, -0.6), ...TILTED, scale: [-0.8, 0.8, 0.8], children: [twice] });
    },
  },
  instancing: {
    inBrowser: true,
    build(file) {
      const attributes = {
        TRANSLATION: file.accessor('VEC3', [-1, 0, 0, 0, 0.7, 0, 0.9, -0.3, 0]),
        ROTATION: file.accessor('VEC4', [turn(0, 1, 0, 0), turn(40, 1, 1, 0), turn(70, 0, 1, 1)]),
        SCALE: file.accessor('VEC3', [0.6, 0.6, 0.6, 0.4, 0.9, 0.4, 0.8, 0.5, 0.5]),
      };
      const extensions = file.extension('EXT_mesh_gpu_instancing', { attributes }, true);
      file.show(file.shape('cube'), file.material(colored(BLUE)), {
        extensions,
        rotation: turn(20, 0, 0, 1),
      });
    },
  },
  'many small meshes': {
    inBrowser: true,
    build(file) {
      const materials = [RED, BLUE].map((color) => file.material(colored(color)));
      for (let index = 0; index < 36; index++) {
        const shape =
          index % 5
            ? file.shape('cube', { size: 0.15 + index / 200 })
            : file.shape('plane', { width: 0.4, height: 0.3 });
        const place = slot(index % 6, 6, 0.45 * Math.floor(index / 6) - 1.1);
        file.show(shape, materials[index % 2], {
          ...place,
          rotation: turn(index, 1, 1, 0),
          scale: [index % 7 ? 1 : -1, 1, 1],
        });
      }
    },
  },
  Draco: compressed('draco'),
  meshopt: compressed('meshopt'),
};

const MATERIALS: Record<string, Feature> = {
  'metallic and roughness factors': {
    needsPlainBrdf: true,
    build(file) {
      const ball = file.shape('sphere', { radius: 0.42 });
      for (const [row, metallicFactor] of [0, 0.5, 1].entries()) {
        for (const [column, roughnessFactor] of [0.3, 0.6, 1].entries()) {
          const material = file.material({
            ...colored([0.9, 0.6, 0.2, 1]),
            metallicFactor,
            roughnessFactor,
          });
          file.show(ball, material, slot(column, 3, 0.93 * (row - 1)));
        }
      }
    },
  },
  'all five maps, on both sets of coordinates': {
    needsPlainBrdf: true,
    inBrowser: true,
    build(file) {
      const { attributes, mode } = sheetWithUvs(file, 2.6, [0.05, 0.95, 0.95, 0.05]);
      attributes.TEXCOORD_1 = file.accessor('VEC2', [0.9, 0.9, 0.9, 0.1, 0.1, 0.9, 0.1, 0.1]);
      const finish = png(8, 8, (x, y) => [0, 110 + 18 * x, 34 * y]);
      const factors = { baseColorTexture: file.map(ramp()), metallicFactor: 1, roughnessFactor: 1 };
      const material = file.material(
        { ...factors, metallicRoughnessTexture: file.map(finish, undefined, { texCoord: 1 }) },
        {
          normalTexture: file.map(bumps, undefined, { scale: 0.6 }),
          occlusionTexture: file.map(ramp(), undefined, { strength: 0.5 }),
          emissiveTexture: file.map(quadrants, undefined, { texCoord: 1 }),
          emissiveFactor: [0.2, 0.1, 0.3],
        },
      );
      file.show({ attributes, mode }, material, { rotation: turn(20, 1, 1, 0) });
    },
  },
  'a normal map with and without tangents, mirrored and from behind': {
    build(file) {
      const material = file.material({}, { normalTexture: file.map(bumps), doubleSided: true });
      const cases = [
        { uvs: [0, 1, 1, 0], tangent: [1, 0, 0, 1] },
        { uvs: [1, 1, 0, 0], tangent: [-1, 0, 0, -1] },
        { uvs: [0, 1, 1, 0], tangent: [1, 0, 0, 1], node: { rotation: turn(180, 0, 1, 0) } },
      ];
      for (const [index, { uvs, tangent, node }] of cases.entries()) {
        const bare = sheetWithUvs(file, 0.9, uvs);
        const attributes = {
          ...bare.attributes,
          TANGENT: file.accessor('VEC4', Array(4).fill(tangent)),
        };
        file.show({ ...bare, attributes }, material, { ...slot(index, 3, 0.6), ...node });
        if (!node) file.show(bare, material, slot(index, 3, -0.6));
      }
    },
  },
  'filters and address modes, also at odd sizes': {
    inBrowser: true,
    build(file) {
      const odd = png(3, 5, (x, y) => [40 + 100 * x, 30 + 50 * y, 200]);
      for (const [index, wrap] of [10497, 33648, 33071].entries()) {
        const wraps = { wrapS: wrap, wrapT: wrap };
        const maps = [file.map(odd, { ...NEAREST, ...wraps }), file.map(odd, wraps)];
        maps.forEach((baseColorTexture, row) => {
          const primitive = sheetWithUvs(file, 0.9, [-0.4, 1.2, 1.3, -0.2]);
          file.show(primitive, file.unlit({ baseColorTexture }), slot(index, 3, row - 0.5));
        });
      }
    },
  },
  'sRGB that is magnified and minified in linear light': {
    build(file) {
      const checks = (side) => png(side, side, (x, y) => Array(3).fill((x + y) % 2 ? 250 : 40));
      for (const [index, side] of [2, 256].entries()) {
        const material = file.unlit({ baseColorTexture: file.map(checks(side)) });
        file.show(sheetWithUvs(file, 1.35, [0.25, 0.75, 0.75, 0.25]), material, slot(index, 2));
      }
    },
  },
  'texture transforms': {
    build(file) {
      const transforms = [
        { offset: [0.25, 0.1] },
        { rotation: 0.5, scale: [0.8, 0.8] },
        { scale: [2, 0.5], offset: [0.1, 0.3] },
        { texCoord: 1 },
      ];
      transforms.forEach((transform, index) => {
        const primitive = sheetWithUvs(file, 1.3, [0, 1, 1, 0]);
        primitive.attributes.TEXCOORD_1 = file.accessor('VEC2', [1, 1, 1, 0, 0, 1, 0, 0]);
        const extensions = file.extension('KHR_texture_transform', transform);
        const baseColorTexture = file.map(quadrants, NEAREST, { extensions });
        file.show(
          primitive,
          file.unlit({ baseColorTexture }),
          slot(index % 2, 2, index < 2 ? 0.7 : -0.7),
        );
      });
    },
  },
  WebP: {
    build(file) {
      const picture = readFileSync(new URL('../node/pictures/lossless.webp', import.meta.url));
      const source = file.add('images', { bufferView: file.view(picture), mimeType: 'image/webp' });
      const texture = {
        extensions: file.extension('EXT_texture_webp', { source }, true),
        sampler: file.add('samplers', NEAREST),
      };
      file.show(
        sheet(file),
        file.unlit({ baseColorTexture: { index: file.add('textures', texture) } }),
      );
    },
  },
  'alpha that is ignored, cut off and blended': {
    build(file) {
      const baseColorTexture = file.map(png(16, 16, (_, y) => [220, 120, 40, 8 + 16 * y]));
      const modes = [
        {},
        { alphaMode: 'MASK' },
        { alphaMode: 'MASK', alphaCutoff: 0.2 },
        { alphaMode: 'BLEND' },
      ];
      modes.forEach((mode, index) => {
        const primitive = sheetWithUvs(file, 0.65, [0.1, 0.9, 0.9, 0.1]);
        file.show(primitive, file.material({ baseColorTexture }, mode), {
          ...slot(index, 4),
          scale: [1, 3.5, 1],
        });
      });
    },
  },
  'blending from back to front, whatever the order in the file': {
    inBrowser: true,
    build(file) {
      const glass = (color, more = {}) =>
        file.material(colored([...color.slice(0, 3), 0.55]), { alphaMode: 'BLEND', ...more });
      file.show(sheet(file, 1.3), glass(RED), { translation: [-0.3, 0.2, 0.9] });
      file.show(sheet(file, 1.3), glass(BLUE), { translation: [0.3, 0.5, -0.9] });
      file.show(file.shape('cube'), glass(GREEN, { doubleSided: true }), {
        ...TILTED,
        translation: [0.2, -0.4, 0],
      });
      file.show(sheet(file, 0.7), file.material(), { translation: [-0.6, 0.6, 0] });
    },
  },
  'emissive strength, unlit colours and tone mapping': {
    build(file) {
      for (const [index, emissiveStrength] of [0.05, 0.9, 3, 30].entries()) {
        const extensions = file.extension('KHR_materials_emissive_strength', { emissiveStrength });
        const material = file.material(colored([0, 0, 0, 1]), {
          emissiveFactor: [1, 0.4, 0.1],
          extensions,
        });
        file.show(sheet(file, 0.65), material, slot(index, 4, 0.5));
      }
      file.show(file.shape('cube', { size: 0.8 }), file.unlit(colored([0.2, 0.5, 0.9, 1])), {
        ...TILTED,
        translation: [0, -0.6, 0],
      });
    },
  },
};

const SCENES: Record<string, Feature> = {
  'directional, point and spot lights': {
    needsPlainBrdf: true,
    build(file) {
      file.show(sheet(file, 2.8), file.material({ roughnessFactor: 0.6 }));
      file.light(
        { type: 'directional', color: [0, 0, 1], intensity: 0.7 },
        { rotation: turn(40, 0, 1, 0) },
      );
      file.light(
        { type: 'point', color: [1, 0, 0], intensity: 1.5, range: 1.8 },
        { translation: [-0.6, 0.5, 0.8] },
      );
      file.light({ type: 'point', intensity: 0.4 }, { translation: [0.8, 0.8, 0.7] });
      const spot = { innerConeAngle: 0.15, outerConeAngle: 0.5 };
      file.light(
        { type: 'spot', color: [0, 1, 0], intensity: 6, spot },
        { translation: [0, -0.6, 1.6], rotation: turn(-15, 0, 1, 0), scale: [2, 2, 2] },
      );
    },
  },
  'an orthographic camera on a turned parent': {
    build(file) {
      file.show(file.shape('cube'), file.material({ ...colored(RED), roughnessFactor: 1 }));
      const lens = {
        type: 'orthographic',
        orthographic: { xmag: 1.1, ymag: 1.1, znear: 1, zfar: 9 },
      };
      const camera = file.add('nodes', {
        camera: file.add('cameras', lens),
        translation: [0, 0, 40],
      });
      file.root({ rotation: turn(35, -1, 1, 0), scale: [0.1, 0.1, 0.1], children: [camera] });
    },
  },
  'a camera and a light that move, with no far plane': {
    times: [0, 1],
    build(file) {
      file.show(file.shape('cube', { size: 1.5 }), file.material(colored(GREEN)), TILTED);
      const camera = file.camera({ yfov: 0.8, znear: 0.5 });
      const light = file.light({ type: 'point', intensity: 25 });
      file.animation([
        [
          camera,
          'translation',
          'LINEAR',
          [0, 2],
          [
            [0, 0, 4],
            [0.8, 0, 5],
          ],
        ],
        [
          light,
          'translation',
          'LINEAR',
          [0, 2],
          [
            [-2, 0, 3],
            [4, 2, 3],
          ],
        ],
      ]);
    },
  },
  'a skin': { times: [0, 0.7], inBrowser: true, build: (file) => skinnedStrip(file, 3) },
  'a skin with more joints than uniforms hold': {
    times: [0.7],
    build: (file) => skinnedStrip(file, 400),
  },
  'morph targets, with weights of the mesh, the node and an animation': {
    times: [0, 0.6],
    build(file) {
      const targets = Array.from({ length: 12 }, (_, index) => ({
        POSITION: file.accessor(
          'VEC3',
          [0, 1, 2, 3].map((corner) => [
            0,
            corner === index % 4 ? (corner < 2 ? -0.3 : 0.3) : 0,
            0,
          ]),
        ),
        NORMAL: file.accessor('VEC3', Array(4).fill([index % 3 ? 0.2 : -0.5, 0.1, 0])),
      }));
      const only = (...indices) => targets.map((_, index) => (indices.includes(index) ? 1 : 0));
      const mesh = file.mesh(
        { ...sheetWithUvs(file, 0.8, [0, 1, 1, 0]), targets },
        file.material(colored(RED)),
        { weights: only(0, 4) },
      );
      file.root({ mesh, ...slot(0, 3) });
      file.root({ mesh, ...slot(1, 3), weights: only(3, 11, 6) });
      const node = file.root({ mesh, ...slot(2, 3) });
      const bytes = Uint8Array.from([only(1), only(2, 5, 6, 10)].flat(), (weight) => 255 * weight);
      file.animation([[node, 'weights', 'LINEAR', [0, 1], bytes]]);
    },
  },
  'linear animation': moving('LINEAR'),
  'stepped animation': moving('STEP'),
  'spline animation': moving('CUBICSPLINE'),
};

export const FEATURES = { ...MESHES, ...MATERIALS, ...SCENES };

export function fileOf({ build }: Feature): Builder {
  const file = new Builder();
  build(file);
  if (!file.json.cameras) file.camera({ yfov: 0.72, znear: 0.5, zfar: 20 });
  if (!file.json.extensions)
    file.light({ type: 'directional', intensity: 2.6 }, { rotation: turn(35, -1, -1, 0) });
  return file;
}
