/** Adds up the storage that a replay would hold, before any of it is allocated. */
import type { Resource } from '../../../plan/plan.js';
import { texturesOf } from '../../../descriptors/attachments.js';
import type { Framebuffer } from '../../../descriptors/framebuffer.js';
import type { Storage } from '../../../descriptors/value.js';
import { checkLimit } from '../format/limits.js';
import { bytesOfResource } from './resources.js';

export class Allocations {
  readonly #held = new Map<Storage, Resource>();
  #bytes = 0;

  use<Of extends Resource | Framebuffer>(of: Of): Of {
    if (of.kind === 'framebuffer') {
      for (const texture of texturesOf(of)) this.use(texture);
    } else if (this.#held.get(of.storage) !== of) {
      this.release(of);
      this.#held.set(of.storage, of);
      checkLimit('allocated', (this.#bytes += bytesOfResource(of)));
    }
    return of;
  }

  release({ storage }: Resource): void {
    const held = this.#held.get(storage);
    if (held) this.#bytes -= bytesOfResource(held);
    this.#held.delete(storage);
  }
}
