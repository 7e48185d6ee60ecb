/** The textures that stand for the canvas, so that a device only ever draws to its own textures. */
import type { Size } from '../../commands/command.js';
import type { TextureFormat } from '../../descriptors/formats.js';
import { texture } from '../../descriptors/texture.js';
import { DrawlistError } from '../../errors.js';
import type { Context } from './context.js';
import type { DeviceView } from './interface.js';
import { createTexture } from './textures.js';

interface CanvasViews extends Size {
  readonly color: DeviceView<unknown>;
  readonly depthStencil: DeviceView<unknown>;
}

export class Canvas {
  /** Whether a pass has drawn to it since it was last shown. */
  isChanged = false;
  #views: CanvasViews | undefined;

  constructor(
    private readonly context: Context,
    private givenSize: Size,
  ) {}

  size(): Size {
    const { width, height } = this.context.device.size?.() ?? this.givenSize;
    return { width, height };
  }

  resize(size: Size): void {
    const { device } = this.context;
    if (device.size && !device.resize) {
      const reason = 'this backend has size() but no resize(); resize its canvas yourself';
      throw new DrawlistError('unsupported', reason, { feature: 'resize' });
    }
    device.resize?.(size.width, size.height);
    this.givenSize = size;
  }

  /** For a canvas that is not empty. A new size starts with new textures. */
  views(): CanvasViews {
    const { width, height } = this.size();
    if (this.#views?.width === width && this.#views.height === height) return this.#views;
    this.free();
    const create = (format: TextureFormat): DeviceView<unknown> => {
      const made = createTexture(this.context, texture({ label: 'canvas', width, height, format }));
      return { texture: made.own, layer: 0, level: 0 };
    };
    const color = create('rgba8unorm');
    try {
      this.#views = { width, height, color, depthStencil: create('depth24plus-stencil8') };
    } catch (error) {
      this.context.device.destroyTexture?.(color.texture);
      throw error;
    }
    return this.#views;
  }

  present(): void {
    if (!this.isChanged || !this.#views) return;
    this.isChanged = false;
    this.context.device.present?.(this.#views.color.texture);
  }

  free(): void {
    const views = this.#views ? [this.#views.color, this.#views.depthStencil] : [];
    this.#views = undefined;
    for (const view of views) this.context.device.destroyTexture?.(view.texture);
  }
}
