import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { refusal } from '../../support/refusal.js';
import { MAIN, refusedAt, valueOf, VERTEX } from './support.js';

/** Directives, an `int` expression after them, and its value. */
const VALUES: [string, string, number][] = [
  ['#define A 1 + 2\n#define B A * A', 'B', 5],
  ['#define F(x, y) ((x) * (y))', 'F(F(1 + 1, 3), max(2, 5))', 30],
  ['#define F(x) x\n#define G F', 'G\n(4)', 4],
  ['#define F (3)', 'F + 1', 4],
  ['#define NONE() 6\n#define SKIP(a) 1 a', 'NONE() + SKIP()', 7],
  ['const int x = 2;\n#define x x + 1\n#define ID(a) a', 'ID(ID(x))', 3],
  ['const int a = 1, b = 10;\n#define a b + 1\n#define b a + 2', 'a', 4],
  ['const int F = 8;\n#define F(x) x', 'F + F(1)', 9],
  ['const int g = 5;\n#define f(a) a * g\n#define g(a) f(a)', 'f(2)(9)', 90],
  [
    '#define JOIN(a, b) a ## b\n#define N 4\n#define N2 7',
    'JOIN(N, 2) + JOIN(1, 2) + JOIN(, 3) + JOIN(N, )',
    26,
  ],
  ['#define J(a, b, c) a ## b ## c\n#define THROUGH(a) J(a, , a)\n#define N 4', 'THROUGH(N)', 44],
  ['#define A 1\n#define A /* same */ 1\n#undef A\n#define A 2', 'A', 2],
  ['#def\\\nine A 1 \\\n + 2 // ends \\\n + 4', 'A', 3],
  ['#define A 1 /* two\nlines */ + 2', 'A', 3],
  ['/* #define A 1\n*/ // /*\n#define A 2\n#', 'A', 2],
  ['\n\n', '__LINE__', 4],
  ['#define L __LINE__\n#line 10 * 2 7\n', 'L * 10 + __FILE__', 217],
  [
    '#pragma optimize(off)\n#extension all : warn',
    'GL_ES + GL_FRAGMENT_PRECISION_HIGH + GL_EXT_frag_depth',
    3,
  ],
  ['#version 100', '__VERSION__', 100],
  ['// first\n#version 300 es', '__VERSION__', 300],
  ['attribute float a;', '__VERSION__', 100],
  ['in float a; // attribute', '__VERSION__', 300],
  ['#define __proto__ 1\n#define constructor(toString) toString', 'constructor(__proto__)', 1],
  ['', '0x1E+1 + 010', 39],
];

for (const [before, expression, value] of VALUES) {
  test(`${JSON.stringify(before)} makes ${expression} ${value}`, () => {
    assert.equal(valueOf(`${before}\nconst int it = ${expression};`), [value]);
  });
}

const CONDITIONS = {
  '1 + 2 * 3 == 7 && (8 >> 1 | 1) == 5': true,
  '-7 / 2 == -3 && 7 % 4 == 3 && ~0 == -1 && !0 && (5 ^ 1) <= 4': true,
  'defined A && defined(A) && !defined(B) && A > 1': true,
  'defined(B) && B > 1': false,
  '1 || 1 / 0': true,
  'TWICE(A) != 4': false,
  '0x7fffffff + 1 < 0': true,
};

for (const [condition, holds] of Object.entries(CONDITIONS)) {
  test(`#if ${condition}`, () => {
    const text = `#define A 2\n#define TWICE(x) (x * 2)\n#if ${condition}\nconst bool it = true;\n#else\nconst bool it = false;\n#endif`;
    assert.equal(valueOf(text), [Number(holds)]);
  });
}

test('skipped branches may hold anything, and only one branch is taken', () => {
  const text = `#if 0\n$ ' "\n#if 1 / 0\n#error no\n#else\n#bogus\n#endif\n#elif 1\nconst int it = 1;\n#elif UNDEFINED\n#else\nno\n#endif`;
  assert.equal(valueOf(text), [1]);
});

