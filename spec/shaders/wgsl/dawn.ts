/** Runs scenes through the emitter and plain WebGPU calls on Dawn. */
import * as assert from 'uvu/assert';
import { requestNodeDevice, type NodeDevice } from '../../../lib/node/webgpu-device.js';
import { compile } from '../../../lib/shaders/compile.js';
import { emitKernel, emitWgsl, kernelWorkgroups } from '../../../lib/shaders/wgsl/index.js';
import type { KernelOutput, NumberKind, WgslOptions } from '../../../lib/shaders/wgsl/index.js';
import { bind, BUFFER, leavesWhere, TEXTURE, upload } from './dawn-bindings.js';
import { ARRAYS, withDefaults, type Scene, type SceneAttribute } from './scene.js';

let opened: Promise<NodeDevice> | undefined;

export async function closeDawn() {
  (await opened)?.destroy();
  opened = undefined;
}

/** Fails on any complaint of the device, and shows the code. */
export async function onDawn<T>(code: string, work: (device: GPUDevice) => T): Promise<T> {
  const { device } = await (opened ??= requestNodeDevice());
  device.pushErrorScope('validation');
  const result = work(device);
  const error = await device.popErrorScope();
  if (error) throw new Error(`${error.message}\n${code.slice(0, 20_000)}`);
  return result;
}

/** Dawn prints warnings to the console, so they count as faults too. */
async function compiled(code: string) {
  const module = await onDawn(code, (device) => device.createShaderModule({ code }));
  const { messages } = await module.getCompilationInfo();
  assert.equal(
    [...messages].map(({ message, lineNum }) => `${lineNum}: ${message}`),
    [],
    code,
  );
  return module;
}

const kindOf = (format: string): NumberKind =>
  /uint/.test(format) ? 'uint' : /sint/.test(format) ? 'int' : 'float';

function pulled({ buffer, component, size, stride, divisor, offset = 0 }: SceneAttribute) {
  return { slot: buffer, component, size, stride, divisor, aligned: offset % 16 === 0 };
}

function byLocation<T>(scene: Scene, describe: (attribute: SceneAttribute) => T) {
  const list: T[] = [];
  for (const attribute of scene.attributes ?? []) list[attribute.location] = describe(attribute);
  return list;
}

async function download(buffer: GPUBuffer) {
  await buffer.mapAsync(1);
  const bytes = buffer.getMappedRange().slice(0);
  buffer.destroy();
  return bytes;
}

function emitScene(scene: Scene, options: WgslOptions) {
  const { vertex, fragment, targets, blocks, buffers, indices, points, depthTest } =
    withDefaults(scene);
  const program = compile({ vertex, fragment });
  const format = indices instanceof Uint16Array ? 'uint16' : 'uint32';
  const emitted = emitWgsl(program, {
    attributes: byLocation(scene, (given) =>
      given.native ? { scalar: kindOf(given.native) } : pulled(given),
    ),
    targets: targets.map(kindOf),
    depth: depthTest ?? false,
    nativeBlocks: Object.keys(blocks),
    depthTextures: leavesWhere(program, scene, (texture) => texture.format.startsWith('depth')),
    floatShadows: leavesWhere(program, scene, (texture) => texture.format === 'depth32float'),
    points: points ? { indices: indices && { slot: buffers.length, format } } : undefined,
    ...options,
  });
  return { program, emitted };
}

