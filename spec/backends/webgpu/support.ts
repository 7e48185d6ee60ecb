/** A backend on a real Dawn device whose calls are counted, and a few things to draw with it. */
import { framebuffer, model, shader, type Backend } from 'drawlist';
import { createWebGPUBackend, type WebGPUBackendOptions } from 'drawlist/webgpu';
import { requestNodeDevice } from '../../../lib/node/webgpu-device.js';

const MAKES_ENCODER = /^(create\w+Encoder|begin\w+Pass)$/;

export class Calls {
  #counts = new Map<string, number>();
  /** The bytes that went through `queue.writeBuffer`. */
  uploaded = 0;

  of(method: string) {
    return this.#counts.get(method) ?? 0;
  }

  reset() {
    this.#counts.clear();
    this.uploaded = 0;
  }

  /** Every call still reaches the real object. */
  watch(target: object) {
    const prototype = Object.getPrototypeOf(target);
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof value !== 'function' || name === 'constructor') continue;
      const counted = (...args: unknown[]) => {
        this.#counts.set(name, this.of(name) + 1);
        if (name === 'writeBuffer') this.uploaded += (args[4] as number) ?? 4;
        const result = value.apply(target, args);
        if (MAKES_ENCODER.test(name)) this.watch(result);
        return result;
      };
      Object.defineProperty(target, name, { value: counted, configurable: true });
    }
  }
}

export async function withBackend(
  work: (backend: Backend, calls: Calls, device: GPUDevice) => Promise<void>,
  options: WebGPUBackendOptions = {},
) {
  const { device, destroy } = await requestNodeDevice();
  const calls = new Calls();
  calls.watch(device);
  calls.watch(device.queue);
  const backend = await createWebGPUBackend({ device, ...options });
  try {
    await work(backend, calls, device);
  } finally {
    backend.destroy();
    destroy();
  }
}

export const WIDTH = 16;

export const strip = () => framebuffer({ width: WIDTH, height: 1 });

/** Paints pixel `x + shift` of a strip with the red value `red`. */
export const dot = model({
  shader: shader({
    vertex: `in vec2 corner; uniform float x; uniform float shift;
      void main() { gl_Position = vec4((corner.x + x + shift) / ${WIDTH / 2}.0 - 1.0, corner.y, 0, 1); }`,
    fragment: `uniform float red; out vec4 color; void main() { color = vec4(red / 255.0, 0, 0, 1); }`,
  }),
  attributes: { corner: [0, -1, 1, -1, 0, 1, 1, 1] },
  topology: 'triangle-strip',
});

export async function reds(backend: Backend, target?: ReturnType<typeof strip>) {
  return [...(await backend.readPixels(target, { channels: 1 })).data];
}

export const range = (length: number) => Array.from({ length }, (_, index) => index);
