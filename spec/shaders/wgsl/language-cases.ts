/**
 * The places where GLSL and WGSL part. Each case is a fragment shader's `main`, what stands before
 * it, and the `result` that the GLSL ES specification gives. `zero` and `one` are uniforms.
 */
export interface LanguageCase {
  before?: string;
  main: string;
  gives: number[];
}

const repeat = (count: number, part: (at: number) => string, between = ' ') =>
  Array.from({ length: count }, (_, at) => part(at)).join(between);

const TRACE = 'int trace = 0; int note(int n) { trace = trace * 10 + n; return n; }';

export const ORDER: Record<string, LanguageCase> = {
  'steps and assignments inside expressions': {
    main: 'int a = one; int b = a++; int c = ++a; int d = (a += 4, a--); result = vec4(a, b, c, d);',
    gives: [6, 1, 3, 7],
  },
  'chained assignments': {
    main: 'vec2 a, b = vec2(1, 2); float c; a = b *= c = 3.0; result = vec4(a, b.y, c);',
    gives: [3, 6, 6, 3],
  },
  'arguments go from left to right': {
    before: 'vec4 all4(int a, int b, int c, int d) { return vec4(a, b, c, d); }',
    main: 'int i = one; result = all4(i, i++, i, ++i);',
    gives: [1, 1, 2, 3],
  },
  'operands of constructors, operators and built-in functions go from left to right': {
    main: `int x = one; ivec4 v = ivec4(x, x++, x, ++x); int y = one; int sum = y + y++ * 10 + y * 100;
      float z = float(one); result = vec4(dot(vec4(v), vec4(1000, 100, 10, 1)), sum, min(z, z += 4.0), z - z--);`,
    gives: [1123, 1 + 10 + 200, 1, 0],
  },
  'an inout argument is read before a later argument changes it': {
    before: 'int add(inout int a, int b) { a = a * 10 + b; return a; }',
    main: `int i = one; int r = add(i, i += 2); ivec2 v = ivec2(4, 5); int k = zero;
      add(v[k], v[k++] = 7); result = vec4(r, i, v);`,
    gives: [13, 13, 47, 5],
  },
  'a compound assignment reads its target before its value': {
    before: 'int g = 1; int bump() { g += 10; return 2; }',
    main: `int x = one; x += x++; g += bump(); ivec2 v = ivec2(3, 4); v[one] *= (v = ivec2(5)).x;
      result = vec4(x, g, v);`,
    gives: [2, 3, 5, 20],
  },
  'indices go from left to right, and come before the assigned value': {
    main: `mat2 m = mat2(1, 2, 3, 4); int i = zero, j = zero, k = zero; float read = m[i][i++ + 1];
      m[j][++j] = 9.0; ivec2 v = ivec2(0); v[k++] = k; result = vec4(read, m[0][1], v);`,
    gives: [2, 9, 1, 0],
  },
  'a global is read before a later call changes it': {
    before: `${TRACE} int twice(int n) { return note(n) + note(n); }`,
    main: 'result = vec4(trace, twice(2), trace, note(3));',
    gives: [0, 4, 22, 3],
  },
  '&&, || and ?: skip side effects, and ^^ does not': {
    before: TRACE,
    main: `bool a = zero > 0 && note(1) > 0; bool b = one > 0 || note(2) > 0;
      bool c = note(3) > 0 && note(4) > 9 || note(5) > 0; bool d = note(6) > 0 ^^ note(7) > 0;
      int e = a ? note(8) : b ? note(9) : note(1); result = vec4(trace, c, d, e);`,
    gives: [345679, 1, 0, 9],
  },
  'the index of a target is evaluated once, and first': {
    main: 'int a[3] = int[](1, 2, 3); int i = zero; a[i++] += 10; a[i] = i++ + 20; a[i--]++; result = vec4(a[0], a[1], a[2], i);',
    gives: [11, 21, 4, 1],
  },
  'side effects in the condition and the step of loops': {
    before: TRACE,
    main: `int i = zero, j = 0; for (; note(i) < 2; i++, j += 2) { if (i == 0) continue; note(7); }
      int k = 0; do { if (k == 1) continue; j += 10; } while (++k < 3); result = vec4(trace, i, j, k);`,
    gives: [172, 2, 24, 3],
  },
  'a declaration as a condition': {
    main: 'int n = zero; while (bool more = n < 3) n += int(more); result = vec4(n);',
    gives: [3, 3, 3, 3],
  },
  'inout arguments are copies, so they do not alias': {
    before: `float g = 1.0; float both(inout float a, in float b) { a += 1.0; g += 10.0; return a + b + g; }
      void pair(inout int a, inout int b) { a += 1; b = b * 5 + a; a = b; }`,
    main: 'float r = both(g, g); int n = one; pair(n, n); result = vec4(r, g, n, 0);',
    gives: [14, 2, 7, 0],
  },
  'out arguments take swizzles and elements, found before the call': {
    before: 'int i = 0; void fill(out vec2 v, out float f) { v = vec2(1, 2); f = 3.0; i = 1; }',
    main: 'vec4 v = vec4(0); float a[2] = float[](8.0, 9.0); fill(v.wy, a[i]); result = vec4(v.yw, a[0], a[1]);',
    gives: [2, 1, 3, 9],
  },
  'out parameters are passed on, and in parameters can be changed': {
    before:
      'void inner(inout vec2 v) { v.yx += vec2(1, 2); } void outer(out vec2 v, float n) { n *= 2.0; v = vec2(n); inner(v); }',
    main: 'vec2 v; float n = 3.0; outer(v, n); result = vec4(v, n, 0);',
    gives: [8, 7, 3, 0],
  },
  'globals are initialised in order': {
    before: 'const float k = 2.0; float a = k * 2.0; vec2 b = vec2(k, 5); int unset;',
    main: 'a++; result = vec4(a, b, unset);',
    gives: [5, 2, 5, 0],
  },
};

