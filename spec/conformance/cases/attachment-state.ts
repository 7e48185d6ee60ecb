/** Blending and colour masks for each attachment, and alpha to coverage. */
import * as assert from 'uvu/assert';
import {
  draw,
  framebuffer,
  list,
  pass,
  withParameters,
  type Backend,
  type Commands,
  type DrawParameters,
  type Framebuffer,
  type FramebufferOptions,
} from 'drawlist';
import { hasFeatures, WEBGL1, WEBGPU, type Case } from '../case.js';
import { assertClose, assertRefused, pixelAt, quad, render, solid } from '../helpers.js';

const both = quad(`uniform vec4 color;
  layout(location = 0) out vec4 first; layout(location = 1) out vec4 second;
  void main() { first = color; second = color; }`);

// In bytes, the clear colour is 51, 102, 153, 204, and the drawn one 102, 51, 51, 51.
const THERE = [51, 102, 153, 204];
const DRAWN = [102, 51, 51, 51];
const SUM = [153, 153, 204, 255];
const unit = (bytes: number[]) => bytes.map((byte) => byte / 255);
const ADD = ['one', 'one'] as const;
const ALL = [true, true, true, true];
const NONE = [false, false, false, false];

const paint = (parameters?: DrawParameters) =>
  draw(both, { uniforms: { color: unit(DRAWN) }, parameters });

async function firstPixels(backend: Backend, target: Framebuffer) {
  const reads = target.color.map((_, attachment) => backend.readPixels(target, { attachment }));
  return (await Promise.all(reads)).map((pixels) => pixelAt(pixels, 0, 0));
}

function drawn(
  backend: Backend,
  commands: Commands,
  color: FramebufferOptions['color'] = ['rgba8unorm', 'rgba8unorm'],
) {
  const target = framebuffer({ width: 1, height: 1, color });
  backend.submit(pass({ target, clearColor: unit(THERE) }, commands));
  return firstPixels(backend, target);
}

const INDEPENDENT = {
  feature: 'Blending and masks for each attachment',
  refusedOn: WEBGL1,
  needs: hasFeatures('draw-buffers', 'independent-blend'),
};

const COVERAGE = {
  feature: 'Alpha to coverage',
  refusedOn: WEBGL1,
  needs: hasFeatures('multisample'),
};

const covering = (color: number[], z = 0) =>
  draw(solid, { uniforms: { color, z }, parameters: { sampleAlphaToCoverage: true } });

