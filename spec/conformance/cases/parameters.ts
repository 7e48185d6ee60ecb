/** Render state. Expected pixels come from the blend, depth and stencil equations of OpenGL ES. */
import * as assert from 'uvu/assert';
import { mat4 } from 'gl-matrix';
import {
  draw,
  framebuffer,
  model,
  pass,
  shader,
  withBox,
  withParameters,
  type Backend,
  type RenderParameters,
} from 'drawlist';
import { WEBGL1, WEBGPU, type Case } from '../case.js';
import {
  assertClose,
  assertRefused,
  BLUE,
  GREEN,
  LEFT,
  picture,
  pixelAt,
  quad,
  RED,
  render,
  RIGHT,
  solid,
  UNIT_SQUARE,
  WHITE,
  WHOLE,
} from '../helpers.js';

const paint = (color: number[], parameters: RenderParameters = {}, rect = WHOLE, z = 0) =>
  draw(solid, { uniforms: { color, rect, z }, parameters });
const column = (index: number, of: number) => [(2 * index) / of - 1, -1, 2 / of, 2];
const MIRRORED_RIGHT = [1, -1, -1, 2];
const NO_COLOR = [false, false, false, false];

const [SRC, DST, CONSTANT] = [
  [0.8, 0.4, 0.2, 0.6],
  [0.2, 0.6, 0.4, 0.8],
  [0.1, 0.3, 0.5, 0.7],
];
const FACTORS = {
  zero: () => 0,
  one: () => 1,
  src: (channel: number) => SRC[channel],
  'one-minus-src': (channel: number) => 1 - SRC[channel],
  'src-alpha': () => SRC[3],
  'one-minus-src-alpha': () => 1 - SRC[3],
  dst: (channel: number) => DST[channel],
  'one-minus-dst': (channel: number) => 1 - DST[channel],
  'dst-alpha': () => DST[3],
  'one-minus-dst-alpha': () => 1 - DST[3],
  'src-alpha-saturated': (channel: number) => (channel === 3 ? 1 : Math.min(SRC[3], 1 - DST[3])),
  constant: (channel: number) => CONSTANT[channel],
  'one-minus-constant': (channel: number) => 1 - CONSTANT[channel],
  'constant-alpha': () => CONSTANT[3],
  'one-minus-constant-alpha': () => 1 - CONSTANT[3],
};

/** Blends SRC over DST in one column for each entry, and compares with the entry's formula. */
async function assertBlends(
  backend: Backend,
  entries: [RenderParameters, (channel: number) => number][],
) {
  const draws = entries.map(([parameters], index) =>
    paint(SRC, { blendColor: CONSTANT, ...parameters }, column(index, entries.length)),
  );
  const pixels = await render(
    backend,
    draws,
    { width: entries.length, height: 1 },
    { clearColor: DST },
  );
  entries.forEach(([parameters, formula], index) => {
    const expected = [0, 1, 2, 3].map(
      (channel) => 255 * Math.min(1, Math.max(0, formula(channel))),
    );
    assertClose(pixelAt(pixels, index, 0), expected, 1.5, JSON.stringify(parameters));
  });
}

/** Whether a value below, at and above the stored one passes. */
const COMPARISONS = {
  never: '...',
  less: 'R..',
  equal: '.R.',
  'less-equal': 'RR.',
  greater: '..R',
  'not-equal': 'R.R',
  'greater-equal': '.RR',
  always: 'RRR',
} as const;
const COMPARE_NAMES = Object.keys(COMPARISONS) as (keyof typeof COMPARISONS)[];
const ALL_COMPARISONS = Object.values(COMPARISONS).join('');

const depthShown = quad('out vec4 result; void main() { result = vec4(gl_FragCoord.z); }');

