/** Picks the one image that a blit or a read means. */
import type { AttachmentName } from '../commands/region.js';
import { FORMATS } from '../descriptors/formats.js';
import type { Framebuffer, TextureView } from '../descriptors/framebuffer.js';
import type { Texture } from '../descriptors/texture.js';
import { DrawlistError } from '../errors.js';
import { named, oneOf, show } from '../wording.js';

export interface Image extends TextureView {
  readonly aspect: 'color' | 'depth' | 'stencil';
}

/** A texture counts as a framebuffer with that one attachment. */
export function imagesOf(source: Framebuffer | Texture): Map<AttachmentName, Image> {
  const views =
    source.kind === 'framebuffer' ? source.attachments : [{ texture: source, layer: 0, level: 0 }];
  const images = new Map<AttachmentName, Image>();
  views.forEach(({ texture, layer, level }, index) => {
    const format = FORMATS[texture.format];
    if (format.kind !== 'depth-stencil')
      images.set(index, { texture, layer, level, aspect: 'color' });
    for (const aspect of ['depth', 'stencil'] as const)
      if (format[aspect]) images.set(aspect, { texture, layer, level, aspect });
  });
  return images;
}

/** Without a name: the first there is. */
export function attachmentOf(source: Framebuffer | Texture, name?: AttachmentName): Image {
  const images = imagesOf(source);
  const names = [...images.keys()];
  const image = images.get(name ?? names[0]);
  if (image) return image;
  const reason = `${named(source.kind, source.label)} has no attachment ${show(name)}; use ${oneOf(names)}`;
  throw new DrawlistError('out-of-range', reason);
}
