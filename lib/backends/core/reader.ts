/** A backend's methods that read pixels and bytes back from its device. */
import { imageSchema, isEmpty, loadedImage } from '../../commands/region.js';
import { texturesOf } from '../../descriptors/attachments.js';
import { bufferSchema, type Buffer } from '../../descriptors/buffer.js';
import { cloneLoaded } from '../../descriptors/clone.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { Texture } from '../../descriptors/texture.js';
import { at, DrawlistError } from '../../errors.js';
import { checkResource } from '../../plan/checks/resources.js';
import type { PixelRead } from '../../plan/texture-reads.js';
import { checkByteRange } from '../../plan/transfers.js';
import { parse } from '../../schema.js';
import { readBufferSchema, readPixelsSchema } from './backend.js';
import type { Backend, BackendExtras, ReadBufferOptions, ReadPixelsOptions } from './backend.js';
import type { Core } from './core.js';
import { ownedBy } from './owned.js';
import { planPixelRead, toPixels } from './reads.js';

type Reads = Pick<Backend, 'readPixels' | 'readBuffer'> &
  Pick<BackendExtras, 'readPixelsSync' | 'readBufferSync'>;

function refuseSyncRead(type: string, read: string): never {
  const reason = `the ${type} backend cannot read at once; use await backend.${read}(), or WebGL`;
  throw new DrawlistError('unsupported', reason, { feature: 'sync-read' });
}

function byteRangeOf({ device }: Core, buffer: Buffer, range: ReadBufferOptions): [number, number] {
  const { byteOffset = 0, byteLength = buffer.byteLength - byteOffset } = range;
  at('readBuffer', () => {
    checkResource(buffer, device.capabilities);
    checkByteRange(buffer, byteOffset, byteLength);
  });
  return [byteOffset, byteLength];
}

/** `null` is the surface. Scratch textures go at once: the device has been handed the read by then. */
function readTexels<T>(
  core: Core,
  source: Framebuffer | Texture | null,
  given: ReadPixelsOptions,
  start: (view: PixelRead['view'], rect: PixelRead['rect']) => T,
): [PixelRead, T | undefined] {
  const { device, runner } = core;
  const { residency } = runner;
  // A read changes nothing, so another size than the one that was written is read from a clone.
  const textures = source?.kind === 'framebuffer' ? texturesOf(source) : [source];
  const isResized = textures.some((texture) => texture && residency.wouldDiscard(texture));
  const standIn = source && isResized ? cloneLoaded(source) : undefined;
  const read = at('readPixels', () =>
    planPixelRead(standIn ?? source, given, device.surface(), device.capabilities),
  );
  const { view, rect, commands } = read;
  if (isEmpty(rect)) return [read, undefined];
  try {
    if (commands) runner.run(at('readPixels', () => runner.plan(commands)));
    return [read, runner.read(view?.texture, () => start(view, rect))];
  } finally {
    for (const texture of [...read.scratch, ...(standIn ? ownedBy(standIn) : [])])
      residency.release(texture);
  }
}

export function readsOf(core: Core): Reads {
  const { device, runner } = core;
  return {
    async readPixels(source = null, given = {}) {
      const checked = parse(readPixelsSchema, given, 'readPixels');
      const image = source === null ? null : parse(imageSchema, source, 'readPixels');
      if (image?.kind === 'dynamic-texture' && image.isLoading) await image.ready;
      const loaded = image?.kind === 'dynamic-texture' ? image.texture : image;
      return core.guard(async () => {
        const [read, texels] = readTexels(core, loaded, checked, device.readPixels.bind(device));
        return toPixels(read, await texels, checked);
      });
    },
    readPixelsSync(source = null, given = {}) {
      const image = source === null ? null : loadedImage(source, 'readPixelsSync');
      const checked = parse(readPixelsSchema, given, 'readPixelsSync');
      core.checkNow();
      const start = device.readPixelsSync ?? refuseSyncRead(device.type, 'readPixels');
      return toPixels(...readTexels(core, image, checked, start), checked);
    },
    async readBuffer(given, range = {}) {
      const buffer = parse(bufferSchema, given, 'readBuffer');
      const checked = parse(readBufferSchema, range, 'readBuffer');
      return core.guard(async () => {
        const [offset, length] = byteRangeOf(core, buffer, checked);
        if (length === 0) return new Uint8Array(0);
        return runner.read(buffer, () => device.readBuffer(buffer, offset, length));
      });
    },
    readBufferSync(given, range = {}) {
      const buffer = parse(bufferSchema, given, 'readBufferSync');
      const checked = parse(readBufferSchema, range, 'readBufferSync');
      core.checkNow();
      const [offset, length] = byteRangeOf(core, buffer, checked);
      const { bytes } = runner.residency.contents.of(buffer);
      if (bytes) return bytes.slice(offset, offset + length);
      const start = device.readBufferSync ?? refuseSyncRead(device.type, 'readBuffer');
      return runner.read(buffer, () => start(buffer, offset, length));
    },
  };
}
