/** Framebuffer objects, which are only a cache over textures, and the copies between them. */
import type { CopyTextureStep, InvalidateStep, PassStep } from '../../../plan/plan.js';
import { shapeOf } from '../../../plan/checks/target.js';
import type { AttachmentName } from '../../../commands/region.js';
import { FORMATS } from '../../../descriptors/formats.js';
import type { Framebuffer, TextureView } from '../../../descriptors/framebuffer.js';
import { DrawlistError } from '../../../errors.js';
import type { Cache } from '../../core/cache.js';
import type { GlTexture, GlContext } from '../context/gl-context.js';
import {
  createTexture,
  destroyTexture,
  imageTarget,
  isLayered,
  selectTexture,
} from './textures.js';

export interface Fbo {
  /** `null` is the canvas. */
  readonly object: WebGLFramebuffer | null;
  readonly colors: number;
  /** A bit for each colour attachment that draws reach. */
  drawMask: number;
  /** A colour buffer that nothing reads, for a driver that cannot draw to depth alone. */
  readonly filler?: WebGLRenderbuffer;
}

/** What a pass draws to: with multisampling, the samples and not the textures. */
function drawnViews({ attachments }: Framebuffer): TextureView[] {
  return attachments.map((view) =>
    view.multisampled ? { texture: view.multisampled, layer: 0, level: 0 } : view,
  );
}

export class Framebuffers {
  readonly #context: GlContext;
  readonly #cache: Cache<string, Fbo>;
  readonly #drawTarget: number;
  readonly #drawable = new Set<string>();

  constructor(context: GlContext) {
    const { gl, host, isWebGL2 } = context;
    this.#context = context;
    this.#cache = host.cache((fbo) => this.#delete(fbo));
    this.#drawTarget = isWebGL2 ? gl.DRAW_FRAMEBUFFER : gl.FRAMEBUFFER;
  }

