/** A pass's attachments: their formats, and how they are loaded and stored. */
import type { PassStep } from '../../../plan/plan.js';
import { shapeOf } from '../../../plan/checks/target.js';
import type { AttachmentName } from '../../../commands/region.js';
import { FORMATS, type TextureFormat } from '../../../descriptors/formats.js';
import type { Attachment, Framebuffer } from '../../../descriptors/framebuffer.js';
import type { Color } from '../../../descriptors/parameters/fields.js';
import type { Gpu, TextureHandle } from '../gpu.js';
import type { Target } from '../pipelines/render-state.js';
import type { GpuSurface } from '../storage/surface.js';
import { imageOf } from '../storage/textures.js';
import { queryOptions } from './queries.js';

export function targetOf(gpu: Gpu, framebuffer: Framebuffer | null, surface: GpuSurface): Target {
  const shape = shapeOf(framebuffer, surface.describe().samples);
  if (framebuffer || !surface.isOpaque) return gpu.helper(shape.key, () => shape);
  const key = `${shape.key} opaque`;
  return gpu.helper(key, () => ({ ...shape, key, isOpaque: true }));
}

/** WebGPU throws for a value that an integer format cannot hold, where GL clamps. */
function clearValue(format: TextureFormat, color: Color): number[] {
  const { scalar, Class } = FORMATS[format];
  if (scalar === 'float') return [...color];
  const values = 2 ** (8 * Class.BYTES_PER_ELEMENT);
  const least = scalar === 'int' ? -values / 2 : 0;
  return color.map((value) => Math.min(Math.max(Math.trunc(value), least), least + values - 1));
}

interface Image {
  readonly handle: TextureHandle;
  readonly multisampled?: TextureHandle;
  readonly level?: number;
  readonly layer?: number;
}

/** The colour images in order, and then the depth and stencil one. */
function imagesOf({ host }: Gpu, framebuffer: Framebuffer | null, surface: GpuSurface): Image[] {
  if (!framebuffer) {
    const { color, multisampled, depthStencil } = surface.images();
    return [{ handle: color, multisampled }, { handle: depthStencil }];
  }
  return framebuffer.attachments.map(({ texture, multisampled, level, layer }: Attachment) => ({
    handle: host.texture(texture).handle,
    multisampled: multisampled && host.texture(multisampled).handle,
    level,
    layer,
  }));
}

const loadOp = (clear: unknown): GPULoadOp => (clear === false ? 'load' : 'clear');

export function beginPass(
  gpu: Gpu,
  step: PassStep,
  target: Target,
  surface: GpuSurface,
): GPURenderPassEncoder {
  const { label = '', clearColors, clearDepth, clearStencil } = step;
  const images = imagesOf(gpu, step.target, surface);
  const storeOp = (name: AttachmentName): GPUStoreOp =>
    step.discards?.includes(name) ? 'discard' : 'store';
  const viewOf = ({ handle, level, layer }: Image): ReturnType<typeof imageOf> =>
    imageOf(handle, level, layer);
  const colorAttachments = target.color.map((format, index): GPURenderPassColorAttachment => {
    const { multisampled } = images[index];
    const image = viewOf(images[index]);
    const given = clearColors[index];
    const clear: Color | false =
      given && target.isOpaque ? [given[0], given[1], given[2], 1] : given;
    // Of the canvas's colour, only samples can go: the rest is still to be shown.
    const isShown = !step.target && !multisampled;
    return {
      ...(multisampled ? { ...imageOf(multisampled), resolveTarget: image.view } : image),
      loadOp: loadOp(clear),
      clearValue: clear ? clearValue(format, clear) : undefined,
      storeOp: isShown ? 'store' : storeOp(index),
    };
  });
  const aspects = target.depthStencil && FORMATS[target.depthStencil];
  const depthStencilAttachment: GPURenderPassDepthStencilAttachment | undefined = aspects && {
    view: viewOf(images[target.color.length]).view,
    ...(aspects.depth && {
      depthLoadOp: loadOp(clearDepth),
      depthClearValue: clearDepth || 0,
      depthStoreOp: storeOp('depth'),
    }),
    ...(aspects.stencil && {
      stencilLoadOp: loadOp(clearStencil),
      stencilClearValue: clearStencil || 0,
      stencilStoreOp: storeOp('stencil'),
    }),
  };
  return gpu.encoder.beginRenderPass({
    label,
    colorAttachments,
    depthStencilAttachment,
    ...queryOptions(gpu, step),
  });
}
