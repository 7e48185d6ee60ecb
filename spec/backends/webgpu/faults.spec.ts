/** Errors of the device, its loss, and the backend's life on a device that it was given. */
import {
  blit,
  buffer,
  dispatch,
  draw,
  framebuffer,
  list,
  model,
  pass,
  shader,
  texture,
  writeBuffer,
  type Loss,
} from 'drawlist';
import { createWebGPUBackend } from 'drawlist/webgpu';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withEnvironment } from '../../../lib/node/environment.js';
import { driverVariables, softwareDrivers } from '../../../lib/node/vulkan-drivers.js';
import { requestNodeAdapter } from '../../../lib/node/webgpu-device.js';
import { refusal } from '../../support/refusal.js';
import { dot, range, reds, strip, withBackend } from './support.js';

/** Collecting an instance of Dawn can crash the process. */
const kept: unknown[] = [];

const target = strip();
const scene = list(range(16).map((x) => draw(dot, { uniforms: { x, shift: 0, red: x } })));
const frame = pass({ target }, scene);

/** Adapters whose devices can be reached, to destroy them behind the backend's back. */
function adapters() {
  const devices: GPUDevice[] = [];
  const releases: (() => void)[] = [];
  const requestAdapter = async () => {
    const { adapter, release } = await requestNodeAdapter();
    const requestDevice = adapter.requestDevice.bind(adapter);
    const value = async (descriptor: GPUDeviceDescriptor) => {
      devices.push(await requestDevice(descriptor));
      return devices.at(-1);
    };
    releases.push(release);
    return Object.defineProperty(adapter, 'requestDevice', { value });
  };
  return {
    devices,
    options: { requestAdapter, onDestroy: () => releases.forEach((end) => end()) },
  };
}

test('an error in a WGSL body points at its line and column, and later submits refuse it at once', () =>
  withBackend(async (backend) => {
    const line =
      '@vertex fn v(@location(0) p: vec4f) -> @builtin(position) vec4f { return p * nope; }';
    const wgsl = `// é\n@group(3)\n@binding(7) var<uniform> c: vec4f;\n${line}
      @fragment fn f() -> @location(0) vec4f { return c; }`;
    const broken = model({
      shader: shader({ label: 'broken', wgsl }),
      attributes: { p: range(12) },
      uniforms: { c: [0, 0, 0, 0] },
    });
    backend.submit(pass({ target }, draw(broken)));
    const error = await refusal(
      () => backend.readPixels(target),
      'shader-driver',
      /"broken".*nope/,
    );
    const column = line.indexOf('nope') + 1;
    assert.equal(error.location, { stage: 'wgsl', line: 4, column, text: line });
    await refusal(() => backend.submit(pass({ target }, draw(broken))), 'shader-driver', 'line 4');
    backend.submit(frame);
    assert.equal(await reds(backend, target), range(16));
  }));

test('a pipeline that the device refuses names its draw', () =>
  withBackend(async (backend) => {
    const wgsl = `@vertex fn v() -> @builtin(position) vec4f { return vec4f(); }
      @fragment fn f(@location(2) unfed: vec4f) -> @location(0) vec4f { return unfed; }`;
    const bad = pass(
      { label: 'main' },
      draw(model({ label: 'm', shader: shader({ wgsl }), count: 3 })),
    );
    backend.submit(bad);
    await refusal(() => backend.finish(), 'device', 'pass "main" > draw 0 "m"');
    await refusal(() => backend.submit(bad), 'device', 'location 2');
    await backend.finish();
  }));

test('what passes the limits of the device is refused before anything changes', () =>
  withBackend(async (backend) => {
    backend.submit(frame);
    const compute = (declarations: string, size: string, body: string) =>
      shader({ wgsl: `${declarations} @compute @workgroup_size(${size}) fn main() { ${body} }` });
    const names = range(9).map((index) => `u${index}`);
    const cases = [
      [compute('', '16, 16, 2', ''), {}, 'maxComputeInvocationsPerWorkgroup'],
      [
        compute('var<uniform> big: array<vec4f, 4097>;', '1', '_ = big[0];'),
        { big: new Float32Array(4097 * 4) },
        'maxUniformBufferBindingSize',
      ],
      [
        compute(
          names.map((name) => `var<uniform> ${name}: f32;`).join(''),
          '1',
          `_ = ${names.join('+')};`,
        ),
        Object.fromEntries(names.map((name) => [name, 1])),
        'maxDynamicUniformBuffersPerPipelineLayout',
      ],
    ] as const;
    for (const [kernel, uniforms, limit] of cases) {
      const commands = [pass({ target }), dispatch(kernel, { workgroups: 1, uniforms })];
      await refusal(() => backend.submit(commands), 'limit', limit);
    }
    assert.equal(await reds(backend, target), range(16));
  }));

test('running out of memory is an error, and the backend draws on', () =>
  withBackend(async (backend) => {
    // 256 GiB, which no driver grants.
    const shape = { width: 8192, height: 8192, depth: 256, dimension: '2d-array' } as const;
    const huge = texture({ ...shape, format: 'rgba32float' });
    await refusal(() => backend.readPixels(huge, { width: 1, height: 1 }), 'out-of-memory');
    backend.release(huge);
    backend.submit(frame);
    assert.equal(await reds(backend, target), range(16));
  }));

