/** What the backend asks of the device: pipelines, bindings, uploads and bundles. */
import {
  buffer,
  draw,
  framebuffer,
  list,
  model,
  pass,
  resize,
  shader,
  texture,
  update,
  withParameters,
  withUniforms,
  writeBuffer,
} from 'drawlist';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { dot, range, reds, strip, WIDTH, withBackend } from './support.js';

const dots = (count: number, of = dot) =>
  range(count).map((x) => draw(of, { uniforms: { x, red: x + 1 } }));
const shifted = (count: number, shift: number) =>
  range(WIDTH).map((x) => (x >= shift && x < shift + count ? x - shift + 1 : 0));

const handWritten = model({
  shader: shader({
    wgsl: `
      struct All { x: f32, shift: f32, red: f32 }
      var<uniform> all: All;
      @vertex fn place(@location(0) corner: vec2f) -> @builtin(position) vec4f {
        return vec4f((corner.x + all.x + all.shift) / ${WIDTH / 2} - 1, corner.y, 0, 1);
      }
      @fragment fn paint() -> @location(0) vec4f { return vec4f(all.red / 255, 0, 0, 1); }`,
  }),
  attributes: dot.attributes,
  topology: 'triangle-strip',
});

test('200 passes over two target formats make two pipelines, one upload and one submit', () =>
  withBackend(async (backend, calls) => {
    const formats = ['rgba8unorm', 'rgba16float'] as const;
    const frame = () =>
      range(200).map((index) =>
        pass(
          {
            target: framebuffer({ width: 1 + (index % 5), height: 1, color: [formats[index % 2]] }),
          },
          withUniforms({ shift: 0 }, dots(1)),
        ),
      );
    backend.submit(frame());
    backend.submit(frame());
    assert.is(calls.of('createRenderPipeline'), 2);
    assert.is(calls.of('createShaderModule'), 2);
    calls.reset();
    backend.submit(frame());
    assert.equal(['writeBuffer', 'submit', 'createBindGroup'].map(calls.of, calls), [1, 1, 0]);
    await backend.finish();
  }));

test('on SwiftShader a long run of a small mesh takes no vertex buffer, and a short one does', () =>
  withBackend(async (backend, calls, device) => {
    const isUnrolled = device.adapterInfo.architecture === 'swiftshader';
    for (const [count, buffers] of [
      [31, 2],
      [32, isUnrolled ? 0 : 2],
    ]) {
      const target = strip();
      calls.reset();
      backend.submit(pass({ target }, withUniforms({ shift: 0 }, dots(count))));
      assert.equal(['draw', 'setVertexBuffer'].map(calls.of, calls), [1, buffers]);
      assert.equal(await reds(backend, target), shifted(count, 0));
    }
  }));

test('unmerged draws set only their uniforms again', () =>
  withBackend(
    async (backend, calls) => {
      const target = strip();
      const scissored = withParameters({ scissor: [0, 0, 99, 99] }, dots(10));
      backend.submit(pass({ target }, withUniforms({ shift: 0 }, [dots(10), scissored])));
      const names = ['draw', 'setBindGroup', 'setPipeline', 'setVertexBuffer', 'setScissorRect'];
      assert.equal(names.map(calls.of, calls), [20, 20, 1, 1, 0]);
      assert.equal(await reds(backend, target), shifted(10, 0));
    },
    { optimize: false },
  ));

test('more uniforms than the arena holds arrive, and then fit one upload', () =>
  withBackend(
    async (backend, calls) => {
      const target = strip();
      const many = range(1600).map((at) =>
        draw(dot, { uniforms: { x: Math.floor(at / 100), red: at % 256 } }),
      );
      for (const _frame of range(2)) {
        calls.reset();
        backend.submit(pass({ target }, withUniforms({ shift: 0 }, many)));
        assert.equal(
          await reds(backend, target),
          range(WIDTH).map((x) => (x * 100 + 99) % 256),
        );
      }
      assert.is(calls.of('writeBuffer'), 1);
    },
    { optimize: false },
  ));

