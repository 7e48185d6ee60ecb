import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readWgsl } from '../../../lib/shaders/wgsl-reader/index.js';
import { reflect } from '../../../lib/shaders/reflection.js';
import { refusal } from '../../support/refusal.js';

const computing = (declarations: string, body = '') =>
  `${declarations}\n@compute @workgroup_size(1) fn main() { ${body} }`;
const usedNames = (text: string) =>
  readWgsl(text)
    .uniforms.filter(({ stages }) => stages.length > 0)
    .map(({ name }) => name);

test('inputs, varyings and outputs come from parameters and from structs', () => {
  const program = readWgsl(`
    struct In { @location(3) normal: vec3<f32>, @builtin(instance_index) instance: u32 }
    struct Passed {
      @builtin(position) @invariant at: vec4f,
      @location(0) uv: vec2f,
      @location(1) @interpolate(flat) id: u32,
    }
    struct Out { @location(1) ids: vec4u, @builtin(frag_depth) depth: f32 }
    @vertex fn place(@location(0) position: vec2f, more: In) -> Passed { return Passed(); }
    @fragment fn paint(@location(0) uv: vec2f) -> Out { return Out(); }`);
  assert.equal(program.entryPoints, { vertex: 'place', fragment: 'paint' });
  assert.equal(reflect(program).attributes, [
    { name: 'position', type: 'vec2', location: 0, used: true },
    { name: 'normal', type: 'vec3', location: 3, used: true },
  ]);
  assert.equal(
    program.varyings.map(({ name, flat, used }) => [name, flat, used]),
    [
      ['uv', false, true],
      ['id', true, false],
    ],
  );
  assert.equal(reflect(program).outputs, [{ name: 'ids', type: 'uvec4', location: 1 }]);
  assert.ok(program.builtins.has('gl_FragDepth'));
});

test('members go by their own names where those mean one thing', () => {
  const { uniforms, blocks } = readWgsl(
    computing(`
      struct Camera { view: mat4x4f, color: vec4f }
      struct Light { power: f32 }
      @group(0) @binding(0) var<uniform> camera: Camera;
      @group(0) @binding(1) var<uniform> color: vec4f;
      @group(0) @binding(2) var<uniform> sun: Light;
      @group(0) @binding(3) var<uniform> __proto: Light;`),
  );
  assert.equal(
    uniforms.map(({ name }) => name),
    ['view', 'camera.color', 'color', 'sun.power', '__proto.power'],
  );
  assert.equal(
    blocks.map(({ name, instance }) => `${name} ${instance}`),
    ['Camera camera', 'sun sun', '__proto __proto'],
  );
});

test('use follows calls and scopes, and comments mean nothing', () => {
  const all = 'struct S { x: f32, y: f32 } var<uniform> s: S; var<uniform> a: f32;';
  const cases: [string, string[], string?][] = [
    ['_ = s.x;', ['x']],
    ['let copy = s;', ['x', 'y']],
    ['/* a /* nested */ a */ // a\n', []],
    ['let a = 1.0; _ = a;', []],
    ['let a = a;', ['a']],
    ['{ var<function> a: f32; _ = a; }', []],
    ['{ let a = 1.0; } _ = a;', ['a']],
    ['for (var a = 0; a < 2; a++) { _ = a; }', []],
    ['for (var a = 0; a < 2; a++) {} _ = a;', ['a']],
    ['_ = vec4f().a;', []],
    ['_ = f(1.0);', ['y'], 'fn f(a: f32) -> f32 { return a + g(); } fn g() -> f32 { return s.y; }'],
    ['', [], 'fn never() -> f32 { return a; }'],
  ];
  for (const [body, names, more = ''] of cases) {
    assert.equal(usedNames(computing(all + more, body)), names, body);
  }
});

