/** Stands in for the device of a backend that starts on a released context, until that is back. */
import type { Device } from '../../core/device.js';
import type { ContextFacts } from './canvas-contexts.js';
import type { GL } from './versions.js';
import type { GlBuffer, GlTexture, GlContext } from './gl-context.js';

type GlDevice = Device<GlBuffer, GlTexture>;

export const WAITING = 'the context of the canvas is being restored';

export function waitingDevice(
  { canvas }: GL,
  host: GlContext['host'],
  { capabilities, samples }: ContextFacts,
  create: () => GlDevice,
  onDestroy: () => void,
): GlDevice {
  const start = (): void => {
    // The core keeps this object, so it becomes the real device.
    Object.defineProperties(device, Object.getOwnPropertyDescriptors(create()));
    host.restored();
  };
  canvas.addEventListener('webglcontextrestored', start, { once: true });
  // The core holds all work back while a device is lost, and uses only these members.
  const device: Partial<GlDevice> = {
    type: 'webgl',
    capabilities,
    surface: () => ({ width: canvas.width, height: canvas.height, samples }),
    resize: (width, height) => void Object.assign(canvas, { width, height }),
    poll: () => host.lost(WAITING),
    destroy() {
      canvas.removeEventListener('webglcontextrestored', start);
      onDestroy();
    },
  };
  return device as GlDevice;
}
