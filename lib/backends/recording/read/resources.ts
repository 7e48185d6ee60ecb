/** Buffers, textures and framebuffers from their records. The builders check them as they do a user's. */
import type { Resource } from '../../../plan/plan.js';
import { buffer, type Buffer } from '../../../descriptors/buffer.js';
import type { TypedArray } from '../../../descriptors/data.js';
import {
  framebuffer,
  type Attachment,
  type Framebuffer,
  type TextureView,
} from '../../../descriptors/framebuffer.js';
import { fromAttachments } from '../../../descriptors/attachments.js';
import { texture, type Texture } from '../../../descriptors/texture.js';
import { textureBytes } from '../../../descriptors/texture-shape.js';
import { seal } from '../../../descriptors/value.js';
import { typeOfFormat } from '../format/data.js';
import { checkLimit } from '../format/limits.js';
import type { AttachmentRecord, DataRecord, TraceRecord } from '../format/records.js';
import { invalid } from '../trace.js';
import type { Declarations } from './declarations.js';

export function bytesOfResource(of: Resource): number {
  return of.kind === 'buffer' ? of.byteLength : textureBytes(of);
}

/** What no descriptor of the same storage can change. */
function natureOf(of: Resource): string {
  if (of.kind === 'buffer') return `${of.byteLength} bytes`;
  const levels = of.mipmaps === true ? 'generated' : of.mipmaps ? 'manual' : 'no';
  return `${of.dimension} ${of.format} of depth ${of.depth} with ${levels} mipmaps and ${of.samples} samples`;
}

function withStorage<Of extends Resource>(built: Of, first: Of | undefined): Of {
  checkLimit('resource', bytesOfResource(built));
  if (!first) return built;
  if (natureOf(built) === natureOf(first)) return seal({ ...built, storage: first.storage });
  throw invalid(`it is ${natureOf(built)}, but the storage that it shares is ${natureOf(first)}`);
}

export function toBuffer(record: TraceRecord<'buffer'>, known: Declarations): Buffer {
  const { label, byteLength, type, storage } = record;
  if (!type !== !record.data) throw invalid('a buffer has both type and data, or neither');
  const data = type && known.data(record.data as DataRecord, type);
  const built = buffer({ label, byteLength, data, copy: false });
  return withStorage(built, storage ? known.get('buffer', storage) : undefined);
}

export function toTexture(record: TraceRecord<'texture'>, known: Declarations): Texture {
  const { kind: _kind, id: _id, storage, samples = 1, data, mipmaps, ...fields } = record;
  const { format = 'rgba8unorm', depth = 1, dimension = '2d' } = fields;
  if (samples > 1 && (data || mipmaps || dimension !== '2d'))
    throw invalid('a multisampled texture is 2d, and has no data and no mipmaps');
  const texels = (level: DataRecord): TypedArray => known.data(level, typeOfFormat(format));
  const built = texture({
    ...fields,
    depth,
    data: data ? texels(data) : undefined,
    mipmaps: Array.isArray(mipmaps) ? mipmaps.map(texels) : mipmaps,
    copy: false,
  });
  return withStorage(
    seal({ ...built, samples }),
    storage ? known.get('texture', storage) : undefined,
  );
}

/** A framebuffer makes its own multisampled textures, and the trace's must be just like them. */
function withSamples(attachment: Attachment, multisampled: Texture | undefined): Attachment {
  const describe = (of: Texture | undefined): string =>
    of ? `${of.width}x${of.height} ${natureOf(of)}` : 'none';
  const [needed, given] = [attachment.multisampled, multisampled].map(describe);
  if (needed === given) return multisampled ? { ...attachment, multisampled } : attachment;
  throw invalid(`the multisampled texture of an attachment must be ${needed}, got ${given}`);
}

export function toFramebuffer(
  { label, color = [], depthStencil }: TraceRecord<'framebuffer'>,
  known: Declarations,
): Framebuffer {
  const viewOf = ({ texture: id, layer = 0, level = 0 }: AttachmentRecord): TextureView => ({
    texture: known.get('texture', id),
    layer,
    level,
  });
  const colors = color.map(viewOf);
  if (colors.some((view) => view.texture.samples > 1))
    throw invalid('the texture of a colour attachment has 1 sample; its "multisampled" has more');
  const depth = depthStencil ? viewOf(depthStencil) : null;
  const multisampled = [...color, depthStencil].map((one) =>
    one?.multisampled ? known.get('texture', one.multisampled) : undefined,
  );
  const samples = ((multisampled[0] ?? depth?.texture)?.samples ?? 1) as 1 | 4;
  const built = framebuffer({ label, color: colors, depthStencil: depth, samples });
  const attachments = built.attachments.map((one, index) => withSamples(one, multisampled[index]));
  return fromAttachments(built, attachments);
}
