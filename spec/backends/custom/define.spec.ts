/** What `defineBackend` does around an author's code. The pictures come from headless-gl. */
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  bufferTransform,
  copyTexture,
  draw,
  DrawlistError,
  framebuffer,
  pass,
  texture,
  transform,
  validate,
  writeBuffer,
  type Backend,
} from 'drawlist';
import { defineBackend, glsl100, wgsl, type BackendHost } from 'drawlist/backend';
import { replay, tap } from 'drawlist/recording';
import {
  assertRefused,
  GREEN,
  LEFT,
  picture,
  quad,
  RED,
  solid,
  textured,
  UNIT_SQUARE,
} from '../../conformance/helpers.js';
import { runCustomCase } from '../../conformance/run-custom-case.js';
import { ROOT } from '../../support/child.js';
import { startDevice } from './webgl1-backend.js';

const SIZE = { width: 2, height: 1 };
const redLeft = pass({}, draw(solid, { uniforms: { color: RED, rect: LEFT } }));
const shown = async (backend: Backend<string>) => picture(await backend.readPixels());
const made: Backend<string>[] = [];
test.after.each(() => made.splice(0).forEach((backend) => backend.destroy()));

/** The WebGL 1 backend, which counts its handles, and runs `before[method]` once when that is set. */
async function watched(options = {}) {
  const before: Record<string, (() => void) | undefined> = {};
  const live = new Set<unknown>();
  const calls: string[] = [];
  let host!: BackendHost;
  const create = defineBackend({
    type: 'watched',
    language: glsl100,
    async start(size, given) {
      host = given;
      const free = (handle: unknown) => assert.ok(live.delete(handle), 'it is freed only once');
      const frees = { destroyBuffer: free, destroyTexture: free, destroyProgram: free };
      const device = { ...(await startDevice(size)), ...frees };
      for (const [name, method] of Object.entries(device)) {
        if (typeof method !== 'function') continue;
        device[name] = (...args: unknown[]) => {
          const hook = before[name];
          before[name] = undefined;
          calls.push(name);
          hook?.();
          const result = method(...args);
          if (name.startsWith('create')) live.add(result);
          return result;
        };
      }
      return device;
    },
  });
  const backend = await create({ ...SIZE, ...options });
  made.push(backend);
  return { backend, before, live, calls, host };
}

const broken = () => {
  throw new TypeError('broken');
};

test('a wrong definition, device or option is refused with the fix', async () => {
  const methods = ['createBuffer', 'writeBuffer', 'createTexture', 'writeTexture', 'createProgram'];
  const device = Object.fromEntries([...methods, 'runPass', 'readPixels'].map((n) => [n, broken]));
  const start =
    (definition: object, changes: object = {}, options: object = {}) =>
    () =>
      defineBackend({
        type: 'mine',
        language: glsl100,
        start: () => ({ ...device, ...changes }),
        ...definition,
      } as never)(options);
  const declaring = (capabilities: object) => start({}, { capabilities });
  for (const [work, code, message] of [
    [start({ type: 'webgl' }), 'invalid-value', /type must be a name of your own/],
    [start({ language: 'wgsl' }), 'invalid-value', /imported from "drawlist\/backend"/],
    [start({ start: () => undefined }), 'invalid-value', /the result of start.*an object/],
    [start({ start: broken }), 'backend-unavailable', /"mine" did not start: broken/],
    [start({}, { runPass: undefined }), 'invalid-value', /runPass must be a function/],
    [start({}, { generateMipmap: broken }), 'unknown-key', /did you mean "generateMipmaps"/],
    [declaring({ features: ['compute'] }), 'invalid-value', /features\[0\] must be .*instancing/],
    [declaring({ limits: { maxTexturSize: 1 } }), 'unknown-key', /"maxTextureSize"/],
    [declaring({ formats: { r8unorm: ['draw'] } }), 'invalid-value', /r8unorm\[0\].*"render"/],
    [start({ options: ['canvas'] }, {}, { canvs: 1 }), 'unknown-key', /did you mean "canvas"/],
  ] as const) {
    await assertRefused(work, code, message);
  }
});

test('what a device leaves out is refused before anything runs, and validate foresees it', async () => {
  const { backend, calls } = await watched();
  const [a, b] = [texture({ width: 2, height: 2 }), texture({ width: 2, height: 2 })];
  const doubling = bufferTransform({
    vertex: 'in float x; out float y; void main() { y = 2.0 * x; }',
    inputs: { x: [1] },
    outputs: { y: buffer({ byteLength: 4 }) },
  });
  const image = texture({ width: 2, height: 2, mipmaps: true });
  for (const [feature, command] of Object.entries({
    transform: transform(doubling),
    copyTexture: copyTexture(a, b),
    generateMipmaps: pass({}, draw(textured, { uniforms: { image } })),
    multisample: pass({ target: framebuffer({ ...SIZE, samples: 4 }) }),
  })) {
    const commands = [redLeft, command];
    const error = await assertRefused(() => backend.submit(commands), 'unsupported', /"watched"/);
    assert.is(error.feature, feature);
    assert.is(validate(commands, backend.capabilities)[0].feature, feature);
  }
  assert.equal(calls, []);
});

