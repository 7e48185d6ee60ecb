import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { emitWgsl, type Component } from '../../../lib/shaders/wgsl/index.js';
import { assertAgrees, spread } from './compare.js';
import { drawDawn } from './dawn.js';
import { bytesOf, COVER, es3, floats, type Scene, type SceneAttribute } from './scene.js';

const SHOW = es3('flat in vec4 shown; out vec4 result; void main() { result = shown; }');

/** Draws vertex x of instance y at pixel (x, y), in the colour `shown`. */
function plotted(declarations: string, shown: string, width: number, height: number) {
  const vertex =
    es3(`${declarations} flat out vec4 shown; void main() { shown = ${shown}; gl_PointSize = 1.0;
    gl_Position = vec4((vec2(gl_VertexID, gl_InstanceID) + 0.5) / vec2(${width}, ${height}) * 2.0 - 1.0, 0, 1); }`);
  return { vertex, fragment: SHOW, points: true, width, height, count: width, instances: height };
}

// No byte has both of the top bits of an exponent, so every float in here is finite.
const NOISE = Uint8Array.from(spread(512), (share) => (Math.floor(share * 256) & 0xbf) | 0x04);
const COMPONENTS =
  'float32 float16 uint8 sint8 unorm8 snorm8 uint16 sint16 unorm16 snorm16 uint32 sint32'.split(
    ' ',
  ) as Component[];

for (const component of COMPONENTS) {
  test(`pulled ${component}, of every size, at odd offsets and strides`, async () => {
    const bytes = Number(/\d+/.exec(component)) / 8;
    const prefix = { ui: 'u', si: 'i' }[component.slice(0, 2)];
    const attributes = [1, 2, 3, 4, 3].map((size, location): SceneAttribute => ({
      location,
      buffer: 0,
      component,
      size,
      offset: bytes * (location * 2 + 1),
      stride: bytes * (size + location),
      integer: location === 4 && !!prefix,
    }));
    const declarations = attributes.map(
      ({ location, integer }) =>
        `layout(location = ${location}) in ${integer ? prefix : ''}vec4 a${location};`,
    );
    const shown = 'vec4[](a0, a1, a2, a3, vec4(a4))[gl_InstanceID]';
    await assertAgrees(
      { ...plotted(declarations.join(' '), shown, 5, 5), buffers: [NOISE], attributes },
      { tolerance: 1e-6 },
    );
  });
}

test('matrices, divisors, constants and whole-vector loads', async () => {
  const declarations =
    'layout(location = 0) in mat2 m; layout(location = 2) in vec4 v; layout(location = 3) in float k;';
  const counting = floats(...Array.from({ length: 64 }, (_, at) => at));
  const pixels = await assertAgrees({
    ...plotted(declarations, 'vec4(m) + v * 100.0 + k * 10000.0', 4, 7),
    buffers: [counting, counting, counting],
    attributes: [
      { location: 0, buffer: 0, component: 'float32', size: 2, stride: 16, divisor: 3 },
      { location: 1, buffer: 0, component: 'float32', size: 2, stride: 8, offset: 16, divisor: 1 },
      { location: 2, buffer: 1, component: 'float32', size: 4, stride: 32, offset: 16 },
      { location: 3, buffer: 2, component: 'float32', size: 1, stride: 0, offset: 12 },
    ],
  });
  assert.equal(pixels.slice(-4), [32808, 32909, 33016, 33117]);
});

test('native attributes: integers feed floats, and a matrix takes a location for each column', async () => {
  const declared =
    'layout(location = 1) in vec4 a; layout(location = 2) in mat2 m; flat out vec4 shown;';
  const [pixel] = await drawDawn({
    vertex: COVER.replace('void main() {', `${declared} void main() { shown = a + vec4(m) * 10.0;`),
    fragment: SHOW,
    buffers: [bytesOf(new Int16Array([-3, 4])), floats(1, 2, 3, 4)],
    attributes: [
      { location: 1, buffer: 0, component: 'sint16', size: 2, stride: 0, native: 'sint16x2' },
      { location: 2, buffer: 1, component: 'float32', size: 2, stride: 0, native: 'float32x2' },
      {
        location: 3,
        buffer: 1,
        component: 'float32',
        size: 2,
        stride: 0,
        offset: 8,
        native: 'float32x2',
      },
    ],
  });
  assert.equal(pixel, [7, 24, 30, 41]);
});

const POINTS: Scene = {
  vertex: es3(`layout(location = 0) in vec4 point; out float number; void main() {
    number = float(gl_VertexID * 10 + gl_InstanceID) + 0.1; gl_PointSize = point.z;
    gl_Position = vec4((point.xy + vec2(0, 12 * gl_InstanceID)) / vec2(16, 12) - 1.0, point.w, 1) * (1.0 + float(gl_VertexID)); }`),
  fragment: es3(
    'in float number; out vec4 result; void main() { result = vec4(gl_PointCoord, number, gl_FrontFacing ? gl_FragCoord.z : -1.0); }',
  ),
  buffers: [
    floats(4, 4, 4, 0, 11.5, 5.5, 7, 0.5, 20.5, 2.5, 0.25, -0.5, 31, 8, 6, 0.9, 20, 8, 4, 1.5),
  ],
  attributes: [{ location: 0, buffer: 0, component: 'float32', size: 4, stride: 16 }],
  points: true,
  width: 32,
  height: 24,
  count: 5,
  instances: 2,
};

for (const [name, more] of Object.entries({
  'of several sizes, instanced and clipped': {},
  'from a first vertex': { first: 1, count: 2 },
  'through 16-bit indices with a restart': {
    indices: new Uint16Array([0, 3, 0xffff, 1, 2]),
    first: 1,
    count: 4,
  },
  'through 32-bit indices': { indices: new Uint32Array([3, 0xffffffff, 0]), count: 3 },
})) {
  test(`points ${name}`, async () =>
    void (await assertAgrees({ ...POINTS, ...more }, { tolerance: 1e-4 })));
}

test('points need pulled attributes, and drawing needs a fragment stage', () => {
  assert.throws(
    () => emitWgsl(compile({ vertex: POINTS.vertex, fragment: POINTS.fragment }), { points: {} }),
    (error) => error.code === 'attribute-missing',
  );
  assert.throws(
    () => emitWgsl(compile({ vertex: COVER })),
    (error) => error.code === 'shader-link',
  );
});
