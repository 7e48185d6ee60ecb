/** What backends need to know of framebuffers, apart from their builder. */
import { DrawlistError } from '../errors.js';
import { FORMATS } from './formats.js';
import { levelCount, levelExtent } from './texture-shape.js';
import type { Texture } from './texture.js';
import { seal, valueSchema, type Storage } from './value.js';
import type { TextureView, Attachment, Framebuffer } from './framebuffer.js';

export const framebufferSchema = valueSchema<Framebuffer>(
  'a framebuffer from framebuffer()',
  'framebuffer',
);

export function checkView({ texture: of, layer, level }: TextureView): void {
  const levels = levelCount(of);
  if (level >= levels) {
    const fix = levels === 1 ? 'give the texture mipmaps' : `use 0 to ${levels - 1}`;
    throw new DrawlistError('out-of-range', `there is no mip level ${level}; ${fix}`);
  }
  const { depth } = levelExtent(of, level);
  if (layer >= depth) {
    throw new DrawlistError('out-of-range', `there is no layer ${layer}; use 0 to ${depth - 1}`);
  }
}

/** Seals a framebuffer from attachments that fit each other. */
export function fromAttachments(
  fields: Pick<Framebuffer, 'label' | 'width' | 'height' | 'samples'>,
  attachments: readonly Attachment[],
): Framebuffer {
  const textures = attachments.map((attachment) => attachment.texture);
  const isColor = (of: Texture): boolean => FORMATS[of.format].kind === 'color';
  return seal<Framebuffer>({
    kind: 'framebuffer',
    label: fields.label,
    width: fields.width,
    height: fields.height,
    samples: fields.samples,
    color: Object.freeze(textures.filter(isColor)),
    depthStencil: textures.find((of) => !isColor(of)) ?? null,
    attachments: Object.freeze(attachments.map((attachment) => Object.freeze(attachment))),
  });
}

const canvasStandIns = new WeakSet<Storage>();

/** Marks a framebuffer that stands in for the canvas, and so holds premultiplied alpha. It stays so when resized. */
export function markAsCanvas(standIn: Framebuffer): Framebuffer {
  canvasStandIns.add(standIn.color[0].storage);
  return standIn;
}

export function standsInForCanvas({ storage }: Texture): boolean {
  return canvasStandIns.has(storage);
}

/** Every texture that a pass to the framebuffer writes. */
export function texturesOf({ attachments }: Framebuffer): Texture[] {
  return attachments.flatMap((one) =>
    one.multisampled ? [one.texture, one.multisampled] : [one.texture],
  );
}