export const VALUES: Record<string, LanguageCase> = {
  'constants that are built from parts of other constants': {
    before: `struct S { ivec4 a[2]; }; struct T { S s; int n; }; int second(ivec4 a[2]) { return a[1].x; }
      const S k = S(ivec4[2](ivec4(1, 2, 3, 4), ivec4(5))); const T t = T(k, 6); const S both[2] = S[2](k, k);`,
    main: `S s = S(k.a); T u = T(both[1], one); S list[2] = S[2](t.s, S(both[0].a)); T v = T(S(t.s.a), one);
      result = vec4(s.a[zero].y, u.s.a[one].x + v.s.a[zero].x, list[one].a[zero].w, second(k.a) + S(k.a).a[zero].z);`,
    gives: [2, 6, 4, 8],
  },
  'assignment to swizzles': {
    main: 'vec4 v = vec4(1, 2, 3, 4); v.xy = v.yx; v.wz.yx += vec2(10, 20); v.zyx[one] = 7.0; v.xw++; result = v;',
    gives: [3, 7, 13, 25],
  },
  'overloads, shadowing and reserved words': {
    before: `struct loop { float fn; vec2 var; }; float f32(float let) { return let + 1.0; } int f32(int let) { return let + 2; }
      float select(float _) { return _ * 2.0; } float t_1 = 4.0, passed = 5.0;`,
    main: `loop ptr = loop(f32(1.0), vec2(f32(1))); float x = 1.0; { float x = x + 1.0; ptr.fn += x; }
      { struct loop { int a; } vec4f = loop(one); x += float(vec4f.a); } result = vec4(ptr.fn, ptr.var.x, select(x), t_1 + passed);`,
    gives: [4, 3, 4, 9],
  },
  '== on vectors, matrices, structs and arrays': {
    before: 'struct S { mat2 m; bvec2 b; int a[2]; };',
    main: `S s = S(mat2(one), bvec2(true), int[](1, 2)), t = s; bool same = s == t; t.a[1] = 3;
      result = vec4(same, s != t, ivec2(one, 2) != ivec2(1, 3), s.m == mat2(1, 0, 0, 2));`,
    gives: [1, 1, 1, 0],
  },
  'vector constructors convert and cut': {
    main: 'vec3 v = vec3(-1.75, 0, 2.5) * float(one); result = vec4(ivec2(v).x, bvec3(v).y, uint(v.zx), vec2(true, mat2(v.z)).y);',
    gives: [-1, 0, 2, 2.5],
  },
  'matrix constructors': {
    main: `mat2 m = mat2(one, vec2(2, 3), ivec3(4, 5, 6)); mat3 big = mat3(m); mat3x2 wide = mat3x2(big); mat2x3 d = mat2x3(one + 1);
      result = vec4(big[1] * big[2][2], wide[2][1] + d[1][1] + d[1][2]) + vec4(mat2(big)) * 10.0;`,
    gives: [13, 24, 30, 42],
  },
  'matrices with scalars, and their quotients': {
    main: 'mat2 m = mat2(2, 4, 8, 16) * float(one); mat2 r = (32.0 / m + 1.0) - m / mat2(2) [0][0] + -m / m; r++; r -= 1.0; result = vec4(r);',
    gives: [15, 6, 0, -6],
  },
  'products of matrices and vectors': {
    main: 'mat2 m = mat2(one, 2, 3, 4); vec2 v = vec2(1, 2); v *= m; m *= m; result = vec4(v, (mat3x2(m) * vec3(1, 0, 5)));',
    gives: [5, 11, 7, 10],
  },
  'integers wrap, and uints can be negated': {
    main: 'uint u = uint(one); int big = 2147483647 + zero; result = vec4(-u >> 28, (big + one) >> 28, (-uvec2(u, 2)).y & 15u, int(0xffffffffu * u));',
    gives: [15, -8, 14, -1],
  },
  'bit operators mix scalars and vectors, signed and not': {
    main: 'ivec2 v = ivec2(5, 6) * one; v = (3 & v | 8) << 1u; uvec2 u = uvec2(16, 32) >> ivec2(one, 2); u ^= 1u; result = vec4(v % 7, u) + vec4(~zero);',
    gives: [3, 5, 8, 8],
  },
  'the least int': {
    main: 'int least = -2147483648; result = vec4(least * one >> 30, (least + one) & 3, 0x80000000 == least, 0);',
    gives: [-2, 1, 1, 0],
  },
  'constants that WGSL would refuse': {
    main: `float far = 1.0 / 0.0; float big = 3e38 * 10.0; int wrapped = 2147483647 + 1;
      if (zero > 0) result = vec4(one / 0, one % 0, one << 40, sqrt(-1.0)) + vec4(ivec2(one) / ivec2(1, 0), float(one) / 0.0, int((zero, 1e30)));
      else result = vec4(far > 3.4e38, isinf(big * float(one)), wrapped < 0, 3.402823466e38 * float(one) > 1e-45);`,
    gives: [1, 1, 1, 1],
  },
  'constant bounds that are reversed': {
    main: 'float x = 0.25 * float(one); result = vec4(smoothstep(1.0, 0.0, x), clamp(x, 2.0, 1.0), clamp(one, 5, 3), smoothstep(0.0, 0.0, x));',
    gives: [0.84375, 1, 3, 1],
  },
  'constant tables, indexed at run time': {
    before:
      'struct S { vec2 v; float f[2]; }; const S table[2] = S[](S(vec2(1, 2), float[](3.0, 4.0)), S(vec2(5, 6), float[](7.0, 8.0)));',
    main: 'result = vec4(table[one].v[zero], table[zero].f[one], mat2(1, 2, 3, 4)[one][one], table.length());',
    gives: [5, 4, 4, 2],
  },
  'a constant table that holds infinity': {
    before: 'const float limits[2] = float[](2.0, 1.0 / 0.0);',
    main: 'result = vec4(limits[zero], isinf(limits[one]), min(limits[one], 5.0), 0);',
    gives: [2, 1, 5, 0],
  },
  'an index out of range is clamped': {
    main: 'int a[3] = int[](4, 5, 6); vec2 v = vec2(1, 2); v[-one] = 3.0; result = vec4(a[-one], a[one * 7], v);',
    gives: [4, 6, 3, 2],
  },
  'arrays as values': {
    before: 'float[2] swapped(float a[2]) { float t = a[0]; a[0] = a[1]; a[1] = t; return a; }',
    main: 'float a[2] = float[](1.0, 2.0); float b[2]; b = swapped(a); result = vec4(a[0], b[0], swapped(b)[one], (one > 0 ? mat2(3) : mat2(4))[1][1]);',
    gives: [1, 2, 2, 3],
  },
  'variables start as zero, in every round of a loop too': {
    before: 'struct S { vec2 v; }; void untouched(out float f) {}',
    main: 'float sum = 0.0, f = 5.0; for (int i = zero; i < 3; i++) { float x; S s[2]; x += 1.0; s[1].v.y += 2.0; sum += x + s[1].v.y; } untouched(f); result = vec4(sum, f, 0, 0);',
    gives: [9, 0, 0, 0],
  },
  'a sum of 200 terms': {
    main: `result = vec4(${repeat(200, () => 'one', ' + ')});`,
    gives: [200, 200, 200, 200],
  },
};