export const cases: Case[] = [
  {
    name: 'every blend factor',
    feature: 'Blending',
    run: ({ backend }) =>
      assertBlends(
        backend,
        Object.entries(FACTORS).map(([name, factor]) => [
          { blendFunc: [name as 'one', 'zero'] },
          (channel) => SRC[channel] * factor(channel),
        ]),
      ),
  },
  {
    name: 'every blend equation, separate factors, GL enums, and the switch',
    feature: 'Blending',
    run: ({ backend }) =>
      assertBlends(backend, [
        [{ blendFunc: ['one', 'one'] }, (c) => SRC[c] + DST[c]],
        [{ blendFunc: ['one', 'one'], blendEquation: 'subtract' }, (c) => SRC[c] - DST[c]],
        [{ blendFunc: ['one', 'one'], blendEquation: 'reverse-subtract' }, (c) => DST[c] - SRC[c]],
        [
          { blendFunc: ['zero', 'src'], blendEquation: ['min', 'max'] },
          (c) => (c < 3 ? Math.min : Math.max)(SRC[c], DST[c]),
        ],
        [
          { blendFuncSeparate: ['zero', 'src-alpha', 'one', 'zero'] },
          (c) => (c < 3 ? DST[c] * SRC[3] : SRC[3]),
        ],
        [{ 0x0be2: true, 0x80c8: 1, 0x80c9: 0 }, (c) => (c < 3 ? DST[c] : SRC[3])],
        [{ blendFunc: ['one', 'one'], blend: false }, (c) => SRC[c]],
        [{ 0x80c8: 1 }, (c) => SRC[c]],
      ]),
  },
  {
    name: 'colorMask',
    feature: 'Colour, depth and stencil masks',
    async run({ backend }) {
      const masks = [[true, false, false, true], [false, true, true, true], NO_COLOR];
      const draws = masks.map((colorMask, index) => paint(WHITE, { colorMask }, column(index, 3)));
      assert.is(picture(await render(backend, draws, { width: 3, height: 1 })), 'RC.');
    },
  },
  {
    name: 'every depth function',
    feature: 'Depth test and range',
    async run({ backend }) {
      const base = paint(RED, { depthFunc: 'always', colorMask: NO_COLOR });
      const draws = COMPARE_NAMES.flatMap((depthFunc, row) =>
        [-0.5, 0, 0.5].map((z, index) => paint(RED, { depthFunc }, column(row * 3 + index, 24), z)),
      );
      assert.is(
        picture(await render(backend, [base, draws], { width: 24, height: 1 })),
        ALL_COMPARISONS,
      );
    },
  },
  {
    name: 'depth is written only with the test and the mask on, and is ignored without a depth attachment',
    feature: 'Colour, depth and stencil masks',
    async run({ backend }) {
      const near: RenderParameters[] = [
        { depthTest: true },
        { depthTest: true, depthMask: false },
        {},
      ];
      const draws = [
        near.map((parameters, index) => paint(RED, parameters, column(index, 3), -0.5)),
        paint(GREEN, { depthTest: true }),
      ];
      assert.is(picture(await render(backend, draws, { width: 3, height: 1 })), 'RGG');
      assert.is(
        picture(await render(backend, draws, { width: 3, height: 1, depthStencil: null })),
        'GGG',
      );
      assert.is(
        picture(await render(backend, draws, { width: 3, height: 1, depthStencil: 'stencil8' })),
        'GGG',
      );
      assert.is(
        picture(await render(backend, draws, { width: 3, height: 1 }, { clearDepth: 0.4 })),
        'RRR',
      );
    },
  },
  {
    name: 'clip z runs from -1 to 1, and depthRange maps it',
    feature: 'Depth test and range',
    async run({ backend }) {
      const projection = mat4.ortho(mat4.create(), 0, 4, 0, 1, 1, 11);
      const vertex = `in vec2 position; uniform mat4 projection; uniform vec2 place;
        void main() { gl_Position = projection * vec4(position.x + place.x, position.y, -place.y, 1.0); }`;
      const slab = model({
        shader: shader({ vertex, fragment: depthShown.shader.fragment }),
        attributes: { position: UNIT_SQUARE },
        uniforms: { projection },
      });
      const draws = [0.5, 2, 10, 11.5].map((distance, x) =>
        draw(slab, { uniforms: { place: [x, distance] } }),
      );
      const depths = async (parameters: RenderParameters) => {
        const { data } = await render(backend, withParameters(parameters, draws), {
          height: 1,
          color: ['r32float'],
        });
        return data;
      };
      assertClose(await depths({ depthTest: true }), [0, 0.1, 0.9, 0], 1e-5);
      assertClose(await depths({ depthRange: [0.5, 0.75] }), [0, 0.525, 0.725, 0], 1e-5);
    },
  },
  {
    name: 'culling and gl_FrontFacing agree, offscreen and on the canvas',
    feature: 'Culling and winding',
    async run({ backend }) {
      const faces = quad(
        'out vec4 result; void main() { result = gl_FrontFacing ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }',
      );
      const both = [LEFT, MIRRORED_RIGHT].map((rect) => draw(faces, { uniforms: { rect } }));
      const expectations: [RenderParameters, string][] = [
        [{}, 'GR'],
        [{ cull: true }, 'G.'],
        [{ cullFace: 'front' }, '.R'],
        [{ cullFace: 'front-and-back' }, '..'],
        [{ cullFace: 'none' }, 'GR'],
        [{ frontFace: 'cw' }, 'RG'],
        [{ frontFace: 'cw', cullFace: 0x0405 }, '.G'],
      ];
      for (const [parameters, expected] of expectations) {
        assert.is(
          picture(await render(backend, withParameters(parameters, both), { width: 2, height: 1 })),
          expected,
        );
        backend.submit(pass({}, withParameters(parameters, both)));
        assert.is(picture(await backend.readPixels(null, { x: 7, width: 2, height: 1 })), expected);
      }
    },
  },
  {
    name: 'polygonOffset lets a coplanar draw win or lose',
    feature: 'Polygon offset',
    async run({ backend }) {
      const decals = [
        paint(GREEN, { polygonOffset: [0, -16] }, LEFT),
        paint(GREEN, { polygonOffset: [0, 16], depthFunc: 'less-equal' }, RIGHT),
      ];
      assert.is(
        picture(
          await render(backend, withParameters({ depthTest: true }, [paint(RED), decals]), {
            width: 2,
            height: 1,
          }),
        ),
        'GR',
      );
    },
  },
  {
    name: 'every stencil function',
    feature: 'Stencil',
    async run({ backend }) {
      const draws = COMPARE_NAMES.flatMap((compare, row) =>
        [4, 5, 6].map((reference, index) =>
          paint(
            RED,
            { stencilFunc: [compare, reference | 0x80, 0x0f] },
            column(row * 3 + index, 24),
          ),
        ),
      );
      assert.is(
        picture(await render(backend, draws, { width: 24, height: 1 }, { clearStencil: 0x15 })),
        ALL_COMPARISONS,
      );
    },
  },
  {
    name: 'every stencil operation, the write mask, and each face and outcome apart',
    feature: 'Stencil',
    async run({ backend }) {
      const stencilAfter = async (
        clearStencil: number,
        all: RenderParameters[],
        rectOf = column,
      ) => {
        const target = framebuffer({ width: all.length, height: 1 });
        backend.submit(
          pass(
            { target, clearStencil },
            all.map((parameters, index) => paint(RED, parameters, rectOf(index, all.length))),
          ),
        );
        return [...(await backend.readPixels(target, { attachment: 'stencil' })).data];
      };
      const operations = [
        'keep',
        'zero',
        'replace',
        'increment-clamp',
        'decrement-clamp',
        'invert',
        'increment-wrap',
        'decrement-wrap',
      ] as const;
      const passing = operations.map((operation): RenderParameters => ({
        stencilFunc: ['always', 7, 0xff],
        stencilOp: ['keep', 'keep', operation],
      }));
      assert.equal(await stencilAfter(255, passing), [255, 0, 7, 255, 254, 0, 0, 254]);
      assert.equal(await stencilAfter(0, passing), [0, 0, 7, 1, 0, 255, 1, 255]);
      const stencilOp = ['zero', 'invert', 'increment-clamp'] as const;
      const outcomes: RenderParameters[] = [
        { stencilOp, stencilFunc: ['never', 0, 0xff] },
        { stencilOp, depthFunc: 'never' },
        { stencilOp },
        { stencilOp: ['keep', 'keep', 'invert'], stencilMask: 0x0f },
      ];
      assert.equal(await stencilAfter(0x30, outcomes), [0, 0xcf, 0x31, 0x3f]);
      const byFace: RenderParameters = {
        stencilOpSeparate: ['keep', 'keep', 'increment-wrap', 'keep', 'keep', 'decrement-wrap'],
      };
      assert.equal(
        await stencilAfter(9, [byFace, byFace], (index) => [LEFT, MIRRORED_RIGHT][index]),
        [10, 8],
      );
    },
  },
  {
    name: 'what neither API allows is refused everywhere',
    async run({ backend }) {
      await assertRefused(
        () => render(backend, paint(RED, { stencilMaskSeparate: [1, 2] })),
        'invalid-value',
        /one stencil write mask/,
      );
      await assertRefused(
        () => render(backend, paint(RED, { blendFunc: ['constant', 'constant-alpha'] })),
        'invalid-value',
        /cannot mix/,
      );
    },
  },
  {
    name: 'the scissor starts at the bottom left, and may leave the target',
    feature: 'Scissor and viewport',
    async run({ backend }) {
      const cut = async (scissor: number[], height = 4) =>
        picture(await render(backend, paint(RED, { scissor }), { height }));
      assert.is(await cut([0, 0, 2, 2], 8), '.... .... .... .... .... .... RR.. RR..');
      assert.is(await cut([-2, 0, 4, 4]), 'RR.. RR.. RR.. RR..');
      assert.is(await cut([10, 10, 2, 2]), '.... .... .... ....');
      assert.is(await cut([1, 1, 0, 2]), '.... .... .... ....');
      assert.is(await cut([3, 3, 100, 100]), '...R .... .... ....');
    },
  },
  {
    name: 'the viewport and gl_FragCoord start at the bottom left, and the viewport may leave the target',
    feature: 'Scissor and viewport',
    async run({ backend }) {
      const halves = (viewport: number[]) =>
        withParameters({ viewport }, [paint(RED, {}, LEFT), paint(BLUE, {}, RIGHT)]);
      assert.is(picture(await render(backend, halves([1, 0, 2, 1]))), '.... .... .... .RB.');
      assert.is(picture(await render(backend, halves([-3, 2, 8, 8]))), 'RBBB RBBB .... ....');
      const place = quad('out vec4 result; void main() { result = vec4(gl_FragCoord.xy, 0, 1); }');
      const pixels = await render(
        backend,
        draw(place, { parameters: { viewport: [1, 2, 2, 2] } }),
        { color: ['rg32float'] },
      );
      assert.equal(pixelAt(pixels, 1, 3), [1.5, 3.5]);
    },
  },
  {
    name: 'boxes tile with no gap or overlap, and nested ones intersect',
    async run({ backend }) {
      const thirds = [RED, GREEN, BLUE].map((color, index) =>
        withBox(
          { x: (index * 8) / 3, y: 0, width: 8 / 3, height: 1 },
          paint(color, { blendFunc: ['one', 'one'] }),
        ),
      );
      const nested = withBox(
        { x: 1, y: 1, width: 4, height: 1 },
        withBox({ x: 3, y: 0, width: 4, height: 9 }, paint(WHITE)),
      );
      assert.is(
        picture(await render(backend, [thirds, nested], { width: 8, height: 2 })),
        '...WW... RRRGGBBB',
      );
    },
  },
  {
    name: 'a pass clears everything after a draw with all masks off and a small scissor',
    async run({ backend }) {
      const target = framebuffer({ width: 2, height: 2 });
      const dirty = paint(
        RED,
        {
          depthTest: true,
          stencilFunc: ['always', 1, 0xff],
          stencilOp: ['keep', 'keep', 'replace'],
        },
        WHOLE,
        -1,
      );
      const masked: RenderParameters = {
        colorMask: NO_COLOR,
        depthTest: true,
        depthMask: false,
        stencilMask: 0,
        scissor: [0, 0, 1, 1],
      };
      const probe = paint(GREEN, { depthTest: true, stencilFunc: ['equal', 0, 0xff] }, RIGHT);
      backend.submit([
        pass({ target }, [dirty, paint(RED, masked)]),
        pass({ target, clearColor: BLUE }, probe),
      ]);
      assert.is(picture(await backend.readPixels(target)), 'BG BG');
    },
  },
  {
    name: 'clear values come from the scope, unless the pass has its own',
    feature: 'Clear values',
    async run({ backend }) {
      const [first, second] = [0, 1].map(() => framebuffer({ width: 2, height: 1 }));
      const probe = paint(RED, { depthFunc: 'greater', stencilFunc: ['equal', 3, 0xff] }, LEFT);
      const passes = [
        pass({ target: first }, probe),
        pass({ target: second, clearColor: BLUE, clearDepth: 1 }, probe),
      ];
      backend.submit(withParameters({ clearColor: GREEN, clearDepth: 0, clearStencil: 3 }, passes));
      assert.equal(
        [picture(await backend.readPixels(first)), picture(await backend.readPixels(second))],
        ['RG', 'BB'],
      );
    },
  },
  {
    name: 'lineWidth is clamped, hints change nothing, and rasterizerDiscard draws nothing',
    feature: 'Line width (clamped), hints, rasterizer discard',
    async run({ backend }) {
      const line = (lineWidth: number) =>
        draw(
          quad(solid.shader.fragment!, {
            topology: 'line-list',
            attributes: {
              position: [
                [-1, 0.5],
                [2, 0.5],
              ],
            },
          }),
          { uniforms: { color: RED }, parameters: { lineWidth } },
        );
      assert.is(picture(await render(backend, line(0), { width: 1, height: 5 })), '. . R . .');
      const isWide = backend.capabilities.limits.maxLineWidth >= 3;
      assert.is(
        picture(await render(backend, line(3), { width: 1, height: 5 })),
        isWide ? '. R R R .' : '. . R . .',
      );
      const draws = [
        paint(GREEN, { dither: false, derivativeHint: 'nicest', mipmapHint: 'fastest' }, LEFT),
        paint(RED, { rasterizerDiscard: true }),
      ];
      assert.is(picture(await render(backend, draws, { width: 2, height: 1 })), 'G.');
    },
  },
  {
    name: 'alpha to coverage keeps a share of the samples',
    feature: 'Multisampling',
    refusedOn: WEBGL1,
    async run({ backend }) {
      const draws = [0, 0.5, 1].map((alpha, index) =>
        paint([1, 0, 0, alpha], { sampleAlphaToCoverage: true }, column(index, 3)),
      );
      const pixels = await render(backend, draws, { width: 3, height: 1, samples: 4 });
      const [none, half, all] = [0, 1, 2].map((x) => pixelAt(pixels, x, 0)[0]);
      assert.equal([none, half > 0 && half < 255, all], [0, true, 255]);
    },
  },
  {
    name: 'sampleCoverage keeps a share of the samples',
    feature: 'Sample coverage',
    refusedOn: [...WEBGL1, ...WEBGPU],
    async run({ backend }) {
      const coverages = [
        [0, false],
        [0.5, false],
        [0, true],
      ] as const;
      const draws = coverages.map((sampleCoverage, index) =>
        paint(RED, { sampleCoverage }, column(index, 3)),
      );
      const pixels = await render(backend, draws, { width: 3, height: 1, samples: 4 });
      assertClose(
        [0, 1, 2].map((x) => pixelAt(pixels, x, 0)[0]),
        [0, 127.5, 255],
        1,
      );
    },
  },
];
