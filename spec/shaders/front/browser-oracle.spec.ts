/** The drivers' own compilers judge the corners of the grammar, and how uniforms are counted. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError } from '../../../lib/errors.js';
import { createHeadlessContext } from '../../../lib/node/webgl-context.js';
import { compile } from '../../../lib/shaders/compile.js';
import { liveVariables } from '../../../lib/shaders/live.js';
import { fitsInRows } from '../../../lib/shaders/packing.js';
import { openBrowser, type BrowserSession } from '../../support/browser.js';

/** The fragment stage's globals, the body of its `main`, and the vertex stage's globals. */
type Snippet = [globals: string, main?: string, vertex?: string];

const M = '#define M(a) a';

const BOTH_DIALECTS: Snippet[] = [
  ['struct L { float g; }, a, b[2];', 'a.g = b[1].g;'],
  ['struct { float g; }, a;'],
  ['const float, a = 1.0;'],
  ['uniform struct L { float g; }, a;'],
  ['', 'float, a; for (float, b = 0.0; b < 1.0; b++) a++;'],
  ['float,;'],
  ['float,, a;'],
  ['float a,;'],
  ['void, a;'],
  ['struct S { float, a; };'],
  ['struct B { float a; }; float f(B B, B c) { return B.a + c.a; }'],
  ['struct B { float a; }; void f(B B) { B c; }'],
  ['const int n = 2; void f(int n, float c[n]) {}'],
  ['void f(int a, int a);'],
  ['void f(int a, int a) {}'],
  ['void f(int a,) {}'],
  ['', 'float a[(1, 2)];'],
  ['', 'const float a = (1.0, 2.0);'],
  ['uniform float u;', 'const float a = (u, 2.0);'],
  ['#define M(a,) a', 'M(1.0);'],
  ['#define M(a, b,) a', 'M(1.0, 2.0);'],
  ['#define M(a,) a', 'M(1.0,);'],
  ['#define M(,) 1.0'],
  ['#define M(a,,b) a'],
  ['#define M(a,'],
  ['#define M a ##'],
  ['#define M a ##', 'float M;'],
  ['#undef GL_OTHER'],
  ['#undef GL_ES'],
  [M, 'M(\n#if 1\n1.0\n#else\n2.0, 3.0\n#endif\n);'],
  [M, 'M(\n#if 0\n1.0\n#else\n2.0, 3.0\n#endif\n);'],
  [M, 'M\n#if 1\n(1.0)\n#endif\n;'],
  [M, '#if 1\nM(1.0\n#endif\n);'],
  [M, 'M(\n#define N 1.0\nN);'],
  [M, 'M(1.0\n#pragma x\n#line 5\n#\n);'],
  [M, 'M(1.0\n#error\n);'],
  [M, 'float M\n#define N\n;'],
  [`${M}\n#define N 1.0`, 'M(N\n#undef N\n);'],
  ['#if 0\n#if 1\n#else\n#else\n#elif\n#endif\n#endif'],
  ['#if 0\n#else\n#else\n#endif'],
];

const ES_100: Snippet[] = [
  ['varying vec2 v;', '', 'varying vec3 v;'],
  ['varying vec2 v[2];', '', 'varying vec2 v[3];'],
  ['varying vec2 v;', 'gl_FragColor.xy = v;', 'varying vec3 v;'],
  ['uniform vec2 u;', '', 'uniform vec3 u;'],
];

const ES_300: Snippet[] = [
  ['flat in int v;', '', 'out vec2 v;'],
  ['flat in vec2 v;', '', 'out vec2 v;'],
  ['flat in vec2 v; out vec2 o;', 'o = v;', 'out vec2 v;'],
  ['float[2], a;'],
  ['', 'for (precision highp float; false;) {}'],
  ['', 'while (const bool b = false) {}'],
  ['', 'while (const bool b = false) b = true;'],
  ['', 'while (highp bool b = false) {}'],
  ['', 'float a[2]; a.length(void);'],
  ['uniform B { float a; } b;', '((b).a + (b.a) + ((b)).a);'],
  ['uniform B { float a; } b[2];', '(b[0]).a + (b)[1].a + ((b)[0]).a; float c[b.length()];'],
  ['uniform B { float a; } b;', '(b.a;'],
  ['uniform B { float a; } b;', '(b)).a;'],
  ['uniform B { float a; } b;', 'b.length();'],
];

