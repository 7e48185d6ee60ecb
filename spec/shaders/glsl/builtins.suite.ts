/** Each function three ways: as arithmetic in JavaScript, folded as a constant, and on drivers. */
import { mat2, mat3, mat4 } from 'gl-matrix';
import { test } from 'uvu';
import { compile } from '../../../lib/shaders/compile.js';
import { assertNumbers, counting, COVER, draw, onDrivers } from './drivers.js';

const VALUES = {
  a: [-2.5, -0.75, 1.5, 2.5],
  b: [0.25, -0.5, 0.75, -0.125],
  big: [-100, 100, 8388609, -0.49999997],
  m: [2, 1, 0, 3, -1, 4, 2, 1, 0.5, 0, 3, -2, 1, 2, -1, 5],
};
const { a, b, m } = VALUES;
const [m2, m3] = [mat2.fromValues(2, 1, -1, 4), mat3.fromMat4([], m)];
const column = (matrix: ArrayLike<number> | null, size: number, at: number) =>
  [...Array.from(matrix!).slice(at * size, (at + 1) * size), 0].slice(0, 4);

/** A `vec4` over a, b, big, the mat4 m, and the ivec4 i, which is -7, 0, 3, 12. */
type Cases = [code: string, gives: ArrayLike<number>][];

const EXACT: Cases = [
  ['trunc(a)', [-2, 0, 1, 2]],
  ['round(a)', [-2, -1, 2, 2]],
  ['roundEven(big)', [-100, 100, 8388609, 0]],
  ['vec4(roundEven(a.xy + 1.0), round(a.z + 2.0), trunc(a.x))', [-2, 0, 4, -2]],
  ['vec4(abs(i))', [7, 0, 3, 12]],
  ['vec4(sign(i))', [-1, 0, 1, 1]],
  ['vec4(min(i, 2))', [-7, 0, 2, 2]],
  ['vec4(max(i, i.wzyx))', [12, 3, 3, 12]],
  ['vec4(clamp(i, -1, 5))', [-1, 0, 3, 5]],
  ['vec4(clamp(i.xy, i.zz, i.ww), abs(i.x), min(i.z, i.w))', [3, 3, 7, 3]],
  ['vec4(abs(i) % 5)', [2, 0, 3, 2]],
  ['vec4(100 % i.zw, i.w / 5, i.x / 2)', [1, 4, 2, -3]],
  ['mix(a, b, lessThan(i, ivec4(1)))', [0.25, -0.5, 1.5, 2.5]],
  ['vec4(mix(a.x, 1.0 / float(i.y), i.x > 0))', [-2.5, -2.5, -2.5, -2.5]],
  ['vec4(isinf(a / vec4(i.yxyx)))', [1, 0, 1, 0]],
  ['vec4(isnan(vec4(i.yyxx) / vec4(i.yxyx)))', [1, 0, 0, 0]],
  ['transpose(m)[1]', column(mat4.transpose([], m), 4, 1)],
  ['vec4(transpose(mat3(m))[2], 0)', column(mat3.transpose([], m3), 3, 2)],
  ['vec4(transpose(mat2(m)))', mat2.transpose([], m2)],
  ['outerProduct(a, b)[2]', a.map((x) => x * b[2])],
  ['vec4(outerProduct(a.xy, b.xy))', [a[0] * b[0], a[1] * b[0], a[0] * b[1], a[1] * b[1]]],
  ['(m * m)[3]', column(mat4.multiply([], m, m), 4, 3)],
  ['vec4(b.xy * mat2(m), mat2(m) * b.xy)', [0, -2.25, 1, -1.75]],
  ['vec4(matrixCompMult(mat2(a), mat2(b)))', a.map((x, at) => x * b[at])],
  ['mat4(mat2(a))[1] + mat4(2.0)[3] + mat4(mat2(a))[2]', [1.5, 2.5, 1, 2]],
  ['floor(a) + ceil(b) * 10.0', [7, -1, 11, 2]],
  ['fract(a) + mod(a, 2.0) * 10.0', [15.5, 12.75, 15.5, 5.5]],
  ['step(b, a) + sign(b) * 10.0', [10, -10, 11, -9]],
  ['vec4(cross(a.xyz, b.xyz), dot(a, b))', [0.1875, 2.25, 1.4375, 0.5625]],
  ['vec4(reflect(a.xy, vec2(0, 1)), faceforward(b.xy, a.xy, a.xy))', [-2.5, 0.75, -0.25, 0.5]],
  [
    'vec4(any(equal(i, ivec4(3))), all(notEqual(a, b)), not(greaterThanEqual(a.xz, b.xz)))',
    [1, 1, 1, 0],
  ],
];

