import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { drawDawn } from './dawn.js';
import { CONTROL, ORDER, VALUES } from './language-cases.js';
import { COVER, es3, floats } from './scene.js';

for (const [name, { before = '', main, gives }] of Object.entries({
  ...ORDER,
  ...VALUES,
  ...CONTROL,
})) {
  test(name, async () => {
    const fragment = es3(
      `uniform int zero, one; out vec4 result;\n${before}\nvoid main() {\n${main}\n}`,
    );
    assert.equal(await drawDawn({ vertex: COVER, fragment, uniforms: { zero: [0], one: [1] } }), [
      gives,
    ]);
  });
}

test('ES 1.00: globals that read uniforms, under one name in both stages', async () => {
  const [result] = await drawDawn({
    vertex: `attribute vec2 corner; uniform float scale; varying float passed; float shared = scale * 2.0;
      void main() { passed = shared; gl_Position = vec4(corner, 0, 1); }`,
    fragment: `uniform float scale; varying float passed; float shared = scale * 3.0; float later = shared + 1.0;
      void main() { gl_FragData[0] = vec4(floor(passed + 0.5), shared, later, gl_MaxDrawBuffers > 0); }`,
    uniforms: { scale: [2] },
    buffers: [floats(-1, -1, 3, -1, -1, 3)],
    attributes: [
      { location: 0, buffer: 0, component: 'float32', size: 2, stride: 8, native: 'float32x2' },
    ],
  });
  assert.equal(result, [4, 6, 7, 1]);
});
