import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  bufferTransform,
  clone,
  dynamicTexture,
  framebuffer,
  getAttribute,
  model,
  resize,
  shader,
  swap,
  texture,
  textureTransform,
  update,
  vertexArray,
  type ErrorCode,
} from 'drawlist';
import { refusal } from '../support/refusal.js';

const SOURCES = {
  vertex:
    'layout(location = 2) in vec3 position; in mat2 spin; uniform vec2 offset; void main() { gl_Position = vec4(spin * position.xy + offset, 0, 1); }',
  fragment:
    'uniform vec4 color; uniform float idle; uniform Extra { float a; vec3 b; }; out vec4 result; void main() { result = color * a; }',
};
const plain = shader(SOURCES);
const DOUBLE = 'in float value; out float doubled; void main() { doubled = value * 2.0; }';
const SIZE = { width: 4, height: 4 };

function assertDeeplyFrozen(value: unknown, path: string) {
  if (typeof value === 'function') assert.unreachable(`${path} is a function`);
  if (
    typeof value !== 'object' ||
    value === null ||
    ArrayBuffer.isView(value) ||
    value instanceof Promise
  )
    return;
  assert.ok(Object.isFrozen(value), `${path} is not frozen`);
  for (const [key, item] of Object.entries(value)) assertDeeplyFrozen(item, `${path}.${key}`);
}

test('every descriptor is frozen throughout, and has no closure', () => {
  const image = texture({ ...SIZE, mipmaps: true, sampler: { addressModeU: 'repeat' } });
  const all = [
    shader({
      ...SOURCES,
      defines: { A: 1 },
      modules: [{ name: 'extra', uniforms: { idle: [1] } }],
    }),
    buffer({ data: [1] }),
    image,
    dynamicTexture({ ...SIZE, data: null }),
    framebuffer({ color: [{ texture: image, level: 1 }], samples: 4 }),
    vertexArray({ attributes: { a: [1], b: { constant: [1] } }, indices: [0] }),
    model({
      shader: plain,
      geometry: { attributes: { position: [1, 2, 3] } },
      uniforms: { color: [1, 2, 3, 4] },
      parameters: { scissor: [0, 0, 1, 1] },
    }),
    swap(
      bufferTransform({ vertex: DOUBLE, inputs: { value: [1] }, feedback: { value: 'doubled' } }),
    ),
    textureTransform({
      vertex: DOUBLE,
      varying: 'doubled',
      inputs: { value: image },
      target: 'value',
    }),
  ];
  for (const descriptor of all) assertDeeplyFrozen(descriptor, descriptor.kind);
});

test('builders copy what they are given, unless told not to, and leave it unfrozen', () => {
  const [data, color, scissor] = [new Uint8Array(64), [1, 2, 3, 4], [0, 0, 1, 1]];
  const made = [buffer({ data }).data, texture({ ...SIZE, data }).data] as Uint8Array[];
  const kept = [
    buffer({ data, copy: false }).data,
    texture({ ...SIZE, data, copy: false }).data,
  ] as Uint8Array[];
  const drawn = model({ shader: plain, uniforms: { color }, parameters: { scissor } });
  data[0] = color[0] = scissor[0] = 9;
  assert.equal(
    [...made, ...kept].map((bytes) => bytes[0]),
    [0, 0, 9, 9],
  );
  assert.equal(
    [drawn.uniforms.color, drawn.parameters.scissor],
    [
      [1, 2, 3, 4],
      [0, 0, 1, 1],
    ],
  );
  const fromNodeBuffer = Buffer.from([1, 2, 3, 4]);
  const copied = buffer({ data: fromNodeBuffer });
  fromNodeBuffer[0] = 9;
  assert.equal([...(copied.data as Uint8Array)], [1, 2, 3, 4]);
});

