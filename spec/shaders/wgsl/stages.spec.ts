import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { leavesOf, pathName } from '../../../lib/shaders/types.js';
import { emitWgsl, type Component } from '../../../lib/shaders/wgsl/index.js';
import { assertAgrees, closeBoth, rowFunction, spread } from './compare.js';
import { drawDawn } from './dawn.js';
import { bytesOf, COVER, es3, type Scene, type SceneAttribute } from './scene.js';

test.after(closeBoth);

const SHOW = es3('flat in vec4 shown; out vec4 result; void main() { result = shown; }');
const floats = (...numbers: number[]) => bytesOf(new Float32Array(numbers));

/** One triangle of each winding, in perspective, that cross the near and the far plane. */
const TILTED: Omit<Scene, 'fragment'> = {
  vertex:
    es3(`layout(location = 0) in vec4 corner; out vec2 uv; centroid out float height; invariant gl_Position;
    void main() { uv = corner.xy; height = corner.z + gl_DepthRange.diff; gl_Position = corner * vec4(corner.www, 1); }`),
  buffers: [
    floats(
      -1,
      -1,
      -1.3,
      1,
      0.9,
      -1,
      0.2,
      2,
      -1,
      0.7,
      1.2,
      3,
      1,
      1,
      0.5,
      1,
      1,
      -0.6,
      -0.5,
      2,
      -0.3,
      1,
      0,
      1,
    ),
  ],
  attributes: [
    { location: 0, buffer: 0, component: 'float32', size: 4, stride: 16, native: 'float32x4' },
  ],
  count: 6,
  width: 16,
  height: 12,
};

for (const [name, body, more] of [
  ['gl_FragCoord, with z and w', 'result = gl_FragCoord;', {}],
  [
    'gl_FrontFacing and varyings in perspective',
    'result = vec4(uv, height, gl_FrontFacing ? 2 : 1);',
    {},
  ],
  ['derivatives', 'result = vec4(dFdx(uv.x), dFdy(uv).y, fwidth(uv));', {}],
  [
    'gl_DepthRange',
    'result = vec4(gl_DepthRange.near, gl_DepthRange.far, height, gl_FragCoord.z);',
    { depthRange: [0.25, 0.75] },
  ],
  [
    'gl_FragDepth',
    'result = vec4(1); gl_FragDepth = fract(gl_FragCoord.x * 0.3);',
    { depthTest: true },
  ],
  ['gl_FragDepth without a depth buffer', 'result = vec4(1); gl_FragDepth = 1.0;', {}],
] as [string, string, Partial<Scene>][]) {
  test(name, async () => {
    const fragment = es3(
      `in vec2 uv; centroid in float height; out vec4 result; void main() { ${body} }`,
    );
    await assertAgrees({ ...TILTED, fragment, ...more }, { tolerance: 1e-4 });
  });
}

test('derivatives stay right beside discarded fragments', async () => {
  const fragment = es3(`out vec4 result; void main() {
    if (gl_FragCoord.x < 1.0) discard;
    vec2 sum = vec2(0); for (int i = 0; i < 3; i++) sum += gl_FragCoord.xy;
    result = vec4(dFdx(sum), dFdy(sum)); }`);
  const [pixels] = await drawDawn({ vertex: COVER, fragment, width: 2, height: 2 });
  assert.equal(pixels.slice(0, 8), [0, 0, 0, 0, 3, 0, 0, 3]);
});

