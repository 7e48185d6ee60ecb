/**
 * The default framebuffer. It has storage of its own, with just the buffers that the context's
 * attributes ask for, and each submit that changed it ends with a copy to the backend's canvas.
 */
import { blit, pass } from '../../index.js';
import { GL } from '../constants.js';
import { sized } from '../formats/table.js';
import type { State } from '../state.js';
import { FramebufferObject, type View } from '../storage/framebuffer.js';
import { RenderbufferObject } from '../storage/renderbuffer.js';
import { drawPremultiplied, NEAREST } from './copy-shaders.js';

const byCanvas = new WeakMap<object, DrawingBuffer>();

/** If this is a canvas with one of our contexts, brings it up to date for someone who reads it. */
export function flushCanvas(canvas: unknown): void {
  byCanvas.get(canvas as object)?.flush();
}

export function drawingBufferOf(canvas: object): DrawingBuffer | undefined {
  return byCanvas.get(canvas);
}

function depthStencilOf({ depth, stencil }: WebGLContextAttributes): [point: number, number][] {
  if (depth && stencil) return [[GL.DEPTH_STENCIL_ATTACHMENT, GL.DEPTH24_STENCIL8]];
  if (depth) return [[GL.DEPTH_ATTACHMENT, GL.DEPTH_COMPONENT24]];
  return stencil ? [[GL.STENCIL_ATTACHMENT, GL.STENCIL_INDEX8]] : [];
}

export class DrawingBuffer {
  readonly framebuffer: FramebufferObject;
  width = 0;
  height = 0;
  /** Whether the backend's canvas has yet to show it. */
  isChanged = false;
  /** Whether its next use starts from blank buffers. */
  isStale = true;
  readonly #buffers: [RenderbufferObject, internal: number][];
  #wasShown = false;
  #observer: ResizeObserver | undefined;

  constructor(private readonly gl: State) {
    const { attributes, canvas } = gl.host;
    const color = [GL.COLOR_ATTACHMENT0, attributes.alpha ? GL.RGBA8 : GL.RGB8];
    this.framebuffer = new FramebufferObject(gl);
    this.#buffers = [color, ...depthStencilOf(attributes)].map(([point, internal]) => {
      const object = new RenderbufferObject(gl, 'canvas');
      this.framebuffer.attach(point, { object, level: 0, face: 0, layer: 0 });
      return [object, internal];
    });
    this.update();
    byCanvas.set(canvas, this);
  }

  /** Follows the canvas, whose owner may resize it at any time. Call it before each use. */
  update(): void {
    const { host, limits } = this.gl;
    const width = Math.max(1, Math.min(host.canvas.width, limits.MAX_RENDERBUFFER_SIZE));
    const height = Math.max(1, Math.min(host.canvas.height, limits.MAX_RENDERBUFFER_SIZE));
    if (width === this.width && height === this.height && !this.isStale) return;
    Object.assign(this, { width, height, isStale: false });
    const samples = host.attributes.antialias ? 4 : 0;
    for (const [object, internal] of this.#buffers)
      object.allocate(internal, sized(internal), width, height, samples);
  }

  /** Clears it, and shows that. */
  reset(): void {
    this.isStale = true;
    this.isChanged ||= this.#wasShown && !this.gl.isLost;
    this.gl.queue.schedule();
  }

  flush(): void {
    this.gl.queue.submit();
  }

  /** Adds the copy to the backend's canvas, if one is due. */
  present(): void {
    if (!this.isChanged) return;
    this.isChanged = false;
    this.#wasShown = true;
    const { queue, host } = this.gl;
    const { backend, attributes } = host;
    this.update();
    const { size } = backend;
    // An empty or oversized canvas may be the backend's own, and must keep the size that it was given.
    const isAsGiven = host.canvas.width === this.width && host.canvas.height === this.height;
    if (isAsGiven && (size.width !== this.width || size.height !== this.height))
      backend.resize(this.width, this.height);
    const { images, image } = this.framebuffer.viewAt(GL.COLOR_ATTACHMENT0) as View;
    const store = images.readable(image);
    const isStraight = attributes.alpha && !attributes.premultipliedAlpha;
    queue.add(
      isStraight
        ? pass({}, drawPremultiplied(store.sampledBy(NEAREST)))
        : blit(store.texture, null),
    );
    if (!attributes.preserveDrawingBuffer && backend.type !== 'recording') this.#clearOnceShown();
  }

  free(): void {
    this.isChanged = false;
    this.#observer?.disconnect();
    for (const [object] of this.#buffers) object.delete();
    this.framebuffer.delete();
  }

  /**
   * WebGL clears the drawing buffer when the page has shown it. A new observation is reported just
   * before the next paint, and only for an element that is shown.
   */
  #clearOnceShown(): void {
    const { canvas } = this.gl.host;
    if (typeof ResizeObserver === 'undefined' || !(canvas instanceof Element)) return;
    this.#observer ??= new ResizeObserver((_, observer) => {
      observer.disconnect();
      if (!this.isChanged) this.isStale = true;
    });
    this.#observer.observe(canvas);
  }
}