test('reflection tells what a shader takes and gives', () => {
  const { attributes, uniforms, blocks, outputs } = plain.reflection;
  assert.equal(attributes, [
    { name: 'position', type: 'vec3', location: 2, used: true },
    { name: 'spin', type: 'mat2', location: 0, used: true },
  ]);
  assert.equal(
    uniforms.map(({ name, used }) => `${name} ${used}`),
    ['offset true', 'color true', 'idle false', 'a true', 'b false'],
  );
  assert.equal(blocks, [
    {
      name: 'Extra',
      byteLength: 32,
      members: [
        { name: 'a', type: 'float', offset: 0 },
        { name: 'b', type: 'vec3', offset: 16 },
      ],
    },
  ]);
  assert.equal(outputs, [{ name: 'result', type: 'vec4', location: 0 }]);
  assert.is(shader({ ...SOURCES, label: 'again' }).reflection, plain.reflection);
});

test('resize keeps identity, and clone makes a new one', () => {
  const given = texture({ ...SIZE, data: new Uint8Array(64) });
  const target = framebuffer({ color: [given, 'r32float'] });
  assert.is(resize(target, 4, 4), target);
  const wide = resize(target, 8, 2);
  assert.equal(
    wide.color.map(({ width, height, format, data }) => [width, height, format, data]),
    [
      [8, 2, 'rgba8unorm', undefined],
      [8, 2, 'r32float', undefined],
    ],
  );
  assert.is(wide.color[0].storage, given.storage);
  assert.is(wide.depthStencil!.storage, target.depthStencil!.storage);
  assert.is.not(clone(target).color[0].storage, given.storage);
  assert.equal({ ...clone(given), storage: 0 }, { ...given, storage: 0 });
  assert.is.not(texture(SIZE).storage, texture(SIZE).storage);
});

test('update derives and validates again, and keeps storage only while the contents stay', async () => {
  const drawn = model({
    shader: plain,
    attributes: { position: [1, 2, 3] },
    uniforms: { color: [0, 0, 0, 1] },
  });
  const mine = [5, 6];
  const changed = update(drawn, (draft) => {
    (draft.uniforms.color as number[])[0] = 1;
    draft.uniforms.offset = mine;
    draft.parameters.depthTest = true;
  });
  assert.equal(
    [drawn.uniforms, changed.uniforms],
    [{ color: [0, 0, 0, 1] }, { color: [1, 0, 0, 1], offset: [5, 6] }],
  );
  assert.equal(changed.attributes, drawn.attributes);
  assert.not.ok(Object.isFrozen(mine));
  assert.is(
    update(drawn, () => {}),
    drawn,
  );
  await refusal(
    () => update(drawn, (draft) => (draft.uniforms.color = [1])),
    'uniform-type',
    /takes 4 numbers, got 1/,
  );
  await refusal(
    () => update(drawn, (draft) => Object.assign(draft, { cuont: 1 })),
    'unknown-key',
    /did you mean "count"/,
  );
  await refusal(
    () => update(drawn, (draft) => Object.assign(draft.shader, { label: 'x' })),
    'invalid-value',
    /update\(\) of its own/,
  );

  const image = texture(SIZE);
  assert.is(update(image, (draft) => (draft.sampler.minFilter = 'nearest')).storage, image.storage);
  const floats = update(image, (draft) => (draft.format = 'r32float'));
  assert.equal([floats.storage === image.storage, floats.sampler.minFilter], [false, 'nearest']);
  assert.is.not(
    update(plain, (draft) => (draft.replace['color * a'] = 'color')).reflection,
    plain.reflection,
  );
  assert.is(update(framebuffer(SIZE), (draft) => (draft.samples = 4)).samples, 4);
});

test('update changes a transform, and keeps its buffers', () => {
  const vertex =
    'in float value; uniform float k; out float result; void main() { result = value * k; }';
  const onBuffers = bufferTransform({ vertex, inputs: { value: [1, 2] } });
  const scaled = update(onBuffers, (draft) => (draft.uniforms.k = 3));
  assert.equal(
    [scaled.uniforms, scaled.outputs.result === onBuffers.outputs.result],
    [{ k: 3 }, true],
  );
  const onTextures = textureTransform({
    vertex,
    varying: 'result',
    inputs: { value: texture(SIZE) },
    feedback: 'value',
  });
  const again = update(onTextures, (draft) => (draft.uniforms.k = 3));
  assert.equal([again.model.uniforms.k, again.target === onTextures.target], [3, true]);
});