test('varyings of every kind, in more variables than WebGPU has', async () => {
  const names = Array.from({ length: 20 }, (_, at) => `f${at}`);
  const declared = (
    way: string,
  ) => `struct S { vec3 v; mat2 m; }; ${way} S s; ${way} vec2 list[2]; ${way} mat2x3 wide;
    flat ${way} ivec2 whole; flat ${way} uint bits; flat ${way} float still; ${way} float ${names.join(', ')}, unset;`;
  const rows = [
    's.v',
    'vec4(s.m)',
    'vec4(list[0], list[1])',
    'wide[0]',
    'wide[1]',
    'whole',
    'bits >> 16',
    'still',
    names.reduce((sum, name) => `(${sum}) * 0.5 + ${name}`),
  ];
  const vertex = COVER.replace(
    'void main() {',
    `${declared('out')} void main() { float n = float(gl_VertexID);
    s = S(vec3(n, 2, 3), mat2(4, n, 6, 7)); list[0] = vec2(8, n); list[1] = vec2(-n, 9); wide = mat2x3(1, 2, n, 4, 5, n * n);
    whole = ivec2(-1, 16777215); bits = 0xfffe0001u; still = -0.1; ${names.map((name, at) => `${name} = n + ${at}.0;`).join(' ')}`,
  );
  const fragment = es3(
    `${declared('in')} out vec4 result; ${rowFunction(rows)} void main() { result = row(int(gl_FragCoord.y)); }`,
  );
  await assertAgrees(
    { vertex, fragment, width: 4, height: rows.length },
    { rows, tolerance: 1e-5 },
  );
  const { interStageVariables, hasFlatVaryings } = emitWgsl(compile({ vertex, fragment }));
  assert.equal([interStageVariables, hasFlatVaryings], [Math.ceil((7 + 4 + 6 + 20) / 4) + 1, true]);
});

const OUTPUTS =
  es3(`layout(location = 0) out float one; layout(location = 1) out ivec3 three; layout(location = 2) out vec4 more[2];
  void main() { one = 2.0; three = ivec3(-1, 2, 3); more[0] = vec4(0.2); more[1] = vec4(5); }`);

test('outputs are padded, and dropped without a target', async () => {
  assert.equal(
    await drawDawn({ vertex: COVER, fragment: OUTPUTS, targets: ['rgba32float', 'rgba32sint'] }),
    [
      [2, 0, 0, 1],
      [-1, 2, 3, 1],
    ],
  );
  const program = compile({ vertex: COVER, fragment: OUTPUTS });
  assert.equal(
    emitWgsl(program, { targets: [null, 'int', null, 'float', 'uint'] }).outputLocations,
    [1, 3],
  );
  assert.throws(
    () => emitWgsl(program, { targets: ['float', 'uint'] }),
    (error) => error.code === 'target-mismatch',
  );
});

test('an array of outputs fills consecutive targets', async () => {
  const fragment = es3(
    'out vec4 all[2]; void main() { all[0] = vec4(1, 2, 3, 4); all[1] = all[0].wzyx; }',
  );
  assert.equal(
    await drawDawn({ vertex: COVER, fragment, targets: ['rgba32float', 'rgba32float'] }),
    [
      [1, 2, 3, 4],
      [4, 3, 2, 1],
    ],
  );
});

const STRUCTS =
  'struct Inner { bool on; mat2 turn; float list[2]; }; struct Outer { vec2 first; Inner inner[2]; ivec3 last; };';
const MEMBERS = [
  'float a[3]',
  'float after',
  'vec3 v',
  'uint tail',
  'bvec3 flags',
  'vec2 pair',
  'mat2 m2',
  'mat3x2 wide[2]',
  'mat2x4 tall',
  'mat3 m3',
  'Outer outer[2]',
  'int end',
];
const READS = [
  'vec4(a[0], a[x], a[2], after)',
  'vec4(v, tail)',
  'flags',
  'pair',
  'vec4(m2)',
  'm2[x]',
  'wide[x][2]',
  'vec4(wide[1])',
  'tall[x]',
  'm3 * v',
  'm3[x][1 - x]',
  'end',
  'vec4(outer[x].first, outer[1].inner[x].on, outer[x].inner[1 - x].list[x])',
  'vec4(outer[x].inner[1].turn)',
  'outer[x].last',
  'copied(outer[x])',
  'outer[0] == outer[x]',
  'third(a)',
];
const reading = (declarations: string) =>
  es3(`${STRUCTS} ${declarations} out vec4 result; int x;
  vec4 copied(Outer o) { return vec4(o.inner[1].turn[0], o.inner[1].list[1], o.last.z); }
  float third(float list[3]) { return list[2]; }
  ${rowFunction(READS)} void main() { x = int(gl_FragCoord.x); result = row(int(gl_FragCoord.y)); }`);
const READ_SCENE = { vertex: COVER, width: 2, height: READS.length };

