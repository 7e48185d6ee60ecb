import { createRequire } from 'node:module';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError } from '../../../lib/errors.js';
import { compile, type ShaderSources } from '../../../lib/shaders/compile.js';
import { emitGlsl } from '../../../lib/shaders/glsl/index.js';
import { shaderModule } from '../../../lib/shaders/modules/index.js';
import { refusal } from '../../support/refusal.js';
import { CONTROL, ORDER, VALUES } from '../wgsl/language-cases.js';
import { MAIN, VERTEX } from './support.js';

const lines = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => line(n + 1)).join('\n');
const inMain = (text: string) => `uniform int u; void main() { int x; ivec2 v; ${text} }`;

function emitBoth(sources: Partial<ShaderSources>) {
  const program = compile({ vertex: VERTEX, ...sources });
  return ([300, 100] as const).map((version) =>
    emitGlsl(program, { version, features: new Set() }),
  );
}

/** Sources that nest `n` deep. */
const NESTED: Record<string, (n: number) => string> = {
  parentheses: (n) => inMain(`x = ${'('.repeat(n)}u${')'.repeat(n)};`),
  'a sum': (n) => inMain(`x = u${' + u'.repeat(n)};`),
  commas: (n) => inMain(`x++${', x++'.repeat(n)};`),
  swizzles: (n) => inMain(`v = v${'.yx'.repeat(n)};`),
  indices: (n) => inMain(`x = ${'v['.repeat(n)}u${']'.repeat(n)};`),
  signs: (n) => inMain(`x = ${'- '.repeat(n)}u;`),
  assignments: (n) => inMain(`${'x %= '.repeat(n)}u;`),
  choices: (n) => inMain(`x = ${'u > 0 ? v[u] : '.repeat(n)}u;`),
  blocks: (n) => inMain('{'.repeat(n) + '}'.repeat(n)),
  loops: (n) => inMain(`${'while (u > 0) '.repeat(n)};`),
  switches: (n) => inMain(`${'switch (u) { case 0: '.repeat(n)}break;${'}'.repeat(n)}`),
  'else if': (n) => inMain(`${'if (u > 0) x++; else '.repeat(n)};`),
  '#if': (n) => `#if ${'('.repeat(n)}1${')'.repeat(n)}\n#endif\n${MAIN}`,
};

for (const [name, source] of Object.entries(NESTED)) {
  test(`${name}: 240 deep is emitted, and 20,000 deep is refused`, async () => {
    assert.match(emitBoth({ fragment: source(240) })[1].fragment, 'void main');
    await refusal(() => emitBoth({ fragment: source(20_000) }), 'limit', '256');
  });
}

const TOO_LARGE: Record<string, string | Partial<ShaderSources>> = {
  source: ' '.repeat(2_000_001),
  'source after replacing': { fragment: 'Q'.repeat(100_000), replace: { Q: 'b '.repeat(50_000) } },
  'keys of replace': { replace: { ['Q'.repeat(100_000)]: '' } },
  'work of replace': { fragment: 'Q'.repeat(1e6), replace: { [`${'Q'.repeat(8000)}!`]: '' } },
  name: `int ${'a'.repeat(1025)};`,
  'macros that double': `#define M0 1 +\n${lines(40, (n) => `#define M${n} M${n - 1} M${n - 1}`)}\nM40`,
  'macros that double nothing': `#define M0\n${lines(40, (n) => `#define M${n} M${n - 1} M${n - 1}`)}\nM40`,
  'macros within arguments': `#define F(a) a\n${'F('.repeat(5000)}${')'.repeat(5000)}`,
  'pasting that doubles': `#define P(a) a ## a\n#define Q(a) P(a)\n${'Q('.repeat(30)}x${')'.repeat(30)}`,
  'hooks that double': {
    fragment: '#pragma hook h0',
    modules: [
      {
        name: 'm',
        inject: Object.fromEntries(
          Array.from({ length: 50 }, (_, n) => [`h${n}`, `#pragma hook h${n + 1}\n`.repeat(2)]),
        ),
      },
    ],
  },
  array: 'vec4 a[2000000000];',
  'structs that multiply': `struct S0 { mat4 m; };${lines(9, (n) => `struct S${n} { S${n - 1} a, b, c, d; };`)}`,
  'structs within structs': `struct S0 { int m; };${lines(20, (n) => `struct S${n} { S${n - 1} a; };`)}`,
  uniforms: lines(100, (n) => `uniform float u${n}[60000];`),
  'array of blocks': 'uniform B { int n; } b[1000];',
  locations: `layout(location = 2000000000) out vec4 o; ${MAIN}`,
  calls: `void f0() {}${lines(5000, (n) => `void f${n}() { f${n - 1}(); }`)} ${MAIN}`,
  'calls through prototypes': `${lines(5001, (n) => `void f${n}();`)}${lines(5000, (n) => `void f${n}() { f${n + 1}(); }`)} ${MAIN}`,
  'sampler searches': `uniform sampler2D s[99]; void f(sampler2D a, sampler2D b, sampler2D c) {} ${inMain('f(s[u], s[u], s[u]);')}`,
};

