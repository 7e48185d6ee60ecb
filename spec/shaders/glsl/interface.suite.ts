import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { refusal } from '../../support/refusal.js';
import { assertNumbers, counting, draw, onDrivers, jobFor, type Driver } from './drivers.js';

/** Every channel of texel n holds `from + n`. */
const numbered = (width: number, height: number, from = 0) => ({
  width,
  height,
  levels: [counting(width * height, from).flatMap((n) => [n, n, n, n])],
});
const MIPPED = {
  width: 4,
  height: 2,
  levels: [numbered(4, 2), numbered(2, 1, 10), numbered(1, 1, 20)].flatMap(({ levels }) => levels),
};

/** Runs a check that needs an extension, or else checks that the refusal names it. */
async function withFeature(driver: Driver, feature: string, check: () => Promise<void>) {
  if (driver.version === 300 || driver.features.has(feature)) return check();
  assert.is((await refusal(check, 'unsupported')).feature, feature);
}

onDrivers('vertex and instance ids, integer inputs, and points of one pixel', async (driver) => {
  const vertex = `in ivec2 pair; out vec4 seen; flat out uint unread;
    void main() {
      seen = vec4(gl_VertexID, gl_InstanceID, pair);
      gl_Position = vec4(vec2(gl_VertexID, gl_InstanceID) - 0.5, 0, 1);
    }`;
  const fragment = 'in vec4 seen; out vec4 result; void main() { result = seen; }';
  const drawing = {
    points: true,
    width: 2,
    height: 2,
    count: 2,
    instances: 2,
    attributes: { pair: [-3, 4, 5, 6] },
  };
  assertNumbers(
    await draw(driver, { vertex, fragment }, drawing),
    [0, 0, -3, 4, 1, 0, 5, 6, 0, 1, -3, 4, 1, 1, 5, 6],
  );
});

onDrivers(
  'a struct uniform in both stages, at two precisions, with computed indices',
  async (driver) => {
    const shared =
      'struct Light { float power[2]; bool on; }; uniform Light lights[2]; uniform int one; uniform vec2 list[2];';
    const vertex = `struct Other { int x; }; ${shared} attribute vec2 corner; varying float passed[2]; invariant gl_Position;
    void main() { passed[one] = lights[one].power[one] + list[one][one]; gl_Position = vec4(corner, 0, 1); }`;
    const fragment = `precision mediump float; ${shared} varying float passed[2];
    void main() { gl_FragColor = vec4(floor(passed[one] + 0.5), passed[one - 1], lights[one].on, lights[one - 1].power[one]); }`;
    const uniforms = {
      one: [1],
      'list[1]': [0, 30],
      'lights[0].power[1]': [4097],
      'lights[1].power[1]': [7],
      'lights[1].on': [1],
    };
    assertNumbers(await draw(driver, { vertex, fragment }, { uniforms }), [37, 0, 1, 4097]);
  },
);

onDrivers('an invariant varying needs the word only in the vertex stage', async (driver) => {
  const drawing = draw(driver, {
    vertex: `attribute vec2 corner; invariant varying float passed[2];
      void main() { passed[1] = 3.0; gl_Position = vec4(corner, 0, 1); }`,
    fragment:
      'varying float passed[2]; void main() { gl_FragColor = vec4(floor(passed[1] + 0.5)); }',
  });
  // gl 8 translates ES 1.00, which demands the word in both stages, to a GLSL that forbids that.
  if (driver.name === 'headless-gl' && process.env.SPEC_GL_VERSION?.startsWith('8.'))
    assert.match(String(await drawing.catch(String)), 'invariant qualifiers cannot be used');
  else assertNumbers(await drawing, [3, 3, 3, 3]);
});

const BLOCKS = `layout(std140) uniform Camera { float unread; layout(row_major) mat2 turn; } camera;
  uniform Tint { float amount; } tints[2]; uniform Bare { vec2 shift; }; out vec4 result;
  void main() { result = vec4(camera.turn[0], tints[1].amount, shift.y); }`;

onDrivers('blocks become loose uniforms', async (driver) => {
  const uniforms = { 'Camera.turn': [1, 2, 3, 4], 'Tint[1].amount': [5], shift: [6, 7] };
  assertNumbers(await draw(driver, { fragment: BLOCKS }, { uniforms }), [1, 2, 5, 7]);
});

onDrivers(
  'native blocks read std140 words, beside loose ones',
  async (driver) => {
    const drawing = {
      uniforms: { shift: [6, 7] },
      blocks: { Camera: counting(12), 'Tint[1]': [5, 0, 0, 0] },
    };
    assertNumbers(await draw(driver, { fragment: BLOCKS }, drawing), [4, 8, 5, 7]);
  },
  300,
);

onDrivers('sizes and texels, through parameters, arrays and structs', async (driver) => {
  const fragment = `struct Layer { float gain; sampler2D image; }; uniform Layer layer; uniform sampler2D images[2];
    float last(sampler2D image) { return texelFetch(image, textureSize(image, 0) - 1, 0).x; }
    float scaled(Layer of) { return of.gain * last(of.image); }
    void main() {
      float sum = 0.0;
      for (int i = 0; i < 2; i++) sum += last(images[i]) + texture2D(images[i], vec2(0)).x;
      gl_FragColor = vec4(sum, scaled(layer), texelFetchOffset(images[0], ivec2(2, 1), 0, ivec2(-1, 2)).x, textureSize(images[1], 0).x);
    }`;
  const uniforms = {
    'images[0]': numbered(3, 5),
    'images[1]': numbered(7, 1, 100),
    'layer.image': numbered(2, 2),
    'layer.gain': [2],
  };
  assertNumbers(await draw(driver, { fragment }, { uniforms }), [14 + 0 + 106 + 100, 6, 10, 7]);
});