test('uniforms of every shape arrive, from the shared and the own buffer', async () => {
  const fragment = reading(MEMBERS.map((member) => `uniform ${member};`).join(' '));
  const uniforms: Record<string, number[]> = {};
  let next = 0;
  for (const { name, type } of compile({ vertex: COVER, fragment }).uniforms) {
    for (const leaf of leavesOf(type)) {
      const { rows, columns, scalar } = leaf.type as {
        rows: number;
        columns: number;
        scalar: string;
      };
      uniforms[pathName(name, leaf.path)] = Array.from({ length: rows * columns }, () =>
        scalar === 'bool' ? ++next % 2 : ++next,
      );
    }
  }
  for (const own of [[], ['after', 'tail', 'outer', 'm2']]) {
    const pixels = await assertAgrees(
      { ...READ_SCENE, fragment, uniforms },
      { rows: READS, options: { own } },
    );
    assert.equal(pixels.slice(0, 8), [1, 1, 3, 4, 1, 2, 3, 4]);
  }
});

for (const order of ['column_major', 'row_major']) {
  test(`a ${order} block is read from the user's buffer`, async () => {
    const fragment = reading(`layout(std140, ${order}) uniform Block { ${MEMBERS.join('; ')}; };`);
    const blocks = { Block: floats(...Array.from({ length: 256 }, (_, at) => (at % 3 ? at : 0))) };
    await assertAgrees({ ...READ_SCENE, fragment, blocks }, { rows: READS });
  });
}

test('only what the code reads is bound, and a big array is read in place', () => {
  const emitted = emitWgsl(
    compile({
      vertex: es3(
        'uniform mat4 bones[200]; uniform float unused, both; in int bone; void main() { gl_Position = bones[bone][3] * both; }',
      ),
      fragment: es3(
        'uniform float both; uniform sampler2D maps[2]; out vec4 result; void main() { result = texelFetch(maps[1], ivec2(both), 0); }',
      ),
    }),
    { own: ['both', 'unknown'] },
  );
  const { shared, own, draw, textures } = emitted;
  assert.equal(
    [shared?.visibility, shared?.byteLength, own?.visibility, own?.byteLength, draw],
    [1, 12800, 3, 16, undefined],
  );
  assert.equal(
    textures.map(({ index, visibility, samplerBinding }) => [index, visibility, samplerBinding]),
    [[1, 2, undefined]],
  );
  assert.not.match(emitted.vertex, 'array<mat4x4f');
});

/** Draws vertex x of instance y at pixel (x, y), in the colour `shown`. */
function plotted(declarations: string, shown: string, width: number, height: number) {
  const vertex =
    es3(`${declarations} flat out vec4 shown; void main() { shown = ${shown}; gl_PointSize = 1.0;
    gl_Position = vec4((vec2(gl_VertexID, gl_InstanceID) + 0.5) / vec2(${width}, ${height}) * 2.0 - 1.0, 0, 1); }`);
  return { vertex, fragment: SHOW, points: true, width, height, count: width, instances: height };
}

// No byte has both of the top bits of an exponent, so every float in here is finite.
const NOISE = Uint8Array.from(spread(512), (share) => (Math.floor(share * 256) & 0xbf) | 0x04);
const COMPONENTS =
  'float32 float16 uint8 sint8 unorm8 snorm8 uint16 sint16 unorm16 snorm16 uint32 sint32'.split(
    ' ',
  ) as Component[];

for (const component of COMPONENTS) {
  test(`pulled ${component}, of every size, at odd offsets and strides`, async () => {
    const bytes = Number(/\d+/.exec(component)) / 8;
    const prefix = { ui: 'u', si: 'i' }[component.slice(0, 2)];
    const attributes = [1, 2, 3, 4, 3].map((size, location): SceneAttribute => ({
      location,
      buffer: 0,
      component,
      size,
      offset: bytes * (location * 2 + 1),
      stride: bytes * (size + location),
      integer: location === 4 && !!prefix,
    }));
    const declarations = attributes.map(
      ({ location, integer }) =>
        `layout(location = ${location}) in ${integer ? prefix : ''}vec4 a${location};`,
    );
    const shown = 'vec4[](a0, a1, a2, a3, vec4(a4))[gl_InstanceID]';
    await assertAgrees(
      { ...plotted(declarations.join(' '), shown, 5, 5), buffers: [NOISE], attributes },
      { tolerance: 1e-6 },
    );
  });
}

