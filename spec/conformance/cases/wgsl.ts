/** Hand-written WGSL, alone and beside GLSL. */
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  framebuffer,
  list,
  model,
  pass,
  shader,
  texture,
  withUniforms,
  type ModelOptions,
} from 'drawlist';
import { WEBGL, type Case } from '../case.js';
import {
  assertClose,
  assertRefused,
  BLUE,
  BOTTOM,
  GREEN,
  LEFT,
  picture,
  pixelAt,
  RECT_VERTEX,
  RED,
  render,
  RIGHT,
  solid,
  TOP,
  UNIT_SQUARE,
  WHOLE,
} from '../helpers.js';

/** `RECT_VERTEX` in WGSL. */
const PLACE = `
  struct Where { rect: vec4f, z: f32 }
  @group(2) @binding(5) var<uniform> place: Where;
  struct Passed { @builtin(position) at: vec4f, @location(0) uv: vec2f }
  @vertex fn draw(@location(3) position: vec2f) -> Passed {
    return Passed(vec4f(place.rect.xy + position * place.rect.zw, place.z, 1), position);
  }`;

const painting = (declarations: string, color: string) => `${PLACE} ${declarations}
  @fragment fn paint(passed: Passed, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    return ${color};
  }`;

function rectangle(sources: Parameters<typeof shader>[0], options: Partial<ModelOptions> = {}) {
  const uniforms = { rect: WHOLE, z: 0, ...options.uniforms };
  return model({
    shader: shader(sources),
    attributes: { position: UNIT_SQUARE },
    ...options,
    uniforms,
  });
}

const quad = (declarations: string, color: string, options?: Partial<ModelOptions>) =>
  rectangle({ wgsl: painting(declarations, color) }, options);
const both = (fragment: string, declarations: string, color: string) =>
  rectangle({ vertex: RECT_VERTEX, fragment, wgsl: painting(declarations, color) });
const colored = () => quad('var<uniform> color: vec4f;', 'color');

const bytes = (...colors: number[][]) => colors.flat().map((value) => value * 255);
const FLOATS = { width: 1, height: 1, color: ['rgba32float'] } as const;