test('models and vertex arrays can be asked how they feed an input', async () => {
  const shared = buffer({ byteLength: 100 });
  const array = vertexArray({
    attributes: { 2: { buffer: shared, format: 'snorm16x3', offset: 4, stride: 20 } },
  });
  const expected = {
    name: 'position',
    location: 2,
    buffer: shared,
    format: 'snorm16x3',
    offset: 4,
    stride: 20,
    divisor: 0,
    count: 5,
  };
  assert.equal(getAttribute(array, 'position', plain), expected);
  assert.is(getAttribute(array, 'spin', plain), undefined);
  const drawn = model({
    shader: plain,
    vertexArray: array,
    attributes: { spin: { constant: [1, 2, 3, 4] } },
  });
  assert.equal(getAttribute(drawn, 2), expected);
  assert.equal(getAttribute(drawn, 0), {
    name: 'spin',
    location: 0,
    constant: [1, 2, 0, 1, 3, 4, 0, 1],
  });
  await refusal(() => getAttribute(drawn, 'spun'), 'attribute-unknown', /did you mean "spin"/);
});

test('plain indices take 16 bits until one would be a restart', () => {
  assert.equal(
    [[0, 65534], [0, 65535], Int32Array.of(3)].map(
      (indices) => vertexArray({ indices }).indices!.format,
    ),
    ['uint16', 'uint32', 'uint16'],
  );
});

test('ready settles for null, resolved and rejected data, and no rejection goes unhandled', async () => {
  const unhandled: unknown[] = [];
  process.on('unhandledRejection', (reason) => unhandled.push(reason));
  const empty = dynamicTexture({ ...SIZE, data: null });
  const faces = Array.from({ length: 6 }, async () => ({
    width: 1,
    height: 1,
    format: 'r8unorm' as const,
    data: Uint8Array.of(7),
  }));
  const cube = dynamicTexture({ dimension: 'cube', data: faces });
  const late = dynamicTexture({ ...SIZE, data: Promise.resolve(null) });
  const broken = dynamicTexture({ data: Promise.reject(new Error('gone')) });
  const misfit = resize(dynamicTexture({ ...SIZE, data: Promise.resolve([1]) }), 2, 2);
  assert.equal(
    [empty, cube, late, broken].map(({ isReady }) => isReady),
    [true, false, false, false],
  );
  await refusal(() => cube.texture, 'texture-load', /still loading/);
  await new Promise((resolve) => setTimeout(resolve, 10));
  await Promise.all([empty.ready, cube.ready, late.ready]);
  assert.equal(
    [cube.texture.depth, cube.texture.format, late.texture.width, unhandled],
    [6, 'r8unorm', 4, []],
  );
  await refusal(() => broken.ready, 'texture-load', /gone/);
  await refusal(() => misfit.ready, 'texture-load', /takes 64 numbers, got 1/);
});

const cyclic: unknown[] = [];
cyclic.push(cyclic, cyclic);

