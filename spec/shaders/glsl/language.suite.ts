import * as assert from 'uvu/assert';
import { DrawlistError } from '../../../lib/errors.js';
import { CONTROL, ORDER, VALUES, type LanguageCase } from '../wgsl/language-cases.js';
import { assertNumbers, draw, onDrivers } from './drivers.js';

/** What WebGL 1 lacks, or WebGL 2 refuses. `zero` and `one` are uniforms. */
const LOWERED: Record<string, LanguageCase> = {
  'while, do and loops with computed bounds': {
    main: `int a = 0, b = 0, c = 0, d = 0;
      while (a < 5 * one) a += 2;
      do { b++; if (b == 2) continue; b += 10; } while (b < 20);
      for (int i = one; i < 100; i *= 3) { if (i == 9) continue; c += i; }
      for (int i = 10; i > 6 + one; i--) d += i;
      result = vec4(a, b, c, d);`,
    gives: [6, 22, 1 + 3 + 27 + 81, 10 + 9 + 8],
  },
  'a loop that changes its own index, and one with no parts': {
    before: 'void skip(inout int i) { i += 2; }',
    main: `int a = 0, b = 0; float c = 0.0;
      for (int i = 0; i < 10; i++) { a += i; skip(i); }
      for (;;) if (++b > 3) break;
      for (float x = 0.0; x < float(one); x += 0.25) c += x;
      result = vec4(a, b, c, 0);`,
    gives: [0 + 3 + 6 + 9, 4, 1.5, 0],
  },
  'switch: fall-through, default in the middle, continue through two switches': {
    main: `int trace = 0, rest = 0;
      for (int i = 0; i < 4 * one; i++) {
        switch (i) {
          case 0: int seen = 1; trace = trace * 10 + seen;
          default: trace = trace * 10 + 2; break;
          case 2: switch (one) { case 1: continue; } trace = -1;
          case 3: case 9: seen = 3; trace = trace * 10 + seen;
        }
        rest++;
      }
      switch (rest++) {}
      result = vec4(trace, rest, 0, 0);`,
    gives: [1223, 4, 0, 0],
  },
  'computed indices into arrays, vectors, matrices and structs': {
    before: `struct Cell { vec2 v[2]; mat2 m; }; const float TABLE[3] = float[](5.0, 6.0, 7.0);
      void bump(inout float x, out float y) { x += 100.0; y = 50.0; }`,
    main: `Cell cells[2]; cells[one].v[one][zero] = 3.0; cells[one].m[zero][one]++;
      bump(cells[one].v[one][zero], cells[zero].v[zero].yx[one]);
      result = vec4(cells[1].v[1].x, cells[1].m[0].y, cells[0].v[0].x, TABLE[one + one] + vec2(1, 2)[one]);`,
    gives: [103, 1, 50, 9],
  },
  'arrays as values: built, returned, copied, compared and chosen': {
    before: `struct Box { float a[2]; int n; }; float global[2] = float[2](1.0, 2.0);
      float[2] swapped(float a[2]) { if (a[0] < 0.0) return a; return float[](a[1], a[0]); }
      Box box(int n) { return Box(swapped(global), n); }`,
    main: `float a[2] = swapped(swapped(global)), b[2]; a = float[](a[1], a[0]); b = a;
      Box chosen = one > 0 ? box(4) : box(5);
      result = vec4(b[0] * 10.0 + b[1], a == chosen.a, box(one) != chosen, swapped(b)[one] + float(b.length()));`,
    gives: [21, 1, 1, 4],
  },
  '?: and commas on structs and void, evaluated in order': {
    before:
      'struct P { int x; }; int trace = 0; void note(int n) { trace = trace * 10 + n; } P make(int n) { note(n); return P(n); }',
    main: `one > 0 ? note(1) : note(2);
      int a = (note(3), zero > 0 ? make(4) : make(5)).x;
      bool b = zero > 0 && (one > 0 ? make(6) : make(7)).x > 0;
      int before = trace;
      result = vec4(trace, (one > 0 ? make(8) : make(9)).x, a, b || before == trace);`,
    gives: [135, 8, 5, 0],
  },
  'integer % and %=': {
    main: 'int a[2] = int[](17, 29); int i = zero; a[i++] %= 5; ivec2 v = ivec2(9, 14) * one; v %= 4; result = vec4(a[0], i, v % ivec2(5 * one));',
    gives: [2, 1, 1, 2],
  },
  'what has no value is zero': {
    before: `struct S { mat2 m; float a[2]; }; S global; vec2 plain;
      void leave(out float x) {} float fallsOff() { if (one < 0) return 1.0; }`,
    main: `float sum = 0.0, given = 9.0; leave(given);
      for (int i = 0; i < 3; i++) { float fresh; fresh += 1.0; sum += fresh; }
      result += vec4(sum, given, global.a[1] + global.m[1].y + plain.x, fallsOff());`,
    gives: [3, 0, 0, 0],
  },
  'globals that read uniforms and call functions': {
    before:
      'int calls = 0; float next() { return float(++calls); } float a = next() + float(one), unread = next(), b = a * next();',
    main: 'result = vec4(a, b, calls, gl_DepthRange.far);',
    gives: [2, 6, 3, 1],
  },
  'names that drivers, WebGL or the polyfills have taken': {
    before: `float webgl_a = 1.0, _webgl_b = 2.0, a__b = 3.0, ${'long'.repeat(200)} = 4.0, own_trunc = 5.0;
      struct sample { float filter, uint; }; float inverse(float x) { return 1.0 / x; }`,
    main: `sample texture = sample(own_trunc, 0.5); float _ = webgl_a + _webgl_b + a__b, layout = ${'long'.repeat(200)};
      { float _ = _ + 1.0; layout += _; }
      result = vec4(_, layout, inverse(texture.uint), trunc(texture.filter + 0.5));`,
    gives: [6, 11, 2, 5],
  },
  'signs, parentheses and extreme literals survive printing': {
    main: `float x = float(one); int least = -2147483648;
      result = vec4(- -x - (x - -2.0) / (x * 4.0), (x > 0.0 ? 2.0 : 3.0) * (x, 0.1), 3.4028235e38 * x, least + one);`,
    gives: [0.25, Math.fround(0.2), (2 - 2 ** -23) * 2 ** 127, -(2 ** 31)],
  },
};

/** GLSL leaves `smoothstep(0.0, 0.0, x)` to the driver, and drivers do differ. */
const UNDEFINED = 'constant bounds that are reversed';
const NEEDS_300 = /\bu(int|vec\d)\b|\du\b|mat\dx\d|<<|>>|[^&|^][&|^~][^&|^]|Bits/;

for (const [name, { before = '', main, gives }] of Object.entries({
  ...LOWERED,
  ...ORDER,
  ...VALUES,
  ...CONTROL,
})) {
  if (name === UNDEFINED) continue;
  onDrivers(name, async (driver) => {
    const fragment = `uniform int zero, one; out vec4 result;\n${before}\nvoid main() {\n${main}\n}`;
    try {
      assertNumbers(await draw(driver, { fragment }, { uniforms: { zero: [0], one: [1] } }), gives);
    } catch (error) {
      if (!(error instanceof DrawlistError) || driver.version === 300 || name in LOWERED)
        throw error;
      assert.is(error.code, 'unsupported', error.message);
      assert.match(error.location!.text, NEEDS_300, error.message);
    }
  });
}