for (const optimize of [true, false]) {
  test(`a list is a bundle, and only the camera is uploaded again (optimize: ${optimize})`, () =>
    withBackend(
      async (backend, calls) => {
        const target = strip();
        const scene = list(dots(8));
        const frame = (shift: number) => pass({ target }, withUniforms({ shift }, scene));
        backend.submit(frame(0));
        for (const [shift, uploaded] of [
          [3, 256],
          [3, 0],
          [5, 256],
        ]) {
          calls.reset();
          backend.submit(frame(shift));
          const names = ['executeBundles', 'createRenderBundleEncoder', 'draw', 'createBuffer'];
          assert.equal([...names.map(calls.of, calls), calls.uploaded], [1, 0, 0, 0, uploaded]);
          assert.equal(await reds(backend, target), shifted(8, shift));
        }
      },
      { optimize },
    ));

  test(`a list used twice in a submit shows both cameras (optimize: ${optimize})`, () =>
    withBackend(
      async (backend, calls) => {
        const target = strip();
        for (const of of [dot, handWritten]) {
          const scene = list(dots(8, of));
          const frame = (...shifts: number[]) =>
            pass(
              { target },
              shifts.map((shift) => withUniforms({ shift }, scene)),
            );
          backend.submit(frame(0));
          calls.reset();
          backend.submit(frame(0, 8));
          // The hand-written shader keeps the camera in one struct with each draw's values.
          if (of === dot) assert.is(calls.uploaded, 256);
          assert.equal(
            await reds(backend, target),
            range(WIDTH).map((x) => (x % 8) + 1),
          );
          calls.reset();
          backend.submit(frame(8, 4));
          assert.is(calls.of('createRenderBundleEncoder'), 0);
          assert.equal(await reds(backend, target), [...shifted(8, 4).slice(0, 12), 5, 6, 7, 8]);
        }
      },
      { optimize },
    ));
}

test('a list of many models shares one block for the camera', () =>
  withBackend(async (backend, calls) => {
    const target = strip();
    const own = (x: number) =>
      model({
        shader: dot.shader,
        topology: dot.topology,
        uniforms: { x, red: x + 1 },
        attributes: { corner: [0, -1, 1, -1, 0, 1, 1, 1] },
      });
    const scene = list(range(12).map((x) => draw(own(x))));
    backend.submit(pass({ target }, withUniforms({ shift: 0 }, scene)));
    calls.reset();
    backend.submit(pass({ target }, withUniforms({ shift: 2 }, scene)));
    assert.is(calls.uploaded, 256);
    assert.equal(await reds(backend, target), shifted(12, 2));
  }));

test('a change of scissor splits a bundle, which serves any size of target', () =>
  withBackend(async (backend, calls) => {
    const scene = list(
      withUniforms({ shift: 0 }, [
        withParameters({ scissor: [0, 0, 2, 1] }, dots(8)),
        withParameters({ scissor: [10, 0, 2, 1] }, dots(16)),
      ]),
    );
    const target = strip();
    const after = draw(dot, { uniforms: { x: 15, shift: 0, red: 99 } });
    backend.submit(pass({ target }, [after, scene, after]));
    assert.is(calls.of('executeBundles'), 2);
    assert.equal(await reds(backend, target), [1, 2, 0, 0, 0, 0, 0, 0, 0, 0, 11, 12, 0, 0, 0, 99]);
    calls.reset();
    backend.submit(pass({ target: resize(target, 4, 4) }, scene));
    assert.equal([calls.of('executeBundles'), calls.of('createRenderBundleEncoder')], [1, 0]);
    await backend.finish();
  }));

test('a bundle follows released buffers and rewritten indices', () =>
  withBackend(async (backend) => {
    const target = strip();
    const indices = buffer({ data: new Uint8Array([0, 1, 2, 3]) });
    const indexed = update(dot, (draft) => void (draft.indices = indices as never));
    const frame = pass({ target }, withUniforms({ shift: 0 }, list(dots(8, indexed))));
    backend.submit(frame);
    assert.equal(await reds(backend, target), shifted(8, 0));
    backend.submit([writeBuffer(indices, new Uint8Array(4)), frame]);
    assert.equal(await reds(backend, target), shifted(0, 0));
    backend.release(indices, dot);
    for (const _frame of range(2)) backend.submit(frame);
    assert.equal(await reds(backend, target), shifted(8, 0));
  }));

test('equal samplers, and equal bindings, are made once', () =>
  withBackend(async (backend, calls) => {
    const sampling = shader({
      vertex: 'void main() { gl_Position = vec4(0); }',
      fragment:
        'uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0)); }',
    });
    const images = range(3).map(() => texture({ width: 1, height: 1 }));
    const frame = () =>
      pass(
        {},
        images.map((image) => draw(model({ shader: sampling, count: 3, uniforms: { image } }))),
      );
    for (const _frame of range(10)) backend.submit(frame());
    // One group for each texture.
    assert.equal([calls.of('createSampler'), calls.of('createBindGroup')], [1, 3]);
    await backend.finish();
  }));

test.run();