test('a given device outlives its backends, and sees none of their errors', () =>
  withBackend(async (backend, _calls, device) => {
    device.pushErrorScope('validation');
    const other = await createWebGPUBackend({ device });
    other.submit(
      dispatch(shader({ wgsl: '@compute @workgroup_size(1) fn m() { ? }' }), { workgroups: 1 }),
    );
    await refusal(() => other.finish(), 'shader-driver');
    other.destroy();
    assert.is(await device.popErrorScope(), null);
    backend.submit(frame);
    assert.equal(await reds(backend, target), range(16));
  }));

test('after a loss the same list gives the same pixels, and reads under way reject', async () => {
  const { devices, options } = adapters();
  const losses: Loss[] = [];
  const backend = await createWebGPUBackend({
    ...options,
    onLoss: (loss) => void losses.push(loss),
  });
  for (const round of range(2)) {
    backend.submit(frame);
    const reads = [backend.readPixels(target), backend.readBuffer(buffer({ byteLength: 4 }))];
    devices[round].destroy();
    await Promise.all(reads.map((read) => refusal(() => read, 'context-lost')));
    backend.submit(frame);
    assert.equal(await reds(backend, target), range(16));
    assert.ok(losses[round].lost.includes(target.color[0]));
  }
  backend.destroy();
  assert.is((await devices[2].lost).reason, 'destroyed');
  assert.is(losses.length, 2);
});

test('a held submit that is refused after a loss does not stop those behind it', async () => {
  const { devices, options } = adapters();
  const volume = texture({ width: 1, height: 1, depth: 2, dimension: '3d' });
  const refused = pass(
    { target: framebuffer({ samples: 4, color: [{ texture: volume, layer: 1 }] }) },
    scene,
  );
  const backend = await createWebGPUBackend({
    ...options,
    onLoss: () => [refused, frame].forEach(backend.submit),
  });
  devices[0].destroy();
  await devices[0].lost;
  await refusal(() => backend.finish(), 'unsupported');
  assert.equal(await reds(backend, target), range(16));
  backend.destroy();
});

test('what a failed submit should have uploaded is there for the next', () =>
  withBackend(async (backend) => {
    const wgsl =
      'var<storage, read_write> s: array<f32>; @compute @workgroup_size(1) fn main() { s[0] = 1u; }';
    const white = texture({
      width: 2,
      height: 2,
      mipmaps: true,
      data: new Uint8Array(16).fill(255),
    });
    const numbers = buffer({ data: Uint8Array.of(1, 1, 1, 1) });
    const broken = dispatch(shader({ wgsl }), {
      workgroups: 1,
      uniforms: { s: buffer({ byteLength: 4 }) },
    });
    backend.submit([blit(white, target), writeBuffer(numbers, [2, 2, 2, 2]), broken]);
    await refusal(() => backend.finish(), 'shader-driver');
    assert.equal([...(await backend.readPixels(white, { level: 1 })).data], [255, 255, 255, 255]);
    assert.equal([...(await backend.readBuffer(numbers))], [2, 2, 2, 2]);
  }));

test('attachments that take more bytes than the device has are refused at once', () =>
  withBackend(async (backend) => {
    const wide = framebuffer({ width: 1, height: 1, color: Array(5).fill('rgba8unorm') });
    await refusal(
      () => backend.submit(pass({ target: wide })),
      'limit',
      /is 40, but maxColorAttachmentBytesPerSample/,
    );
  }));

test('a device in compatibility mode is refused', async () => {
  const gpu = (await import('webgpu')).create([]);
  kept.push(gpu);
  const adapter = await withEnvironment(driverVariables(softwareDrivers()[0]), () =>
    gpu.requestAdapter({ featureLevel: 'compatibility' }),
  );
  const device = await adapter!.requestDevice();
  await refusal(() => createWebGPUBackend({ device }), 'backend-unavailable', 'compatibility mode');
  device.destroy();
});

test('a lost device that cannot be replaced is a lasting error', () =>
  withBackend(async (backend, _calls, device) => {
    device.destroy();
    await device.lost;
    await refusal(() => backend.readPixels(target), 'context-lost', 'no other could be had');
    await refusal(() => backend.submit(frame), 'context-lost', 'create a new backend');
  }));

test('a read rejects when its backend is destroyed', async () => {
  const backend = await createWebGPUBackend(adapters().options);
  const read = backend.readPixels(target);
  backend.destroy();
  await refusal(() => read, 'destroyed');
});

test('bad options, and no adapter, are clear errors', async () => {
  await refusal(() => createWebGPUBackend(), 'backend-unavailable', 'drawlist/node');
  const none = { requestAdapter: async () => null };
  await refusal(() => createWebGPUBackend(none), 'backend-unavailable', 'no adapter');
  await refusal(() => createWebGPUBackend({ device: {} as never }), 'invalid-value', 'GPUDevice');
  await refusal(() => createWebGPUBackend({ widht: 1 } as never), 'unknown-key', 'width');
});

test.run();