const alone: Case[] = [
  {
    name: 'uniforms go by name, and the last write wins',
    feature: 'Hand-written WGSL',
    async run({ backend }) {
      const pixels = await render(backend, [
        draw(colored(), { uniforms: { rect: LEFT, color: RED } }),
        draw(colored(), { uniforms: { place: { rect: RIGHT }, color: GREEN } }),
      ]);
      assert.is(picture(pixels), 'RRGG RRGG RRGG RRGG');
      await assertRefused(() => render(backend, draw(colored())), 'uniform-missing', /color/);
    },
  },
  {
    name: 'y is up, for vertices and for fragment positions',
    async run({ backend }) {
      const ramp = quad('', 'vec4f(floor(passed.at.xy) / 255, 0, 1)');
      const pixels = await render(backend, draw(ramp, { uniforms: { rect: TOP } }));
      assert.equal(
        [...pixelAt(pixels, 1, 3), ...pixelAt(pixels, 1, 0)],
        [1, 3, 0, 255, 0, 0, 0, 0],
      );
    },
  },
  {
    name: 'clip z runs from -1 to 1',
    async run({ backend }) {
      const depth = quad('', 'vec4f(passed.at.z)');
      for (const [z, expected] of [
        [-0.8, 0.1],
        [0.8, 0.9],
        [-1.1, 0],
      ]) {
        const { data } = await render(backend, draw(depth, { uniforms: { z } }), FLOATS);
        assertClose([data[0]], [expected], 1e-6);
      }
    },
  },
  {
    name: 'counter-clockwise is front',
    async run({ backend }) {
      const sided = quad('', 'select(vec4f(1, 0, 0, 1), vec4f(0, 1, 0, 1), front)');
      const draws = (cullFace: 'none' | 'back') =>
        [LEFT, [1, -1, -1, 2]].map((rect) =>
          draw(sided, { uniforms: { rect }, parameters: { cullFace } }),
        );
      assert.is(picture(await render(backend, draws('none'), { height: 1 })), 'GGRR');
      assert.is(picture(await render(backend, draws('back'), { height: 1 })), 'GG..');
    },
  },
  {
    name: 'a flat value is that of the last vertex',
    async run({ backend }) {
      const wgsl = `
        struct Passed { @builtin(position) at: vec4f, @location(0) @interpolate(flat) color: vec4f }
        @vertex fn place(@location(0) at: vec2f, @location(1) color: vec4f) -> Passed {
          return Passed(vec4f(at, 0, 1), color);
        }
        @fragment fn paint(passed: Passed) -> @location(0) vec4f { return passed.color; }`;
      const attributes = { at: [-1, -1, 3, -1, -1, 3], color: [RED, GREEN, BLUE] };
      const flat = model({ shader: shader({ wgsl }), attributes });
      assert.is(picture(await render(backend, draw(flat), { height: 1 })), 'BBBB');
    },
  },
  {
    name: 'every word of a struct arrives, as values and from a buffer',
    async run({ backend }) {
      const mixed = quad(
        `struct Light { @size(32) power: vec3f }
         struct Mixed { turn: mat3x3f, count: i32, lights: array<Light, 2>, @align(64) last: u32, unread: f32 }
         var<uniform> mixed: Mixed;`,
        'vec4f(mixed.turn[2].y, f32(mixed.count), mixed.lights[1].power.z, f32(mixed.last))',
      );
      const lights = [{ power: [0, 0, 0] }, { power: [10, 11, 12] }];
      const values = { turn: [1, 2, 3, 4, 5, 6, 7, 8, 9], count: -3, lights, last: 77 };
      const words = new DataView(new ArrayBuffer(192));
      words.setFloat32(36, 8, true);
      words.setInt32(48, -3, true);
      words.setFloat32(64 + 32 + 8, 12, true);
      words.setUint32(128, 77, true);
      for (const uniforms of [values, { mixed: values }, { mixed: buffer({ data: words }) }]) {
        assert.equal(
          [...(await render(backend, draw(mixed, { uniforms }), FLOATS)).data],
          [8, -3, 12, 77],
        );
      }
    },
  },
  {
    name: 'attributes take any format, divisor or constant',
    async run({ backend }) {
      const wgsl = `
        alias Color = vec4f;
        struct In { @location(1) color: Color, @builtin(instance_index) column: u32 }
        struct Passed { @location(0) color: vec4f, @invariant @builtin(position) at: vec4f }
        @vertex fn main(@location(0) corner: vec2f, more: In, @location(2) blue: f32) -> Passed {
          let x = (corner.x + f32(more.column)) / 2 - 1;
          return Passed(more.color + vec4f(0, 0, blue, 0), vec4f(x, corner.y * 2 - 1, 0, 1));
        }
        @fragment fn paint(passed: Passed) -> @location(0) vec4f { return passed.color; }`;
      const attributes = {
        corner: new Uint8Array(UNIT_SQUARE.flat()),
        color: { data: [9, 255, 0, 0, 0, 255, 0], format: 'unorm8x3', offset: 1, divisor: 2 },
        blue: { constant: 1 },
      } as const;
      const columns = model({ shader: shader({ wgsl }), attributes });
      assert.is(picture(await render(backend, draw(columns), { height: 1 })), 'MMCC');
    },
  },
  {
    name: 'a sampler follows its texture, whose row 0 is the bottom',
    async run({ backend }) {
      const sampling = quad(
        `var first: texture_2d<f32>; var second: texture_2d<f32>; var how: sampler; var secondSampler: sampler;
         fn look(image: texture_2d<f32>, way: sampler, at: vec2f) -> vec4f { return textureSample(image, way, at); }`,
        'select(look(first, how, passed.uv * 2), textureSample(second, secondSampler, passed.uv * 2), passed.uv.x > 0.5)',
      );
      const image = (addressModeV: 'repeat' | 'clamp-to-edge') =>
        texture({ width: 1, height: 2, data: bytes(BLUE, RED), sampler: { addressModeV } });
      const uniforms = { first: image('repeat'), second: image('clamp-to-edge') };
      assert.is(
        picture(await render(backend, draw(sampling, { uniforms }), { width: 2 })),
        'RR BR RR BB',
      );
      const sharing = quad(
        'var first: texture_2d<f32>; var second: texture_2d<f32>; var how: sampler;',
        'textureSample(first, how, passed.uv) + textureSample(second, how, passed.uv)',
      );
      await assertRefused(
        () => render(backend, draw(sharing, { uniforms })),
        'uniform-type',
        /share one sampler/,
      );
    },
  },
  {
    name: '1d, integer and cube textures',
    async run({ backend }) {
      const reading = quad(
        'var ramp: texture_1d<f32>; var ids: texture_2d<u32>; var sky: texture_cube<f32>; var a: sampler; var b: sampler;',
        `vec4f(
          textureSample(ramp, a, 0.9).r + textureLoad(ramp, textureDimensions(ramp) - 2, 0).r,
          f32(textureLoad(ids, vec2(0), 0).r), textureSample(sky, b, vec3f(0, -1, 0)).r, 0)`,
      );
      const uniforms = {
        ramp: texture({ dimension: '1d', width: 3, format: 'r32float', data: [1, 20, 300] }),
        ids: texture({ width: 1, height: 1, format: 'r16uint', data: [4000] }),
        sky: texture({
          dimension: 'cube',
          width: 1,
          height: 1,
          format: 'r32float',
          data: [0, 1, 2, 3, 4, 5],
        }),
      };
      assert.equal(
        [...(await render(backend, draw(reading, { uniforms }), FLOATS)).data],
        [320, 4000, 3, 0],
      );
    },
  },
  {
    name: 'a vertex function alone fills a depth texture, which is compared and read',
    async run({ backend }) {
      const depth = texture({
        width: 2,
        height: 1,
        format: 'depth32float',
        sampler: { compare: 'less' },
      });
      const caster = rectangle(
        { wgsl: PLACE },
        { uniforms: { rect: LEFT, z: -0.5 }, parameters: { depthTest: true } },
      );
      backend.submit(
        pass({ target: framebuffer({ color: [], depthStencil: depth }) }, draw(caster)),
      );
      const shadowed = quad(
        'var depth: texture_depth_2d; var test: sampler_comparison; var plain: sampler;',
        'vec4f(textureSampleCompare(depth, test, passed.uv, 0.5), textureSample(depth, plain, passed.uv), 0, 0)',
      );
      const { data } = await render(backend, draw(shadowed, { uniforms: { depth } }), {
        ...FLOATS,
        width: 2,
      });
      assert.equal([...data], [0, 0.25, 0, 0, 1, 1, 0, 0]);
      const uniforms = { depth: texture({ width: 1, height: 1 }) };
      const loading = quad(
        'var depth: texture_depth_2d;',
        'vec4f(textureLoad(depth, vec2(0), 0))',
        { uniforms },
      );
      await assertRefused(() => render(backend, draw(loading)), 'uniform-type', /depth format/);
    },
  },
  {
    name: 'a list follows the scopes around it, beside GLSL draws',
    async run({ backend }) {
      const one = colored();
      const columns = list(
        [0, 1, 2, 3, 4, 5, 6, 7].map((x) =>
          draw(one, { uniforms: { rect: [x / 8 - 1, -1, 1 / 8, 2] } }),
        ),
      );
      for (const [color, expected] of [
        [RED, 'RRBB'],
        [GREEN, 'GGBB'],
      ] as const) {
        const commands = [
          withUniforms({ color }, columns),
          draw(solid, { uniforms: { rect: RIGHT, color: BLUE } }),
        ];
        assert.is(picture(await render(backend, commands, { height: 1 })), expected);
      }
    },
  },
  {
    name: "the device's error points at the user's line",
    async run({ backend }) {
      const broken = quad('', '\n\nmissing');
      const line = broken.shader.wgsl!.split('\n').indexOf('missing;') + 1;
      const error = await assertRefused(() => render(backend, draw(broken)), 'shader-driver');
      assert.equal(error.location, { stage: 'wgsl', line, column: 1, text: 'missing;' });
    },
  },
];