test('defines: numbers, text, function macros and booleans', () => {
  const defines = { N: 3, HALF: 0.5, 'TWICE(x)': '(x * 2.0)', ON: true, OFF: false };
  const text = `#ifndef OFF\n#define OFF 1\n#endif\n#if ON && !OFF && defined(ON) && !defined(OFF)
    const vec4 it = vec4(N, TWICE(HALF), ON, OFF ? 1 : 0);\n#endif`;
  assert.equal(valueOf(text, { defines }), [3, 1, 1, 0]);
});

test('replace is literal, everywhere, in one pass, longest first, and spares comments', () => {
  const replace = {
    A: 'B',
    B: '2',
    '$(x)*': '5',
    AA: '7',
    '// MORE': 'const int B = 3;',
    X: '1\n+ 1',
    NEVER: '',
  };
  const text = '// MORE\n// X marks the spot\nconst ivec4 it = ivec4(A + A, B, $(x)*, AA + X);';
  assert.equal(valueOf(text, { replace }), [6, 2, 5, 9]);
  assert.match(compile({ vertex: `${text}\n${MAIN}`, replace }).warnings[0], '"NEVER"');
});

test('errors keep their place after replacements, macros and #line', async () => {
  const more = {
    replace: { ONE: '1.0\n*\n1.0', 'a\nb': '', BAD: '\n\nnothing' },
    defines: { N: 1 },
  };
  await refusedAt('float x = ONE;a\nb\n#line 90\nfloat y = ONE + @z;', 'shader-type', '"z"', more);
  await refusedAt('float x = ONE;\nfloat y = @BAD;', 'shader-type', '"nothing"', more);
  await refusedAt('#define F(x) x + nothing\n\nfloat y = @F(1.0);', 'shader-type', '"nothing"');
  await refusedAt('#define F(x) x\nfloat y = \\\nF(\n@nothing);', 'shader-type', '"nothing"');
});

test('a BOM and any line ending change neither meaning nor place', async () => {
  const lines = [
    '#version 300 es',
    '#define A 1 \\',
    '+ 2 // note',
    'const int it = A + __LINE__ + OLD',
    'TEXT;',
  ];
  for (const ending of ['\n', '\r\n', '\r']) {
    const text = `\ufeff${lines.join(ending)}`;
    assert.equal(valueOf(text, { replace: { 'OLD\nTEXT': '10' } }), [17]);
    const { location } = await refusal(() => compile({ vertex: text }), 'shader-type');
    assert.equal(location, { stage: 'vertex', line: 4, column: 31, text: lines[3] });
  }
});

test('an unknown extension is a warning, unless it is required', async () => {
  const { warnings } = compile({ vertex: `\n#extension GL_X : enable\n${VERTEX}` });
  assert.match(warnings[0], 'vertex shader, line 2');
  await refusedAt('#extension @GL_EXT_frag_dept : require', 'unsupported', '"GL_EXT_frag_depth"');
});

const FAULTS = [
  ['#@error too (many) lights', 'too (many) lights'],
  ['#if @FOG\n#endif', 'defined(FOG)'],
  ['#if 1 @/ 0\n#endif', 'division by zero'],
  ['#if 1 @2\n#endif', 'expected an operator'],
  ['#if @1.5\n#endif', 'expected an integer'],
  ['#if @(1\n#endif', 'add )'],
  ['#@ifdef A', 'add #endif'],
  ['#@endif', 'has no #if'],
  ['#if 1\n#else\n#@elif 1\n#endif', 'follows #else'],
  ['#define A 1\n#define @A 2', '#ifndef A'],
  ['#define @GL_MINE 1', 'reserved'],
  ['#undef @__LINE__', 'reserved'],
  ['#define F(a, @a) a', 'different names'],
  ['#define F(a) a\n@F(1, 2)', 'takes 1 argument, got 2'],
  ['#define F(a) a\n@F(1', 'add )'],
  ['#define F(a) a ## +\n@F(x)', 'not one token'],
  ['#@defin A', 'did you mean "define"'],
  ['#@include "a"', 'modules'],
  ['#@version 330 core', '300 es'],
  ['int a;\n#@version 300 es', 'must come first'],
  ['int a; @/* open', 'add */'],
];

for (const [marked, message] of FAULTS) {
  test(`refuses ${JSON.stringify(marked)}`, () => refusedAt(marked, 'shader-syntax', message));
}

test.run();
