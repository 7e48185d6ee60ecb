/** Buffers, textures and framebuffers. Unlike all else, storage is told apart by identity. */
import type { Resource } from '../../../plan/plan.js';
import { allocationKey } from '../../../plan/checks/resources.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import type { TypedArray } from '../../../descriptors/data.js';
import type { Attachment, Framebuffer } from '../../../descriptors/framebuffer.js';
import { chosenSampler } from '../../../descriptors/sampler-options.js';
import type { Texture } from '../../../descriptors/texture.js';
import type { Storage } from '../../../descriptors/value.js';
import { typeOfData, typeOfFormat } from '../format/data.js';
import type { AttachmentRecord, DataRecord, Reference } from '../format/records.js';
import type { Declared, Log } from './log.js';
import { defined, shortImage, unless, unlessEmpty } from './tidy.js';

interface Known {
  /** The number of the first record with this storage. */
  readonly first: number;
  readonly byContent: Map<string, number>;
  /** The record through which commands last used the storage, unless it has been released since. */
  held?: { readonly reference: Reference; readonly allocation: string };
}

export class Resources {
  readonly #log: Log;
  readonly #storages = new WeakMap<Storage, Known>();

  constructor(log: Log) {
    this.#log = log;
  }

  id(of: Resource | Framebuffer): number {
    return this.#log.once(of, () =>
      of.kind === 'framebuffer' ? this.#framebuffer(of) : this.#resource(of),
    );
  }

  reference(of: Resource | Framebuffer): Reference {
    return `${of.kind} ${this.id(of)}`;
  }

  /** Notes that commands have used a resource. Those that a blit made for itself have no record. */
  hold(resource: Resource): void {
    const known = this.#storages.get(resource.storage);
    const allocation = allocationKey(resource);
    if (known && known.held?.allocation !== allocation)
      known.held = { reference: this.reference(resource), allocation };
  }

  /** Storage that no command holds has nothing to lose, and is left out. */
  release(resources: readonly Resource[]): void {
    const references: Reference[] = [];
    for (const { storage } of resources) {
      const known = this.#storages.get(storage);
      if (!known?.held) continue;
      references.push(known.held.reference);
      known.held = undefined;
    }
    if (references.length > 0) this.#log.add('release', { resources: references });
  }

  /** A read changes no contents, so it only declares what no command holds. */
  read(resource: Resource): void {
    const held = this.#storages.get(resource.storage)?.held;
    if (held?.allocation !== allocationKey(resource)) this.id(resource);
  }

  #resource(of: Resource): number {
    const fields = of.kind === 'buffer' ? this.#buffer(of) : this.#texture(of);
    const content = JSON.stringify(fields);
    const known = this.#storages.get(of.storage);
    const id =
      known?.byContent.get(content) ??
      this.#log.declare(of.kind, { ...fields, storage: known?.first });
    if (known) known.byContent.set(content, id);
    else this.#storages.set(of.storage, { first: id, byContent: new Map([[content, id]]) });
    return id;
  }

  #buffer({ label, byteLength, data }: Buffer): Declared<'buffer'> {
    if (!data) return { label, byteLength };
    const type = typeOfData(data);
    return { label, byteLength, type, data: this.#log.data(data, type) };
  }

  #texture(of: Texture): Declared<'texture'> {
    const { label, width, height, format, data, mipmaps } = of;
    const texels = (level: TypedArray): DataRecord => this.#log.data(level, typeOfFormat(format));
    return {
      label,
      width,
      height,
      depth: unless(of.depth, 1),
      dimension: unless(of.dimension, '2d'),
      format: unless(format, 'rgba8unorm'),
      samples: unless(of.samples as 1 | 4, 1),
      sampler: unlessEmpty(chosenSampler(of)),
      data: data && texels(data),
      mipmaps: typeof mipmaps === 'object' ? mipmaps.map(texels) : unless(mipmaps, false),
    };
  }

  #attachment(attachment: Attachment): AttachmentRecord {
    const { texture, multisampled } = attachment;
    return defined({
      texture: this.id(texture),
      ...shortImage(attachment),
      multisampled: multisampled && this.id(multisampled),
    });
  }

  #framebuffer({ label, color, attachments }: Framebuffer): number {
    const all = attachments.map((attachment) => this.#attachment(attachment));
    return this.#log.share('framebuffer', {
      label,
      color: unlessEmpty(all.slice(0, color.length)),
      depthStencil: all[color.length],
    });
  }
}