const TINTED = 'uniform vec4 color; out vec4 result; void main() { result = color; }';

const besideGlsl: Case[] = [
  {
    name: 'beside GLSL, WebGPU runs the WGSL and WebGL the GLSL',
    feature: 'WGSL beside GLSL',
    async run({ backend }) {
      const swapping = both(TINTED, 'var<uniform> color: vec4f;', 'color.bgra');
      const draws = [TOP, BOTTOM].map((rect) =>
        draw(swapping, { uniforms: { rect, color: rect === TOP ? RED : GREEN } }),
      );
      const top = backend.type === 'webgpu' ? 'B' : 'R';
      assert.is(picture(await render(backend, draws, { width: 1, height: 2 })), `${top} G`);
    },
  },
  {
    name: 'beside GLSL, structs, bools, blocks and textures match by name',
    async run({ backend }) {
      const lit = both(
        `struct Light { float power; bool on; }; uniform Light light; uniform sampler2D image;
         layout(std140) uniform Look { float green; vec2 rest; } look; out vec4 result;
         void main() { result = vec4(light.on ? light.power : 0.0, look.green, look.rest.y, texture(image, vec2(0)).a); }`,
        `struct Lamp { power: f32, on: u32 } var<uniform> light: Lamp; var image: texture_2d<f32>; var how: sampler;
         struct Look { green: f32, padding: f32, rest: vec2f } var<uniform> look: Look;`,
        'vec4f(light.power * f32(light.on), look.green, look.rest.y, textureSample(image, how, vec2f()).a)',
      );
      const given = {
        light: { power: 0.2, on: true },
        image: texture({ width: 1, height: 1, data: [0, 0, 0, 204] }),
      };
      for (const look of [{ green: 0.4, rest: [0, 0.6] }, buffer({ data: [0.4, 0, 0, 0.6] })]) {
        const pixels = await render(backend, draw(lit, { uniforms: { ...given, look } }));
        assertClose(pixelAt(pixels, 0, 0), [51, 102, 153, 204], 1);
      }
    },
  },
  {
    name: 'WGSL that does not match its GLSL is refused',
    async run() {
      const faults = [
        ['var<uniform> colour: vec4f;', 'colour', /did you mean "color"/],
        ['var<uniform> color: vec3f;', 'color.rgbb', /vec3 here and vec4/],
        ['struct S { color: vec4f, more: f32 } var<uniform> s: S;', 's.color * s.more', /"more"/],
        ['var<storage> color: vec4f;', 'color', /no storage/],
      ] as const;
      for (const [declarations, color, message] of faults) {
        await assertRefused(() => both(TINTED, declarations, color), 'shader-link', message);
      }
    },
  },
];

export const cases: Case[] = [...alone.map((one) => ({ ...one, refusedOn: WEBGL })), ...besideGlsl];
