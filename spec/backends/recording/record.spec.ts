import { createHash } from 'node:crypto';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  clone,
  dispatch,
  draw,
  drawEach,
  dynamicTexture,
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
  type Buffer,
  type Texture,
} from 'drawlist';
import { createRecordingBackend, parseTrace, replay, stringifyTrace } from 'drawlist/recording';
import { encodeNumber } from '../../../lib/backends/recording/format/numbers.js';
import { bytesOf } from '../../../lib/descriptors/data.js';
import { GREEN, quad, RECT_VERTEX, RED, solid, textured } from '../../conformance/helpers.js';
import { cleanExit, startModule } from '../../support/child.js';
import { refusal } from '../../support/refusal.js';
import { fileOf, recordsOf, textOf, tinted, traceOf, traceWith } from './support.js';

const showing = (image: Texture) => draw(textured, { uniforms: { image } });

test('a frame is written with defaults left out, and declarations before their first use', () => {
  const dot = model({
    label: 'dot',
    shader: shader({
      vertex: 'in vec2 at;\nvoid main() { gl_Position = vec4(at, 0, 1); }',
      fragment: 'uniform float unused, grey; out vec4 to; void main() { to = vec4(grey); }',
    }),
    attributes: { at: [[0.1, -0]] },
    topology: 'point-list',
  });
  const frame = pass({ clearDepth: 1 }, draw(dot, { uniforms: { unused: 1, grey: 1 / 3 } }));
  const expected = fileOf(
    { kind: 'surface', width: 300, height: 150 },
    { kind: 'submit' },
    { kind: 'pass' },
    {
      kind: 'shader',
      id: 1,
      vertex: ['in vec2 at;', 'void main() { gl_Position = vec4(at, 0, 1); }'],
      fragment: [dot.shader.fragment],
    },
    { kind: 'buffer', id: 1, label: 'dot', byteLength: 8, type: 'float32', data: [0.1, '-0'] },
    { kind: 'vertices', id: 1, attributes: { at: { buffer: 1, format: 'float32x2' } } },
    {
      kind: 'draw',
      label: 'dot',
      shader: 1,
      vertices: 1,
      topology: 'point-list',
      count: 1,
      uniforms: { grey: 0.33333334 },
    },
  );
  assert.is(textOf(frame), expected);
});

test('any grouping of the same draws gives the same bytes', () => {
  const parameters = { depthFunc: 'greater', blendFunc: ['one', 'one'] } as const;
  const each = [RED, GREEN].map((color) => ({ color, z: 0.5 }));
  const [first, second] = each.map((uniforms) => draw(solid, { uniforms, parameters }));
  const derived = update(solid, (draft) => void Object.assign(draft, { parameters }));
  const bare = update(derived, (draft) => void delete draft.uniforms!.z);
  const groupings = [
    list(first, list(second)),
    [[null, [first]], false as const, [[second]]],
    withParameters(parameters, drawEach(solid, each)),
    withParameters({ blendFunc: [1, 1, 1, 1], cullFace: 'none' }, [
      withParameters({ depthFunc: 0x0204 }, list(drawEach(solid, each))),
    ]),
    each.map(({ color, z }) => draw(derived, { uniforms: { z, color }, first: 0, count: 6 })),
    each.map((uniforms) => withUniforms({ ...uniforms, other: 1 }, list(draw(bare)))),
    each.map((uniforms) =>
      draw(update(derived, (draft) => void Object.assign(draft.uniforms!, uniforms))),
    ),
  ];
  const expected = textOf(pass({}, [first, second]), pass({}, [first, second]));
  for (const [index, grouping] of groupings.entries()) {
    // The second submit finds the lists' work kept.
    const frame = pass({}, grouping);
    for (const optimize of [true, false])
      assert.is(
        stringifyTrace(traceWith({ optimize }, frame, frame)),
        expected,
        `grouping ${index}`,
      );
  }
});

test('shaders, modules and parameters are shared by content, whatever their line ends', () => {
  const drawn = (end: string, start: string, defines: Record<string, number>) => {
    const modules = [{ name: 'grey', source: `${start}float grey() {${end}return 0.5; }` }];
    const fragment = `${start}out vec4 to;${end}void main() { to = vec4(grey(), A, B, 1); }${start && end + end}`;
    const built = shader({ vertex: RECT_VERTEX, fragment, modules, defines });
    const changed = update(solid, (draft) => void Object.assign(draft, { shader: built }));
    return draw(changed, { parameters: { lineWidth: 2 } });
  };
  const unix = drawn('\n', '', { A: 0, B: 1 });
  const windows = drawn('\r\n', '\uFEFF', { B: 1, A: 0 });
  assert.is(textOf(pass({}, windows)), textOf(pass({}, unix)));
  const trace = traceOf(pass({}, [unix, windows]));
  for (const kind of ['module', 'shader', 'parameters'])
    assert.is(recordsOf(trace, kind).length, 1);
});

