/** The scenes of unlike draws in hand-written WebGPU: one write of all uniforms, and a dynamic offset for each draw. */
import { BUFFER } from '../../../lib/backends/webgpu/flags.js';
import {
  bindGroup,
  FORMAT,
  sampled,
  STAGE,
  upload,
  withTarget,
  type OwnedDevice,
} from '../raw-gpu.js';
import { SURFACE, type Contender, type Scene } from '../scene.js';
import { TEXTURES, type Unlike } from './scene.js';

const ROW = { bytes: 80, stride: 256 };

/** It flips y, so that the bottom row comes first, as in the other pictures. */
const CODE = `
  struct Own { matrix: mat4x4f, color: vec4f }
  @group(0) @binding(0) var<uniform> own: Own;
  @group(0) @binding(1) var<uniform> camera: mat4x4f;
  @group(0) @binding(2) var image: texture_2d<f32>;
  @group(0) @binding(3) var smoothly: sampler;
  struct Placed { @builtin(position) point: vec4f, @location(0) uv: vec2f }
  @vertex fn place(@location(0) position: vec2f) -> Placed {
    let point = camera * (own.matrix * vec4f(position, 0, 1));
    return Placed(point * vec4f(1, -1, 1, 1), position * 0.5 + 0.5);
  }
  @fragment fn paint(@location(0) uv: vec2f) -> @location(0) vec4f {
    return own.color * textureSample(image, smoothly, uv);
  }`;

export function unlikeGpuLoop(owned: OwnedDevice, { name, camera, unlike }: Scene): Contender {
  const { device } = owned;
  const { meshes, items } = unlike as Unlike;
  const rows = new Float32Array((items.length * ROW.stride) / 4);
  const [uniforms, view] = [rows, new Float32Array(camera)].map((data) =>
    upload(device, data, BUFFER.uniform),
  );
  const uploaded = meshes.map(({ positions, indices }) => [
    upload(device, positions, BUFFER.vertex),
    upload(device, indices, BUFFER.index),
  ]);
  const layout = device.createBindGroupLayout({
    entries: [
      { binding: 0, visibility: STAGE.vertex | STAGE.fragment, buffer: { hasDynamicOffset: true } },
      { binding: 1, visibility: STAGE.vertex, buffer: {} },
      { binding: 2, visibility: STAGE.fragment, texture: {} },
      { binding: 3, visibility: STAGE.fragment, sampler: {} },
    ],
  });
  const groups = Array.from({ length: TEXTURES }, (_, at) =>
    bindGroup(device, layout, [
      { buffer: uniforms, size: ROW.bytes },
      { buffer: view },
      ...sampled(device, at),
    ]),
  );
  const module = device.createShaderModule({ code: CODE });
  const pipeline = device.createRenderPipeline({
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    vertex: {
      module,
      buffers: [
        { arrayStride: 8, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x2' }] },
      ],
    },
    fragment: { module, targets: [{ format: FORMAT }] },
  });
  const offsets = Uint32Array.from(items, (_, index) => index * ROW.stride);
  return withTarget(owned, (pass) => {
    pass.setPipeline(pipeline);
    for (let index = 0; index < items.length; index++) {
      const { mesh, texture, matrix, color, first, count, scissor } = items[index];
      rows.set(matrix, offsets[index] / 4);
      rows.set(color, offsets[index] / 4 + 16);
      if (index === 0 || meshes.length > 1) {
        pass.setVertexBuffer(0, uploaded[mesh][0]);
        pass.setIndexBuffer(uploaded[mesh][1], 'uint16');
      }
      if (name === 'scissors')
        pass.setScissorRect(
          scissor[0],
          scissor[1],
          Math.min(scissor[2], SURFACE.width - scissor[0]),
          scissor[3],
        );
      pass.setBindGroup(0, groups[texture], offsets, index, 1);
      pass.drawIndexed(count, 1, first);
    }
    device.queue.writeBuffer(uniforms, 0, rows);
    device.queue.writeBuffer(view, 0, camera as Float32Array<ArrayBuffer>);
  });
}
