/** The seams of what the backend converts: vertex layouts, sized points and generated mip levels. */
import fc from 'fast-check';
import { buffer, draw, framebuffer, list, model, pass, resize, shader, texture } from 'drawlist';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { range, reds, strip, WIDTH, withBackend } from './support.js';

const COMPONENTS = {
  uint8: [1, (view, at) => view.getUint8(at)],
  sint8: [1, (view, at) => view.getInt8(at)],
  unorm8: [1, (view, at) => view.getUint8(at) / 255],
  snorm8: [1, (view, at) => Math.max(view.getInt8(at) / 127, -1)],
  uint16: [2, (view, at) => view.getUint16(at, true)],
  snorm16: [2, (view, at) => Math.max(view.getInt16(at, true) / 32767, -1)],
  sint32: [4, (view, at) => view.getInt32(at, true)],
} satisfies Record<string, [number, (view: DataView, at: number) => number]>;

const VERTICES = 3;
const INSTANCES = 4;

/** Pixel (vertex, instance) shows the attribute that `pick` names. */
const showing = (count: number) =>
  shader({
    vertex: `${range(count)
      .map((at) => `in vec4 a${at};`)
      .join(' ')} uniform int pick; flat out vec4 value;
      void main() {
        value = vec4[](${range(count).map((at) => `a${at}`)})[pick];
        vec2 centre = vec2(gl_VertexID, gl_InstanceID) + 0.5;
        gl_Position = vec4(centre / vec2(${VERTICES}, ${INSTANCES}) * 2.0 - 1.0, 0, 1);
      }`,
    fragment: 'flat in vec4 value; out vec4 result; void main() { result = value; }',
  });

test('any mix of formats, offsets, strides and divisors reads what a DataView reads', () =>
  withBackend(async (backend) => {
    const views = range(3).map(
      (seed) => new DataView(Uint8Array.from(range(151), (at) => at * 37 + seed).buffer),
    );
    const buffers = views.map((data) => buffer({ data }));
    const layout = fc.record({
      source: fc.nat(2),
      component: fc.constantFrom(...(Object.keys(COMPONENTS) as (keyof typeof COMPONENTS)[])),
      size: fc.integer({ min: 1, max: 4 }),
      skip: fc.nat(5),
      stride: fc.constantFrom(0, 16, 16, 20),
      divisor: fc.constantFrom(0, 0, 0, 1, 1, 3),
    });
    const target = framebuffer({ width: VERTICES, height: INSTANCES, color: ['rgba32float'] });
    const samples = fc.sample(fc.array(layout, { minLength: 1, maxLength: 14, size: 'max' }), {
      seed: 3,
      numRuns: 16,
    });
    // More vertex buffers than a device has.
    samples.push(
      range(12).map((at) => ({
        source: 0,
        component: 'sint32',
        size: 4,
        skip: at,
        stride: 16,
        divisor: 0,
      })),
    );
    for (const layouts of samples) {
      const attributes = layouts.map(({ source, component, size, skip, stride, divisor }, at) => {
        const format = size === 1 ? component : `${component}x${size}`;
        const offset = skip * COMPONENTS[component][0];
        return [`a${at}`, { buffer: buffers[source], format, offset, stride, divisor }];
      });
      const points = model({
        shader: showing(layouts.length),
        attributes: Object.fromEntries(attributes),
        topology: 'point-list',
        count: VERTICES,
        instances: INSTANCES,
      });
      for (const [pick, { source, component, size, skip, stride, divisor }] of layouts.entries()) {
        backend.submit(pass({ target }, draw(points, { uniforms: { pick } })));
        const [bytes, read] = COMPONENTS[component];
        (await backend.readPixels(target)).data.forEach((value, index) => {
          const [pixel, channel] = [index >> 2, index % 4];
          const element = divisor ? Math.floor(pixel / VERTICES / divisor) : pixel % VERTICES;
          const at = (skip + channel) * bytes + element * (stride || bytes * size);
          const expected = channel < size ? read(views[source], at) : Number(channel === 3);
          assert.ok(
            Math.abs(value - expected) <= 1e-6 * Math.max(1, Math.abs(expected)),
            JSON.stringify(layouts[pick]),
          );
        });
      }
    }
  }));

test('sized points in a list take constants and any indices, and follow the size of the target', () =>
  withBackend(async (backend) => {
    const sized = shader({
      vertex: `in float x; in float red; out float shade;
        void main() { shade = red / 255.0; gl_PointSize = 2.0; gl_Position = vec4(x, 0, 0, 1); }`,
      fragment: 'in float shade; out vec4 result; void main() { result = vec4(shade); }',
    });
    for (const Class of [Uint8Array, Uint16Array, Uint32Array]) {
      const indices = { data: new Class([1, 1, 2, 0]), offset: Class.BYTES_PER_ELEMENT };
      const points = model({
        shader: sized,
        attributes: { x: [-0.5, 0, 0.5] },
        indices,
        topology: 'point-list',
      });
      const scene = list(
        range(8).map((red) => draw(points, { first: 1, attributes: { red: { constant: red } } })),
      );
      const target = strip();
      backend.submit(pass({ target }, scene));
      assert.equal(
        await reds(backend, target),
        range(WIDTH).map((x) => ([3, 4, 11, 12].includes(x) ? 7 : 0)),
      );
      const narrow = resize(target, 8, 1);
      backend.submit(pass({ target: narrow }, scene));
      assert.equal(await reds(backend, narrow), [0, 7, 7, 0, 0, 7, 7, 0]);
    }
  }));

test('generated mip levels are means, in linear light, for every dimension', () =>
  withBackend(async (backend) => {
    const base = { width: 2, height: 2, format: 'r16float', mipmaps: true } as const;
    const cases = [
      [{ ...base, dimension: '1d', width: 4, height: 1, data: [0, 2, 4, 10] }, 0, [1, 7]],
      [{ ...base, dimension: '3d', depth: 4, data: range(16) }, 1, [11.5]],
      [{ ...base, dimension: '2d-array', depth: 3, data: range(12) }, 2, [9.5]],
      [{ ...base, dimension: 'cube-array', depth: 12, data: range(48) }, 11, [45.5]],
      [{ ...base, width: 5, height: 1, data: [0, 4, 8, 12, 16] }, 0, [3, 13]],
      // Half of white is 188 in sRGB.
      [
        { ...base, height: 1, format: 'rgba8unorm-srgb', data: [0, 0, 0, 0, 255, 0, 0, 200] },
        0,
        [188, 0, 0, 100],
      ],
    ] as const;
    for (const [options, layer, expected] of cases) {
      const { data } = await backend.readPixels(texture(options), { level: 1, layer });
      assert.equal([...data], [...expected]);
    }
  }));

test.run();