  /** Tries a target's formats at one pixel, so that a driver's refusal comes before a submit changes anything. */
  probe(target: Framebuffer): void {
    const { key } = shapeOf(target, 1);
    if (this.#drawable.has(key)) return;
    const least = {
      width: 1,
      height: 1,
      depth: 1,
      dimension: '2d',
      mipmaps: false,
      data: undefined,
    } as const;
    const views = drawnViews(target).map(({ texture }) => ({
      texture: { ...texture, ...least },
      layer: 0,
      level: 0,
    }));
    const handles = views.map(({ texture }) => createTexture(this.#context, texture));
    try {
      this.#delete(this.#create(views, handles));
    } finally {
      for (const handle of handles) destroyTexture(this.#context, handle);
    }
    this.#drawable.add(key);
  }

  /** Binds a target for drawing. */
  bind(target: Framebuffer | null): Fbo {
    const fbo = target
      ? this.#obtain(drawnViews(target))
      : { object: null, colors: 1, drawMask: 1 };
    this.#context.bindings.drawFramebuffer.set(fbo.object);
    return fbo;
  }

  /** Binds one image, or with `null` the canvas, for reading. */
  bindForReading(view: TextureView | null): void {
    this.#context.bindings.readFramebuffer.set(view && this.#obtain([view]).object);
  }

  /** Lets draws and clears reach just the attachments in `mask`. One attachment alone is masked by colorMask. */
  setDrawMask(fbo: Fbo, mask: number): void {
    if (fbo.colors < 2 || fbo.drawMask === mask) return;
    const { gl, calls } = this.#context;
    calls.drawBuffers?.(
      Array.from({ length: fbo.colors }, (_, index) =>
        mask & (1 << index) ? gl.COLOR_ATTACHMENT0 + index : gl.NONE,
      ),
    );
    fbo.drawMask = mask;
  }

  /** Averages a multisampled target's samples into its textures. */
  resolve(target: Framebuffer): void {
    const { gl } = this.#context;
    for (const view of target.attachments) {
      if (view.multisampled)
        this.#blit(
          { texture: view.multisampled, layer: 0, level: 0 },
          view,
          target,
          gl.COLOR_BUFFER_BIT,
        );
    }
  }

  copy({ source, target, from, to }: CopyTextureStep): void {
    const { gl } = this.#context;
    const { depth, stencil } = FORMATS[source.format];
    const { width, height } = from;
    for (let index = 0; index < from.depth; index++) {
      const view = { texture: source, layer: from.layer + index, level: from.level };
      const layer = to.layer + index;
      if (depth || stencil) {
        this.#blit(
          view,
          { texture: target, layer, level: to.level },
          from,
          gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT,
        );
        continue;
      }
      this.bindForReading(view);
      const handle = selectTexture(this.#context, target);
      if (isLayered(target))
        gl.copyTexSubImage3D(
          handle.target,
          to.level,
          to.x,
          to.y,
          layer,
          from.x,
          from.y,
          width,
          height,
        );
      else
        gl.copyTexSubImage2D(
          imageTarget(gl, target, layer),
          to.level,
          to.x,
          to.y,
          from.x,
          from.y,
          width,
          height,
        );
    }
  }

  /** WebGL 1 has no such hint, and keeping the contents is allowed. */
  invalidate({ target, attachments, rect }: InvalidateStep): void {
    const { gl, isWebGL2 } = this.#context;
    if (!isWebGL2) return;
    this.bind(target);
    const names = attachments.map((name) => this.#pointOf(name));
    gl.invalidateSubFramebuffer(
      gl.DRAW_FRAMEBUFFER,
      names,
      rect.x,
      rect.y,
      rect.width,
      rect.height,
    );
  }

  /** Ends a pass. The canvas's colour stays: the browser has yet to resolve and show it. */
  discard({ target, discards }: PassStep): void {
    const { gl, isWebGL2 } = this.#context;
    if (!isWebGL2 || !discards) return;
    const points = target
      ? discards.map((name) => this.#pointOf(name))
      : discards
          .filter((name) => name !== 0)
          .map((name) => (name === 'depth' ? gl.DEPTH : gl.STENCIL));
    this.bind(target);
    gl.invalidateFramebuffer(gl.DRAW_FRAMEBUFFER, points);
  }

  #pointOf(name: AttachmentName): number {
    const { gl } = this.#context;
    if (typeof name === 'number') return gl.COLOR_ATTACHMENT0 + name;
    return name === 'depth' ? gl.DEPTH_ATTACHMENT : gl.STENCIL_ATTACHMENT;
  }

  #blit(
    from: TextureView,
    to: TextureView,
    { width, height }: { width: number; height: number },
    mask: number,
  ): void {
    const { gl, state, bindings } = this.#context;
    this.bindForReading(from);
    bindings.drawFramebuffer.set(this.#obtain([to]).object);
    state.apply({ scissorTest: false, rasterizerDiscard: false });
    gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, mask, gl.NEAREST);
  }

  #delete({ object, filler }: Fbo): void {
    this.#context.gl.deleteFramebuffer(object);
    if (filler) this.#context.gl.deleteRenderbuffer(filler);
  }

  #attachFiller({ texture: { width, height } }: TextureView): WebGLRenderbuffer {
    const { gl, bindings } = this.#context;
    const filler = gl.createRenderbuffer();
    bindings.renderbuffer.set(filler);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA4, width, height);
    gl.framebufferRenderbuffer(this.#drawTarget, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, filler);
    return filler;
  }

  #obtain(views: readonly TextureView[]): Fbo {
    const residents = views.map(({ texture }) => this.#context.host.texture(texture));
    const key = views
      .map(({ layer, level }, index) => `${residents[index].serial} ${layer} ${level}`)
      .join();
    return this.#cache.obtain(
      key,
      () =>
        this.#create(
          views,
          residents.map(({ handle }) => handle),
        ),
      residents,
    );
  }

  #create(views: readonly TextureView[], handles: readonly GlTexture[]): Fbo {
    const { gl, bindings } = this.#context;
    const object = gl.createFramebuffer();
    const target = this.#drawTarget;
    bindings.drawFramebuffer.set(object);
    let colors = 0;
    for (const [index, { texture, layer, level }] of views.entries()) {
      const handle = handles[index];
      const point = handle.format.attachment ?? gl.COLOR_ATTACHMENT0 + colors++;
      if (handle.target === gl.RENDERBUFFER)
        gl.framebufferRenderbuffer(target, point, gl.RENDERBUFFER, handle.object);
      else if (isLayered(texture))
        gl.framebufferTextureLayer(target, point, handle.object, level, layer);
      else
        gl.framebufferTexture2D(
          target,
          point,
          imageTarget(gl, texture, layer),
          handle.object,
          level,
        );
    }
    const needsFiller =
      colors === 0 && gl.checkFramebufferStatus(target) !== gl.FRAMEBUFFER_COMPLETE;
    const fbo = {
      object,
      colors,
      drawMask: 1,
      filler: needsFiller ? this.#attachFiller(views[0]) : undefined,
    };
    const status = gl.checkFramebufferStatus(target);
    if (status === gl.FRAMEBUFFER_COMPLETE || gl.isContextLost()) return fbo;
    bindings.drawFramebuffer.set(null);
    this.#delete(fbo);
    const formats = views.map(({ texture }) => texture.format).join(', ');
    const reason =
      `this driver cannot draw to ${formats} together (status 0x${status.toString(16)}); ` +
      `every driver takes rgba8unorm with depth24plus-stencil8`;
    throw new DrawlistError('incomplete-framebuffer', reason);
  }
}
