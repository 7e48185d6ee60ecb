/** A device that allocates nothing and draws nothing. The core still checks and accounts for all. */
import type { Capabilities } from '../../plan/capabilities.js';
import { hasQueries } from '../../plan/plan.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { DrawlistError } from '../../errors.js';
import { WEBGPU_MERGE_SUPPORT } from '../../merge/batch.js';
import { named } from '../../wording.js';
import type { Device, Host, Surface } from '../core/device.js';

/** What the device stands in for. Both may change between submits. */
export interface SimulatedTarget {
  capabilities(): Capabilities;
  surface(): Surface;
  /** Absent where the size is another backend's. */
  resize?(width: number, height: number): void;
}

const nothing = (): undefined => undefined;

function noPixels(what: string): DrawlistError {
  const fix = 'replay() its trace on a WebGL or WebGPU backend, or tap() one';
  return new DrawlistError('no-pixels', `the recording backend ${what}; ${fix}`);
}

function readPixelsSync(): never {
  throw noPixels('draws nothing, so it has no pixels');
}

export function idleDevice(
  host: Host<undefined, undefined>,
  { capabilities, surface, resize = nothing }: SimulatedTarget,
): Device<undefined, undefined> {
  function readBufferSync(buffer: Buffer, byteOffset: number, byteLength: number): Uint8Array {
    const { bytes } = host.contents(buffer);
    if (bytes) return bytes.slice(byteOffset, byteOffset + byteLength);
    throw noPixels(`runs no shader, and one has written to ${named('buffer', buffer.label)}`);
  }

  return {
    type: 'recording',
    get capabilities() {
      return capabilities();
    },
    get mergeSupport() {
      // On WebGL it rests on an extension that capabilities do not tell of.
      return capabilities().version === 'webgpu' ? WEBGPU_MERGE_SUPPORT : {};
    },
    surface,
    resize,
    session: (work) => work(),
    prepare: nothing,
    createBuffer: nothing,
    createTexture: nothing,
    destroyBuffer: nothing,
    destroyTexture: nothing,
    execute(step) {
      if (step.kind === 'pass' && hasQueries(step))
        host.measured(step, Promise.reject(noPixels('draws nothing, so it answers no query')));
    },
    generateMipmaps: nothing,
    readPixels: async () => readPixelsSync(),
    readBuffer: async (...args) => readBufferSync(...args),
    readPixelsSync,
    readBufferSync,
    finish: async () => undefined,
    destroy: nothing,
  };
}
