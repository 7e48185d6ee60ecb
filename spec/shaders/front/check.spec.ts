import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { refusal } from '../../support/refusal.js';
import { refusedAt, valueOf, VERTEX } from './support.js';

test('an error shows the stage, the line, the column, the text and a caret', async () => {
  const error = await refusal(
    () => compile({ vertex: '\nvoid main() {\n\tfloat x = 1;\n}' }),
    'shader-type',
  );
  const reason =
    'the value of "x" must be float, got int; GLSL ES converts nothing by itself, so write 1.0';
  assert.is(
    error.message,
    `vertex shader, line 3, column 12: ${reason}\n  3 | \tfloat x = 1;\n    | \t          ^`,
  );
});

/** Statements in a `main`, with the place of the fault marked, and a part of the message. */
const IN_MAIN = [
  ['v @* 2;', 'write 2.0'],
  ['f @+ i;', 'float(...)'],
  ['@pow(f, 2);', 'write 2.0'],
  ['f @% 2.0;', 'mod(x, y)'],
  ['v @< v;', 'lessThan'],
  ['v @* mat3(1);', 'vec2 and mat3'],
  ['vec3 w = @v;', 'vec3(...)'],
  ['@colour;', 'did you mean "color"'],
  ['@normalise(v);', 'did you mean "normalize"'],
  ['@Vec3 w;', 'did you mean "vec3"'],
  ['@gl_FragColour;', 'did you mean "gl_FragColor"'],
  ['@gl_Position;', 'only in the vertex stage'],
  ['@cross(v, v);', '(vec3, vec3)'],
  ['@f(1);', 'not a function'],
  ['v.@xz;', 'xy or rg or st'],
  ['v.@xg;', 'letters'],
  ['f.@x;', 'only structs and vectors'],
  ['v.@xx = v;', 'twice'],
  ['v[@2];', 'from 0 to 1, got 2'],
  ['v[@f];', 'int(...)'],
  ['f@[0];', 'takes no index'],
  ['@color.x = f;', 'is a uniform'],
  ['@gl_FragCoord.x++;', 'read-only'],
  ['const int n = 1; @n = 2;', 'read-only'],
  ['modf(f, @1.0);', 'only a variable'],
  ['const float c = @f;', 'constant value'],
  ['float a[@i];', 'constant integer'],
  ['float a@[0];', 'at least 1'],
  ['float a@[2][2];', 'arrays of arrays'],
  ['float @a[];', 'needs a length'],
  ['float a[2] = @float[](f);', 'float[2], got float[1]'],
  ['@vec4(v, f);', '4 components, got 3'],
  ['vec2(v, @f);', 'remove this one'],
  ['mat3(@mat2(1), v, v, f);', 'one argument'],
  ['struct S { int n; }; S(@f);', 'argument 1 of S()'],
  ['struct S { int count; } s; s.@cont;', 'did you mean "count"'],
  ['struct S { int n; } a; { struct S { int n; } b = @a; }', 'must be S'],
  ['if (@i) {}', 'bool(...)'],
  ['true ? f : @i;', 'second branch'],
  ['int @f;', 'already declared'],
  ['{ int inner; } @inner;', 'unknown name'],
  ['@break;', 'a loop or a switch'],
  ['switch (i) { case 0: @continue; }', 'in a loop'],
  ['switch (i) { case 1: @case 1: break; }', 'already has'],
  ['switch (i) { case @1u: break; }', 'write 1'],
  ['return @f;', 'void function'],
  ['sampler2D @s;', 'only a uniform or a parameter'],
  ['image @== image;', 'cannot take sampler2D'],
  ['textureOffset(image, v, @ivec2(i));', 'constant from -8 to 7'],
  ['@textureCube(image, v);', 'samplerCube, vec3'],
  ['@uniform float u;', 'local variable cannot have uniform'],
];

for (const [marked, message] of IN_MAIN) {
  const around = `uniform vec4 color; uniform sampler2D image;\nvoid main() { float f; int i; vec2 v;\n  ${marked}\n}`;
  test(`refuses ${marked}`, () => refusedAt(around, 'shader-type', message));
}

const GLOBALS = [
  ['void a(); void b() { a(); } void a() { @b(); } void main() {}', 'recursion'],
  ['void a(); void main() { @a(); }', 'never defined'],
  ['int a(); float @a() { return 1.0; }', 'another result'],
  ['void a(int x) {} void @a(int y) {}', 'already defined'],
  ['float @a() {}', 'add a return'],
  ['void a(const float x) { @x = 1.0; }', 'read-only'],
  ['void a(out sampler2D @s) {}', 'cannot be out'],
  ['int @main() { return 1; }', 'void main()'],
  ['int a;@', 'no main'],
  ['uniform float u = @1.0;', 'initial value'],
  ['in bool @b;', 'cannot be bool'],
  ['out mat2 @m;', 'cannot be mat2'],
  ['@attribute float a;', 'only the vertex stage'],
  ['@layout(location = 0) in float a;', 'varying cannot have layout'],
  ['uniform B { sampler2D @s; };', 'move it out'],
  ['uniform B { int n; } b[2]; uniform int i; int x = b[@i].n;', 'constant integer'],
  [
    'layout(location = 1) out vec4 a[2]; layout(location = 2) out vec4 @b; void main() {}',
    'location 2',
  ],
  ['out vec4 @o; void main() { o = gl_FragColor; }', 'keep one'],
  ['#version 300 es\nin int @n;', 'declare it flat'],
  ['#version 300 es\nvoid a(int x) { int @x; }', 'already declared'],
];

