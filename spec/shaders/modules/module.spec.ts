import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { shaderModule, type ShaderModule } from '../../../lib/shaders/modules/index.js';
import { refusal } from '../../support/refusal.js';
import { MAIN, refusedAt, valueOf, VERTEX } from '../front/support.js';

const base = shaderModule({ name: 'base', source: 'const int one = N;', defines: { N: 1 } });
const left = shaderModule({
  name: 'left',
  dependencies: [base],
  vertex: 'const int two = one * 2;',
});
const right = shaderModule({
  name: 'right',
  dependencies: [base],
  source: 'const int three = one * 3;',
  fragment: 'int two;',
});
const using =
  (...modules: ShaderModule[]) =>
  () =>
    compile({ vertex: VERTEX, fragment: MAIN, modules });

test('a module is a frozen copy that keeps the identity of its dependencies', () => {
  const tint = new Float32Array([1, 2]);
  const module = shaderModule({ name: 'm', dependencies: [base], uniforms: { light: { tint } } });
  tint[0] = 9;
  assert.equal(module.uniforms, { light: { tint: [1, 2] } });
  assert.ok([module, module.dependencies, module.uniforms!.light].every(Object.isFrozen));
  assert.is(module.dependencies![0], base);
  assert.is(shaderModule(module), module);
});

test('each module is included once, dependencies first, also after a trip through JSON', () => {
  const text = 'const int it = two + three;';
  assert.equal(valueOf(text, { modules: [left, right, left] }), [5]);
  assert.is(using(...JSON.parse(JSON.stringify([left, right])))(), using(left, right)());
});

test("a dependent's defines and defaults win, and the shader's defines over those", () => {
  const low = {
    name: 'low',
    dependencies: [base],
    source: 'uniform float a, b, c;',
    uniforms: { a: 1, b: 2 },
  };
  const modules = [{ name: 'high', dependencies: [low], defines: { N: 5 }, uniforms: { b: 0 } }];
  assert.equal(valueOf('const int it = one;', { modules }), [5]);
  assert.equal(valueOf('const int it = one;', { modules, defines: { N: 7 } }), [7]);
  assert.equal(
    using(...modules)().uniforms.map(({ fallback }) => fallback),
    [1, 0, undefined],
  );
});

test("one module serves both dialects, and its precision does not reach the user's code", () => {
  const source =
    'precision lowp float; uniform sampler2D s; vec4 both() { return texture2D(s, vec2(7 % 2)) + texture(s, vec2(0)); }';
  for (const version of ['100', '300 es']) {
    const { vertex } = compile({
      vertex: `#version ${version}\nfloat own; void main() { both(); }`,
      modules: [{ name: 'm', source }],
    });
    assert.is(vertex.globals[1].variable.precision, 'highp');
  }
});

test("errors point at the user's line, or at the module's own", async () => {
  await refusedAt('\n\n\n\nint x = three + @four;', 'shader-type', 'line 5', {
    modules: [right],
    defines: { A: 1 },
  });
  await refusedAt('int @three;', 'shader-type', 'by the module "right"', { modules: [right] });
  const faulty = [{ fragment: '\nint a = b;' }, { inject: { 'fragment:end': '\nint a = b;' } }];
  for (const part of faulty) {
    const error = await refusal(
      using(base, { name: 'bad', ...part }),
      'shader-type',
      'module "bad", line 2',
    );
    assert.equal(error.location, {
      stage: 'fragment',
      module: 'bad',
      line: 2,
      column: 9,
      text: 'int a = b;',
    });
  }
});

test('code is injected at each mark of its hook, in modules too', () => {
  const marking = {
    name: 'marking',
    source:
      'const int it = 1\n#pragma hook sum\n#pragma hook sum\n;\n#if 0\n#pragma hook off\n#endif',
  };
  const modules = [
    marking,
    { name: 'a', inject: { sum: '* 2', off: 'never' } },
    { name: 'b', inject: { sum: '+ 3' } },
  ];
  assert.equal(valueOf('', { modules }), [1 * 2 + 3 * 2 + 3]);
});

test('unknown hooks, cycles and two modules of one name are refused', async () => {
  await refusal(
    using({ name: 'm', inject: { 'fragment:ends': '' } }),
    'shader-module',
    'did you mean "fragment:end"',
  );
  await refusal(
    using({ name: 'm', source: '// #pragma hook a', inject: { a: '' } }),
    'shader-module',
    'no hook "a"',
  );
  await refusal(
    using({ name: 'm', source: '#pragma hook a', inject: { a: '#pragma hook a' } }),
    'shader-module',
    'holds that hook',
  );
  await refusal(
    using(left, { name: 'base' }),
    'shader-module',
    'two different modules are named "base"',
  );
  const first = { name: 'a', dependencies: [] as ShaderModule[] };
  first.dependencies.push({ name: 'b', dependencies: [first] });
  await refusal(using(first), 'shader-module', '"a" > "b" > "a"');
});

test('bad modules are refused', async () => {
  const attempt = (module: unknown) => () => shaderModule(module as ShaderModule);
  const endless: unknown[] = [];
  endless.push(endless);
  await refusal(attempt(null), 'invalid-value');
  await refusal(attempt({ name: '' }), 'invalid-value', 'name');
  await refusal(attempt({ name: 'm', sorce: '' }), 'unknown-key', '"source"');
  await refusal(attempt({ name: 'm', inject: { a: 1 } }), 'invalid-value', 'inject');
  await refusal(
    attempt({ name: 'm', uniforms: { a: [1, NaN] } }),
    'invalid-value',
    'uniforms.a[1]',
  );
  await refusal(attempt({ name: 'm', uniforms: { endless } }), 'limit');
});

test.run();
