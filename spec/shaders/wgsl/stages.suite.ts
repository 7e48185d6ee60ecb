import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { emitWgsl } from '../../../lib/shaders/wgsl/index.js';
import { assertAgrees, rowFunction } from './compare.js';
import { drawDawn } from './dawn.js';
import { COVER, es3, floats, type Scene } from './scene.js';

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

test('a fragment stage without outputs leaves the target as it is', async () => {
  assert.equal(await drawDawn({ vertex: COVER, fragment: es3('void main() {}') }), [[0, 0, 0, 0]]);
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
