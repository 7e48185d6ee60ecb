/** Reads pixels and bytes back from a device. The arguments have been checked. */
import { isEmpty } from '../../commands/region.js';
import { texturesOf } from '../../descriptors/attachments.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { cloneLoaded } from '../../descriptors/clone.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { Pixels } from '../../descriptors/pixels.js';
import type { Texture } from '../../descriptors/texture.js';
import { at, DrawlistError } from '../../errors.js';
import { checkResource } from '../../plan/checks/resources.js';
import type { Plan, Resource } from '../../plan/plan.js';
import type { PixelRead } from '../../plan/texture-reads.js';
import { checkByteRange } from '../../plan/transfers.js';
import type { ReadBufferOptions, ReadPixelsOptions } from './backend.js';
import type { Device } from './device.js';
import { ownedBy } from './owned.js';
import { planPixelRead, toPixels } from './reads.js';
import type { Runner } from './runner.js';

/** `null` is the surface. */
type Source = Framebuffer | Texture | null;

function refuseSyncRead(type: string, read: string): never {
  const reason = `the ${type} backend cannot read at once; use await backend.${read}(), or WebGL`;
  throw new DrawlistError('unsupported', reason, { feature: 'sync-read' });
}

export class Reader {
  readonly #device: Device<unknown, unknown, string>;
  readonly #runner: Runner;
  readonly #run: (plan: Plan) => void;

  constructor(device: Device<unknown, unknown, string>, runner: Runner, run: (plan: Plan) => void) {
    this.#device = device;
    this.#runner = runner;
    this.#run = run;
  }

  async pixels(source: Source, given: ReadPixelsOptions): Promise<Pixels> {
    const [read, texels] = this.#readTexels(source, given, (view, rect) =>
      this.#device.readPixels(view, rect),
    );
    return toPixels(read, await texels, given);
  }

  pixelsSync(source: Source, given: ReadPixelsOptions): Pixels {
    const start = this.#device.readPixelsSync ?? refuseSyncRead(this.#device.type, 'readPixels');
    return toPixels(...this.#readTexels(source, given, start), given);
  }

  async bytes(buffer: Buffer, range: ReadBufferOptions): Promise<Uint8Array> {
    const [offset, length] = this.#rangeOf(buffer, range);
    if (length === 0) return new Uint8Array(0);
    return this.#start(buffer, () => this.#device.readBuffer(buffer, offset, length));
  }

  bytesSync(buffer: Buffer, range: ReadBufferOptions): Uint8Array {
    const [offset, length] = this.#rangeOf(buffer, range);
    const { bytes } = this.#runner.residency.contents.of(buffer);
    if (bytes) return bytes.slice(offset, offset + length);
    const start = this.#device.readBufferSync ?? refuseSyncRead(this.#device.type, 'readBuffer');
    return this.#start(buffer, () => start(buffer, offset, length));
  }

  #rangeOf(
    buffer: Buffer,
    { byteOffset = 0, byteLength = buffer.byteLength - byteOffset }: ReadBufferOptions,
  ): [offset: number, length: number] {
    at('readBuffer', () => {
      checkResource(buffer, this.#device.capabilities);
      checkByteRange(buffer, byteOffset, byteLength);
    });
    return [byteOffset, byteLength];
  }

  /** Scratch textures go at once: the device has been handed the read by then. */
  #readTexels<T>(
    source: Source,
    given: ReadPixelsOptions,
    start: (view: PixelRead['view'], rect: PixelRead['rect']) => T,
  ): [PixelRead, T | undefined] {
    const standIn = source && this.#standInFor(source);
    const read = at('readPixels', () =>
      planPixelRead(standIn ?? source, given, this.#device.surface(), this.#device.capabilities),
    );
    const { view, rect, commands } = read;
    if (isEmpty(rect)) return [read, undefined];
    try {
      if (commands) this.#run(at('readPixels', () => this.#runner.plan(commands)));
      return [read, this.#start(view?.texture, () => start(view, rect))];
    } finally {
      for (const texture of [...read.scratch, ...(standIn ? ownedBy(standIn) : [])])
        this.#runner.residency.release(texture);
    }
  }

  /** A read changes nothing, so another size than the one that was written is read from a clone. */
  #standInFor(source: Framebuffer | Texture): Framebuffer | Texture | undefined {
    const textures = source.kind === 'texture' ? [source] : texturesOf(source);
    return textures.some((texture) => this.#runner.residency.wouldDiscard(texture))
      ? cloneLoaded(source)
      : undefined;
  }

  #start<T>(resource: Resource | undefined, start: () => T): T {
    return this.#device.session(() => {
      if (resource) this.#runner.residency.ensure(resource);
      return start();
    });
  }
}