test('a depth texture is a shadow sampler if it is compared, also in a function', () => {
  const program = readWgsl(
    computing(
      `var shadow: texture_depth_2d; var depth: texture_depth_2d; var ids: texture_2d_array<u32>;
       var test: sampler_comparison; var plain: sampler;
       fn lit(t: texture_depth_2d) -> f32 { return textureSampleCompareLevel(t, test, vec2f(), 0); }`,
      '_ = lit(shadow) + textureSampleLevel(depth, plain, vec2f(), 0);',
    ),
  );
  assert.equal(
    program.uniforms.map(({ type }) => type.name),
    ['sampler2DShadow', 'sampler2D', 'usampler2DArray'],
  );
});

test('storage and the workgroup size', () => {
  const program = readWgsl(`
    enable f16; diagnostic(off, derivative_uniformity); const_assert 1 < 2;
    const SIDE = (0x20u >> 1) / 2; override LAYERS: u32 = 2;
    struct List { count: atomic<u32>, items: array<vec3h> }
    @group(0) @binding(0) var<storage, read_write> list: List;
    @group(0) @binding(1) var<storage> table: array<array<f32, SIDE>>;
    @group(0) @binding(2) var image: texture_storage_2d<rgba8unorm, write>;
    var<workgroup> tile: array<bool, SIDE>;
    @compute @workgroup_size(SIDE, SIDE - 1, LAYERS) fn main() { _ = &list; }`);
  assert.equal(program.workgroupSize, [8, 7, 2]);
  assert.equal(program.storage, [
    { name: 'list', stages: ['compute'], writes: true, minByteLength: 16 },
    { name: 'table', stages: [], writes: false, minByteLength: 32 },
    { name: 'image', stages: [], writes: true, texture: { format: 'rgba8unorm', dimension: '2d' } },
  ]);
});

test('equal texts share one program', () => {
  assert.is(readWgsl(computing('')), readWgsl(computing('')));
});

test('an error has its line and column', async () => {
  const text = '\ufeff// one\r\n/* two\n */ struct S {\n  a f32 }';
  const { location } = await refusal(() => readWgsl(text), 'shader-syntax', 'expected ":"');
  assert.equal(location, { stage: 'wgsl', line: 4, column: 5, text: '  a f32 }' });
});

test('bad sources are refused', async () => {
  const cases = [
    ['', 'shader-link', 'got none'],
    [computing('@vertex fn v() -> @builtin(position) vec4f {}'), 'shader-link', 'vertex,compute'],
    ['@vertex fn v() {}', 'shader-type', '@builtin(position)'],
    ['@vertex fn v(a: f32) -> @builtin(position) vec4f {}', 'shader-type', '@location'],
    [computing('/* /* */'), 'shader-syntax', 'never ends'],
    [computing('const a = 1; const a = 2;'), 'shader-type', 'twice'],
    [computing('var<uniform> a: bool;'), 'shader-type', '"bool"'],
    [computing('var<uniform> a: vec2h;'), 'unsupported', 'f16'],
    [computing('var<uniform> a: array<f32, N>;'), 'shader-type', '"N"'],
    [computing('var a: texture_external;'), 'shader-type', 'texture_external'],
    [computing('var<uniform> a: array<vec4f, 1000000000>;'), 'limit', 'var<storage>'],
    [computing('struct A { a: A } var<uniform> a: A;'), 'limit', 'itself'],
    [computing('alias A = A; var<uniform> a: A;'), 'limit', 'itself'],
    [computing('const N = N + N; var<uniform> a: array<f32, N>;'), 'limit', 'itself'],
    [computing(`var<uniform> a: ${'array<'.repeat(9000)}`), 'limit', 'deep'],
    [computing('', '{'.repeat(9000) + '}'.repeat(9000)), 'limit', 'deep'],
    [' '.repeat(4_000_001), 'limit', 'characters'],
  ] as const;
  for (const [text, code, message] of cases) await refusal(() => readWgsl(text), code, message);
});

test.run();
