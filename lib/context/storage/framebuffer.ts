/** A GL framebuffer, and the rules by which it is complete (OpenGL ES 3.0, section 4.4.4, and WebGL's). */
import type { Framebuffer } from '../../index.js';
import { GlObject } from '../binding/objects.js';
import { GL, nameOf } from '../constants.js';
import type { Target } from '../drawing/target.js';
import { GlError, invalidOperation } from '../errors.js';
import { isRenderable } from '../formats/rules.js';
import { hasDepth, hasStencil, isColor } from '../formats/table.js';
import type { Images } from './images.js';
import type { RenderbufferObject } from './renderbuffer.js';
import type { Image } from './stores.js';
import { TextureObject } from './texture.js';

export interface Attachment {
  readonly object: TextureObject | RenderbufferObject;
  readonly level: number;
  readonly face: number;
  readonly layer: number;
}

/** One layer of an image. */
export interface View {
  readonly images: Images;
  readonly image: Image;
  readonly layer: number;
}

export function sameView(a: View | undefined, b: View | undefined): boolean {
  return a !== undefined && a.image === b?.image && a.layer === b.layer;
}

const DEPTH_STENCIL_CHANNELS: Readonly<Record<number, string | undefined>> = {
  [GL.DEPTH_ATTACHMENT]: 'd',
  [GL.STENCIL_ATTACHMENT]: 's',
  [GL.DEPTH_STENCIL_ATTACHMENT]: 'ds',
};

/** A texture that `texStorage` did not make must be usable at the level that is attached. */
function isLevelInEffect({ object, level }: Attachment): boolean {
  if (!(object instanceof TextureObject) || object.immutableLevels > 0) return true;
  if (!object.gl.isWebGL2 && level === 0) return true;
  const base = object.base();
  if (!base || level === base.level) return base !== undefined;
  return level > base.level && level <= object.lastFrom(base) && object.isMipmapComplete();
}

export class FramebufferObject extends GlObject {
  static readonly interfaceName = 'WebGLFramebuffer';
  /** By attachment point. Only WebGL 1 has a point for depth and stencil together. */
  readonly attachments = new Map<number, Attachment>();
  /** The drawing buffer's `BACK` stands here as `COLOR_ATTACHMENT0`. */
  drawBuffers: readonly number[] = [GL.COLOR_ATTACHMENT0];
  readBuffer: number = GL.COLOR_ATTACHMENT0;
  /** What draws last made of it. */
  target: Target | undefined;
  readonly descriptors = new Map<string, Framebuffer>();

  get isDefault(): boolean {
    return this === this.gl.drawingBuffer.framebuffer;
  }

  attach(point: number, attachment: Attachment | undefined): void {
    const isBoth = point === GL.DEPTH_STENCIL_ATTACHMENT && this.gl.isWebGL2;
    for (const one of isBoth ? [GL.DEPTH_ATTACHMENT, GL.STENCIL_ATTACHMENT] : [point]) {
      attachment?.object.retain();
      this.attachments.get(one)?.object.drop();
      if (attachment) this.attachments.set(one, attachment);
      else this.attachments.delete(one);
    }
    this.gl.imageRevision++;
  }

  detach(object: Attachment['object']): void {
    for (const [point, attachment] of this.attachments)
      if (attachment.object === object) this.attach(point, undefined);
  }

  viewAt(point: number): View | undefined {
    const isAspect = point === GL.DEPTH_ATTACHMENT || point === GL.STENCIL_ATTACHMENT;
    const both = isAspect ? this.attachments.get(GL.DEPTH_STENCIL_ATTACHMENT) : undefined;
    const attachment = this.attachments.get(point) ?? both;
    if (!attachment) return undefined;
    const { object, level, face, layer } = attachment;
    const image = object.images.at(level, face);
    return image && { images: object.images, image, layer };
  }

  /** Of a complete framebuffer, for its size and its samples. */
  anyImage(): Image {
    const [point] = this.attachments.keys();
    return (this.viewAt(point) as View).image;
  }

  status(): number {
    if (this.isDefault) {
      this.gl.drawingBuffer.update();
      return GL.FRAMEBUFFER_COMPLETE;
    }
    const points = [...this.attachments.keys()];
    if (points.length === 0) return GL.FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT;
    if (!points.every((point) => this.#isComplete(point)))
      return GL.FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
    const views = points.map((point) => this.viewAt(point) as View);
    const differIn = (key: 'width' | 'height' | 'samples'): boolean =>
      views.some(({ image }) => image[key] !== views[0].image[key]);
    if (differIn('width') || differIn('height')) return GL.FRAMEBUFFER_INCOMPLETE_DIMENSIONS;
    if (differIn('samples')) return GL.FRAMEBUFFER_INCOMPLETE_MULTISAMPLE;
    return this.#isSupported(views) ? GL.FRAMEBUFFER_COMPLETE : GL.FRAMEBUFFER_UNSUPPORTED;
  }

  checkComplete(): void {
    const status = this.status();
    if (status === GL.FRAMEBUFFER_COMPLETE) return;
    throw new GlError(GL.INVALID_FRAMEBUFFER_OPERATION, `the framebuffer has ${nameOf(status)}`);
  }

  /** The colour that `readPixels` and `copyTexImage2D` read. */
  readView(): View {
    this.checkComplete();
    const view = this.viewAt(this.readBuffer);
    if (!view) invalidOperation('the read buffer has no attachment; choose one with readBuffer');
    if (view.image.samples > 0 && !this.isDefault)
      invalidOperation('the framebuffer is multisampled; resolve it with blitFramebuffer first');
    return view;
  }

  protected override free(): void {
    for (const point of this.attachments.keys()) this.attach(point, undefined);
  }

  #isComplete(point: number): boolean {
    const attachment = this.attachments.get(point) as Attachment;
    const { object, level, face, layer } = attachment;
    const image = object.images.at(level, face);
    if (!image || image.width * image.height === 0 || layer >= image.depth) return false;
    const { format } = image;
    if (!isRenderable(this.gl, format) || !isLevelInEffect(attachment)) return false;
    const needed = DEPTH_STENCIL_CHANNELS[point];
    if (!needed) return isColor(format);
    if (!this.gl.isWebGL2) return format.channels === needed;
    return needed === 'd' ? hasDepth(format) : hasStencil(format);
  }

  #isSupported(views: readonly View[]): boolean {
    const colors = views.filter(({ image }) => isColor(image.format));
    const others = views.filter(({ image }) => !isColor(image.format));
    if (others.length > 1 && !(this.gl.isWebGL2 && sameView(others[0], others[1]))) return false;
    const isMixed = colors.some(
      ({ image }) => image.format.stored !== colors[0].image.format.stored,
    );
    if (isMixed && !this.gl.backendHas('mixed-attachments')) return false;
    return colors.every((view, index) => colors.findIndex((one) => sameView(one, view)) === index);
  }
}
