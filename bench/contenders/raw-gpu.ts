/** Hand-written WebGPU: a loop with dynamic offsets, and a compute kernel. */
import { BUFFER, MAP_READ, TEXTURE } from '../../lib/backends/webgpu/flags.js';
import type { NodeDevice } from '../../lib/node/webgpu-device.js';
import { fillRows } from './raw-gl.js';
import { CLEAR_COLOR, INDICES, MATERIALS, POSITIONS, SURFACE } from './scene.js';
import { particles, STEP_SECONDS, STEPS, texels, TEXTURE_SIZE, tint } from './scene.js';
import type { Contender, Scene } from './scene.js';

export type OwnedDevice = Pick<NodeDevice, 'device' | 'destroy'>;

export const STAGE = { vertex: 1, fragment: 2 };
export const FORMAT = 'rgba8unorm';
/** An object's uniforms: their size, where the colour starts, and the alignment of offsets. */
const ROW = { bytes: 32, colorFloat: 4, stride: 256 };
const WORKGROUP_SIZE = 64;

const KERNEL = `
  @group(0) @binding(0) var<uniform> seconds: f32;
  @group(0) @binding(1) var<storage> position: array<vec2f>;
  @group(0) @binding(2) var<storage> velocity: array<vec2f>;
  @group(0) @binding(3) var<storage, read_write> nextPosition: array<vec2f>;
  @group(0) @binding(4) var<storage, read_write> nextVelocity: array<vec2f>;
  @compute @workgroup_size(${WORKGROUP_SIZE}) fn main(@builtin(global_invocation_id) id: vec3u) {
    if (id.x >= arrayLength(&position)) { return; }
    let here = position[id.x];
    let speed = velocity[id.x] - here * seconds;
    nextVelocity[id.x] = speed;
    nextPosition[id.x] = here + speed * seconds;
  }`;

/** It flips y, so that the bottom row comes first, as in the other pictures. */
function drawingCode(material: number | undefined): string {
  const point = 'vec4f((position * own.scale + own.offset) * vec2f(1, -1), 0, 1)';
  const uniforms = `struct Own { offset: vec2f, scale: f32, color: vec4f }
    @group(0) @binding(0) var<uniform> own: Own;`;
  if (material === undefined) {
    return `${uniforms}
      @vertex fn place(@location(0) position: vec2f) -> @builtin(position) vec4f { return ${point}; }
      @fragment fn paint() -> @location(0) vec4f { return own.color; }`;
  }
  return `${uniforms}
    @group(0) @binding(1) var image: texture_2d<f32>;
    @group(0) @binding(2) var smoothly: sampler;
    struct Placed { @builtin(position) point: vec4f, @location(0) uv: vec2f }
    @vertex fn place(@location(0) position: vec2f) -> Placed {
      return Placed(${point}, position * 0.5 + 0.5);
    }
    @fragment fn paint(@location(0) uv: vec2f) -> @location(0) vec4f {
      return own.color * textureSample(image, smoothly, uv) * ${tint(material)};
    }`;
}

