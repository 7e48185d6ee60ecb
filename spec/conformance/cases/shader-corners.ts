/** GLSL that browsers compile and that published shaders rely on, though it is rare or undefined. */
import * as assert from 'uvu/assert';
import { draw, model, shader, texture, type Backend, type Uniforms } from 'drawlist';
import type { Case } from '../case.js';
import { WEBGL1, WEBGPU } from '../case.js';
import { assertClose, assertRefused, pixelAt, quad, render, UNIT_SQUARE } from '../helpers.js';

const ONE_PIXEL = { width: 1, height: 1 };

/** Gives the whole numbers from 0 to 255 that `main` leaves in `result`. `k` is a uniform. */
function probe(backend: Backend, before: string, main: string) {
  const square = quad(`uniform int k; out vec4 result;\n${before}
    void main() {\n${main}\nresult /= 255.0; }`);
  return async (k = 1, uniforms: Uniforms = {}) => {
    const drawn = draw(square, { uniforms: { k, ...uniforms } });
    return pixelAt(await render(backend, drawn, ONE_PIXEL), 0, 0);
  };
}

/** `wrap(0, wrap(1, ... core))`. */
function nest(depth: number, core: string, wrap: (level: number, inner: string) => string) {
  let text = core;
  for (let level = depth - 1; level >= 0; level--) text = wrap(level, text);
  return text;
}

/** Past Dawn's limit of about 60, and Mesa's of 80. */
const DEEP = 100;
const LEVELS = [0, 37, DEEP - 1, DEEP];