for (const [name, given] of Object.entries(TOO_LARGE)) {
  test(`${name} past the limit`, async () => {
    await refusal(
      () => emitBoth(typeof given === 'string' ? { fragment: given } : given),
      'limit',
      'the limit is',
    );
  });
}

test('an error on a very long line holds only the part around its column', async () => {
  const padding = 'x++; '.repeat(20_000);
  const fragment = inMain(`${padding}x = missing; ${padding}`);
  const { location, message } = await refusal(() => emitBoth({ fragment }), 'shader-type');
  assert.is(location!.column, fragment.indexOf('missing') + 1);
  assert.match(location!.text, /^\.{3}.{80}missing.{74}\.{3}$/);
  const [, quoted, caret] = message.split('\n');
  assert.is(quoted, `  1 | ${location!.text}`);
  assert.is(caret.indexOf('^'), quoted.indexOf('missing'));
});

test('replace takes keys up to the limit', () => {
  const key = 'Q\n'.repeat(4096);
  assert.equal(compile({ vertex: key + MAIN, replace: { [key]: '' } }).warnings, []);
});

test('shared calls and shared modules are visited once', () => {
  let module = shaderModule({ name: 'm0' });
  for (let n = 1; n < 200; n++)
    module = shaderModule({ name: `m${n}`, dependencies: [module, module] });
  const fragment = `void f0() {}${lines(100, (n) => `void f${n}() { f${n - 1}(); f${n - 1}(); }`)} void main() { f100(); }`;
  assert.is(
    compile({ vertex: VERTEX, fragment, modules: [module] }).fragment!.functions.length,
    102,
  );
});

test('wide sources do not overflow the stack', () => {
  const table = `const float t[60000] = float[](${Array(60_000).fill('1.0')});`;
  assert.match(
    emitBoth({
      fragment: `${table} ${inMain(`gl_FragColor.x = t[u]; ${'x++;'.repeat(130_000)}`)}`,
    })[1].fragment,
    '< 59999 ? 1.0 : 1.0',
  );
});

test('mutated shaders give a result or a DrawlistError', () => {
  const transitions: { glsl: string }[] = createRequire(import.meta.url)('gl-transitions');
  const seeds = [
    ...Object.values({ ...CONTROL, ...ORDER, ...VALUES }).map(
      ({ before = '', main }) =>
        `uniform int zero, one; out vec4 result; ${before} void main() { ${main} }`,
    ),
    ...transitions.slice(0, 20).map(
      ({ glsl }) => `uniform float progress, ratio; uniform sampler2D s;
      #define getFromColor(p) texture(s, p)\n#define getToColor getFromColor\n${glsl}\nvoid main() { gl_FragColor = transition(vec2(0)); }`,
    ),
    `#if defined(A) || 1 + 2\n#define J(a, b) a ## b\n#endif\nlayout(std140) uniform B { layout(row_major) mat2 m; } b[2];
      struct S { sampler2D s[2]; } ; uniform S J(u, 1); void main() { gl_FragData[0] = texelFetch(u1.s[int(b[1].m)], ivec2(0), 0); }`,
  ].map((text) => text.replace(/\/\/.*/g, '').match(/\n|#?[\w.]+|[^\w\s.(){}[\],;]+|\S/g)!);
  const words = [
    ...new Set(seeds.flat()),
    '',
    'void',
    'const',
    'invariant',
    'gl_DepthRange',
    'constructor',
    '\\',
    '/*',
    '#',
    '\0',
    '😀',
  ];
  const mutation = fc.record({ at: fc.nat(), from: fc.nat(), how: fc.nat(3) });
  const outcomes = new Set<string>();
  const survives = fc.property(
    fc.constantFrom(...seeds),
    fc.array(mutation, { minLength: 1, maxLength: 3 }),
    (seed, mutations) => {
      const tokens = [...seed];
      for (const { at, from, how } of mutations) {
        const word = how < 2 ? words[from % words.length] : seed[from % seed.length];
        tokens.splice(at % tokens.length, how % 2, word);
      }
      try {
        emitBoth({ fragment: tokens.join(' ') });
        outcomes.add('emitted');
      } catch (error) {
        if (!(error instanceof DrawlistError)) throw error;
        assert.ok(error.location, error.message);
        outcomes.add(error.code);
      }
    },
  );
  const { DRAWLIST_FUZZ_RUNS = 3000, DRAWLIST_FUZZ_SEED = 1 } = process.env;
  fc.assert(survives, {
    seed: Number(DRAWLIST_FUZZ_SEED),
    numRuns: Number(DRAWLIST_FUZZ_RUNS),
    unbiased: true,
  });
  assert.ok(['emitted', 'shader-syntax', 'shader-type'].every((outcome) => outcomes.has(outcome)));
});

test.run();
