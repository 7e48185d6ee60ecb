import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { emitWgsl } from '../../../lib/shaders/wgsl/index.js';
import { BUILTIN_CASES } from './builtin-cases.js';
import { assertAgrees, closeBoth, rowFunction, spread } from './compare.js';
import { drawDawn } from './dawn.js';
import { COVER, es3, floats, type SceneTexture } from './scene.js';
import { patterned, plainCalls, SHADOW_CALLS } from './texture-cases.js';

test.after(closeBoth);

const WIDTH = 16;
const samples = (name: string, scale: (share: number) => number, start: number) =>
  Object.fromEntries(
    Array.from({ length: WIDTH }, (_, x) => [
      `${name}[${x}]`,
      spread(4, start + x * x * 5).map(scale),
    ]),
  );

for (const [name, rows] of Object.entries(BUILTIN_CASES)) {
  test(name, async () => {
    const fragment = es3(`uniform vec4 as[${WIDTH}], bs[${WIDTH}], cs[${WIDTH}]; out vec4 result;
      vec4 a, b, c, whole; ivec4 i, j; uvec4 u, v; mat4 m;
      ${rowFunction(rows)}
      void main() {
        int x = int(gl_FragCoord.x);
        a = as[x]; b = bs[x]; c = cs[x]; whole = vec4(0); m = mat4(a, b, c, a * b) + mat4(20);
        i = ivec4(a * 30.0); j = ivec4(b * 30.0); u = uvec4(i + 120); v = uvec4(j + 120);
        result = row(int(gl_FragCoord.y));
      }`);
    const scale = (share: number) => share * 8 - 4;
    const uniforms = {
      ...samples('as', scale, 0),
      ...samples('bs', scale, 43),
      ...samples('cs', scale, 1000),
    };
    await assertAgrees(
      { vertex: COVER, fragment, uniforms, width: WIDTH, height: rows.length },
      { rows, tolerance: 1e-5 },
    );
  });
}

/** `p` changes slowly within each 2x2 block, so that the level of detail is clear. */
const INPUTS = `uniform vec4 points[${WIDTH}]; vec4 p, q; ivec3 n; float lod;
  void prepare(int x) {
    p = points[x / 2] + float(x & 1) * vec4(0.11, 0, 0, 0); q = vec4(p.xyz, 1) * 4.0;
    n = ivec3(x % 8, x % 4, x % 3); lod = float(x / 2 % 3);
  }`;
const points = samples('points', (share) => share * 2 - 0.5, 3);

function inFragment(type: string, rows: string[], s: SceneTexture) {
  const fragment = es3(`uniform highp ${type} s; out vec4 result; ${INPUTS} ${rowFunction(rows)}
    void main() { prepare(int(gl_FragCoord.x)); result = row(int(gl_FragCoord.y) / 2); }`);
  const scene = {
    vertex: COVER,
    fragment,
    uniforms: points,
    textures: { s },
    width: WIDTH,
    height: rows.length * 2,
  };
  return assertAgrees(scene, { rows: rows.flatMap((row) => [row, row]), tolerance: 1e-5 });
}

const SUFFIXES = { '2d': '2D', '3d': '3D', '2d-array': '2DArray', cube: 'Cube' } as const;

for (const dimension of ['2d', '3d', '2d-array', 'cube'] as const) {
  const kinds = [
    ['sampler', patterned(dimension, 'rgba8unorm', { filter: 'linear', wrap: 'repeat' })],
    [
      'isampler',
      patterned(dimension, 'rgba32sint', { wrap: dimension === '3d' ? 'clamp-to-edge' : 'repeat' }),
    ],
    ['usampler', patterned(dimension, 'rgba32uint', { wrap: 'mirror-repeat' })],
  ] as const;
  for (const [kind, texture] of kinds) {
    const type = kind + SUFFIXES[dimension];
    test(
      type,
      async () => void (await inFragment(type, plainCalls(dimension, 'fragment'), texture)),
    );
  }
}

for (const [dimension, type, rows] of SHADOW_CALLS) {
  test(
    type,
    async () =>
      void (await inFragment(
        type,
        rows,
        patterned(dimension, 'depth16unorm', { compare: true, filter: 'linear' }),
      )),
  );
}

test('a depth texture reads as (d, 0, 0, 1) through a plain sampler', async () => {
  const rows = ['texture(s, p.xy)', 'textureLod(s, p.xy, 0.0)', 'texelFetch(s, n.xy, 0)'];
  const pixels = await inFragment('sampler2D', rows, patterned('2d', 'depth16unorm'));
  assert.equal(pixels.slice(1, 4), [0, 0, 1]);
});

test('the reference is clamped for fixed-point depth only', async () => {
  const fragment = es3(`uniform highp sampler2DShadow fixedPoint, floating; out vec4 result;
    void main() { result = vec4(texture(fixedPoint, vec3(1.5)), texture(floating, vec3(1.5)), texture(floating, vec3(0.5)), 0); }`);
  const one = { dimension: '2d', size: [1, 1, 1], compare: true } as const;
  const textures = {
    fixedPoint: { ...one, format: 'depth16unorm', levels: [[65535]] },
    floating: { ...one, format: 'depth32float', levels: [[1]] },
  } as unknown as Record<string, SceneTexture>;
  assert.equal(await drawDawn({ vertex: COVER, fragment, textures }), [[1, 0, 1, 0]]);
});

