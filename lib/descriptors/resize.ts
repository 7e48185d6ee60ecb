import { at } from '../errors.js';
import { options, parse } from '../schema.js';
import { named } from '../wording.js';
import { deriveDynamic, type AnyTexture } from './dynamic-texture.js';
import { checkView, fromAttachments } from './attachments.js';
import type { Attachment, Framebuffer } from './framebuffer.js';
import { checkedTexture, sizeSchema } from './texture-shape.js';
import type { Texture } from './texture.js';
import { valueSchema } from './value.js';

type Resizable = AnyTexture | Framebuffer;

const schema = options({
  resource: valueSchema<Resizable>(
    'a texture or a framebuffer',
    'texture',
    'dynamic-texture',
    'framebuffer',
  ),
  width: sizeSchema,
  height: sizeSchema,
});

function resizeTexture(of: Texture, width: number, height: number): Texture {
  if (of.width === width && of.height === height) return of;
  const mipmaps = typeof of.mipmaps === 'object' ? 'manual' : of.mipmaps;
  return checkedTexture({ ...of, width, height, mipmaps, data: undefined });
}

function resizeFramebuffer(of: Framebuffer, width: number, height: number): Framebuffer {
  if (of.width === width && of.height === height) return of;
  const resizeAttachment = (attachment: Attachment): Attachment => {
    const { texture, level, multisampled } = attachment;
    const resized = {
      ...attachment,
      texture: resizeTexture(texture, width * 2 ** level, height * 2 ** level),
    };
    checkView(resized);
    return multisampled
      ? { ...resized, multisampled: resizeTexture(multisampled, width, height) }
      : resized;
  };
  return fromAttachments({ ...of, width, height }, of.attachments.map(resizeAttachment));
}

/**
 * The same texture or framebuffer at another size. A backend that meets the new size frees the old
 * storage, and the contents start cleared. The same size gives the same object.
 */
export function resize<T extends Resizable>(resource: T, width: number, height: number): T {
  const { resource: of } = parse(schema, { resource, width, height }, 'resize');
  return at(named(of.kind, of.label), (): Resizable => {
    if (of.kind === 'framebuffer') return resizeFramebuffer(of, width, height);
    if (of.kind === 'texture') return resizeTexture(of, width, height);
    if (of.isReady && of.texture.width === width && of.texture.height === height) return of;
    return deriveDynamic(of, (loaded) => resizeTexture(loaded, width, height));
  }) as T;
}
