/** Plans the read of a texture or a framebuffer: finds a view that a device can read. */
import type { Commands } from '../commands/command.js';
import { draw } from '../commands/draw.js';
import { rectWithin, type AttachmentName, type Rect, type Region } from '../commands/region.js';
import { checkView } from '../descriptors/attachments.js';
import { FORMATS, type TextureFormat } from '../descriptors/formats.js';
import type { Framebuffer, TextureView } from '../descriptors/framebuffer.js';
import { levelExtent } from '../descriptors/texture-shape.js';
import type { Texture } from '../descriptors/texture.js';
import { attachmentOf, type Image } from './attachment.js';
import { copyFloats, copyLayer } from './blit-models.js';
import { canDo, needFeature, type Capabilities } from './capabilities.js';
import { checkResource } from './checks/resources.js';
import { checkConversion, Lowering, targetOf } from './sampling.js';

export interface PixelRead {
  /** `null` is the surface. */
  readonly view: TextureView | null;
  readonly rect: Rect;
  /** The format of the result. */
  readonly format: TextureFormat;
  /** What fills `view`, when the source cannot be read as it is. */
  readonly commands?: Commands;
  /** Textures that only this read uses. */
  readonly scratch: readonly Texture[];
}

const READABLE_FORMATS = { color: 'rgba32float', depth: 'r32float', stencil: 'r8unorm' } as const;

/** Depth, stencil, compressed and signed normalised texels are copied to a format that can be read. */
function throughCopy(image: Image, rect: Rect, capabilities: Capabilities): PixelRead {
  const { texture: source, level, aspect } = image;
  const readable = READABLE_FORMATS[aspect];
  checkConversion(source.format, readable);
  const lowering = new Lowering(capabilities);
  const sampled = lowering.sample(image, 'nearest');
  const texture = lowering.addScratch(levelExtent(source, level), readable, 'read');
  const whole = [0, 0, texture.width, texture.height];
  const uniforms = { ...sampled, from: whole, to: whole, nearest: true };
  const writer = 'layer' in sampled ? copyLayer() : copyFloats();
  lowering.addPass(targetOf(texture), draw(writer, { uniforms }));
  const stored = FORMATS[source.format].kind === 'compressed' ? readable : source.format;
  const format = aspect === 'stencil' ? 'stencil8' : stored;
  const { commands, scratch } = lowering;
  return { view: { texture, layer: 0, level: 0 }, rect, format, commands, scratch };
}

export function planTextureRead(
  source: Framebuffer | Texture,
  given: Partial<Region> & { readonly attachment?: AttachmentName },
  capabilities: Capabilities,
): PixelRead {
  const attached = attachmentOf(source, given.attachment);
  const { layer = attached.layer, level = attached.level } = given;
  const image = { ...attached, layer, level };
  const { texture, aspect } = image;
  checkView(image);
  checkResource(texture, capabilities);
  const rect = rectWithin(levelExtent(texture, level), given);
  if (level > 0) needFeature(capabilities, 'render-to-level');
  if (aspect === 'color' && canDo(capabilities, texture.format, 'render'))
    return { view: image, rect, format: texture.format, scratch: [] };
  return throughCopy(image, rect, capabilities);
}