export const cases: Case[] = [
  {
    name: 'rare forms of declarations mean what they do in a browser',
    async run({ backend }) {
      const before = `struct L { float g; }, a;
        const float, two = (1.0, 2.0);
        const int n = 2;
        float sum(L L, L other) { return L.g + other.g; }
        float last(int n, float values[n]) { return values[1] + float(n); }
        uniform Pair { float x; } pair;`;
      const main = `a.g = 5.0;
        float, values[2];
        values[1] = 30.0;
        for (precision highp float; const bool goesOn = true;) if (goesOn) break;
        result = vec4(sum(a, L(two)), last(4, values), 12.0 / (pair).x * 2.0, values.length(void));`;
      assert.equal(await probe(backend, before, main)(1, { pair: { x: 3 } }), [7, 34, 8, 2]);
    },
  },
  {
    name: "directives may stand within a macro's arguments",
    async run({ backend }) {
      const before = '#define FIRST(a,) a\n#define MINUS(a, b) (a - b)';
      const main = `result = vec4(FIRST(1), MINUS(9
        #if 0
          , 1, 2)
        #else
          #define FOUR 4
          , FOUR
        #endif
        ), FIRST
        #ifdef FOUR
        (6)
        #endif
        , 0);`;
      assert.equal(await probe(backend, before, main)(), [1, 5, 6, 0]);
    },
  },
  {
    name: 'a varying that the fragment stage does not read may have another type there',
    async run({ backend }) {
      const mismatched = shader({
        vertex: `in vec2 position; out vec3 extra; out float green;
          void main() { extra = vec3(0.5); green = 1.0; gl_Position = vec4(position * 2.0 - 1.0, 0, 1); }`,
        fragment: `flat in ivec2 extra; in float green;
          void main() { gl_FragColor = vec4(0, green, 0, 1); }`,
      });
      const drawn = draw(model({ shader: mismatched, attributes: { position: UNIT_SQUARE } }));
      assert.equal(pixelAt(await render(backend, drawn, ONE_PIXEL), 0, 0), [0, 255, 0, 255]);
    },
  },
  {
    name: 'a constant whole exponent takes a negative base',
    async run({ backend }) {
      const powers: [string, number[]][] = [
        [
          'pow(t - 1.0, 3.0), pow(-t, 2.0), pow(-t, THREE - 2.0), pow(t, 3.0)',
          [-0.125, 0.25, -0.5, 0.125],
        ],
        ['pow(vec4(-t), vec4(0, -1, -2, 5))', [1, -2, 4, -1 / 32]],
        ['pow(vec4(0, 0, t * t, -t), vec4(0, 3, 0.5, 4))', [1, 0, 0.5, 1 / 16]],
        ['pow(t -= 1.0, 3.0), t, pow(t + 0.5, 0.0), pow(-0.5, 3.0)', [-0.125, -0.5, 1, -0.125]],
      ];
      for (const [values, expected] of powers) {
        const main = `float t = float(k) / 2.0; result = vec4(${values}) * 32.0 + 100.0;`;
        const bytes = await probe(backend, 'const float THREE = 3.0;', main)();
        assertClose(
          bytes.map((byte) => (byte - 100) / 32),
          expected,
          0,
          values,
        );
      }
    },
  },
  {
    name: 'constants that would be an error in WGSL do no harm in a branch that is not taken',
    async run({ backend }) {
      const faults = [
        'n = k / COUNT + k % COUNT; n /= COUNT; n %= COUNT;',
        'n = (ivec2(k) / ivec2(1, COUNT)).y + (k / ivec2(k, COUNT)).y + k / ivec2(k, COUNT).y;',
        'n = k / (n = 0) + k / (n, 0) + k / int(false && k > 0) + k / (true ? 0 : k);',
        'n = 1 / (n = 0) + (n = 2147483647) * 2;',
        'n = list[n = 9] + list[(n, 9)] + ivec2(k)[n = 2]; list[n = 9] = 1;',
        'x = x / 0.0 + 1.0 / (x = 0.0) + (x = 1e38) * 1e38 + mod(x, 0.0);',
        'x = sqrt(x = -1.0) + log((x, 0.0)) + acos(x = 2.0) + pow(x = -1.0, 0.5) + exp(x = 1e3);',
        'x = normalize(vec2(x = 0.0)).x + inversesqrt(x = 0.0) + (mat2(x) / 0.0)[0].x;',
        'x = clamp(x, 1.0, 0.0) + smoothstep(1.0, 1.0, x) + inverse(mat2(x = 0.0))[0].x;',
        'x = 1.0 / vec2(x, 0.0).y + (x / vec2(x, 0.0)).y + sqrt(vec3(x, -1, -1).yz).x;',
        'n = list[ivec2(k, 9).y] + list[int(vec2(x, 9).y)] + (k / ivec2(vec2(x, 0.0))).y;',
        'n = k / int[](k, 0)[1] + k / S(k, 0).b + (k / S(k, 0).b * ivec2(1)).x;',
        'n = ivec2(1e20, k).x + ivec3(vec2(-1e20), k).y + int(x = 1e20);',
        'x = texelFetch(image, ivec2(-1), 0).x + texture(image, vec2(x = 1e38) * 1e38).x;',
      ];
      const main = `int n = 3; float x = 4.0; int list[2];
        if (k > 1) { ${faults.join('\n')} }
        result = vec4(n, x, list[0], 0);`;
      const image = texture({ width: 1, height: 1 });
      const before = 'const int COUNT = 0; struct S { int a, b; }; uniform sampler2D image;';
      assert.equal(await probe(backend, before, main)(1, { image }), [3, 4, 0, 0]);
    },
  },
  {
    name: 'the same holds for shifts, unsigned numbers and bits',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const main = `int n = 3; uint u = 4u; float x = 5.0;
        if (k > 1) {
          n = (k << 40) + (k >> (n = 40)) + ((n = 3) << 31) + (ivec2(k) << ivec2(k, 40)).y;
          u = u / 0u + u % (u = 0u) + ((u = 0u) - 1u) + -(u = 1u) + uvec2(-1.0, u).x;
          u += packHalf2x16(vec2(x = 1e9));
          x = uintBitsToFloat(u = 0x7fc00000u) + unpackHalf2x16(u = 0x7c00u).x;
        }
        result = vec4(n, u, x, 0);`;
      assert.equal(await probe(backend, '', main)(), [3, 4, 5, 0]);
    },
  },
  {
    name: "a shader that the device refuses comes with the compiler's reason",
    async run({ backend, target }) {
      if (!WEBGPU.includes(target)) return;
      const loops = nest(
        130,
        'result.x++;',
        (n, inner) => `for (int i${n} = 0; i${n} < k; i${n}++) ${inner}`,
      );
      const drawing = async () => {
        await probe(backend, '', loops)();
        await backend.finish();
      };
      const error = await assertRefused(drawing, 'shader-driver');
      assert.match(error.message.split('generated')[0], /nesting|depth/);
    },
  },
  {
    name: '?:, && and || may nest deeply on any side',
    async run({ backend }) {
      const onTrueSide = nest(DEEP, `${DEEP}`, (n, inner) => `k > ${n} ? ${inner} : ${n}`);
      const inSums = nest(70, '0', (n, inner) => `k <= ${n} ? 0 : one() + (${inner})`);
      const inLogic = nest(DEEP, 'true', (n, inner) =>
        n % 2 ? `++tests > k || (${inner})` : `++tests <= k && (${inner})`,
      );
      const before = `int calls; int one() { calls++; return 1; } int first = ${onTrueSide};`;
      const main = `int tests = 0; bool passed = ${inLogic};
        result = vec4(first, ${inSums}, calls, tests + 100 * int(passed));`;
      const run = probe(backend, before, main);
      for (const k of LEVELS) {
        // Test k + 1 decides: at an odd level it gives true, and at an even one false.
        const tests = k < DEEP ? k + 1 + 100 * (k % 2) : DEEP + 100;
        assert.equal(await run(k), [k, Math.min(k, 70), Math.min(k, 70), tests]);
      }
    },
  },
  {
    name: 'a deep nest of ?: may give structs, give nothing, and assign on its way',
    async run({ backend }) {
      const structs = nest(70, 'S(70)', (n, inner) => `k > ${n} ? ${inner} : S(${n})`);
      const calls = nest(70, 'note(70)', (n, inner) => `k > ${n} ? ${inner} : note(${n})`);
      const adds = nest(70, '1', (n, inner) => `k > ${n} ? sum += ${inner} : 1`);
      const before = 'struct S { int n; }; int noted; void note(int n) { noted += n; }';
      const main = `int sum = 2; ${calls}; ${adds}; result = vec4((${structs}).n, noted, sum, 0);`;
      const run = probe(backend, before, main);
      // Each += reads the 2 before the ones within it write.
      for (const k of [1, 37, 70]) assert.equal(await run(k), [k, k, 2 * k + 1, 0]);
    },
  },
  {
    name: 'if may nest deeply, with variables and jumps at any level',
    async run({ backend }) {
      const ifs = nest(
        DEEP,
        `result.y++; if (round == 1) break;`,
        (n, inner) =>
          `if (k > ${n}) { int v${n} = ${n ? `v${n - 1}` : 0} + 1; result.x = float(v${n}); ${inner} }
         else { result.z += ${n}.0 / 3.0; continue; }`,
      );
      const run = probe(
        backend,
        '',
        `for (int round = 0; round < 3; round++) { ${ifs} result.w++; }`,
      );
      for (const k of LEVELS) assert.equal(await run(k), k < DEEP ? [k, 0, k, 0] : [k, 2, 0, 1]);
    },
  },
  {
    name: 'a long constant array takes a computed index',
    async run({ backend }) {
      const valueAt = (index: number) => (index * index) % 251;
      const list = (length: number, wrap = (value: number) => `${value}`) =>
        Array.from({ length }, (_, index) => wrap(valueAt(index))).join(', ');
      const before = `const int long_[2048] = int[](${list(2048)});
        struct S { float v[1]; };
        const S structs[33] = S[](${list(33, (value) => `S(float[](${value}.0))`)});`;
      const main = `int plain[40] = int[](${list(40)}), changed[40] = int[](${list(40)});
        changed[k % 40] = 7;
        result = vec4(long_[k], structs[k % 33].v[0], plain[k % 40], changed[k % 40]);`;
      const run = probe(backend, before, main);
      for (const k of [0, 1023, 1024, 2047]) {
        assert.equal(await run(k), [valueAt(k), valueAt(k % 33), valueAt(k % 40), 7]);
      }
    },
  },
];
