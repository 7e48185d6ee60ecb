/** A stored program gives every emitter the same code as the one that it was made from. */
import { createRequire } from 'node:module';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError, lightingModule, shaderModule } from 'drawlist';
import { storeProgram } from '../../lib/plugin/store-program.js';
import { compile, type ShaderSources } from '../../lib/shaders/compile.js';
import { emitGlsl } from '../../lib/shaders/glsl/index.js';
import { loadProgram } from '../../lib/shaders/precompiled.js';
import type { Program } from '../../lib/shaders/program.js';
import { reflect } from '../../lib/shaders/reflection.js';
import { emitWgsl } from '../../lib/shaders/wgsl/index.js';
import { CONTROL, ORDER, VALUES } from '../shaders/wgsl/language-cases.js';

const vertex =
  'in vec2 corner; out vec2 at; void main() { gl_Position = vec4(at = corner, 0, 1); }';

/** A refusal counts too, since its line and column come from the stored positions. */
function outputsOf(program: Program) {
  const emitters = [
    () => emitGlsl(program, { version: 100, features: new Set() }),
    () => emitGlsl(program, { version: 300, features: new Set() }),
    () => emitWgsl(program),
  ];
  return emitters.map((emit) => {
    try {
      return JSON.stringify(emit());
    } catch (error) {
      assert.instance(error, DrawlistError);
      return String(error);
    }
  });
}

function throughStorage(sources: ShaderSources) {
  const program = compile(sources);
  // Other content, or else the program that is already compiled would be shared.
  const other = { ...sources, defines: { ...sources.defines, STORED: 1 } };
  const loaded = loadProgram(other, JSON.parse(JSON.stringify(storeProgram(program, other))));
  assert.is.not(loaded, program);
  assert.equal(outputsOf(loaded), outputsOf(program));
  assert.equal([reflect(loaded), loaded.warnings], [reflect(program), program.warnings]);
  return loaded;
}

test('every case of the language', () => {
  for (const { before = '', main } of Object.values({ ...ORDER, ...VALUES, ...CONTROL })) {
    const fragment = `uniform int zero, one; out vec4 result; ${before} void main() { ${main} }`;
    throughStorage({ vertex, fragment });
  }
});

test('every shader of gl-transitions', () => {
  for (const { glsl } of createRequire(import.meta.url)('gl-transitions')) {
    const fragment = `varying vec2 at; uniform sampler2D from, to; uniform float progress, ratio;
      vec4 getFromColor(vec2 uv) { return texture2D(from, uv); }
      vec4 getToColor(vec2 uv) { return texture2D(to, uv); }
      ${glsl}
      void main() { gl_FragColor = transition(at); }`;
    throughStorage({ vertex, fragment });
  }
});

test('modules, blocks, and numbers and names that JSON would change', () => {
  const odd = shaderModule({
    name: 'odd',
    fragment: 'struct S { float source, offset, kind; }; uniform S s;',
    uniforms: { s: { source: -0, offset: 1, kind: 2 } },
    inject: { 'fragment:end': 'result.x += s.kind * HUGE + float(1u << gl_MaxDrawBuffers);' },
  });
  const fragment = `layout(row_major) uniform Camera { mat2x3 view; } camera; out vec4 result;
    void main() { result = vec4(applyLighting(camera.view[0], vec3(-0.0), vec3(0.0 / 0.0), vec3(1)), -HUGE); }`;
  const defines = { HUGE: '(1.0 / 0.0)' };
  const { uniforms } = throughStorage({
    vertex,
    fragment,
    defines,
    modules: [lightingModule, odd],
  });
  const fallback = uniforms.find(({ name }) => name === 's')!.fallback as { source: number };
  assert.ok(Object.is(fallback.source, -0));
});

test('equal content is one program, precompiled or not', () => {
  const sources = { vertex, fragment: 'void main() {}' };
  const program = compile(sources);
  assert.is(loadProgram(sources, storeProgram(program, sources)), program);
});

test.run();
