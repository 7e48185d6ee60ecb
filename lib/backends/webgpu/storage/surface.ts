/**
 * What passes without a target draw to. It is always a texture of our own, stored bottom row first
 * like every other, so it keeps its contents and can be read. A canvas is shown a flipped copy.
 */
import { DrawlistError } from '../../../errors.js';
import type { Surface } from '../../core/device.js';
import { TEXTURE } from '../flags.js';
import { fill } from './full-screen.js';
import type { Gpu, TextureHandle } from '../gpu.js';
import { imageOf, newHandle } from './textures.js';

export type Canvas = HTMLCanvasElement | OffscreenCanvas;

const SURFACE_COLOR = 'rgba8unorm';
const SURFACE_DEPTH = 'depth24plus-stencil8';

export interface SurfaceImages {
  readonly color: TextureHandle;
  readonly multisampled?: TextureHandle;
  readonly depthStencil: TextureHandle;
}

export function canvasContext(canvas: Canvas): GPUCanvasContext {
  const context = (canvas as HTMLCanvasElement).getContext('webgpu');
  if (context) return context as unknown as GPUCanvasContext;
  const reason = 'the canvas gives no WebGPU context; if it has another kind, use a new canvas';
  throw new DrawlistError('backend-unavailable', reason);
}

function clearToBlack(gpu: Gpu, handle: TextureHandle): void {
  const colorAttachments: GPURenderPassColorAttachment[] = [
    { ...imageOf(handle), loadOp: 'clear', clearValue: [0, 0, 0, 1], storeOp: 'store' },
  ];
  gpu.encoder.beginRenderPass({ colorAttachments }).end();
}

/** Who configured a canvas last. Backends may overlap on one, as when a component is remounted. */
const owners = new WeakMap<GPUCanvasContext, GpuSurface>();

export class GpuSurface {
  /** Whether it has changed since the canvas was last shown it. */
  drawn = false;
  #images: SurfaceImages | undefined;

  /** `size` is the canvas, if there is one, so it is always up to date. */
  constructor(
    private readonly gpu: Gpu,
    private readonly size: Pick<Surface, 'width' | 'height'>,
    private readonly samples: number,
    /** Its alpha starts at 1, is cleared to 1, and is masked in every draw. */
    readonly isOpaque: boolean,
    private readonly context?: GPUCanvasContext,
  ) {}

  describe(): Surface {
    return { width: this.size.width, height: this.size.height, samples: this.samples };
  }

  /** For a surface that is not empty. A change of size clears them. */
  images(): SurfaceImages {
    const { width, height, samples } = this.describe();
    const old = this.#images?.color.texture;
    if (old?.width !== width || old.height !== height) this.#free();
    const create = (format: GPUTextureFormat, sampleCount: number, more = 0): TextureHandle => {
      const usage = TEXTURE.attachment | more;
      const shape = { label: 'canvas', size: [width, height], format, sampleCount, usage };
      const handle = newHandle(this.gpu, this.gpu.device.createTexture(shape));
      if (this.isOpaque && format === SURFACE_COLOR) clearToBlack(this.gpu, handle);
      return handle;
    };
    return (this.#images ??= {
      color: create(SURFACE_COLOR, 1, TEXTURE.sampled | TEXTURE.copySource),
      multisampled: samples > 1 ? create(SURFACE_COLOR, samples) : undefined,
      depthStencil: create(SURFACE_DEPTH, samples),
    });
  }

  #claim(context: GPUCanvasContext): GPUCanvasContext {
    if (owners.get(context) === this) return context;
    owners.set(context, this);
    const format = globalThis.navigator?.gpu?.getPreferredCanvasFormat() ?? SURFACE_COLOR;
    const alphaMode = this.isOpaque ? 'opaque' : 'premultiplied';
    context.configure({ device: this.gpu.device, format, alphaMode });
    return context;
  }

  present(): void {
    if (this.drawn && this.context) {
      const shown = this.#claim(this.context).getCurrentTexture();
      const { view } = imageOf(this.images().color);
      fill(this.gpu, 'flip', view, { view: shown.createView() }, shown.format);
    }
    this.drawn = false;
  }

  #free(): void {
    for (const image of Object.values(this.#images ?? {}) as (TextureHandle | undefined)[]) {
      if (image) this.gpu.discard(image.texture);
    }
    this.#images = undefined;
  }

  destroy(): void {
    this.#free();
    if (!this.context || owners.get(this.context) !== this) return;
    owners.delete(this.context);
    this.context.unconfigure();
  }
}
