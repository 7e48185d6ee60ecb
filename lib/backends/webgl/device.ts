/** The WebGL device: it hands each step to the part that translates it, and comes back after a loss. */
import type { DeviceStep } from '../../commands/plan.js';
import { bytesOf } from '../../descriptors/data.js';
import { at, DrawlistError } from '../../errors.js';
import type { Device } from '../device.js';
import { copyBuffer, destroyBuffer, writeBuffer } from './buffers.js';
import type { GL } from './context.js';
import { linkTo, takeErrors, type GlBuffer, type GlTexture, type Link } from './link.js';
import { Passes } from './passes.js';
import { fence, readBuffer, readPixels } from './reads.js';
import { createTexture, destroyTexture, selectTexture, writeTexture } from './textures.js';
import { toolsFor, type Tools } from './tools.js';
import { TransformCapture } from './transform-capture.js';
import { TransformFeedback } from './transform-feedback.js';

export interface DeviceOptions {
  readonly shared: boolean;
  readonly vertexArrayObjects: boolean;
  /** Called last of all, for a host that made the context. */
  readonly onDestroy?: () => void;
}

interface Parts {
  readonly link: Link;
  readonly tools: Tools;
  readonly passes: Passes;
  readonly transforms: TransformFeedback | TransformCapture;
}

function partsFor(
  gl: GL,
  host: Link['host'],
  { shared, vertexArrayObjects }: DeviceOptions,
): Parts {
  const link = linkTo(gl, host, shared);
  lastUsers.set(gl, link);
  const tools = toolsFor(link, vertexArrayObjects);
  return {
    link,
    tools,
    passes: new Passes(link, tools),
    transforms: new (link.isWebGL2 ? TransformFeedback : TransformCapture)(link, tools),
  };
}

function execute({ link, tools, passes, transforms }: Parts, step: DeviceStep): void {
  switch (step.kind) {
    case 'pass':
      return passes.run(step);
    case 'writeBuffer':
      return writeBuffer(link, step.buffer, step.byteOffset, bytesOf(step.data));
    case 'writeTexture':
      return writeTexture(link, step.texture, step.data, step.region);
    case 'copyBuffer':
      return copyBuffer(link, step);
    case 'copyTexture':
      return tools.framebuffers.copy(step);
    case 'invalidate':
      return tools.framebuffers.invalidate(step);
    case 'transform':
      return transforms.run(step);
  }
}

/** Two backends on one canvas have one context, and neither knows what the other has bound. */
const lastUsers = new WeakMap<GL, Link>();

function takeOver({ link, tools }: Parts): void {
  if (lastUsers.get(link.gl) === link) return;
  lastUsers.set(link.gl, link);
  for (const point of link.bindings.points) point.forget();
  tools.vertices.forget();
}

/** Calls `restored` when the context is back. Gives a function that stops listening. */
function watchLoss(gl: GL, lost: () => void, restored: () => void): () => void {
  const simulator = gl.getExtension('WEBGL_lose_context');
  const onLost = (event: Event): void => {
    // Without this the browser never restores the context. After a simulated loss it must also be asked to.
    event.preventDefault();
    lost();
    setTimeout(() => gl.isContextLost() && simulator?.restoreContext());
  };
  gl.canvas?.addEventListener?.('webglcontextlost', onLost);
  gl.canvas?.addEventListener?.('webglcontextrestored', restored);
  return () => {
    gl.canvas?.removeEventListener?.('webglcontextlost', onLost);
    gl.canvas?.removeEventListener?.('webglcontextrestored', restored);
  };
}

export function createDevice(
  gl: GL,
  host: Link['host'],
  options: DeviceOptions,
): Device<GlBuffer, GlTexture> {
  let parts = partsFor(gl, host, options);
  let isDestroyed = false;
  const samples = gl.getContextAttributes()?.antialias ? 4 : 1;
  const poll = (): void => {
    if (!gl.isContextLost()) return;
    parts.link.isStale = true;
    host.lost('the WebGL context was lost');
  };
  const unwatch = watchLoss(gl, poll, () => {
    parts = partsFor(gl, host, options);
    host.restored();
  });

  /** Reads stall anyway, so they also look for errors. On a shared context those could be anyone's. */
  const checked = async <T>(reading: Promise<T>): Promise<T> => {
    const result = await reading;
    if (isDestroyed) return result;
    poll();
    const [error] = options.shared
      ? []
      : takeErrors(gl).filter((code) => code !== gl.CONTEXT_LOST_WEBGL);
    if (error === gl.OUT_OF_MEMORY)
      host.failed(
        new DrawlistError(
          'out-of-memory',
          'the GPU ran out of memory; release what is no longer needed',
        ),
      );
    else if (error)
      host.failed(
        new DrawlistError(
          'device',
          `WebGL reported error 0x${error.toString(16)} for work that was submitted earlier`,
        ),
      );
    return result;
  };

  const session = <T>(work: () => T): T => {
    const { link, passes } = parts;
    takeOver(parts);
    passes.startSession();
    parts.tools.vertices.startSession();
    if (!options.shared) return work();
    if (!link.state.isTracked) link.state.forget();
    try {
      return link.state.restoring(work);
    } finally {
      link.bindings.restore();
    }
  };

  return {
    type: 'webgl',
    get capabilities() {
      return parts.link.capabilities;
    },
    surface() {
      // An empty canvas has a drawing buffer of one pixel, and a lost one has none.
      const { width = Infinity, height = Infinity } = gl.canvas ?? {};
      if (gl.isContextLost()) return { width, height, samples };
      return {
        width: Math.min(width, gl.drawingBufferWidth),
        height: Math.min(height, gl.drawingBufferHeight),
        samples,
      };
    },
    poll,
    session,
    prepare(steps) {
      for (const step of steps) {
        if (step.kind === 'pass') parts.passes.prepare(step);
        else if (step.kind === 'transform') at(step.place, () => parts.transforms.prepare(step));
      }
    },
    createBuffer: (_buffer, known) => ({ known }),
    createTexture: (texture) => createTexture(parts.link, texture),
    destroyBuffer: (handle) => destroyBuffer(parts.link, handle),
    destroyTexture: (handle) => destroyTexture(parts.link, handle),
    execute: (step) => execute(parts, step),
    generateMipmaps: (texture) => gl.generateMipmap(selectTexture(parts.link, texture).target),
    readPixels: (view, rect) =>
      checked(readPixels(parts.link, parts.tools.framebuffers, view, rect)),
    readBuffer: (buffer, byteOffset, byteLength) =>
      checked(readBuffer(parts.link, buffer, byteOffset, byteLength)),
    finish: () => checked(parts.link.isWebGL2 ? fence(parts.link) : Promise.resolve(gl.finish())),
    destroy() {
      isDestroyed = true;
      unwatch();
      // A deleted program lives on while it is in use.
      if (!options.shared && lastUsers.get(gl) === parts.link) parts.link.bindings.program.clear();
      options.onDestroy?.();
    },
  };
}
