import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { emitGlsl } from '../../../lib/shaders/glsl/index.js';
import { refusal } from '../../support/refusal.js';

const VERTEX = 'flat out int id; centroid out float c; void main() { gl_Position = vec4(0); }';
const emit = (version: 100 | 300, fragment: string, vertex = VERTEX) =>
  emitGlsl(compile({ vertex, fragment }), { version, features: new Set() });

/** What stands on line 2, the feature that is missing, and what the message names. */
const REFUSED = [
  ['uniform uint u; void main() { gl_FragColor = vec4(u); }', 'glsl-300', 'uint'],
  ['uniform int i; void main() { gl_FragColor = vec4(i & 1); }', 'glsl-300', 'bit operations'],
  ['void main() { int i; i <<= 1; }', 'glsl-300', 'bit operations'],
  ['void main() { float x; floatBitsToInt(x++); }', 'glsl-300', 'floatBitsToInt'],
  ['flat in int id; void main() { gl_FragColor = vec4(id); }', 'glsl-300', 'flat varyings'],
  ['centroid in float c; void main() { gl_FragColor = vec4(c); }', 'glsl-300', 'centroid'],
  ['void main() { mat2x3 m; }', 'glsl-300', 'mat2x3'],
  [
    'uniform sampler3D s; void main() { gl_FragColor = texture(s, vec3(0)); }',
    'glsl-300',
    'sampler3D',
  ],
  [
    'uniform sampler2D s; void main() { gl_FragColor = textureOffset(s, vec2(0), ivec2(1)); }',
    'glsl-300',
    'textureOffset',
  ],
  ['out ivec4 o; void main() { o = ivec4(1); }', 'glsl-300', 'integer outputs'],
  [
    'uniform sampler2D s; void main() { gl_FragColor = textureLod(s, vec2(0), 1.0); }',
    'texture-lod',
    'textureLod',
  ],
  ['void main() { gl_FragColor = dFdx(gl_FragCoord); }', 'derivatives', 'dFdx'],
  ['void main() { gl_FragDepth = 0.0; }', 'frag-depth', 'gl_FragDepth'],
  ['void main() { gl_FragData[1] = vec4(0); }', 'draw-buffers', 'outputs'],
];

for (const [line, feature, named] of REFUSED) {
  test(`WebGL 1 refuses ${named} at its line: ${line}`, async () => {
    const error = await refusal(() => emit(100, `\n${line}`), 'unsupported', named);
    assert.is(error.feature, feature);
    assert.is(error.location?.text, error.location?.stage === 'vertex' ? VERTEX : line);
    assert.match(error.message, 'WebGL 2 or WebGPU');
    assert.match(emit(300, line).fragment, /^#version 300 es\n/);
  });
}

test('what main cannot reach, and what folds to a constant, is not refused or printed', () => {
  const { vertex, fragment } = emit(
    100,
    `flat in int id; uniform usampler2D ids; uint seed = 7u; struct Wide { mat4x2 m; };
    uint hash(uint x) { return x >> 3 ^ seed; }
    void main() { gl_FragColor = vec4(1u << 3); }`,
  );
  assert.match(fragment, 'vec4(8.0)');
  assert.not.match(vertex + fragment, /uint|flat|#version|#extension/);
});

test('structs that nest deeper than WebGL allows are refused in both versions', async () => {
  const structs = [1, 2, 3, 4].map((n) => `struct S${n} { S${n - 1} inner; };`).join('');
  const source = (n: number) => `struct S0 { float x; }; ${structs} void main() { S${n} s; }`;
  assert.match(emit(100, source(3)).fragment, '_S3');
  for (const version of [100, 300] as const)
    await refusal(() => emit(version, source(4)), 'unsupported', 'WebGPU');
});

test('hidden attributes take locations that no input has', () => {
  const vertex = `layout(location = 1) in mat2 m; in float unused;
    void main() { gl_Position = vec4(m[0], gl_VertexID, gl_InstanceID); }`;
  const [old, modern] = ([100, 300] as const).map((version) =>
    emit(version, 'void main() {}', vertex),
  );
  assert.equal([old.vertexIdLocation, old.instanceIdLocation], [3, 4]);
  assert.equal(
    old.attributes.map(({ location }) => location),
    [1, 3, 4],
  );
  assert.equal([modern.vertexIdLocation, modern.attributes.length], [undefined, 1]);
  assert.not.match(modern.vertex, 'layout');
});

test.run();
