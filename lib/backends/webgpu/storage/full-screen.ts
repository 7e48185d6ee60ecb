/** The backend's own passes, which fill an image from a texture: mip levels, and presenting. */
import { levelCount, levelExtent } from '../../../descriptors/texture-shape.js';
import type { Texture } from '../../../descriptors/texture.js';
import { VISIBILITY } from '../../../shaders/wgsl/module.js';
import type { Gpu } from '../gpu.js';
import { imageOf } from './textures.js';

export const VERTEX = `
struct Passed { @builtin(position) at: vec4f, @location(0) @interpolate(flat) slice: u32 }
@vertex fn cover(@builtin(vertex_index) corner: u32, @builtin(instance_index) slice: u32) -> Passed {
  return Passed(vec4f(f32(corner & 1) * 4 - 1, f32(corner >> 1) * 4 - 1, 0, 1), slice);
}`;

/** Linear filtering at the centre of the smaller texel, by hand, so that any format will do. */
const halve = (axes: number): string => `
  let size = textureDimensions(source);
  let scale = vec${axes}f(size) / vec${axes}f(max(size / 2, vec${axes}u(1)));
  let centre = vec3f(passed.at.xy, f32(passed.slice) + 0.5).${'xyz'.slice(0, axes)} * scale - 0.5;
  var sum = vec4f();
  for (var corner = 0u; corner < ${2 ** axes}; corner++) {
    let side = ((vec3u(corner) >> vec3u(0, 1, 2)) & vec3u(1)).${'xyz'.slice(0, axes)};
    let share = mix(1 - fract(centre), fract(centre), vec${axes}f(side));
    let texel = textureLoad(source, min(vec${axes}u(centre) + side, size - 1), 0);
    sum += texel * share.x * share.y${axes === 3 ? ' * share.z' : ''};
  }
  return sum;`;

const FLIP = `
  let at = vec2u(passed.at.xy);
  return textureLoad(source, vec2u(at.x, textureDimensions(source).y - 1 - at.y), 0);`;

const JOBS = {
  halve2d: ['2d', halve(2)],
  halve3d: ['3d', halve(3)],
  flip: ['2d', FLIP],
} as const;

type Job = keyof typeof JOBS;

function createPipeline({ device }: Gpu, job: Job, format: GPUTextureFormat): GPURenderPipeline {
  const [viewDimension, body] = JOBS[job];
  const module = device.createShaderModule({
    code: `${VERTEX}
@group(0) @binding(0) var source: texture_${viewDimension}<f32>;
@fragment fn fill(passed: Passed) -> @location(0) vec4f {${body}\n}`,
  });
  const texture = { sampleType: 'unfilterable-float', viewDimension } as const;
  const entries = [{ binding: 0, visibility: VISIBILITY.fragment, texture }];
  return device.createRenderPipeline({
    label: job,
    layout: device.createPipelineLayout({
      bindGroupLayouts: [device.createBindGroupLayout({ entries })],
    }),
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });
}

export function fill(
  gpu: Gpu,
  job: Job,
  source: GPUTextureView,
  target: ReturnType<typeof imageOf>,
  format: GPUTextureFormat,
): void {
  const pipeline = gpu.helper(`${job} ${format}`, () => createPipeline(gpu, job, format));
  const layout = pipeline.getBindGroupLayout(0);
  const group = gpu.device.createBindGroup({ layout, entries: [{ binding: 0, resource: source }] });
  const pass = gpu.encoder.beginRenderPass({
    colorAttachments: [{ ...target, loadOp: 'clear', storeOp: 'store' }],
  });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group);
  pass.draw(3, 1, 0, target.depthSlice ?? 0);
  pass.end();
}

export function generateMipmaps(gpu: Gpu, texture: Texture): void {
  const { handle } = gpu.host.texture(texture);
  const job = texture.dimension === '3d' ? 'halve3d' : 'halve2d';
  for (let level = 1; level < levelCount(texture); level++) {
    for (let layer = 0; layer < levelExtent(texture, level).depth; layer++) {
      const { view } = imageOf(handle, level - 1, layer);
      fill(gpu, job, view, imageOf(handle, level, layer), handle.texture.format);
    }
  }
}
