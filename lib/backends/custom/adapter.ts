/** The core's `Device`, on top of the device that an author wrote. */
import type { Size } from '../../commands/command.js';
import type { Rect } from '../../commands/region.js';
import type { Buffer } from '../../descriptors/buffer.js';
import type { TypedArray } from '../../descriptors/data.js';
import type { TextureView } from '../../descriptors/framebuffer.js';
import type { Texture } from '../../descriptors/texture.js';
import type { DrawlistError } from '../../errors.js';
import type { Capabilities } from '../../plan/capabilities.js';
import type { DeviceStep } from '../../plan/plan.js';
import type { Device, Surface } from '../core/device.js';
import { Buffers, type BufferCopies } from './buffers.js';
import { Canvas } from './canvas.js';
import type { AdapterHost, Context } from './context.js';
import { guarded } from './guard.js';
import type { AnyDevice } from './interface.js';
import type { Translator } from './languages/language.js';
import { Passes } from './passes.js';
import {
  copyTexture,
  createTexture,
  generateMipmaps,
  readPixels,
  viewOf,
  type TextureHandle,
} from './textures.js';

interface Settings {
  readonly type: string;
  readonly language: Translator;
  readonly capabilities: Capabilities;
  readonly size: Size;
}

export class Adapter implements Device<BufferCopies, TextureHandle, string> {
  readonly type: string;
  readonly capabilities: Capabilities;
  readonly #context: Context;
  readonly #buffers: Buffers;
  readonly #canvas: Canvas;
  readonly #passes: Passes;
  /** Losses and recoveries that the core has yet to hear of. It must not in the middle of a submit. */
  readonly #reports: (() => void)[] = [];
  #isInSession = false;
  /** From freeing something. The next submit, read or `finish` throws it. */
  #unreported: DrawlistError | undefined;

  constructor(author: AnyDevice, host: AdapterHost, settings: Settings) {
    const { type, language, capabilities, size } = settings;
    const device = guarded(author, type, (error) => (this.#unreported ??= error));
    this.type = type;
    this.capabilities = capabilities;
    this.#context = { device, host, language, capabilities, renderer: author.renderer };
    this.#buffers = new Buffers(this.#context);
    this.#canvas = new Canvas(this.#context, size);
    this.#passes = new Passes(this.#context, this.#buffers, this.#canvas);
  }

  lose(reason: string): void {
    this.#report(() => {
      this.#canvas.free();
      this.#context.host.lost(reason);
    });
  }

  restore(): void {
    this.#report(() => this.#context.host.restored());
  }

  surface(): Surface {
    return { ...this.#canvas.size(), samples: 1 };
  }

  resize(width: number, height: number): void {
    this.#canvas.resize({ width, height });
  }

  session<T>(work: () => T): T {
    this.#throwUnreported();
    this.#isInSession = true;
    try {
      const result = work();
      this.#canvas.present();
      return result;
    } finally {
      this.#isInSession = false;
    }
  }

  poll(): void {
    for (const report of this.#reports.splice(0)) report();
  }

  prepare(steps: readonly DeviceStep[]): undefined {
    for (const step of steps) {
      if (step.kind === 'pass') this.#passes.prepare(step);
    }
  }

  /** `createProgram` does not wait, so there is no background to leave the work to. */
  inBackground(work: () => void): undefined {
    work();
  }

  createBuffer(): BufferCopies {
    return new Map();
  }

  createTexture(texture: Texture): TextureHandle {
    return createTexture(this.#context, texture);
  }

  destroyBuffer(copies: BufferCopies): void {
    this.#buffers.destroy(copies);
  }

  destroyTexture({ own }: TextureHandle): void {
    this.#context.device.destroyTexture?.(own);
  }

  execute(step: DeviceStep): void {
    const { device, host } = this.#context;
    switch (step.kind) {
      case 'pass':
        return this.#passes.run(step);
      case 'writeBuffer':
        return this.#buffers.update(step.buffer, step.byteOffset, step.data.byteLength);
      case 'copyBuffer':
        return this.#buffers.update(step.target, step.targetOffset, step.byteLength);
      case 'writeTexture':
        return device.writeTexture(host.texture(step.texture).handle.own, step.data, step.region);
      case 'copyTexture':
        return copyTexture(this.#context, step);
      default:
        // Keeping the contents is a right way to invalidate them. Planning refuses the other two.
        step.kind satisfies 'invalidate' | 'transform' | 'dispatch';
    }
  }

  generateMipmaps(texture: Texture): void {
    generateMipmaps(this.#context, texture);
  }

  readPixels(view: TextureView | null, rect: Rect): Promise<TypedArray> {
    const own = view ? viewOf(this.#context, view) : this.#canvas.views().color;
    return readPixels(this.#context, own, view?.texture.format ?? 'rgba8unorm', rect);
  }

  /** No shader writes to a buffer here, so the core knows every byte. */
  async readBuffer(buffer: Buffer, byteOffset: number, byteLength: number): Promise<Uint8Array> {
    return this.#buffers.bytesOf(buffer).slice(byteOffset, byteOffset + byteLength);
  }

  async finish(): Promise<void> {
    await this.#context.device.finish?.();
    this.#throwUnreported();
  }

  destroy(): void {
    this.#canvas.free();
    this.#context.device.destroy?.();
  }

  #report(tell: () => void): void {
    this.#reports.push(tell);
    if (this.#isInSession) queueMicrotask(() => this.poll());
    else this.poll();
  }

  #throwUnreported(): void {
    const error = this.#unreported;
    this.#unreported = undefined;
    if (error) throw error;
  }
}