export const cases: Case[] = [
  {
    name: 'each attachment blends or does not',
    ...INDEPENDENT,
    async run({ backend }) {
      const blended = (blend: boolean[]) => drawn(backend, paint({ blendFunc: ADD, blend }));
      assert.equal(await blended([true, false]), [SUM, DRAWN]);
      assert.equal(await blended([false, true]), [DRAWN, SUM]);
      assert.equal(await drawn(backend, paint()), [DRAWN, DRAWN]);
    },
  },
  {
    name: 'each attachment has its mask, which the next clear and draw do not inherit',
    ...INDEPENDENT,
    async run({ backend }) {
      const colorMask = [
        [true, false, false, true],
        [false, true, true, false],
      ];
      const expected = [
        [102, 102, 153, 51],
        [51, 51, 51, 204],
      ];
      assert.equal(await drawn(backend, paint({ colorMask })), expected);
      assert.equal(await drawn(backend, []), [THERE, THERE]);
      const masked = paint({ colorMask: [ALL, NONE] });
      assert.equal(await drawn(backend, [masked, paint()]), [DRAWN, DRAWN]);
    },
  },
  {
    name: 'each attachment has its factors and equations',
    ...INDEPENDENT,
    async run({ backend }) {
      const factors = paint({ blendFunc: [ADD, ['zero', 'one', 'one', 'zero']] });
      assert.equal(await drawn(backend, factors), [SUM, [51, 102, 153, 51]]);
      const equations = paint({ blendFunc: ADD, blendEquation: [['add'], ['max', 'min']] });
      assert.equal(await drawn(backend, equations), [SUM, [102, 102, 153, 51]]);
      const constant = paint({
        blendFunc: [ADD, ['constant-alpha', 'one']],
        blendColor: [0, 0, 0, 1],
      });
      assert.equal(await drawn(backend, constant), [SUM, SUM]);
    },
  },
  {
    name: 'lists come from scopes, and reach merged draws and kept lists',
    ...INDEPENDENT,
    async run({ backend }) {
      const color = unit([1, 2, 0, 0]);
      const kept = list(Array.from({ length: 40 }, () => draw(both, { uniforms: { color } })));
      const under = (blend: boolean[]) =>
        drawn(backend, withParameters({ blendFunc: ADD }, withParameters({ blend }, kept)));
      const [added, replaced] = [
        [91, 182, 153, 204],
        [1, 2, 0, 0],
      ];
      assert.equal(await under([true, false]), [added, replaced]);
      assert.equal(await under([false, true]), [replaced, added]);
    },
  },
  {
    name: 'a float attachment that does not blend stands beside one that does',
    ...INDEPENDENT,
    async run({ backend }) {
      const blended = paint({ blendFunc: ADD, blend: [true, false] });
      const [bytes, floats] = await drawn(backend, blended, ['rgba8unorm', 'rgba32float']);
      assert.equal(bytes, SUM);
      assertClose(floats, unit(DRAWN), 1e-6);
    },
  },
  {
    name: 'an integer attachment never blends, and has a mask of its own',
    ...INDEPENDENT,
    async run({ backend }) {
      const picked = quad(`layout(location = 0) out vec4 color; layout(location = 1) out uvec2 id;
        void main() { color = vec4(0.2); id = uvec2(7, 9); }`);
      const target = framebuffer({ width: 1, height: 1, color: ['rgba8unorm', 'rg32uint'] });
      const colorMask = [ALL, [false, true, true, true]];
      const once = draw(picked, { parameters: { blendFunc: ADD, blend: [true, true], colorMask } });
      backend.submit(pass({ target }, [once, once]));
      assert.equal(await firstPixels(backend, target), [
        [102, 102, 102, 102],
        [0, 9],
      ]);
    },
  },
  {
    name: 'a list needs no feature where the attachments agree, and may be too long but not too short',
    needs: hasFeatures('draw-buffers'),
    async run({ backend }) {
      const equal = paint({ blendFunc: [ADD, ADD], blend: [true, true], colorMask: [ALL, ALL] });
      assert.equal(await drawn(backend, equal), [SUM, SUM]);
      const long = paint({ blendFunc: ADD, blend: [true, true, false] });
      assert.equal(await drawn(backend, long), [SUM, SUM]);
      const short = () => drawn(backend, paint({ blend: [false] }));
      await assertRefused(short, 'target-mismatch', /blend is a list of 1, but the target has 2/);
    },
  },
  {
    name: 'alpha to coverage keeps no sample at 0, all at 1, and more as alpha grows',
    ...COVERAGE,
    async run({ backend }) {
      const counts = [];
      for (const alpha of [0, 0.25, 0.5, 0.75, 1]) {
        const { data } = await render(backend, covering([1, 0, 0, alpha]), { samples: 4 });
        const reds = [...data].filter((_, at) => at % 4 === 0);
        counts.push(reds.reduce((sum, red) => sum + red) / reds.length / (255 / 4));
      }
      // The specifications fix the ends and the order, and let a device dither between them.
      assert.equal([counts[0], counts[4]], [0, 4]);
      assert.equal(counts, counts.toSorted());
      assertClose(counts, [0, 1, 2, 3, 4], 1);
    },
  },
  {
    name: 'samples that alpha does not cover keep their depth',
    ...COVERAGE,
    async run({ backend }) {
      const behind = (alpha: number) =>
        withParameters({ depthTest: true }, [
          covering([1, 0, 0, alpha]),
          covering([0, 1, 0, 1], 0.5),
        ]);
      const pixel = async (alpha: number) =>
        pixelAt(await render(backend, behind(alpha), { samples: 4 }), 0, 0);
      assert.equal(await pixel(0), [0, 255, 0, 255]);
      assert.equal(await pixel(1), [255, 0, 0, 255]);
      const [red, green] = await pixel(0.5);
      assert.ok(red > 0 && green > 0);
      assertClose([red + green], [255], 1);
    },
  },
  {
    name: 'alpha to coverage works on an antialiased canvas, also on WebGL 1',
    refusedOn: ['headless-gl'],
    async run({ create }) {
      const backend = await create({ antialias: true });
      const red = async (alpha: number) => {
        backend.submit(pass({ clearColor: [0, 0, 0, 1] }, covering([1, 0, 0, alpha])));
        return (await backend.readPixels()).data[0];
      };
      // A context need not grant antialiasing.
      const uncovered = backend.samples > 1 ? 0 : 255;
      assert.equal([await red(0), await red(1)], [uncovered, 255]);
    },
  },
  {
    name: 'alpha to coverage does nothing without multisampling',
    async run({ backend }) {
      assert.equal(pixelAt(await render(backend, covering([1, 0, 0, 0])), 0, 0), [255, 0, 0, 0]);
    },
  },
  {
    name: 'alpha to coverage takes the alpha of the shader when the format has none',
    feature: 'Alpha to coverage with no stored alpha',
    refusedOn: [...WEBGL1, ...WEBGPU],
    needs: ({ version, features }) => version !== 'webgpu' && features.includes('multisample'),
    async run({ backend }) {
      const red = async (alpha: number) =>
        (await render(backend, covering([1, 0, 0, alpha]), { samples: 4, color: ['r8unorm'] }))
          .data[0];
      assert.equal([await red(0), await red(1)], [0, 255]);
    },
  },
];