test('replacements are made at once, also in WGSL, and so are sorted', () => {
  const wgsl = '@compute @workgroup_size(Z, A) fn main() {}';
  const replace = { Z: '2', 2: 'A', A: '4' };
  const text = textOf(dispatch(shader({ wgsl, replace }), { workgroups: 1 }));
  assert.equal(recordsOf(parseTrace(text), 'shader')[0].replace, [
    ['2', 'A'],
    ['A', '4'],
    ['Z', '2'],
  ]);
});

test('storage keeps its identity through another sampler and another size, and a clone has its own', () => {
  const image = texture({ width: 2, height: 2 });
  const sharp = update(image, (draft) => void (draft.sampler = { magFilter: 'nearest' }));
  const trace = traceOf(
    pass({}, [image, sharp, clone(image), image].map(showing)),
    pass({}, showing(resize(image, 4, 1))),
    pass({}, showing(resize(image, 4, 1))),
  );
  assert.equal(recordsOf(trace, 'texture'), [
    { kind: 'texture', id: 1, width: 2, height: 2 },
    { kind: 'texture', id: 2, storage: 1, width: 2, height: 2, sampler: { magFilter: 'nearest' } },
    { kind: 'texture', id: 3, width: 2, height: 2 },
    { kind: 'texture', id: 4, storage: 1, width: 4, height: 1 },
  ]);
  const { resources } = replay(trace, createRecordingBackend());
  const storages = [1, 2, 3, 4].map((id) => (resources.get(`texture ${id}`) as Texture).storage);
  assert.equal(
    storages.map((storage) => storages.indexOf(storage)),
    [0, 0, 2, 0],
  );
});

test('a release names what the framebuffer made, once, and a replay records the same again', () => {
  const given = texture({ width: 4, height: 4 });
  const target = framebuffer({ color: [given, 'rgba8unorm'], samples: 4 });
  const backend = createRecordingBackend();
  backend.submit(pass({ target }));
  backend.release(target, target, texture({ width: 1, height: 1 }));
  backend.release(target);
  backend.submit(pass({ target, clearColor: [false, RED] }));
  backend.destroy();
  assert.equal(recordsOf(backend.trace(), 'release'), [
    { kind: 'release', resources: ['texture 2', 'texture 3', 'texture 4', 'texture 5'] },
  ]);
  const again = createRecordingBackend();
  replay(backend.trace(), again);
  assert.is(stringifyTrace(again.trace()), stringifyTrace(backend.trace()));
  // Two colour textures, and three of four samples, at 64 bytes a sample.
  assert.is(again.memory.bytes, 64 * (2 + 3 * 4));
});

test('a read declares what only it meets, also at another size, and releases nothing', async () => {
  const backend = createRecordingBackend();
  const target = framebuffer({ width: 4, height: 2, depthStencil: null });
  backend.submit(pass({ target }));
  const kindsAfter = async (...read: Parameters<typeof backend.readPixels>) => {
    const { length } = backend.trace().records;
    await backend.readPixels(...read).catch(() => {});
    return backend
      .trace()
      .records.slice(length)
      .map(({ kind }) => kind);
  };
  assert.equal(await kindsAfter(target), []);
  assert.equal(await kindsAfter(texture({ width: 1, height: 1 })), ['texture']);
  assert.equal(await kindsAfter(resize(target, 2, 4), { x: 9 }), []);
  assert.equal(await kindsAfter(resize(target, 2, 4)), ['texture']);
});

test('a refused submit leaves no record, and a draw that waits for a texture is counted', async () => {
  const backend = createRecordingBackend();
  await refusal(() => backend.submit(pass({}, [tinted(1), draw(solid)])), 'uniform-missing');
  assert.equal(backend.trace().records, []);
  const image = dynamicTexture({ data: new Promise(() => {}) });
  backend.submit(pass({}, draw(textured, { uniforms: { image } })));
  assert.equal(recordsOf(backend.trace(), 'submit'), [{ kind: 'submit', pending: 1 }]);
  assert.equal(recordsOf(backend.trace(), 'draw'), []);
});

