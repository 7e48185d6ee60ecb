/**
 * Calls of every built-in function that takes no sampler. `A`, `B` and `C` are between -4 and 4, `I`
 * and `J` are ints, `U` and `V` uints, each of 1 to 4 components. `a`, `b` and `c` are the vec4s.
 */
const each = (names: string, args: string) => names.split(' ').map((name) => `${name}(${args})`);

function sized(templates: string[], sizes = [1, 2, 3, 4]) {
  return sizes.flatMap((size) =>
    templates.map((template) =>
      template
        .replace(/\b[ABCIJUV]\b/g, (name) => `${name.toLowerCase()}.${'xyzw'.slice(0, size)}`)
        .replace(
          /\bPOSITIVE\b/g,
          size === 1 ? 'c.x > 0.0' : `greaterThan(c.${'xyzw'.slice(0, size)}, vec${size}(0))`,
        )
        .replace(/\bWHOLE\b/g, `whole.${'wzyx'.slice(0, size)}`),
    ),
  );
}

const SHAPES = [2, 3, 4].flatMap((columns) => [2, 3, 4].map((rows) => [columns, rows]));
const vector = (name: string, size: number) => `${name}.${'xyzw'.slice(0, size)}`;

export const BUILTIN_CASES: Record<string, string[]> = {
  'angles and exponentials': sized(
    [
      ...each('radians degrees sin cos tan atan sinh cosh tanh asinh exp exp2', 'A'),
      ...each('asin acos atanh', 'A / 4.1'),
      ...each('acosh log log2 sqrt inversesqrt', 'abs(A) + 1.0'),
      'atan(A, B)',
      'pow(abs(A), B)',
    ],
    [1, 3],
  ),
  'common functions': sized(
    [
      ...each('abs sign floor trunc round roundEven ceil fract', 'A'),
      'roundEven(floor(A) + 0.5)',
      ...each('mod min max', 'A, B'),
      ...each('mod min max', 'A, b.w'),
      '(b = widen(modf(A, WHOLE)), b + whole * 10.0)',
      'clamp(A, -abs(B), abs(C))',
      'clamp(A, -1.0, abs(c.w))',
      'mix(A, B, C)',
      'mix(A, B, c.w)',
      'mix(A, B, POSITIVE)',
      'step(A, B)',
      'step(a.w, B)',
      'smoothstep(-abs(B), abs(C), A)',
      'smoothstep(-2.0, abs(c.w), A)',
    ],
    [1, 2, 4],
  ),
  'integer functions and bits': [
    ...sized(
      [
        ...each('abs sign', 'I'),
        ...['I, J', 'I, j.w', 'U, V', 'U, v.w'].flatMap((args) => each('min max', args)),
        'clamp(I, -abs(J), abs(J))',
        'clamp(I, -3, abs(j.w))',
        'clamp(U, V, V + 9u)',
        'clamp(U, 20u, v.w + 20u)',
        'floatBitsToInt(A) >> 12',
        'floatBitsToUint(A) >> 12',
        'intBitsToFloat(0x40000000 + I * 65536)',
        ...each('isnan isinf', 'uintBitsToFloat(0x7f000000u + (U & 3u) * 0x400000u + (V << 31))'),
      ],
      [1, 3],
    ),
    ...each('packSnorm2x16 packUnorm2x16 packHalf2x16', 'floor(a.xy * 4.0) / 8.0').map(
      (call) => `uvec2(${call}) >> uvec2(0, 16) & 0xffffu`,
    ),
    ...each('unpackSnorm2x16 unpackUnorm2x16 unpackHalf2x16', 'u.x * 0x01010101u & 0xbfffbfffu'),
  ],
  'geometry and comparisons': [
    ...sized([
      ...each('length normalize', 'A'),
      ...each('distance dot reflect', 'A, B'),
      'faceforward(A, B, C)',
      'refract(normalize(A), normalize(B), abs(c.w))',
    ]),
    'cross(a.xyz, b.xyz)',
    ...sized(
      [
        ...['floor(A), floor(B)', 'I / 40, J / 40', 'U / 40u, V / 40u'].flatMap((args) =>
          each('lessThan lessThanEqual greaterThan greaterThanEqual equal notEqual', args),
        ),
        ...each('equal notEqual', 'POSITIVE, lessThan(A, B)'),
        ...each('any all not', 'POSITIVE'),
      ],
      [3],
    ),
  ],
  matrices: [
    ...SHAPES.flatMap(([columns, rows]) => {
      const [first, second] = ['m', 'transpose(m)'].map((from) => `mat${columns}x${rows}(${from})`);
      return [
        `matrixCompMult(${first}, ${second}) * ${vector('a', columns)}`,
        `outerProduct(${vector('a', rows)}, ${vector('b', columns)}) * ${vector('c', columns)}`,
        `transpose(${first}) * ${vector('a', rows)}`,
      ];
    }),
    ...[2, 3, 4].flatMap((size) => [
      `determinant(mat${size}(m))`,
      `inverse(mat${size}(m)) * ${vector('a', size)}`,
    ]),
  ],
};
