import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { refusal } from '../../support/refusal.js';
import { MAIN, refusedAt, VERTEX } from './support.js';

const PROGRAM = compile({
  vertex: `in vec3 a; layout(location = 1) in mat2 m; in mat3 wide; in ivec2 unused;
    uniform float both, idle; uniform Camera { float near; layout(row_major) mat2 turn; } camera;
    out vec2 uv; flat out int id; out float extra;
    float never() { return idle; } float unread = idle;
    void main() { uv = m * camera.turn * (wide * a).xy; id = gl_VertexID; gl_Position = vec4(both); }`,
  fragment: `precision mediump float; uniform float both; uniform samplerCube __proto__[2];
    uniform Tint { vec3 rgb; } tints[2]; in vec2 uv; flat in int id; in float unmatched;
    layout(location = 1) out uvec2 pair[2]; layout(location = 0) out vec4 color; out float silent;
    void main() { color = texture(__proto__[1], tints[1].rgb) * uv.x * both; pair[0].x = 1u; }`,
});

const rows = <T>(list: readonly T[], row: (item: T) => unknown[]) =>
  list.map((item) => row(item).join(' ').trim());

test('attributes take the first free locations', () => {
  assert.equal(
    rows(PROGRAM.attributes, (a) => [a.type.name, a.name, a.location, a.used]),
    ['vec3 a 0 true', 'mat2 m 1 true', 'mat3 wide 3 true', 'ivec2 unused 6 false'],
  );
});

test('uniforms list the stages that reach them', () => {
  assert.equal(
    rows(PROGRAM.uniforms, (u) => [u.type.name, u.name, u.stages]),
    [
      'float both vertex,fragment',
      'float idle',
      'float Camera.near',
      'mat2 Camera.turn vertex',
      'samplerCube[2] __proto__ fragment',
      'vec3 Tint[0].rgb',
      'vec3 Tint[1].rgb fragment',
    ],
  );
});

test('blocks have their std140 layout', () => {
  assert.equal(
    rows(PROGRAM.blocks, (b) => [b.name, b.instance, b.byteLength]),
    ['Camera camera 48', 'Tint[0] tints 16', 'Tint[1] tints 16'],
  );
  assert.equal(PROGRAM.blocks[0].members[1].positions, [4, 8, 5, 9]);
  assert.is(PROGRAM.blocks[0].members[1].uniform, PROGRAM.uniforms[3]);
});

test('varyings, outputs, built-ins and functions', () => {
  assert.equal(
    rows(PROGRAM.varyings, (v) => [v.name, v.flat, v.used]),
    ['uv false true', 'id true false', 'extra false false'],
  );
  assert.equal(
    rows(PROGRAM.outputs, (o) => [o.type.name, o.name, o.location]),
    ['uvec2 pair[0] 1', 'uvec2 pair[1] 2', 'vec4 color 0'],
  );
  assert.equal([...PROGRAM.builtins], ['gl_VertexID', 'gl_Position']);
  assert.equal(
    rows(PROGRAM.vertex.functions, (f) => [f.name]),
    ['main'],
  );
  assert.equal(
    [PROGRAM.vertex, PROGRAM.fragment!].map(({ globals }) => globals[0].variable.precision),
    ['highp', 'mediump'],
  );
});

test('gl_FragColor is one output, and gl_FragData as many as are in use', () => {
  const locations = (target: string) =>
    compile({ vertex: VERTEX, fragment: `void main() { ${target} = vec4(1); }` }).outputs.map(
      ({ location }) => location,
    );
  assert.equal(['gl_FragColor', 'gl_FragData[0]', 'gl_FragData[2]'].map(locations), [
    [0],
    [0],
    [0, 1, 2],
  ]);
});

test('only a shader with a fragment stage needs gl_Position', async () => {
  const vertex = 'out int n; out vec2 v; void main() { n = 1; }';
  assert.equal(
    rows(compile({ vertex }).varyings, (v) => [v.name, v.flat]),
    ['n true', 'v false'],
  );
  await refusal(() => compile({ vertex, fragment: MAIN }), 'shader-link', 'gl_Position');
});

test('a varying that is read but never written is a warning', () => {
  const { warnings } = compile({
    vertex: `out vec4 v; ${VERTEX}`,
    fragment: 'in vec4 v; void main() { gl_FragColor = v; }',
  });
  assert.equal(warnings, [
    'vertex shader, line 1, column 10: "v" is never written, so it reads as 0',
  ]);
});

const MISMATCHES = [
  [
    'out vec2 uv;',
    'in vec3 @uv; vec3 read() { return uv; } vec3 x = read();',
    'vec2 in the vertex stage but vec3 here',
  ],
  [
    'out vec2 vUv;',
    'in vec2 @vUV; vec2 read() { return vUV; } vec2 x = read();',
    'did you mean "vUv"',
  ],
  [
    'flat out float f;',
    'in float @f; float read() { return f; } float x = read();',
    'flat in only one',
  ],
  ['uniform float u[2];', 'uniform float @u[3];', 'float[2]'],
  ['struct S { int a; }; uniform S u;', 'struct S { int b; }; uniform S @u;', 'other fields'],
  ['uniform B { int a; };', 'uniform @B { int a, b; };', 'differs'],
  ['uniform B { int a; };', 'uniform int @a;', 'same block'],
];

for (const [vertex, fragment, message] of MISMATCHES) {
  test(`${vertex} does not link with ${fragment}`, () =>
    refusedAt(`${fragment} ${MAIN}`, 'shader-link', message, { vertex: vertex + VERTEX }));
}

test('equal content gives the same program, also after many others, and any change a new one', () => {
  const sources = {
    vertex: `${VERTEX} int a = A;`,
    defines: { A: 1, B: 2 },
    modules: [{ name: 'm', source: 'int b;' }],
  };
  const program = compile(sources);
  for (let n = 0; n < 200; n++) compile({ vertex: `${VERTEX} // ${n}` });
  assert.is(
    compile({ ...structuredClone(sources), defines: { B: 2, A: 1 }, replace: {} }),
    program,
  );
  const changes = [
    { defines: { A: 2, B: 2 } },
    { replace: { b: 'c' } },
    { fragment: MAIN },
    { modules: [{ name: 'm', source: 'int c;' }] },
  ];
  for (const change of changes) assert.is.not(compile({ ...sources, ...change }), program);
});

test('bad arguments are refused', async () => {
  const attempt = (more: object) => () => compile({ vertex: VERTEX, ...more });
  await refusal(attempt({ vertex: 1 }), 'invalid-value', 'vertex');
  await refusal(attempt({ define: {} }), 'unknown-key', '"defines"');
  await refusal(attempt({ defines: { A: NaN } }), 'invalid-value', 'defines');
  await refusal(attempt({ defines: { 'A B': 1 } }), 'invalid-value', '"A B"');
  await refusal(attempt({ replace: { '': 'x' } }), 'invalid-value', 'empty key');
  await refusal(attempt({ modules: ['lighting'] }), 'invalid-value', 'a shader module');
});

test.run();