/** The numbers of each target, bottom row first. */
export async function drawDawn(scene: Scene, options: WgslOptions = {}) {
  const { width, height, targets, buffers, indices, points, ...draw } = withDefaults(scene);
  const { program, emitted } = emitScene(scene, options);
  const fragmentModule = await compiled(emitted.fragment);
  const bytesPerRow = Math.ceil(width / 16) * 256;
  const copies = await onDawn(emitted.vertex + emitted.fragment, (device) => {
    const slots = [...buffers, ...(indices ? [indices] : [])].map((data) =>
      upload(device, data, BUFFER.storage | BUFFER.vertex),
    );
    const { layout, group } = bind(device, program, emitted, scene, slots);
    const native = emitted.nativeLocations.map((at) =>
      draw.attributes.find(({ location }) => location === at)!,
    );
    const pipeline = device.createRenderPipeline({
      layout,
      vertex: {
        module: device.createShaderModule({ code: emitted.vertex }),
        buffers: native.map(({ stride, divisor, native: format, location }) => ({
          arrayStride: stride,
          stepMode: divisor ? 'instance' : 'vertex',
          attributes: [{ format: format!, offset: 0, shaderLocation: location }],
        })),
      },
      fragment: {
        module: fragmentModule,
        targets: targets.map((format, at) => ({
          format,
          writeMask: emitted.outputLocations.includes(at) ? 15 : 0,
        })),
      },
      primitive: { frontFace: 'cw' },
      depthStencil: draw.depthTest
        ? { format: 'depth32float', depthCompare: 'less', depthWriteEnabled: true }
        : undefined,
    });
    const target = (format: GPUTextureFormat) =>
      device.createTexture({
        format,
        size: [width, height],
        usage: TEXTURE.target | TEXTURE.copyFrom,
      });
    const colors = targets.map(target);
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: colors.map((color) => ({
        view: color.createView(),
        loadOp: 'clear',
        storeOp: 'store',
      })),
      depthStencilAttachment: draw.depthTest
        ? {
            view: target('depth32float').createView(),
            depthClearValue: 0.5,
            depthLoadOp: 'clear',
            depthStoreOp: 'store',
          }
        : undefined,
    });
    pass.setPipeline(pipeline);
    pass.setViewport(0, 0, width, height, ...draw.depthRange);
    pass.setBindGroup(0, group);
    native.forEach(({ buffer, offset }, at) => pass.setVertexBuffer(at, slots[buffer], offset));
    const corners = points ? 6 : 1;
    pass.draw(draw.count * corners, draw.instances, draw.first * corners);
    pass.end();
    const staging = colors.map((texture) => {
      const buffer = device.createBuffer({
        size: bytesPerRow * height,
        usage: BUFFER.mapRead | BUFFER.copyTo,
      });
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
      return buffer;
    });
    device.queue.submit([encoder.finish()]);
    return staging;
  });
  return Promise.all(
    copies.map(async (buffer, at) => {
      const bytes = await download(buffer);
      const row = (y: number) => [...new ARRAYS[targets[at]](bytes, y * bytesPerRow, width * 4)];
      return Array.from({ length: height }, (_, y) => row(y)).flat();
    }),
  );
}

/** Runs `count` elements, and gives the bytes of all the scene's buffers afterwards. */
export async function runKernel(
  given: Omit<Scene, 'fragment'>,
  outputs: (KernelOutput & { offset: number })[],
) {
  const scene = withDefaults({ ...given, fragment: '' });
  const program = compile({ vertex: scene.vertex });
  const emitted = emitKernel(program, { attributes: byLocation(scene, pulled), outputs });
  const copies = await onDawn(emitted.code, (device) => {
    const slots = scene.buffers.map((data) =>
      upload(device, data, BUFFER.storage | BUFFER.copyFrom),
    );
    const offsets = Object.fromEntries(outputs.map(({ name, offset }) => [name, offset]));
    const { layout, group } = bind(device, program, emitted, scene, slots, offsets);
    const module = device.createShaderModule({ code: emitted.code });
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(device.createComputePipeline({ layout, compute: { module } }));
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(...kernelWorkgroups(scene.count));
    pass.end();
    const staging = slots.map((slot) => {
      const buffer = device.createBuffer({
        size: slot.size,
        usage: BUFFER.mapRead | BUFFER.copyTo,
      });
      encoder.copyBufferToBuffer(slot, 0, buffer, 0, slot.size);
      return buffer;
    });
    device.queue.submit([encoder.finish()]);
    return staging;
  });
  return Promise.all(copies.map(download));
}