const MISTAKES: [() => unknown, ErrorCode, RegExp][] = [
  [
    () => texture({ label: 'wood', widht: 1 } as never),
    'unknown-key',
    /^texture "wood": unknown key "widht"; did you mean "width"\?$/,
  ],
  [
    () => texture({ ...SIZE, sampler: { minFilter: 'linaer' } } as never),
    'invalid-value',
    /sampler.minFilter must be "nearest" or "linear", got "linaer"/,
  ],
  [
    () => texture({ ...SIZE, sampler: { wrapS: 1 } } as never),
    'unknown-key',
    /sampler: unknown key "wrapS"; use "magFilter"/,
  ],
  [
    () => texture({ width: 1.5, height: 1 }),
    'invalid-value',
    /width must be a whole number of at least 1, got 1.5/,
  ],
  [
    () => texture({ ...SIZE, format: 'rgb8' as never }),
    'invalid-value',
    /format must be a format: .*got "rgb8"/,
  ],
  [
    () => texture({ ...SIZE, data: new Float32Array(64) }),
    'invalid-value',
    /must be a Uint8Array, got Float32Array\(64\)/,
  ],
  [
    () => texture({ width: 1, height: 1, data: [0, 0.5, 0, 1] }),
    'invalid-value',
    /data\[1\] must be a whole number that fits a Uint8Array, got 0.5/,
  ],
  [
    () => texture({ data: Promise.resolve() as never }),
    'invalid-value',
    /dynamicTexture takes a promise/,
  ],
  [() => texture({ width: 2, height: 1, dimension: 'cube' }), 'invalid-value', /must be square/],
  [
    () => texture({ ...SIZE, format: 'r8uint', sampler: { magFilter: 'linear' } }),
    'invalid-value',
    /cannot be filtered/,
  ],
  [
    () => texture({ ...SIZE, mipmaps: [new Uint8Array(16)] }),
    'invalid-value',
    /the 2 levels after level 0/,
  ],
  [
    () => texture({ width: 5, height: 4, format: 'bc1-rgba-unorm' }),
    'invalid-value',
    /whole 4x4 blocks/,
  ],
  [() => texture(undefined as never), 'invalid-value', /must be an object, got undefined/],
  [() => buffer({}), 'invalid-value', /give data or a byteLength/],
  [() => buffer({ data: [[1, 2], [3]] }), 'invalid-value', /data\[1\] must have 2 numbers/],
  [() => buffer({ data: ['1'] as never }), 'invalid-value', /data\[0\] must be a number, got "1"/],
  [() => buffer({ data: [1, 2], byteLength: 4 }), 'out-of-range', /8 bytes, but byteLength is 4/],
  [
    () => framebuffer({ ...SIZE, color: [texture({ width: 2, height: 2 })] }),
    'incomplete-framebuffer',
    /color\[0\]: it is 2x2, but the framebuffer is 4x4/,
  ],
  [
    () => framebuffer({ ...SIZE, color: ['depth24plus'] }),
    'incomplete-framebuffer',
    /use an uncompressed colour format/,
  ],
  [
    () => framebuffer({ ...SIZE, depthStencil: 'r8unorm' }),
    'incomplete-framebuffer',
    /depthStencil: .*use a depth or stencil format/,
  ],
  [
    () => framebuffer({ ...SIZE, color: [], depthStencil: null }),
    'incomplete-framebuffer',
    /no attachment/,
  ],
  [
    () => framebuffer({ color: Array(2).fill(texture(SIZE)) }),
    'incomplete-framebuffer',
    /attached twice/,
  ],
  [
    () => framebuffer({ color: [{ texture: texture(SIZE), level: 1 }] }),
    'out-of-range',
    /no mip level 1; give the texture mipmaps/,
  ],
  [
    () =>
      framebuffer({
        ...SIZE,
        samples: 4,
        depthStencil: texture({ ...SIZE, format: 'depth24plus' }),
      }),
    'incomplete-framebuffer',
    /give a format instead/,
  ],
  [
    () => framebuffer({ ...SIZE, samples: 3 as never }),
    'invalid-value',
    /samples must be 1 or 4, got 3/,
  ],
  [() => resize(texture(SIZE), NaN, 1), 'invalid-value', /width must be .* got NaN/],
  [() => shader({ vertex: SOURCES.vertex }), 'invalid-value', /both vertex and fragment/],
  [() => shader({ ...SOURCES, defines: { A: {} as never } }), 'invalid-value', /defines/],
  [
    () => shader({ ...SOURCES, label: 'lit', fragment: '\n\nvoid main() { x; }' }),
    'shader-type',
    /^shader "lit": .*fragment.*3/s,
  ],
  [
    () => shader({ wgsl: 'x'.repeat(9000), replace: { x: 'y'.repeat(9000) } }),
    'limit',
    /characters in one stage/,
  ],
  [
    () => shader({ wgsl: 'x', replace: { x: 1 as never } }),
    'invalid-value',
    /replace must be an object of texts/,
  ],
  [
    () => model({ shader: { ...plain } }),
    'invalid-value',
    /shader must be a shader from shader\(\)/,
  ],
  [
    () => model({ shader: plain, attributes: { postion: [] } }),
    'attribute-unknown',
    /did you mean "position"/,
  ],
  [
    () => model({ shader: plain, attributes: { position: { data: [], size: 3 } as never } }),
    'unknown-key',
    /attribute "position": unknown key "size"/,
  ],
  [
    () => model({ shader: plain, indices: [0, -1] }),
    'invalid-value',
    /indices: data\[1\] must be a whole number/,
  ],
  [
    () => model({ shader: plain, indices: buffer({ data: [0, 1] }) }),
    'attribute-type',
    /holds float32 data; fill it from a Uint16Array/,
  ],
  [
    () => model({ shader: plain, uniforms: { color: (() => 1) as never } }),
    'uniform-type',
    /use animated\(\)/,
  ],
  [
    () => model({ shader: plain, uniforms: { Extra: { c: 1 } } }),
    'uniform-unknown',
    /"Extra" has no member "c"/,
  ],
  [() => model({ shader: plain, uniforms: { color: cyclic as never } }), 'limit', /contain itself/],
  [
    () => model({ shader: plain, moduleSettings: { light: {} } }),
    'shader-module',
    /no module "light"/,
  ],
  [
    () => bufferTransform({ vertex: DOUBLE, inputs: { value: [1] }, outputs: ['double'] }),
    'attribute-unknown',
    /did you mean "doubled"/,
  ],
  [
    () =>
      bufferTransform({
        vertex: DOUBLE,
        inputs: { value: [1, 2] },
        outputs: { doubled: buffer({ byteLength: 4 }) },
      }),
    'out-of-range',
    /2 of float take 8 bytes/,
  ],
  [
    () =>
      bufferTransform({
        vertex: DOUBLE,
        inputs: { value: Uint8Array.of(1) },
        feedback: { value: 'doubled' },
      }),
    'attribute-type',
    /tightly packed float of float32/,
  ],
  [
    () => swap(bufferTransform({ vertex: DOUBLE, inputs: { value: [1] } })),
    'invalid-value',
    /has no feedback/,
  ],
  [
    () =>
      textureTransform({
        vertex: DOUBLE,
        varying: 'doubled',
        inputs: { value: texture(SIZE) },
        target: texture({ width: 1, height: 1 }),
      }),
    'invalid-value',
    /"value" is 4x4/,
  ],
];

for (const [build, code, message] of MISTAKES)
  test(`refuses with ${message}`, async () => void (await refusal(build, code, message)));

test('names such as constructor are just names', async () => {
  const odd = shader({
    vertex:
      'in vec4 constructor; uniform float toString; void main() { gl_Position = constructor * toString; }',
    fragment: 'void main() {}',
  });
  assert.is(getAttribute(model({ shader: odd }), 'constructor'), undefined);
  assert.equal(model({ shader: odd, uniforms: { toString: 2 } }).uniforms, { toString: 2 });
  const hostile = JSON.parse('{"__proto__": [1]}');
  await refusal(() => model({ shader: odd, uniforms: hostile }), 'uniform-unknown', /"__proto__"/);
  await refusal(
    () => model({ shader: odd, attributes: hostile }),
    'attribute-unknown',
    /"__proto__"/,
  );
  await refusal(() => model({ shader: odd, parameters: hostile }), 'unknown-key', /"__proto__"/);
  await refusal(() => texture({ ...SIZE, format: 'constructor' as never }), 'invalid-value');
});

test.run();
