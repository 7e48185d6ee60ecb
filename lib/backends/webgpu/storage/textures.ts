/** Textures, their views and their samplers. Row 0 is stored first, as in GL. */
import { canDo } from '../../../plan/capabilities.js';
import type { CopyTextureStep, WriteTextureStep } from '../../../plan/plan.js';
import { regionWithin, type Region } from '../../../commands/region.js';
import { bytesOf, uploadable, type TypedArray } from '../../../descriptors/data.js';
import { FORMATS, type Extent, type TextureFormat } from '../../../descriptors/formats.js';
import { samplerKey, type Sampler } from '../../../descriptors/sampler.js';
import { levelCount, levelData } from '../../../descriptors/texture-shape.js';
import type { Texture } from '../../../descriptors/texture.js';
import { roundUp } from '../../../shaders/wgsl-reader/layout.js';
import { TEXTURE } from '../flags.js';
import type { Gpu, TextureHandle } from '../gpu.js';

const COPIES = TEXTURE.copySource | TEXTURE.copyTarget;

export function corner(texture: GPUTexture, region: Region): GPUTexelCopyTextureInfo {
  return { texture, mipLevel: region.level, origin: [region.x, region.y, region.layer] };
}

/** Copies count in whole blocks, also where a small level ends within one. */
function blockExtent(format: TextureFormat, { width, height, depth }: Extent): number[] {
  const { blockWidth, blockHeight } = FORMATS[format];
  return [roundUp(width, blockWidth), roundUp(height, blockHeight), depth];
}

function upload({ device }: Gpu, texture: GPUTexture, region: Region, data: TypedArray): void {
  const format = texture.format as TextureFormat;
  const { blockWidth, blockHeight, bytes } = FORMATS[format];
  const size = blockExtent(format, region);
  const rows = { bytesPerRow: (size[0] / blockWidth) * bytes, rowsPerImage: size[1] / blockHeight };
  device.queue.writeTexture(corner(texture, region), uploadable(bytesOf(data)), rows, size);
}

/** WebGPU starts depth at 0, where GL starts it at 1, the far plane. */
export function newHandle(gpu: Gpu, texture: GPUTexture): TextureHandle {
  const handle = { texture, views: new Map() };
  const { depth, stencil } = FORMATS[texture.format as TextureFormat];
  for (let level = 0; depth && level < texture.mipLevelCount; level++) {
    for (let layer = 0; layer < texture.depthOrArrayLayers; layer++) {
      const depthStencilAttachment: GPURenderPassDepthStencilAttachment = {
        view: imageOf(handle, level, layer).view,
        depthLoadOp: 'clear',
        depthClearValue: 1,
        depthStoreOp: 'store',
        ...(stencil && { stencilLoadOp: 'clear', stencilStoreOp: 'store' }),
      };
      gpu.encoder.beginRenderPass({ colorAttachments: [], depthStencilAttachment }).end();
    }
  }
  return handle;
}

export function allocateTexture(gpu: Gpu, descriptor: Texture): GPUTexture {
  const { label = '', width, height, depth, dimension, format, samples } = descriptor;
  const renders = canDo(gpu.capabilities, format, 'render');
  const stores = gpu.storageTextures.has(descriptor.storage);
  return gpu.device.createTexture({
    label,
    size: [width, height, depth],
    // WebGPU's 1d textures have no mip levels, and cannot be drawn to.
    dimension: dimension === '3d' ? '3d' : '2d',
    format: format as GPUTextureFormat,
    mipLevelCount: levelCount(descriptor),
    sampleCount: samples,
    usage:
      COPIES |
      TEXTURE.sampled |
      (renders ? TEXTURE.attachment : 0) |
      (stores ? TEXTURE.storage : 0),
  });
}

export function createTexture(gpu: Gpu, descriptor: Texture): TextureHandle {
  const texture = allocateTexture(gpu, descriptor);
  for (let level = 0; level < texture.mipLevelCount; level++) {
    const data = levelData(descriptor, level);
    if (data) upload(gpu, texture, regionWithin(descriptor, { level }), data);
  }
  return newHandle(gpu, texture);
}

function view(handle: TextureHandle, key: string, of: GPUTextureViewDescriptor): GPUTextureView {
  const found = handle.views.get(key) ?? handle.texture.createView(of);
  handle.views.set(key, found);
  return found;
}

/** All levels for sampling, or with `levels` 1 the first for storage. */
export function shaderView(
  handle: TextureHandle,
  dimension: GPUTextureViewDimension | undefined,
  levels?: number,
): GPUTextureView {
  const aspect = FORMATS[handle.texture.format as TextureFormat].depth ? 'depth-only' : 'all';
  return view(handle, `${dimension} ${levels}`, { dimension, aspect, mipLevelCount: levels });
}

/** One image of a texture. That of a 3d texture is its whole level, and a slice to go with it. */
export function imageOf(
  handle: TextureHandle,
  level = 0,
  layer = 0,
): { view: GPUTextureView; depthSlice?: number } {
  const ofLevel = { baseMipLevel: level, mipLevelCount: 1 };
  if (handle.texture.dimension === '3d') {
    return { view: view(handle, `${level}`, ofLevel), depthSlice: layer };
  }
  const ofLayer = { dimension: '2d', baseArrayLayer: layer, arrayLayerCount: 1 } as const;
  return { view: view(handle, `${level} ${layer}`, { ...ofLevel, ...ofLayer }) };
}

const NEAREST = { magFilter: 'nearest', minFilter: 'nearest', mipmapFilter: 'nearest' } as const;

/** A texture's sampler, as the kind that the shader's layout names. */
export function samplerOf(gpu: Gpu, sampler: Sampler, type?: GPUSamplerBindingType): GPUSampler {
  return gpu.caches.samplers.obtain(`${type} ${samplerKey(sampler)}`, () =>
    gpu.device.createSampler({
      ...sampler,
      ...(type === 'non-filtering' ? { ...NEAREST, maxAnisotropy: 1 } : {}),
      compare: type === 'comparison' ? sampler.compare : undefined,
    }),
  );
}

export function writeTexture(gpu: Gpu, { texture, region, data }: WriteTextureStep): void {
  gpu.flush();
  upload(gpu, gpu.host.texture(texture).handle.texture, region, data);
}

export function copyTexture(gpu: Gpu, step: CopyTextureStep): void {
  const source = gpu.host.texture(step.source).handle.texture;
  const target = gpu.host.texture(step.target).handle.texture;
  const [from, to] = [corner(source, step.from), corner(target, step.to)];
  const size = blockExtent(step.source.format, step.from);
  gpu.encoder.copyTextureToTexture(from, to, size);
}