for (const [marked, message] of GLOBALS) {
  test(`refuses ${marked}`, () => refusedAt(marked, 'shader-type', message));
}

const SYNTAX = [
  ['void main() {\n  int a = 1@\n\n  int b;\n}', 'expected ";"'],
  ['void main() @{\n  int a;', 'add }'],
  ['int a = @;', 'expected a value'],
  ['int a = @08;', 'not a number'],
  ['int a = @4294967296;', '32 bits'],
  ['int a = 1 @$ 2;', '"$"'],
  ['float @gl_mine;', 'reserved'],
  ['float @for;', 'reserved'],
  ['layout(@binding = 0) uniform sampler2D s;', 'by name'],
  ['void main() { switch (1) { @int a; } }', 'case or default'],
  ['void main() { switch (1) { case 1: { @case 2: break; } } }', 'directly in a switch'],
  ['#version 300 es\n@varying float v;', 'use in'],
  ['#version 300 es\nvoid main() { @gl_FragColor; }', 'an out variable'],
  ['#version 300 es\nuniform sampler2D s; vec4 c = @texture2D(s, vec2(0));', 'use texture()'],
  ['#version 300 es\nfloat @sample;', 'reserved'],
  ['#version 100\n@out vec4 o;', 'ES 1.00 has no out'],
  ['#version 100\n@uint u;', 'ES 1.00 has no uint'],
  ['#version 100\nint a = 5 @% 2;', 'ES 1.00 has no %'],
  ['#version 100\nfloat a = @round(0.5);', 'ES 1.00 has no round()'],
];

for (const [marked, message] of SYNTAX) {
  test(`refuses ${JSON.stringify(marked)}`, () => refusedAt(marked, 'shader-syntax', message));
}

test('what only fragments have is refused in the vertex stage', async () => {
  for (const statement of ['discard;', 'dFdx(1.0);', 'texture(s, vec2(0), 1.0);']) {
    await refusal(
      () => compile({ vertex: `uniform sampler2D s; void main() { ${statement} }` }),
      'shader-type',
      'fragment stage',
    );
  }
});

test('ES 1.00 may use the words of ES 3.00 as names', () => {
  for (const version of ['', '#version 100\n']) {
    const fragment = `${version}uniform sampler2D texture; varying float smooth; float uint, layout, case;
      float round(float x) { return floor(x); } mat2 transpose(mat2 m) { return m; }
      void main() { case = uint = layout = smooth; gl_FragColor = texture2D(texture, transpose(mat2(1))[0]) * round(case); }`;
    const program = compile({ vertex: `varying float smooth; ${VERTEX}`, fragment });
    assert.equal(program.fragment!.functions.map(({ name }) => name).sort(), [
      'main',
      'round',
      'transpose',
    ]);
  }
});

test('constants fold through structs, arrays and conversions', () => {
  const struct =
    'struct S { bool b; vec2 v[2]; }; const S s = S(true, vec2[](vec2(1, 2), vec2(3, 4)));';
  assert.equal(
    valueOf(`${struct} const vec4 it = vec4(s.v[1].yx, s == s, s.v.length());`),
    [4, 3, 1, 2],
  );
  assert.equal(
    valueOf('const ivec4 it = ivec4(-2.9, 0xffffffffu, 65536 * 65537, true ^^ true ? 1 : 2);'),
    [-2, -1, 65536, 2],
  );
  assert.equal(valueOf('const vec3 it = vec3(.1, 1e1f, 16777217);'), [
    Math.fround(0.1),
    10,
    16777216,
  ]);
  assert.equal(
    valueOf('float a[int(pow(2.0, 3.0)) + gl_MaxDrawBuffers]; const int it = a.length();'),
    [12],
  );
});

test('control characters in a line are escaped, and the caret stays under its column', async () => {
  const fragment = 'void main() { /* \u202e\x1b[2J */\toops; } // \x07';
  const { message, location } = await refusal(
    () => compile({ vertex: VERTEX, fragment }),
    'shader-type',
  );
  const [, line, caret] = message.split('\n');
  assert.is(line, '  1 | void main() { /* \\u202e\\u001b[2J */\toops; } // \\u0007');
  assert.is(caret.indexOf('^'), line.indexOf('oops'));
  assert.is(location!.column, fragment.indexOf('oops') + 1);
});

test.run();
