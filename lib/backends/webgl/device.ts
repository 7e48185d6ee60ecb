/** The WebGL device: it hands each step to the part that translates it, and comes back after a loss. */
import type { DeviceStep, DispatchStep } from '../../plan/plan.js';
import { bytesOf } from '../../descriptors/data.js';
import { at, DrawlistError } from '../../errors.js';
import type { Device } from '../core/device.js';
import { copyBuffer, destroyBuffer, knownContents, writeBuffer } from './storage/buffers.js';
import { gainsByUnrolling } from './context/driver.js';
import type { GL } from './context/versions.js';
import {
  wrapContext,
  takeErrors,
  type GlBuffer,
  type GlTexture,
  type GlContext,
} from './context/gl-context.js';
import { Passes } from './draws/passes.js';
import { fence, readBuffer, readPixels, readPixelsSync } from './storage/reads.js';
import { createTexture, destroyTexture, selectTexture, writeTexture } from './storage/textures.js';
import { toolsFor, type Tools } from './tools.js';
import { TransformCapture } from './transforms/capture.js';
import { TransformFeedback } from './transforms/feedback.js';

export interface DeviceOptions {
  readonly shared: boolean;
  readonly vertexArrayObjects: boolean;
  /** Called last of all, for a host that made the context. */
  readonly onDestroy?: () => void;
}

interface Parts {
  readonly context: GlContext;
  readonly tools: Tools;
  readonly passes: Passes;
  readonly transforms: TransformFeedback | TransformCapture;
}

function partsFor(
  gl: GL,
  host: GlContext['host'],
  { shared, vertexArrayObjects }: DeviceOptions,
): Parts {
  const context = wrapContext(gl, host, shared);
  lastUsers.set(gl, context);
  const tools = toolsFor(context, vertexArrayObjects);
  return {
    context,
    tools,
    passes: new Passes(context, tools),
    transforms: new (context.isWebGL2 ? TransformFeedback : TransformCapture)(context, tools),
  };
}

function execute({ context, tools, passes, transforms }: Parts, step: DeviceStep): void {
  if (step.kind !== 'pass') tools.vertices.distrustIndices();
  switch (step.kind) {
    case 'pass':
      return passes.run(step);
    case 'writeBuffer':
      return writeBuffer(context, step.buffer, step.byteOffset, bytesOf(step.data));
    case 'writeTexture':
      return writeTexture(context, step.texture, step.data, step.region);
    case 'copyBuffer':
      return copyBuffer(context, step);
    case 'copyTexture':
      return tools.framebuffers.copy(step);
    case 'invalidate':
      return tools.framebuffers.invalidate(step);
    case 'transform':
      return transforms.run(step);
    default:
      // Planning refuses a dispatch. Any other kind of step must not compile until it stands here.
      step satisfies DispatchStep;
  }
}

/** Two backends on one canvas have one context, and neither knows what the other has bound. */
const lastUsers = new WeakMap<GL, GlContext>();

function takeOver({ context, tools }: Parts): void {
  if (lastUsers.get(context.gl) === context) return;
  lastUsers.set(context.gl, context);
  for (const point of context.bindings.points) point.forget();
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

function resizeSurface(gl: GL, width: number, height: number): void {
  const headless = gl.getExtension('STACKGL_resize_drawingbuffer');
  if (!headless) return void Object.assign(gl.canvas, { width, height });
  headless.resize(width, height);
  // A context in another process has only a copy of these.
  Object.assign(gl, { drawingBufferWidth: width, drawingBufferHeight: height });
}

export function createDevice(
  gl: GL,
  host: GlContext['host'],
  options: DeviceOptions,
): Device<GlBuffer, GlTexture> {
  let parts = partsFor(gl, host, options);
  let isDestroyed = false;
  const samples = gl.getContextAttributes()?.antialias ? 4 : 1;
  const unrolls = !parts.context.isWebGL2 && gainsByUnrolling(gl);
  const poll = (): void => {
    if (!gl.isContextLost()) return;
    parts.context.isStale = true;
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
    const { context, tools } = parts;
    takeOver(parts);
    tools.rows.startSession();
    if (!options.shared) return work();
    if (!context.state.isTracked) context.state.forget();
    try {
      return context.state.restoring(work);
    } finally {
      context.bindings.restore();
    }
  };

  return {
    type: 'webgl',
    get capabilities() {
      return parts.context.capabilities;
    },
    get mergeSupport() {
      const { multiDraw } = parts.context;
      return { rowIndex: multiDraw ? ('draw-id' as const) : undefined, unrolls };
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
    resize: (width, height) => resizeSurface(gl, width, height),
    poll,
    session,
    prepare(steps) {
      for (const step of steps) {
        if (step.kind === 'transform') at(step.place, () => parts.transforms.prepare(step));
        const refusal = step.kind === 'pass' && parts.passes.prepare(step);
        if (refusal) return refusal;
      }
      return undefined;
    },
    inBackground: (work) => parts.tools.programs.inBackground(work),
    createBuffer: (_buffer, known) => ({ known }),
    createTexture: (texture) => createTexture(parts.context, texture),
    destroyBuffer: (handle) => destroyBuffer(parts.context, handle),
    destroyTexture: (handle) => destroyTexture(parts.context, handle),
    execute: (step) => execute(parts, step),
    generateMipmaps: (texture) => gl.generateMipmap(selectTexture(parts.context, texture).target),
    readPixels: (view, rect) =>
      checked(readPixels(parts.context, parts.tools.framebuffers, view, rect)),
    readBuffer: (buffer, byteOffset, byteLength) =>
      checked(readBuffer(parts.context, buffer, byteOffset, byteLength)),
    readPixelsSync: (view, rect) =>
      readPixelsSync(parts.context, parts.tools.framebuffers, view, rect),
    readBufferSync: (buffer, offset, length) =>
      (knownContents(parts.context, buffer).bytes as Uint8Array).slice(offset, offset + length),
    finish: () =>
      checked(parts.context.isWebGL2 ? fence(parts.context) : Promise.resolve(gl.finish())),
    destroy() {
      isDestroyed = true;
      unwatch();
      // A deleted program lives on while it is in use.
      if (!options.shared && lastUsers.get(gl) === parts.context)
        parts.context.bindings.program.clear();
      options.onDestroy?.();
    },
  };
}
