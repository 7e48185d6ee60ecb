/** headless-gl does not name its driver, so it is told from the machine. Only speed depends on the answer. */
import { existsSync } from 'node:fs';

/** The device files of Mesa's hardware drivers, of NVIDIA's, and of WSL's. */
const GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

/** Whether headless-gl draws with Mesa's software driver. Without a display it gets an Xvfb, which has no other. */
export function drawsInSoftware(): boolean {
  if (process.platform !== 'linux') return false;
  const { DISPLAY, LIBGL_ALWAYS_SOFTWARE = '' } = process.env;
  const isAskedFor = ['1', 'true'].includes(LIBGL_ALWAYS_SOFTWARE);
  return !DISPLAY || isAskedFor || !GPU_DEVICES.some((path) => existsSync(path));
}