function sourcesOf(version: string, [globals, main = '', vertex = '']: Snippet) {
  const head = `#version ${version}\nprecision highp float;\n`;
  return {
    vertex: `${head}${vertex}\nvoid main() { gl_Position = vec4(0); }`,
    fragment: `${head}${globals}\nvoid main() {\n${main}\n}`,
  };
}

type Sources = ReturnType<typeof sourcesOf>;

let browser: BrowserSession<typeof import('./browser-page.js')>;
test.before(async () => {
  browser = await openBrowser(new URL('browser-page.ts', import.meta.url));
});
test.after(() => browser?.close());

async function assertAgrees(list: Sources[], accepts: (sources: Sources) => boolean) {
  const linked = await browser.call('linkAll', list);
  assert.ok(linked.includes(true) && linked.includes(false));
  assert.equal(
    list.filter((sources, index) => accepts(sources) !== linked[index]),
    [],
  );
}

test('a corner of the grammar is accepted exactly if Chromium accepts it', () => {
  const list = [
    ...[...BOTH_DIALECTS, ...ES_100].map((snippet) => sourcesOf('100', snippet)),
    ...[...BOTH_DIALECTS, ...ES_300].map((snippet) => sourcesOf('300 es', snippet)),
  ];
  return assertAgrees(list, (sources) => {
    try {
      return Boolean(compile(sources));
    } catch (error) {
      if (error instanceof DrawlistError) return false;
      throw error;
    }
  });
});

function uniformsFit(sources: Sources, rows: number) {
  const live = [...liveVariables(compile(sources).fragment!)];
  const types = live.filter(({ storage }) => storage === 'uniform').map(({ type }) => type);
  return fitsInRows(types, rows);
}

test('a uniform counts unless Chromium drops it as dead code', async () => {
  const rows = await browser.call('fragmentRows');
  const list = [
    'o = u[1];',
    'if (false) o = u[1];',
    'o = true ? vec4(1) : u[1];',
    'vec4 unread = u[1]; u[1];',
    'vec4 first = u[1]; o = first;',
    'return; o = u[1];',
  ].map((main) => sourcesOf('300 es', [`out vec4 o; uniform vec4 u[${rows + 1}];`, main]));
  await assertAgrees(list, (sources) => uniformsFit(sources, rows));
});

// Chromium packs less tightly than the specification asks.
test('uniforms fit exactly if headless-gl can pack them', async () => {
  const { gl, destroy } = await createHeadlessContext({ width: 1, height: 1 });
  const rows = gl.getParameter(gl.MAX_FRAGMENT_UNIFORM_VECTORS);
  // Arrays of these types, each as long as that share of the rows.
  const list = [
    'float 1, float 1, vec2 1',
    'float 1.01',
    'vec3 1, int 1',
    'vec3 0.6, vec2 0.6',
    'vec2 0.6, vec2 0.6, vec2 0.4',
    'vec2 0.6, vec2 0.6, vec2 0.6',
    'vec4 0.5, float 0.6',
    'mat2 0.5',
    'mat2 0.5, float 0.1',
    'mat3 0.33, float 1',
  ].map((text) => {
    const arrays = text.split(', ').map((part) => part.split(' '));
    const globals = arrays.map(
      ([type, share], n) => `uniform ${type} u${n}[${Math.ceil(rows * +share)}];`,
    );
    const uses = arrays.map((_, n) => `gl_FragColor.x += float(u${n}[1]);`);
    return sourcesOf('100', [globals.join(''), uses.join('')]);
  });
  const compiled = list.map(({ fragment }) => {
    const stage = gl.createShader(gl.FRAGMENT_SHADER)!;
    // gl 8 puts a line before each source, and so takes no #version.
    gl.shaderSource(stage, fragment.replace('#version 100', ''));
    gl.compileShader(stage);
    return gl.getShaderParameter(stage, gl.COMPILE_STATUS);
  });
  destroy();
  // The compiler of gl 8 does not count uniforms, so it has no verdict to compare with.
  if (process.env.SPEC_GL_VERSION?.startsWith('8.')) return assert.not(compiled.includes(false));
  assert.ok(compiled.includes(true) && compiled.includes(false));
  assert.equal(
    list.map((sources) => uniformsFit(sources, rows)),
    compiled,
  );
});

test.run();