test('frames that stay off the canvas record alike on any canvas', () => {
  const frame = pass({ target: framebuffer({ width: 1, height: 1 }) });
  assert.is(stringifyTrace(traceWith({ width: 7, antialias: true }, frame)), textOf(frame));
});

test('floats have the fewest digits that give the same float32', () => {
  const cases = [
    [Math.fround(0.1), 0.1],
    [Math.PI, 3.1415927],
    [2 ** -149, 1e-45],
    [2 ** -96, 1.2621775e-29],
    [(2 - 2 ** -23) * 2 ** 127, 3.4028235e38],
    [2 ** 32 - 1, 4294967295],
    [1e39, 'Infinity'],
    [-1e-50, '-0'],
    [NaN, 'NaN'],
  ];
  for (const [value, text] of cases) assert.is(encodeNumber(value as number), text);
  const bits = Uint32Array.from({ length: 20_000 }, (_, index) => Math.imul(index, 2654435761));
  for (const float of new Float32Array(bits.buffer).filter((one) => one % 1 !== 0 && one === one)) {
    const short = Number(encodeNumber(float));
    const digits = short.toExponential().replace(/e.*|\D/g, '').length;
    assert.is(Math.fround(short), float);
    if (digits > 1) assert.is.not(Math.fround(Number(float.toPrecision(digits - 1))), float);
  }
});

test('data keeps every bit, and large data is stored once under its SHA-256', () => {
  const large = Uint8Array.from({ length: 40_001 }, (_, index) => index * 7);
  const oddNaN = new Float32Array(Uint32Array.of(0xffc0_1234).buffer);
  const all = [
    large,
    large.slice(),
    oddNaN,
    Int32Array.of(-(2 ** 31), 2 ** 31 - 1),
    new ArrayBuffer(3),
  ];
  const trace = parseTrace(textOf(all.map((data) => writeBuffer(buffer({ data }), []))));
  const stored = [large, oddNaN].map((data) => ({
    kind: 'data',
    hash: `sha256:${createHash('sha256').update(bytesOf(data)).digest('hex')}`,
    base64: globalThis.Buffer.from(bytesOf(data)).toString('base64'),
  }));
  assert.equal(recordsOf(trace, 'data'), stored);
  const { resources } = replay(trace, createRecordingBackend());
  const replayed = [...resources.values()].map((one) => bytesOf((one as Buffer).data!));
  assert.equal(replayed, all.map(bytesOf));
});

test('half floats are readable, and odd uniforms survive', () => {
  const image = texture({
    width: 1,
    height: 1,
    format: 'rgba16float',
    data: [0.5, -0, -Infinity, 3],
  });
  const odd = quad(`uniform sampler2D image; uniform vec4 constructor; uniform uint n; out vec4 to;
    void main() { to = texture(image, vec2(n)) + constructor; }`);
  const uniforms = { image, constructor: [NaN, Infinity, -Infinity, -0], n: 2 ** 32 - 1 };
  const text = textOf(pass({}, draw(odd, { uniforms })));
  assert.match(text, '"data":[0.5,"-0","-Infinity",3]');
  assert.match(
    text,
    '"constructor":["NaN","Infinity","-Infinity","-0"],"image":"texture 1","n":4294967295',
  );
  const again = createRecordingBackend();
  replay(parseTrace(text), again);
  assert.is(stringifyTrace(again.trace()), text);
});

test('a recording keeps no descriptor alive', async () => {
  const { ended } = startModule(`
    import { draw, framebuffer, pass, texture } from './lib/index.ts';
    import { createRecordingBackend, tap } from './lib/backends/recording/index.ts';
    import { quad } from './spec/conformance/helpers.ts';
    const backend = tap(createRecordingBackend());
    function frame() {
      const image = texture({ width: 32, height: 32, data: new Uint8Array(4096) });
      const drawn = quad('uniform sampler2D image; out vec4 to; void main() { to = texture(image, vec2(0)); }');
      const target = framebuffer({ width: 4, height: 4 });
      backend.submit(pass({ target }, draw(drawn, { uniforms: { image } })));
      return [image, image.data, drawn, drawn.shader, target, target.color[0].storage].map((one) => new WeakRef(one));
    }
    const references = frame();
    for (let round = 0; round < 10; round++) {
      backend.submit([]);
      await new Promise((resolve) => setTimeout(resolve, 5));
      gc();
    }
    console.log(references.filter((one) => one.deref()).length, backend.memory.bytes, backend.trace().records.length);`);
  assert.equal(await ended, cleanExit('0 0 21'));
});

test.run();
