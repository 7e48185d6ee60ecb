/** WebGPU resolves only colour. Depth and stencil are drawn from the first sample of each pixel. */
import { FORMATS } from '../../../descriptors/formats.js';
import type { CopyTextureStep } from '../../../plan/plan.js';
import { VISIBILITY } from '../../../shaders/wgsl/module.js';
import type { Gpu } from '../gpu.js';
import { VERTEX } from './full-screen.js';
import { imageOf } from './textures.js';

type Aspect = 'depth' | 'stencil';

const LOAD = 'textureLoad(source, vec2u(passed.at.xy), 0)';

/** A shader cannot write the stencil, so each bit has a draw, which discards where that bit is 0. */
const FRAGMENTS = {
  depth: `var source: texture_depth_multisampled_2d;
    @fragment fn fill(passed: Passed) -> @builtin(frag_depth) f32 { return ${LOAD}; }`,
  stencil: `var source: texture_multisampled_2d<u32>;
    @fragment fn fill(passed: Passed) { if ((${LOAD}.r & passed.slice) == 0) { discard; } }`,
};

const STENCIL_BITS = [1, 2, 4, 8, 16, 32, 64, 128];

function createPipeline(
  { device }: Gpu,
  format: GPUTextureFormat,
  aspect: Aspect,
  bit: number,
): GPURenderPipeline {
  const module = device.createShaderModule({
    code: `${VERTEX}\n@group(0) @binding(0) ${FRAGMENTS[aspect]}`,
  });
  const texture = {
    sampleType: aspect === 'depth' ? 'depth' : 'uint',
    multisampled: true,
  } as const;
  const entries = [{ binding: 0, visibility: VISIBILITY.fragment, texture }];
  return device.createRenderPipeline({
    layout: device.createPipelineLayout({
      bindGroupLayouts: [device.createBindGroupLayout({ entries })],
    }),
    vertex: { module },
    fragment: { module, targets: [] },
    depthStencil: {
      format,
      depthWriteEnabled: aspect === 'depth',
      depthCompare: 'always',
      ...(aspect === 'stencil' && { stencilFront: { passOp: 'invert' }, stencilWriteMask: bit }),
    },
  });
}

export function resolveDepth(gpu: Gpu, { source, target, to }: CopyTextureStep): void {
  const { texture } = gpu.host.texture(source).handle;
  const { depth, stencil } = FORMATS[source.format];
  const pass = gpu.encoder.beginRenderPass({
    colorAttachments: [],
    depthStencilAttachment: {
      view: imageOf(gpu.host.texture(target).handle, to.level, to.layer).view,
      ...(depth && { depthLoadOp: 'load', depthStoreOp: 'store' }),
      ...(stencil && { stencilLoadOp: 'clear', stencilStoreOp: 'store' }),
    },
  });
  const draw = (aspect: Aspect, bit: number): void => {
    const pipeline = gpu.helper(`resolve ${texture.format} ${bit}`, () =>
      createPipeline(gpu, texture.format, aspect, bit),
    );
    const entries = [{ binding: 0, resource: texture.createView({ aspect: `${aspect}-only` }) }];
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      gpu.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    );
    pass.draw(3, 1, 0, bit);
  };
  if (depth) draw('depth', 0);
  for (const bit of stencil ? STENCIL_BITS : []) draw('stencil', bit);
  pass.end();
}
