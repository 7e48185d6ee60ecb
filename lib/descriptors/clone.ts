import { parse } from '../schema.js';
import type { Buffer } from './buffer.js';
import { deriveDynamic, type AnyTexture } from './dynamic-texture.js';
import { fromAttachments } from './attachments.js';
import type { Attachment, Framebuffer } from './framebuffer.js';
import type { Texture } from './texture.js';
import { newStorage, seal, valueSchema, type Storage } from './value.js';

type Cloneable = Buffer | AnyTexture | Framebuffer;

const schema = /* @__PURE__ */ valueSchema<Cloneable>(
  'a buffer, a texture or a framebuffer',
  'buffer',
  'texture',
  'dynamic-texture',
  'framebuffer',
);

function withOwnStorage<T extends Buffer | Texture>(of: T): T {
  return seal({ ...of, storage: newStorage() });
}

function cloneFramebuffer(of: Framebuffer): Framebuffer {
  // Several attachments may be layers of one texture, and must stay so.
  const clones = new Map<Storage, Texture>();
  const cloneAttachment = (attachment: Attachment): Attachment => {
    const { texture, multisampled } = attachment;
    const own = clones.get(texture.storage) ?? withOwnStorage(texture);
    clones.set(texture.storage, own);
    const cloned = { ...attachment, texture: own, owned: true };
    return multisampled ? { ...cloned, multisampled: withOwnStorage(multisampled) } : cloned;
  };
  return fromAttachments(of, of.attachments.map(cloneAttachment));
}

/** As `clone`, for what is checked and loaded already. */
export function cloneLoaded<T extends Buffer | Texture | Framebuffer>(of: T): T {
  return (of.kind === 'framebuffer' ? cloneFramebuffer(of) : withOwnStorage(of)) as T;
}

/** An equal descriptor with storage of its own. It starts from the descriptor's data, not from what commands wrote. */
export function clone<T extends Cloneable>(resource: T): T {
  const of = parse(schema, resource, 'clone');
  return (of.kind === 'dynamic-texture' ? deriveDynamic(of, withOwnStorage) : cloneLoaded(of)) as T;
}