test('after an exception in any method, the next submit draws rightly and nothing leaks', async () => {
  for (const method of [
    'createProgram',
    'createTexture',
    'writeTexture',
    'createBuffer',
    'runPass',
  ]) {
    const { backend, before, live } = await watched();
    const image = texture({ width: 1, height: 1, data: [0, 255, 0, 255] });
    const frame = pass({}, draw(textured, { uniforms: { image } }));
    before[method] = broken;
    const code = method === 'createProgram' ? 'shader-driver' : 'device';
    const error = await assertRefused(
      () => backend.submit(frame),
      code,
      RegExp(`${method}.*broken`),
    );
    assert.instance(error.cause, TypeError);
    backend.submit(frame);
    assert.is(await shown(backend), 'GG', method);
    backend.destroy();
    assert.is(live.size, 0, method);
  }
});

test('a write that failed on the device still reaches later draws', async () => {
  const { backend, before } = await watched();
  const position = buffer({ data: new Float32Array(12) });
  const frame = pass({}, draw(solid, { attributes: { position }, uniforms: { color: RED } }));
  backend.submit(frame);
  before.writeBuffer = broken;
  const write = writeBuffer(position, new Float32Array(UNIT_SQUARE.flat()));
  await assertRefused(() => backend.submit(write), 'device');
  backend.submit(frame);
  assert.is(await shown(backend), 'RR');
});

test('memory follows release, and an exception from freeing comes with the next call', async () => {
  const { backend, before } = await watched();
  const target = framebuffer({ width: 4, height: 4, depthStencil: null });
  backend.submit(pass({ target }));
  assert.is(backend.memory.bytes, 64);
  before.destroyTexture = broken;
  backend.release(target);
  assert.is(backend.memory.bytes, 0);
  await assertRefused(() => backend.finish(), 'device', /destroyTexture/);
  await backend.finish();
});

test('a loss frees every handle and holds submits back, also when it comes within a submit', async () => {
  for (const isWithin of [false, true]) {
    const losses: unknown[] = [];
    const { backend, before, live, host } = await watched({ onLoss: (loss) => losses.push(loss) });
    const target = framebuffer({ ...SIZE, depthStencil: null });
    if (isWithin) before.runPass = () => host.lost('unplugged');
    backend.submit([pass({ target, clearColor: GREEN }), redLeft]);
    if (!isWithin) host.lost('unplugged');
    backend.submit(redLeft);
    assert.equal(losses, [{ reason: 'unplugged', lost: [target.color[0]] }]);
    assert.equal([backend.isLost, live.size], [true, 0]);
    const reading = shown(backend);
    host.restored();
    assert.is(await reading, 'R.');
  }
});

test('a tapped backend gives a trace that another replays, and prepare compiles', async () => {
  const [first, second] = [await watched(), await watched()];
  const tapped = tap(first.backend);
  await tapped.prepare(redLeft);
  assert.equal(first.calls, ['createProgram']);
  tapped.submit(redLeft);
  replay(tapped.trace(), second.backend);
  assert.equal([await shown(tapped), await shown(second.backend)], ['R.', 'R.']);
});

test('the reflection of WGSL has the offset at which each uniform is packed', async () => {
  const lit = quad(`struct Light { float power; vec3 color; }; uniform Light lights[2];
    out vec4 result; void main() { result = vec4(lights[0].color, lights[1].power); }`);
  const lights = [
    { power: 1, color: [2, 3, 4] },
    { power: 5, color: [6, 7, 8] },
  ];
  const found: Record<string, number> = {};
  const nothing = () => {};
  const create = defineBackend({
    type: 'reader',
    language: wgsl,
    start: () => ({
      createBuffer: (data) => new Float32Array(data.slice().buffer),
      writeBuffer: nothing,
      createTexture: nothing,
      writeTexture: nothing,
      createProgram: (shader) => shader,
      readPixels: broken,
      runPass({ draws }) {
        for (const { program, blocks, uniforms } of draws) {
          const block = blocks['(uniforms)'];
          for (const { name, offset } of program.uniforms) {
            found[name] = block.buffer[(block.offset + offset) / 4];
            assert.is(uniforms[name][0], found[name]);
          }
        }
      },
    }),
  });
  (await create()).submit(pass({}, draw(lit, { uniforms: { lights } })));
  assert.equal(found, {
    rect: -1,
    z: 0,
    'lights[0].power': 1,
    'lights[0].color': 2,
    'lights[1].power': 5,
    'lights[1].color': 6,
  });
});

test('the suite fails a backend that refuses what it declares, or declares a useless limit', async () => {
  const one = { name: 'draws', run: async ({ backend }) => void backend.submit(redLeft) };
  const refusing = (feature: string) => () => {
    throw new DrawlistError('unsupported', 'no', { feature });
  };
  for (const [changes, code] of [
    [{ createProgram: refusing('instancing') }, 'unsupported'],
    [{ createProgram: refusing('render:rgba8unorm') }, 'unsupported'],
    [{ createProgram: refusing('drawing') }, 'unsupported'],
    [{ capabilities: { limits: { maxVertexAttributes: 0 } } }, 'limit'],
  ] as const) {
    const create = defineBackend({
      type: 'lazy',
      language: glsl100,
      start: async (size) => ({ ...(await startDevice(size)), ...changes }),
    });
    await assertRefused(() => runCustomCase(one, create), code);
  }
});

test('only a bundle that imports wgsl holds its emitter', async () => {
  const hasEmitter = async (language: string) => {
    const contents = `export { defineBackend, ${language} } from './lib/backends/custom/index.ts';`;
    const stdin = { contents, resolveDir: ROOT };
    const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', write: false });
    return outputFiles[0].text.includes('// lib/shaders/wgsl/');
  };
  assert.equal([await hasEmitter('glsl300'), await hasEmitter('wgsl')], [false, true]);
});

test.run();