onDrivers('texelFetch reads level 0 however fast the texel changes', async (driver) => {
  const fragment =
    'uniform sampler2D image; void main() { gl_FragColor = round(255.0 * texelFetch(image, ivec2(int(gl_FragCoord.x) * 3, 1), 0)); }';
  const bare = { ...driver, features: new Set<string>() };
  assertNumbers(
    await draw(bare, { fragment }, { uniforms: { image: MIPPED }, width: 2 }),
    [4, 4, 4, 4, 7, 7, 7, 7],
  );
});

onDrivers('levels and gradients', (driver) =>
  withFeature(driver, 'texture-lod', async () => {
    const fragment = `#extension GL_EXT_shader_texture_lod : enable
      uniform sampler2D image;
      void main() {
        gl_FragColor = vec4(texture2DLodEXT(image, vec2(0.9), 1.0).x, texelFetch(image, ivec2(0), 2).x,
          texture2DGradEXT(image, vec2(0.1), vec2(0.5, 0), vec2(0)).x, textureSize(image, 2).y);
        gl_FragColor.xyz = round(gl_FragColor.xyz * 255.0);
      }`;
    assertNumbers(
      await draw(driver, { fragment }, { uniforms: { image: MIPPED } }),
      [11, 20, 10, 1],
    );
  }),
);

onDrivers('derivatives', (driver) =>
  withFeature(driver, 'derivatives', async () => {
    const fragment =
      'void main() { float v = dot(gl_FragCoord.xy, vec2(2, -3)); gl_FragColor = vec4(dFdx(v), dFdy(v), fwidth(v), 0); }';
    assertNumbers(
      (await draw(driver, { fragment }, { width: 2, height: 2 })).slice(0, 4),
      [2, -3, 5, 0],
    );
  }),
);

onDrivers('the depth of a fragment', (driver) =>
  withFeature(driver, 'frag-depth', async () => {
    const fragment =
      'void main() { gl_FragDepthEXT += 0.25; gl_FragColor = vec4(gl_FragDepthEXT); }';
    assertNumbers(await draw(driver, { fragment }), [0.75, 0.75, 0.75, 0.75]);
  }),
);

onDrivers('several outputs, short ones padded with 0, 0 and 1', (driver) =>
  withFeature(driver, 'draw-buffers', async () => {
    const fragment =
      'layout(location = 1) out float b; layout(location = 0) out vec3 a; void main() { a = vec3(2); b = 3.0; }';
    assertNumbers(await draw(driver, { fragment }, { targets: 2 }), [2, 2, 2, 1, 3, 0, 0, 1]);
    const old = 'void main() { for (int i = 0; i < 2; i++) gl_FragData[i] = vec4(i + 1); }';
    assertNumbers(await draw(driver, { fragment: old }, { targets: 2 }), [1, 1, 1, 1, 2, 2, 2, 2]);
  }),
);

onDrivers(
  'a vertex stage alone keeps all its outputs, for transform feedback',
  async (driver) => {
    const vertex = 'in float x; out float twice, unwritten; void main() { twice = x * 2.0; }';
    const drawing = {
      points: true,
      count: 2,
      attributes: { x: [3, 4] },
      captured: ['twice', 'unwritten'],
    };
    assertNumbers(await draw(driver, { vertex }, drawing), [6, 0, 8, 0]);
  },
  300,
);

onDrivers(
  'struct, flat and centroid varyings, with everything invariant',
  async (driver) => {
    const passed = (way: string) =>
      `struct Pair { int n; vec2 v; }; flat ${way} Pair pair; centroid ${way} float c;`;
    const vertex = `#pragma STDGL invariant(all)
      ${passed('out')} in vec2 corner;
      void main() { pair = Pair(3, vec2(4, 5)); c = 6.0; gl_Position = vec4(corner, 0, 1); }`;
    const fragment = `${passed('in')} out vec4 o; void main() { o = vec4(pair.n, pair.v, c); }`;
    assertNumbers(await draw(driver, { vertex, fragment }), [3, 4, 5, 6]);
  },
  300,
);

onDrivers(
  'projected and biased lookups keep their meaning, and cube lookups link',
  async (driver) => {
    const vertex = `uniform sampler2D image; attribute vec2 corner; varying float level;
    void main() {
      level = texture2DProjLod(image, vec3(1.8, 1, 2), 1.0).x;
      gl_Position = vec4(corner, 0, 1);
    }`;
    const fragment = `uniform sampler2D image; varying float level;
    void main() {
      float biased = texture(image, gl_FragCoord.xy / vec2(4, 2), 2.0).x;
      gl_FragColor = round(255.0 * vec4(level, textureProj(image, vec4(3, 3, 9, 4)).x, biased, 0));
    }`;
    const pixels = await draw(driver, { vertex, fragment }, { uniforms: { image: MIPPED } });
    assertNumbers(pixels, [11, 7, 20, 0]);
    const cube =
      'uniform samplerCube sky; void main() { gl_FragColor = texture(sky, vec3(1), 1.0); }';
    await driver.link(jobFor(driver, compile({ vertex, fragment: cube })));
  },
);