export function upload(
  device: GPUDevice,
  data: ArrayBufferView<ArrayBuffer>,
  usage: number,
): GPUBuffer {
  const buffer = device.createBuffer({ size: data.byteLength, usage: usage | BUFFER.copyTarget });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

export function bindGroup(
  device: GPUDevice,
  layout: GPUBindGroupLayout,
  resources: GPUBindingResource[],
): GPUBindGroup {
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  return device.createBindGroup({ layout, entries });
}

/** Gives a function that reads `size` bytes, through one staging buffer that it keeps. */
function reader(
  device: GPUDevice,
  size: number,
  copy: (encoder: GPUCommandEncoder, staging: GPUBuffer) => void,
): () => Promise<ArrayBuffer> {
  const staging = device.createBuffer({ size, usage: BUFFER.mapRead | BUFFER.copyTarget });
  return async () => {
    const encoder = device.createCommandEncoder();
    copy(encoder, staging);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(MAP_READ);
    const bytes = staging.getMappedRange().slice(0);
    staging.unmap();
    return bytes;
  };
}

export function sampled(device: GPUDevice, material: number): GPUBindingResource[] {
  const size = [TEXTURE_SIZE, TEXTURE_SIZE];
  const usage = TEXTURE.sampled | TEXTURE.copyTarget;
  const texture = device.createTexture({ size, format: FORMAT, usage });
  device.queue.writeTexture({ texture }, texels(material), { bytesPerRow: TEXTURE_SIZE * 4 }, size);
  return [texture.createView(), device.createSampler({ minFilter: 'linear', magFilter: 'linear' })];
}

/** A pipeline, and one bind group for both its uniforms and its texture, if it has one. */
function createMaterial(
  device: GPUDevice,
  uniforms: GPUBuffer,
  material?: number,
): { pipeline: GPURenderPipeline; group: GPUBindGroup } {
  const resources = [
    { buffer: uniforms, size: ROW.bytes },
    ...(material === undefined ? [] : sampled(device, material)),
  ];
  const entries = [
    { binding: 0, visibility: STAGE.vertex | STAGE.fragment, buffer: { hasDynamicOffset: true } },
    { binding: 1, visibility: STAGE.fragment, texture: {} },
    { binding: 2, visibility: STAGE.fragment, sampler: {} },
  ];
  const layout = device.createBindGroupLayout({ entries: entries.slice(0, resources.length) });
  const module = device.createShaderModule({ code: drawingCode(material) });
  const attributes = [{ shaderLocation: 0, offset: 0, format: 'float32x2' as const }];
  const pipeline = device.createRenderPipeline({
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    vertex: { module, buffers: [{ arrayStride: 8, attributes }] },
    fragment: { module, targets: [{ format: FORMAT }] },
  });
  return { pipeline, group: bindGroup(device, layout, resources) };
}

/** A contender whose frame is one pass, which `record` fills. */
export function withTarget(
  { device, destroy }: OwnedDevice,
  record: (pass: GPURenderPassEncoder) => void,
): Contender {
  const usage = TEXTURE.attachment | TEXTURE.copySource;
  const texture = device.createTexture({ size: SURFACE, format: FORMAT, usage });
  const colorAttachments: GPURenderPassColorAttachment[] = [
    { view: texture.createView(), clearValue: CLEAR_COLOR, loadOp: 'clear', storeOp: 'store' },
  ];
  const submit = (): void => {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({ colorAttachments });
    record(pass);
    pass.end();
    device.queue.submit([encoder.finish()]);
  };
  const [drain, readAll] = [{ width: 1, height: 1 }, SURFACE].map((size) =>
    reader(device, size.width * size.height * 4, (encoder, buffer) =>
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: SURFACE.width * 4 }, size),
    ),
  );
  return { submit, drain, output: async () => new Uint8Array(await readAll()), destroy };
}

/** All uniforms go up in one write; each draw then picks its own by a dynamic offset. */
export function rawGpuLoop(owned: OwnedDevice, scene: Scene): Contender {
  const { device } = owned;
  const rows = new Float32Array((scene.count * ROW.stride) / 4);
  const uniforms = upload(device, rows, BUFFER.uniform);
  const positions = upload(device, POSITIONS, BUFFER.vertex);
  const indices = upload(device, INDICES, BUFFER.index);
  const switches = scene.name === 'unmerged';
  const materials = switches
    ? Array.from({ length: MATERIALS }, (_, at) => createMaterial(device, uniforms, at))
    : [createMaterial(device, uniforms)];
  const offsets = Uint32Array.from({ length: scene.count }, (_, index) => index * ROW.stride);
  return withTarget(owned, (pass) => {
    fillRows(rows, scene, ROW.stride / 4, ROW.colorFloat);
    device.queue.writeBuffer(uniforms, 0, rows);
    pass.setVertexBuffer(0, positions);
    pass.setIndexBuffer(indices, 'uint16');
    for (let index = 0; index < scene.count; index++) {
      const { pipeline, group } = materials[index % materials.length];
      if (switches || index === 0) pass.setPipeline(pipeline);
      pass.setBindGroup(0, group, offsets, index, 1);
      pass.drawIndexed(INDICES.length);
    }
  });
}

export function rawCompute({ device, destroy }: NodeDevice, scene: Scene): Contender {
  const module = device.createShaderModule({ code: KERNEL });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const seconds = new Float32Array([STEP_SECONDS]);
  const uniforms = upload(device, seconds, BUFFER.uniform);
  const sides = [0, 1].map(() =>
    particles(scene).map((data) => upload(device, data, BUFFER.storage | BUFFER.copySource)),
  );
  const groups = sides.map((inputs, at) => {
    const resources = [uniforms, ...inputs, ...sides[1 - at]].map((buffer) => ({ buffer }));
    return bindGroup(device, pipeline.getBindGroupLayout(0), resources);
  });
  let side = 0;

  const submit = (): void => {
    for (let count = 0; count < STEPS; count++) {
      device.queue.writeBuffer(uniforms, 0, seconds);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, groups[side]);
      pass.dispatchWorkgroups(Math.ceil(scene.count / WORKGROUP_SIZE));
      pass.end();
      device.queue.submit([encoder.finish()]);
      side = 1 - side;
    }
  };
  const [drain, readAll] = [8, 8 * scene.count].map((size) =>
    reader(device, size, (encoder, staging) =>
      encoder.copyBufferToBuffer(sides[side][0], 0, staging, 0, size),
    ),
  );
  return { submit, drain, output: async () => new Float32Array(await readAll()), destroy };
}
