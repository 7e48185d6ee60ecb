/** One GLSL source means the same on every target, however it is assembled. */
import * as assert from 'uvu/assert';
import {
  draw,
  framebuffer,
  model,
  pass,
  shader,
  shaderModule,
  texture,
  type Backend,
  type ShaderOptions,
  type Uniforms,
} from 'drawlist';
import { hasFeatures, type Case } from '../case.js';
import {
  assertRefused,
  BLUE,
  GREEN,
  picture,
  pixelAt,
  quad,
  RECT_VERTEX,
  RED,
  render,
  solid,
  UNIT_SQUARE,
  WHOLE,
} from '../helpers.js';

const DIALECTS = 'GLSL ES 1.00 and 3.00';
const ONE_PIXEL = { width: 1, height: 1 };

/** The whole numbers from 0 to 255 that `main` leaves in `result`. `one` is a uniform. */
async function computed(backend: Backend, before: string, main: string, uniforms: Uniforms = {}) {
  const fragment = `uniform int one; in vec2 uv; out vec4 result; ${before}
    void main() { ${main} result /= 255.0; }`;
  const drawn = draw(quad(fragment), { uniforms: { one: 1, ...uniforms } });
  return pixelAt(await render(backend, drawn, ONE_PIXEL), 0, 0);
}

async function pictureOf(backend: Backend, sources: ShaderOptions, uniforms: Uniforms = {}) {
  const square = model({ shader: shader(sources), attributes: { position: UNIT_SQUARE } });
  return picture(await render(backend, draw(square, { uniforms }), { width: 2, height: 2 }));
}

const PLACE = 'uv = position; gl_Position = vec4(position * 2.0 - 1.0, 0.0, 1.0);';
const CORNER_COLOR = 'vec4(step(0.5, uv), 0.0, 1.0)';
const VERTICES = [
  `#version 100\nattribute vec2 position; varying vec2 uv; void main() { ${PLACE} }`,
  `#version 300 es\nin vec2 position; out vec2 uv; void main() { ${PLACE} }`,
  `attribute vec2 position; out vec2 uv; void main() { ${PLACE} }`,
];
const FRAGMENTS = [
  `#version 100\nprecision mediump float; varying vec2 uv; void main() { gl_FragColor = ${CORNER_COLOR}; }`,
  `#version 300 es\nin vec2 uv; out vec4 result; void main() { result = ${CORNER_COLOR}; }`,
  `in vec2 uv; void main() { gl_FragData[0] = ${CORNER_COLOR}; }`,
];

/** `count` grey texels, of which number n has the value `valueOf(n)`. */
const greys = (count: number, valueOf: (n: number) => number) =>
  Uint8Array.from({ length: count * 4 }, (_, at) => valueOf(at >> 2));

/** Texel n is 10 + n on level 0, 100 + 10n on level 1, and 200 on level 2. All filters are linear. */
const LEVELS = texture({
  width: 4,
  height: 4,
  data: greys(16, (n) => 10 + n),
  mipmaps: [greys(4, (n) => 100 + 10 * n), greys(1, () => 200)],
  sampler: { minFilter: 'linear', magFilter: 'linear', mipmapFilter: 'linear' },
});

const sampled = (backend: Backend, lookups: string[]) =>
  computed(
    backend,
    'uniform sampler2D image;',
    `result = 255.0 * vec4(${lookups.map((lookup) => `${lookup}.x`)});`,
    { image: LEVELS },
  );

const TINT = shaderModule({
  name: 'tint',
  fragment: 'uniform vec4 tint;\n\n\nvec4 tinted(vec4 color) {\n  return color * tint;\n}',
  uniforms: { tint: [1, 1, 0, 1] },
  inject: { surface: 'color = tinted(color);\ncolor.a = 1.0;' },
});

/** Modules, a hook, a macro and a replacement all put lines before the user's line 5. */
const assembled = (line5: string): ShaderOptions => ({
  vertex: VERTICES[1],
  fragment: [
    'out vec4 result;',
    'void main() {',
    '  vec4 color = START; /* STEPS */ STEPS',
    '  #pragma hook surface',
    line5,
    '}',
  ].join('\n'),
  modules: [TINT],
  defines: { START: 'vec4(0.0)', 'TWICE(x)': '((x) + (x))' },
  replace: { STEPS: 'color.g = 0.5;\ncolor.b = 0.5;\n' },
});