test('matrices, divisors, constants and whole-vector loads', async () => {
  const declarations =
    'layout(location = 0) in mat2 m; layout(location = 2) in vec4 v; layout(location = 3) in float k;';
  const counting = floats(...Array.from({ length: 64 }, (_, at) => at));
  const pixels = await assertAgrees({
    ...plotted(declarations, 'vec4(m) + v * 100.0 + k * 10000.0', 4, 7),
    buffers: [counting, counting, counting],
    attributes: [
      { location: 0, buffer: 0, component: 'float32', size: 2, stride: 16, divisor: 3 },
      { location: 1, buffer: 0, component: 'float32', size: 2, stride: 8, offset: 16, divisor: 1 },
      { location: 2, buffer: 1, component: 'float32', size: 4, stride: 32, offset: 16 },
      { location: 3, buffer: 2, component: 'float32', size: 1, stride: 0, offset: 12 },
    ],
  });
  assert.equal(pixels.slice(-4), [32808, 32909, 33016, 33117]);
});

test('native attributes: integers feed floats, and a matrix takes a location for each column', async () => {
  const declared =
    'layout(location = 1) in vec4 a; layout(location = 2) in mat2 m; flat out vec4 shown;';
  const [pixel] = await drawDawn({
    vertex: COVER.replace('void main() {', `${declared} void main() { shown = a + vec4(m) * 10.0;`),
    fragment: SHOW,
    buffers: [bytesOf(new Int16Array([-3, 4])), floats(1, 2, 3, 4)],
    attributes: [
      { location: 1, buffer: 0, component: 'sint16', size: 2, stride: 0, native: 'sint16x2' },
      { location: 2, buffer: 1, component: 'float32', size: 2, stride: 0, native: 'float32x2' },
      {
        location: 3,
        buffer: 1,
        component: 'float32',
        size: 2,
        stride: 0,
        offset: 8,
        native: 'float32x2',
      },
    ],
  });
  assert.equal(pixel, [7, 24, 30, 41]);
});

const POINTS: Scene = {
  vertex: es3(`layout(location = 0) in vec4 point; out float number; void main() {
    number = float(gl_VertexID * 10 + gl_InstanceID) + 0.1; gl_PointSize = point.z;
    gl_Position = vec4((point.xy + vec2(0, 12 * gl_InstanceID)) / vec2(16, 12) - 1.0, point.w, 1) * (1.0 + float(gl_VertexID)); }`),
  fragment: es3(
    'in float number; out vec4 result; void main() { result = vec4(gl_PointCoord, number, gl_FrontFacing ? gl_FragCoord.z : -1.0); }',
  ),
  buffers: [
    floats(4, 4, 4, 0, 11.5, 5.5, 7, 0.5, 20.5, 2.5, 0.25, -0.5, 31, 8, 6, 0.9, 20, 8, 4, 1.5),
  ],
  attributes: [{ location: 0, buffer: 0, component: 'float32', size: 4, stride: 16 }],
  points: true,
  width: 32,
  height: 24,
  count: 5,
  instances: 2,
};

for (const [name, more] of Object.entries({
  'of several sizes, instanced and clipped': {},
  'from a first vertex': { first: 1, count: 2 },
  'through 16-bit indices with a restart': {
    indices: new Uint16Array([0, 3, 0xffff, 1, 2]),
    first: 1,
    count: 4,
  },
  'through 32-bit indices': { indices: new Uint32Array([3, 0xffffffff, 0]), count: 3 },
})) {
  test(`points ${name}`, async () =>
    void (await assertAgrees({ ...POINTS, ...more }, { tolerance: 1e-4 })));
}

test('points need pulled attributes, and drawing needs a fragment stage', () => {
  assert.throws(
    () => emitWgsl(compile({ vertex: POINTS.vertex, fragment: POINTS.fragment }), { points: {} }),
    (error) => error.code === 'attribute-missing',
  );
  assert.throws(
    () => emitWgsl(compile({ vertex: COVER })),
    (error) => error.code === 'shader-link',
  );
});

test.run();