const CLOSE: Cases = [
  ...(['sinh', 'cosh', 'tanh', 'asinh', 'sin', 'cos', 'atan', 'exp'] as const).map(
    (name): Cases[0] => [`${name}(a)`, a.map(Math[name])],
  ),
  ['atanh(b)', b.map(Math.atanh)],
  ['acosh(abs(a) + 1.0)', a.map((x) => Math.acosh(Math.abs(x) + 1))],
  ['atan(a, b)', a.map((x, at) => Math.atan2(x, b[at]))],
  [
    'vec4(radians(a.x), degrees(a.z), exp2(a.w), inversesqrt(b.x))',
    [-Math.PI / 72, 270 / Math.PI, 2 ** 2.5, 2],
  ],
  [
    'vec4(pow(a.w, a.z), log2(a.z), smoothstep(0.0, 1.0, b.x), mix(a.x, a.w, b.z))',
    [2.5 ** 1.5, Math.log2(1.5), 5 / 32, 1.25],
  ],
  ['vec4(normalize(vec2(i.z, 4)), length(vec2(i.w, 5)), distance(a.x, a.w))', [0.6, 0.8, 13, 5]],
  [
    'vec4(refract(vec2(0.6, -0.8), vec2(0, 1), b.x * 2.0), refract(vec2(0.6, -0.8), vec2(0, 1), a.w))',
    [0.3, -Math.sqrt(0.91), 0, 0],
  ],
  [
    'vec4(determinant(m), determinant(mat3(m)), determinant(mat2(m)), 0)',
    [mat4.determinant(m), mat3.determinant(m3), 9, 0],
  ],
  ...counting(4).map((at): Cases[0] => [`inverse(m)[${at}]`, column(mat4.invert([], m), 4, at)]),
  ...counting(3).map((at): Cases[0] => [
    `vec4(inverse(mat3(m))[${at}], 0)`,
    column(mat3.invert([], m3), 3, at),
  ]),
  ['vec4(inverse(mat2(m)))', mat2.invert([], m2)!],
];

const ONLY_300: Cases = [
  ['vec4(i >> 1)', [-4, 0, 1, 6]],
  [
    'vec4(uint(i.x) >> 28, ~i.z & 15, i.w ^ 5 | 16, (uint(i.x) * 0x80000001u) % 1000u)',
    [15, 12, 25, (2 ** 31 - 7) % 1000],
  ],
  [
    'vec4(floatBitsToInt(a.z) >> 20, uintBitsToFloat(floatBitsToUint(a.x) & 0x7fffffffu), 0, 0)',
    [0x3fc, 2.5, 0, 0],
  ],
  [
    'vec4(packHalf2x16(a.xy) & 0xffffu, packHalf2x16(a.xy) >> 16, unpackHalf2x16(packHalf2x16(b.zw)))',
    [0xc100, 0xba00, 0.75, -0.125],
  ],
  [
    'vec4(packUnorm2x16(vec2(b.x, a.w)) >> uvec2(0, 16).x & 0xffffu, packSnorm2x16(a.wx) >> 16, unpackSnorm2x16(packSnorm2x16(a.xw)))',
    [16384, 0x8001, -1, 1],
  ],
  ['vec4(mat2x3(m) * b.xy, transpose(mat2x3(m))[2].y)', [1, -1.75, -1, 2]],
];

/** The specification lets drivers be this far off in sin and cos: 2^-11. */
const DRIVER_TOLERANCE = 2 ** -11;

const GROUPS = [
  { name: 'exact functions', cases: EXACT, tolerance: 0 },
  { name: 'rounded functions', cases: CLOSE, tolerance: DRIVER_TOLERANCE },
  { name: 'functions of ES 3.00 alone', cases: ONLY_300, tolerance: 0, version: 300 as const },
];
const TYPES = { a: 'vec4', b: 'vec4', big: 'vec4', m: 'mat4', i: 'ivec4' };
const uniforms = { ...VALUES, i: [-7, 0, 3, 12] };
const declared = (line: (type: string, name: keyof typeof TYPES) => string) =>
  Object.entries(TYPES)
    .map(([name, type]) => line(type, name as keyof typeof TYPES))
    .join('\n');
const UNIFORMS = declared((type, name) => `uniform ${type} ${name};`);

for (const { name, cases, tolerance, version } of GROUPS) {
  test(`${name} fold to constants`, () => {
    const constants = declared((type, key) => `const ${type} ${key} = ${type}(${uniforms[key]});`);
    for (const [code, gives] of cases) {
      const { vertex } = compile({ vertex: `${constants} const vec4 it = ${code}; ${COVER}` });
      const { constant } = vertex.globals.find(({ variable }) => variable.name === 'it')!.variable;
      assertNumbers(constant!, Array.from(gives), tolerance && 1e-6, code);
    }
  });

  onDrivers(
    name,
    async (driver) => {
      const lines = cases.map(
        ([code], x) => `if (int(gl_FragCoord.x) == ${x}) gl_FragColor = ${code};`,
      );
      const fragment = `${UNIFORMS} void main() {\n${lines.join('\n')}\n}`;
      const pixels = await draw(driver, { fragment }, { uniforms, width: cases.length });
      cases.forEach(([code, gives], x) => {
        assertNumbers(pixels.slice(x * 4, x * 4 + 4), Array.from(gives), tolerance, code);
      });
    },
    version,
  );
}

onDrivers('modf gives both parts', async (driver) => {
  const fragment = `${UNIFORMS} void main() { vec2 whole; vec2 part = modf(a.xz, whole); gl_FragColor = vec4(part, whole); }`;
  assertNumbers(await draw(driver, { fragment }, { uniforms }), [-0.5, 0.5, -2, 1]);
});

onDrivers(
  'tanh and asinh do not overflow',
  async (driver) => {
    const fragment = `${UNIFORMS} void main() { gl_FragColor = vec4(tanh(big.xy), asinh(big.xy * 1e20)); }`;
    const expected = [-1, 1, Math.asinh(-1e22), Math.asinh(1e22)];
    assertNumbers(await draw(driver, { fragment }, { uniforms }), expected, 1e-5);
  },
  100,
);
