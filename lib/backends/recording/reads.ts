/** A read is no record, but it may be the first to meet a resource, or meet it at another size. */
import { attachmentOf } from '../../plan/attachment.js';
import { loadedImage, isEmpty } from '../../commands/region.js';
import type { Resource } from '../../plan/plan.js';
import { checkResource } from '../../plan/checks/resources.js';
import { checkByteRange } from '../../plan/transfers.js';
import { bufferSchema } from '../../descriptors/buffer.js';
import { kindOf } from '../../descriptors/value.js';
import type { DynamicTexture } from '../../descriptors/dynamic-texture.js';
import { DrawlistError } from '../../errors.js';
import { parse } from '../../schema.js';
import {
  readBufferSchema,
  readPixelsSchema,
  type Backend,
  type BackendExtras,
} from '../core/backend.js';
import { planPixelRead } from '../core/reads.js';
import type { Recorder } from './write/recorder.js';

type Reads = Pick<Backend, 'readPixels' | 'readBuffer'> &
  Partial<Pick<BackendExtras, 'readPixelsSync'>>;

/** The backend's reads, which also tell the recorder what they meet. */
export function noteReads(backend: Backend<string>, recorder: Recorder): Reads {
  const { readPixels, readBuffer } = backend;
  const { readPixelsSync } = backend as Partial<BackendExtras>;

  /** A read that is refused, or is of nothing, meets nothing. The backend words the refusal. */
  function note(find: () => Resource | undefined): void {
    let met: Resource | undefined;
    try {
      met = find();
    } catch (error) {
      if (!(error instanceof DrawlistError)) throw error;
    }
    if (met) recorder.read(met);
  }

  const notePixels = (source: Parameters<Reads['readPixels']>[0], given: unknown = {}): void =>
    note(() => {
      if (!source) return undefined;
      const [image, checked] = [loadedImage(source, 'source'), parse(readPixelsSchema, given)];
      const surface = { ...backend.size, samples: 1 };
      const { rect } = planPixelRead(image, checked, surface, backend.capabilities);
      return isEmpty(rect) ? undefined : attachmentOf(image, checked.attachment).texture;
    });

  return {
    async readPixels(source, given = {}) {
      const dynamic = kindOf(source) === 'dynamic-texture' && (source as DynamicTexture);
      if (dynamic && dynamic.isLoading) await dynamic.ready;
      notePixels(source, given);
      return readPixels(source, given);
    },
    ...(readPixelsSync && {
      readPixelsSync(source, given) {
        notePixels(source, given);
        return readPixelsSync(source, given);
      },
    }),
    readBuffer(buffer, range = {}) {
      note(() => {
        const size = parse(bufferSchema, buffer).byteLength;
        const { byteOffset = 0, byteLength = size - byteOffset } = parse(readBufferSchema, range);
        checkResource(buffer, backend.capabilities);
        checkByteRange(buffer, byteOffset, byteLength);
        return byteLength > 0 ? buffer : undefined;
      });
      return readBuffer(buffer, range);
    },
  };
}
