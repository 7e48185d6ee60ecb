/** Plans the read of a texture or a framebuffer: finds a view that a device can read. */
import type { Commands } from '../commands/command.js';
import { rectWithin, type AttachmentName, type Rect } from '../commands/region.js';
import { checkView } from '../descriptors/attachments.js';
import { FORMATS, type TextureFormat } from '../descriptors/formats.js';
import type { Framebuffer, TextureView } from '../descriptors/framebuffer.js';
import { emptyTexture, levelExtent } from '../descriptors/texture-shape.js';
import type { Texture } from '../descriptors/texture.js';
import { attachmentOf, type Image } from './attachment.js';
import { canDo, needFeature, type Capabilities } from './capabilities.js';
import { checkResource } from './checks/resources.js';
import { copyAsFloats } from './sampling.js';

interface Wanted extends Partial<Rect> {
  readonly attachment?: AttachmentName;
  readonly layer?: number;
  readonly level?: number;
}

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

function imageOf(source: Framebuffer | Texture, { attachment, layer, level }: Wanted): Image {
  const attached = attachmentOf(source, attachment);
  const image = { ...attached, layer: layer ?? attached.layer, level: level ?? attached.level };
  checkView(image);
  return image;
}

/** Depth, stencil, compressed and signed normalised texels are read through a blit to a format that can be. */
function throughBlit(image: Image, rect: Rect, capabilities: Capabilities): PixelRead {
  const { texture: source, level, aspect } = image;
  const format = ({ color: 'rgba32float', depth: 'r32float', stencil: 'r8unorm' } as const)[aspect];
  const target = emptyTexture('read', levelExtent(source, level), format);
  const { commands, scratch } = copyAsFloats(image, target, capabilities);
  const isCompressed = FORMATS[source.format].kind === 'compressed';
  return {
    view: { texture: target, layer: 0, level: 0 },
    rect,
    format: aspect === 'stencil' ? 'stencil8' : isCompressed ? format : source.format,
    commands,
    scratch: [...scratch, target],
  };
}

export function planTextureRead(
  source: Framebuffer | Texture,
  given: Wanted,
  capabilities: Capabilities,
): PixelRead {
  const image = imageOf(source, given);
  const { format } = image.texture;
  checkResource(image.texture, capabilities);
  const rect = rectWithin(levelExtent(image.texture, image.level), given);
  if (image.level > 0) needFeature(capabilities, 'render-to-level');
  const isReadable = image.aspect === 'color' && canDo(capabilities, format, 'render');
  return isReadable
    ? { view: image, rect, format, scratch: [] }
    : throughBlit(image, rect, capabilities);
}