export const cases: Case[] = [
  {
    name: 'either dialect, or a mix of both, in either stage',
    feature: DIALECTS,
    async run({ backend }) {
      for (const vertex of VERTICES) {
        for (const fragment of FRAGMENTS) {
          assert.is(await pictureOf(backend, { vertex, fragment }), 'GY KR', vertex + fragment);
        }
      }
    },
  },
  {
    name: 'functions and statements that ES 1.00 lacks',
    feature: DIALECTS,
    async run({ backend }) {
      const functions = `mat2 m = mat2(4 * one, 2, 0, 1); float x = float(one);
        result = vec4(inverse(m)[0].x * 100.0, transpose(m)[1].x * determinant(m), round(x + 1.5) + trunc(x * 10.9), 47 % (10 * one));`;
      assert.equal(await computed(backend, '', functions), [25, 8, 12, 7]);
      const statements = `int table[3] = int[](5, 6, 7), n = 0, sum = 0;
        while (n < 3 * one) switch (n++) { case 0: sum += 1; case 1: sum += 10; break; default: sum += 100; }
        result = vec4(sum, n, table[one], table.length());`;
      assert.equal(await computed(backend, '', statements), [121, 3, 6, 3]);
    },
  },
  {
    name: 'side effects happen once, and not on the side that is skipped',
    feature: DIALECTS,
    async run({ backend }) {
      const before = 'int trace = 0; bool note(int n) { trace = trace * 5 + n; return true; }';
      const main = `bool a = one > 1 && note(4), b = note(1) || note(4), c = a ? note(4) : note(2);
        ivec2 v = ivec2(3, 4); int i = 0; v[i++] += 10; result = vec4(trace, v, i);`;
      assert.equal(await computed(backend, before, main), [1 * 5 + 2, 13, 4, 1]);
    },
  },
  {
    name: 'arguments and operands go from left to right',
    feature: DIALECTS,
    async run({ backend }) {
      const before = `vec4 four(int a, int b, int c, int d) { return vec4(a, b, c, d); }
        int g = 1; int bump() { g += 10; return 2; } int append(inout int a, int b) { return a = a * 10 + b; }`;
      for (const callee of ['four', 'vec4']) {
        const main = `int i = one; result = ${callee}(i, i++, i, ++i);`;
        assert.equal(await computed(backend, before, main), [1, 1, 2, 3], callee);
      }
      const main = `int i = one, j = one; result.x = float(g + bump()); result.y = float(g += bump());
        append(i, i += 2); j += j++; result.zw = vec2(i, j);`;
      assert.equal(await computed(backend, before, main), [1 + 2, 11 + 2, 13, 2]);
    },
  },
  {
    name: 'gl_PointSize is 1 until it is written',
    feature: 'gl_PointSize and gl_PointCoord',
    async run({ backend }) {
      const vertex = `in vec2 position; out float seen;
        void main() { seen = gl_PointSize; gl_PointSize *= 2.0; gl_Position = vec4(position, 0, 1); }`;
      const fragment = 'in float seen; void main() { gl_FragColor = vec4(seen, 0, 0, 1); }';
      const point = model({
        shader: shader({ vertex, fragment }),
        attributes: { position: [[0, 0]] },
        topology: 'point-list',
      });
      assert.is(picture(await render(backend, draw(point))), '.... .RR. .RR. ....');
    },
  },
  {
    name: 'gl_FragColor goes to every attachment under GL_EXT_draw_buffers, and else to the first',
    feature: 'Several colour attachments',
    async run({ backend }) {
      const painted = async (behaviour: string, count: number) => {
        const fragment = `#extension GL_EXT_draw_buffers : ${behaviour}
          void main() { gl_FragColor = vec4(0, 1, 0, 1); }`;
        const target = framebuffer({ ...ONE_PIXEL, color: Array(count).fill('rgba8unorm') });
        backend.submit(pass({ target, clearColor: RED }, draw(quad(fragment))));
        const reads = target.color.map((_, attachment) =>
          backend.readPixels(target, { attachment }),
        );
        return (await Promise.all(reads)).map(picture).join('');
      };
      const most = Math.min(backend.capabilities.limits.maxColorAttachments, 8);
      assert.is(await painted('require', 1), 'G');
      assert.is(await painted('enable', 3), 'GGG');
      // Eight attachments of 4 bytes count as 64 on WebGPU, which promises only 32.
      if (backend.type === 'webgl') assert.is(await painted('enable', most), 'G'.repeat(most));
      assert.is(await painted('disable', 3), 'GRR');
    },
  },
  {
    name: 'derivatives count to the right and upwards',
    feature: 'Derivatives',
    async run({ backend }) {
      const main = `float v = dot(gl_FragCoord.xy, vec2(2, -3));
        result = vec4(10.0 + dFdx(v), 10.0 + dFdy(v), fwidth(v), 10.0 + dFdy(uv.y));`;
      assert.equal(await computed(backend, '', main), [12, 7, 5, 11]);
    },
  },
  {
    name: 'a level is chosen by number, by gradients and in a fetch',
    feature: 'Explicit level of detail',
    refusedOn: ['webkit-webgl1'],
    needs: hasFeatures('texture-lod'),
    async run({ backend }) {
      const lookups = [
        'textureLod(image, vec2(0.75, 0.25), 1.0)',
        'textureLod(image, vec2(0.25), 1.5)',
        'textureGrad(image, vec2(0.25), vec2(1, 0), vec2(0, 1))',
        'texelFetch(image, ivec2(1, 1), one)',
      ];
      assert.equal(await sampled(backend, lookups), [110, (100 + 200) / 2, 200, 130]);
    },
  },
  {
    name: 'texelFetch reads level 0 of a mipmapped texture, and zero outside it',
    feature: DIALECTS,
    async run({ backend }) {
      const places = ['1, 2', 'gl_FragCoord.x * 6.0, 0', '4 * one, 0', '0, -one'];
      const lookups = places.map((place) => `texelFetch(image, ivec2(${place}), 0)`);
      assert.equal(await sampled(backend, lookups), [10 + 9, 10 + 3, 0, 0]);
    },
  },
  {
    name: 'texelFetch takes nothing from the neighbours under a linear filter',
    feature: DIALECTS,
    async run({ backend }) {
      const fetching = quad(`uniform sampler2D image;
        void main() { gl_FragColor = texelFetch(image, ivec2(gl_FragCoord.xy), 0); }`);
      for (const width of [3, 100, 1021, 2048, 4093]) {
        const data = greys(width * 3, (n) => (((n % width) + Math.floor(n / width)) % 2) * 255);
        const image = texture({ width, height: 3, data });
        const drawn = draw(fetching, { uniforms: { image } });
        const pixels = await render(backend, drawn, { width, height: 3 });
        const worst = data.reduce(
          (most, byte, at) => Math.max(most, Math.abs(byte - pixels.data[at])),
          0,
        );
        assert.is(worst, 0, `${width} texels wide: off by ${worst}`);
      }
    },
  },
  {
    name: 'gl_FragDepth takes the place of the depth of the triangle',
    feature: 'Writing depth',
    refusedOn: ['headless-gl'],
    async run({ backend }) {
      const ramp = quad(`in vec2 uv; uniform vec4 color; out vec4 result;
        void main() { result = color; gl_FragDepth = uv.x; }`);
      const parameters = { depthFunc: 'less' } as const;
      const commands = [
        draw(solid, { uniforms: { color: BLUE, z: 0 }, parameters }),
        draw(ramp, { uniforms: { color: GREEN, z: 0.9 }, parameters }),
      ];
      assert.is(picture(await render(backend, commands, { width: 4, height: 1 })), 'GGBB');
    },
  },
  {
    name: 'an error on line 5 says line 5, with modules, defines and replace in use',
    feature: 'Shader modules',
    async run({ backend }) {
      assert.is(await pictureOf(backend, assembled('result = TWICE(color);')), 'GG GG');
      const text = 'result = TWICE(colour);';
      const { location } = await assertRefused(
        () => shader(assembled(text)),
        'shader-type',
        /line 5/,
      );
      assert.equal(location, { stage: 'fragment', line: 5, column: 16, text });
    },
  },
  {
    name: 'what a backend refuses is reported at its own line too',
    feature: 'Shader modules',
    async run({ backend }) {
      const drawing = () =>
        pictureOf(backend, assembled('result = color * float(int(color.a) << 1);'));
      if (backend.capabilities.features.includes('glsl-300')) assert.is(await drawing(), 'GG GG');
      else assert.is((await assertRefused(drawing, 'unsupported')).location?.line, 5);
    },
  },
  {
    name: 'comments never change the meaning',
    feature: 'Shader modules',
    async run({ backend }) {
      const fragment = `/* #version 100 */ // varying vec2 uv; uniform float missing;
        /*
        #define GREEN 0.0
        #pragma hook surface
        void main() { gl_FragColor = vec4(1); } // */
        out/**/vec4 result; // STEPS /* é 😀
        #if __VERSION__ == 300 // gl_FragColor, texture2D
        const float GREEN = 1.0;
        #endif
        void main() { result = vec4(0.0, GREEN, 0.0, 1.0); /* discard; */ STEPS }`;
      const sources = { vertex: RECT_VERTEX, fragment, replace: { STEPS: '\nresult.b += 0.2;' } };
      const square = model({ shader: shader(sources), attributes: { position: UNIT_SQUARE } });
      const pixels = await render(backend, draw(square, { uniforms: { rect: WHOLE, z: 0 } }));
      assert.equal(pixelAt(pixels, 0, 0), [0, 255, 51, 255]);
    },
  },
];