test('a shadow lookup that picks its level says that it needs a single one', () => {
  const needs = (call: string) => {
    const fragment = es3(
      `uniform highp sampler2DShadow s; out float result; void main() { result = ${call}; }`,
    );
    return emitWgsl(compile({ vertex: COVER, fragment })).textures[0].needsSingleLevel;
  };
  const calls = [
    'texture(s, vec3(0))',
    'textureLod(s, vec3(0), 0.0)',
    'texture(s, vec3(0), 1.0)',
    'textureLod(s, vec3(0), 1.0)',
  ];
  assert.equal(calls.map(needs), [false, false, true, true]);
});

test('texelFetch outside the texture gives zero', async () => {
  const rows = [
    'texelFetch(s, ivec2(-1, 0), 0)',
    'texelFetch(s, ivec2(0, 4), 0)',
    'texelFetch(s, ivec2(4, 0), 1)',
    'texelFetch(s, ivec2(0), 3)',
  ];
  const fragment = es3(
    `uniform sampler2D s; out vec4 result; ${rowFunction(rows)} void main() { result = row(int(gl_FragCoord.y)) + 1.0; }`,
  );
  const [pixels] = await drawDawn({
    vertex: COVER,
    fragment,
    textures: { s: patterned('2d', 'rgba8unorm') },
    height: 4,
  });
  assert.equal(pixels, Array(16).fill(1));
});

for (const [type, texture] of [
  ['sampler2D', patterned('2d', 'rgba8unorm', { filter: 'linear' })],
  ['isampler2D', patterned('2d', 'rgba32sint')],
] as const) {
  test(`${type} in the vertex stage`, async () => {
    const rows = plainCalls('2d', 'vertex');
    const vertex = es3(`uniform highp ${type} s; flat out vec4 found; ${INPUTS} ${rowFunction(rows)}
      void main() {
        prepare(gl_VertexID); found = row(gl_InstanceID); gl_PointSize = 1.0;
        gl_Position = vec4((vec2(gl_VertexID, gl_InstanceID) + 0.5) / vec2(${WIDTH}, ${rows.length}) * 2.0 - 1.0, 0, 1);
      }`);
    const fragment = es3('flat in vec4 found; out vec4 result; void main() { result = found; }');
    const scene = { vertex, fragment, uniforms: points, textures: { s: texture }, points: true };
    await assertAgrees(
      { ...scene, width: WIDTH, count: WIDTH, height: rows.length, instances: rows.length },
      { rows, tolerance: 1e-5 },
    );
  });
}

const distinct = (...names: string[]) =>
  Object.fromEntries(names.map((name, at) => [name, patterned('2d', 'rgba8unorm', {}, at + 1)]));

test('samplers as parameters, in structs and in arrays', async () => {
  const rows = [
    'look(plain)',
    'look(depth)',
    'look(layers[1].maps[0])',
    'viaStruct(layers[0])',
    'viaStruct(layers[1])',
    'viaArray(layers[0].maps)',
    'texture(layers[1].maps[1], p.xy)',
  ];
  const fragment = es3(`struct Layer { float gain; sampler2D maps[2]; vec2 shift; };
    uniform Layer layers[2]; uniform sampler2D plain, depth; out vec4 result; ${INPUTS}
    vec4 look(sampler2D from) { return textureLod(from, p.xy, 0.0) + vec4(textureSize(from, 0), 0, 0); }
    vec4 viaArray(sampler2D maps[2]) { return look(maps[0]) - look(maps[1]); }
    vec4 viaStruct(Layer layer) { return textureOffset(layer.maps[1], p.xy + layer.shift, ivec2(1, 0)) * layer.gain; }
    ${rowFunction(rows)}
    void main() { prepare(int(gl_FragCoord.x)); result = row(int(gl_FragCoord.y) / 2); }`);
  const textures = {
    ...distinct(
      'plain',
      'layers[0].maps[0]',
      'layers[0].maps[1]',
      'layers[1].maps[0]',
      'layers[1].maps[1]',
    ),
    depth: patterned('2d', 'depth16unorm'),
  };
  const uniforms = {
    ...points,
    'layers[0].gain': [2],
    'layers[1].gain': [3],
    'layers[0].shift': [0.25, 0],
    'layers[1].shift': [0, 0.5],
  };
  await assertAgrees(
    { vertex: COVER, fragment, uniforms, textures, width: WIDTH, height: rows.length * 2 },
    { tolerance: 1e-5 },
  );
});

test('a struct that holds only samplers is passed on', async () => {
  const fragment = es3(`struct Pair { sampler2D a, b; }; uniform Pair pair; out vec4 result;
    vec4 second(Pair given) { return texelFetch(given.b, ivec2(0), 0); }
    void main() { result = second(pair); }`);
  const textures = distinct('pair.a', 'pair.b');
  const [pixel] = await drawDawn({ vertex: COVER, fragment, textures, targets: ['rgba8unorm'] });
  assert.equal(pixel, textures['pair.b'].levels[0].slice(0, 4));
});

test('ES 1.00: a loop indexes an array of samplers', async () => {
  await assertAgrees(
    {
      vertex: 'attribute vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }',
      fragment: `precision highp float; uniform sampler2D maps[3];
      void main() { vec4 sum = vec4(0); for (int i = 0; i < 3; i++) sum = sum * 2.0 + texture2D(maps[i], gl_FragCoord.xy / 8.0); gl_FragColor = sum; }`,
      textures: distinct('maps[0]', 'maps[1]', 'maps[2]'),
      buffers: [floats(-1, -1, 3, -1, -1, 3)],
      attributes: [{ location: 0, buffer: 0, component: 'float32', size: 2, stride: 8 }],
      width: 8,
      height: 8,
    },
    { tolerance: 1e-5 },
  );
});

test.run();
