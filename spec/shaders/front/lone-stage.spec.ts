import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { reflectStage, shader, type ReflectStageOptions } from 'drawlist';
import { refusal } from '../../support/refusal.js';

test('a stage tells what it declares, with std140 offsets and only the locations that it gives', () => {
  const { version, defines, inputs, blocks, uniforms } = reflectStage({
    stage: 'vertex',
    source: `#version 300 es
      #define NAME two-part name
      layout(location = 3) in vec2 placed; in float free;
      layout(row_major) uniform Block { float lead; mat2 turn; } block;
      void main() { gl_Position = vec4(block.turn * placed, 0, 1); }`,
  });
  assert.is(version, 300);
  assert.equal(defines, { NAME: 'two-part name' });
  assert.equal(
    inputs.map(({ name, location, used }) => [name, location, used]),
    [
      ['placed', 3, true],
      ['free', undefined, false],
    ],
  );
  assert.equal(blocks[0].members[1], {
    name: 'Block.turn',
    rowMajor: true,
    offsets: [16, 32, 20, 36],
  });
  assert.is(blocks[0].byteLength, 48);
  assert.equal(
    uniforms.map(({ used }) => used),
    [false, true],
  );
});

const PRECISE = 'precision mediump float;';
const NOT_IN_WEBGL: [source: string, message: RegExp, webgl?: ReflectStageOptions['webgl']][] = [
  ['uniform float x; void main() {}', /"x" has no precision/],
  [`${PRECISE} void main() { if (true) { float webgl_x; } }`, /reserved in WebGL/],
  [`${PRECISE} float ${'a'.repeat(257)}; void main() {}`, /256 characters/],
  [`${PRECISE} float hvec2; void main() {}`, /reserved in WebGL/],
  ['void main() { int a[2], b[2]; a = b; }', /cannot assign or compare arrays/],
  ['void main() { while (false) {} }', /only loops like/],
  ['void main() { for (int i = 0; i < 4; i++) i = 2; }', /changes its counter "i"/],
  [`${PRECISE} uniform int i; uniform vec4 v[2]; void main() { gl_FragColor = v[i]; }`, /index/],
  [`${PRECISE} void main() { gl_FragColor = vec4(dFdx(gl_FragCoord.x)); }`, /OES_standard_deriv/],
  ['out highp vec4 color; void main() {}', /GLSL ES 1.00 has no out/],
  ['#version 300 es\nvoid main() {}', /WebGL 1 has no GLSL ES 3.00/],
  ['#version 300 es\nuniform sampler3D volume; void main() {}', /no precision/, 2],
];

for (const [source, message, webgl = 1] of NOT_IN_WEBGL) {
  test(`only WebGL's rules refuse: ${source.slice(0, 70)}`, () => {
    reflectStage({ stage: 'fragment', source });
    assert.throws(() => reflectStage({ stage: 'fragment', source, webgl }), message);
  });
}

test('defines add an extension, or take one away', async () => {
  const vertex = `#version 300 es
    #extension GL_ANGLE_multi_draw : require
    void main() { gl_Position = vec4(gl_DrawID); }`;
  const fragment = 'void main() {}';
  await refusal(() => shader({ vertex, fragment }), 'unsupported', 'GL_ANGLE_multi_draw');
  const { reflection } = shader({
    vertex,
    fragment,
    defines: { GL_ANGLE_multi_draw: 1, gl_DrawID: 'drawId' },
    modules: [{ name: 'draw id', vertex: 'uniform int drawId;' }],
  });
  assert.equal(reflection.uniforms, [{ name: 'drawId', type: 'int', used: true }]);

  const source = '#extension GL_EXT_frag_depth : require\nvoid main() {}';
  const defines = { GL_EXT_frag_depth: false };
  await refusal(() => reflectStage({ stage: 'fragment', source, defines }), 'unsupported');
});

test.run();