export const CONTROL: Record<string, LanguageCase> = {
  'cases fall through, with a default among them': {
    before: `int run(int n) { int r = 0; switch (n) { case 0: r += 1; default: r += 10; case -2: case 3: r += 100; if (n == 3) break;
      case 4: r += 1000; break; case 5: return 7; } return r; }`,
    main: 'result = vec4(run(zero), run(one + 8), run(3 * one), run(-2 * one) + run(5 * one));',
    gives: [1111, 1110, 100, 1107],
  },
  'a switch in a loop continues it, and its cases share a scope': {
    main: `int r = zero; for (uint i = 0u; i < 4u; i++) { switch (i) { case 0u: int k = 5; r += k; continue;
      case 1u: k = 2; case 0xffffffffu: r += k * 10; break; case 2u: { break; } } r += 100; } result = vec4(r);`,
    gives: [325, 325, 325, 325],
  },
  'functions that end without return, or go on after it': {
    before:
      'float pick(int n) { if (n > 0) return 1.0; else if (n <= 0) return 2.0; } int spin(int n) { for (;;) { if (++n > 4) return n; } } float early() { { return 3.0; } return 4.0; }',
    main: 'result = vec4(pick(one), pick(zero), spin(zero), early()); do { return; } while (true); result = vec4(0);',
    gives: [1, 2, 5, 3],
  },
  'a loop that only discard ends': {
    main: 'result = vec4(1); int n = zero; while (true) { if (++n > 3) discard; }',
    gives: [0, 0, 0, 0],
  },
  'a loop that a discard in a call ends': {
    before: 'void check(int n) { if (n > 3) discard; }',
    main: 'result = vec4(1); for (int n = 0; n >= 0; n |= 4) check(n + zero);',
    gives: [0, 0, 0, 0],
  },
  'a loop that an earlier discard guards': {
    main: 'result = vec4(1); if (zero == 0) discard; for (int n = 0; n < 9; n += zero) result += 1.0;',
    gives: [0, 0, 0, 0],
  },
  'a loop that a discard in its step ends': {
    before: 'void check(int n) { if (n > 3) discard; }',
    main: 'result = vec4(1); for (int n = zero; ; check(++n)) continue;',
    gives: [0, 0, 0, 0],
  },
  'every branch returns, and code follows': {
    before: `int a(int n) { switch (n) { case 0: return 1; default: if (n > 1) return 2; else return 3; } return 9; }
      int b(int n) { do { switch (n) { default: continue; } n = 9; } while (++n < 3); switch (n) {} return n; }
      int c(int n) { do { if (n > 0) break; return 4; } while (true); return 5; }`,
    main: 'result = vec4(a(one), b(zero), c(zero), c(one));',
    gives: [3, 3, 4, 5],
  },
  'a discard that is not reached changes nothing': {
    before: 'bool kill() { discard; return true; }',
    main: 'int n = zero; while (n < 5) { if (n > 7 && kill()) break; n++; } result = vec4(n);',
    gives: [5, 5, 5, 5],
  },
  'long chains of else if and ?:': {
    main: `int n = one * 140, r; ${repeat(150, (at) => `if (n == ${at}) r = ${at * 2};`, ' else ')} else r = -1;
      result = vec4(r, ${repeat(150, (at) => `n++ == ${at * 2} ? ${at} :`)} -1, 0, 0); result.z = float(n);`,
    gives: [280, 140, 281, 0],
  },
};
