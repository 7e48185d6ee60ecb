import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { callback, options, parse } from '../../schema.js';
import { backendShape, canvasSchema, type Backend, type BackendExtras } from '../core/backend.js';
import { canvasShape } from '../core/canvas-options.js';
import { backendOn } from '../core/index.js';
import type { Device } from '../core/device.js';
import { emulateAstcWrites } from './storage/astc-writes.js';
import {
  addBackend,
  hasProgram,
  isKnown,
  makeRoomFor,
  reclaim,
} from './context/canvas-contexts.js';
import { contextSchema, isContext, type AnyContext, type GL } from './context/versions.js';
import { createDevice } from './device.js';
import type { GlBuffer, GlTexture, GlContext } from './context/gl-context.js';
import { WAITING, waitingDevice } from './context/waiting-device.js';

const schema = options({
  /** A WebGL 1 or 2 context to draw with. Give this or `canvas`. */
  gl: z.optional(contextSchema),
  /** An HTML or offscreen canvas to make a context on. */
  canvas: z.optional(canvasSchema),
  /** With `canvas`: the version of WebGL. Default: 2 if the browser has it, else 1. */
  version: z.optional(z.literal([1, 2])),
  /** With `canvas`: whether it is multisampled. Default `false`. */
  antialias: z.optional(z.boolean()),
  ...canvasShape,
  /**
   * Whether other code uses the context too. If so, each submit assumes nothing of its state, and
   * puts back all that it changed. Default: `true` with `gl`, and `false` with `canvas`.
   */
  shared: z.optional(z.boolean()),
  /** On WebGL 1, `false` does without vertex array objects, as on a context that lacks them. */
  vertexArrayObjects: z.optional(z.boolean()),
  /** Called at the end of `destroy`, to free a context that was made for this backend. */
  onDestroy: callback<() => void>(),
  ...backendShape,
});

export type WebGLBackendOptions = z.input<typeof schema>;

const PLACE = 'createWebGLBackend';

function contextOn(given: WebGLBackendOptions): AnyContext {
  const { canvas, version, antialias = false, opaque = false, keepContents = true } = given;
  const attributes = {
    depth: true,
    stencil: true,
    antialias,
    alpha: !opaque,
    preserveDrawingBuffer: keepContents,
  };
  const names = { 1: ['webgl'], 2: ['webgl2'], any: ['webgl2', 'webgl'] }[version ?? 'any'];
  makeRoomFor(canvas);
  for (const name of names) {
    const gl = (canvas as HTMLCanvasElement).getContext(name, attributes);
    if (isContext(gl)) return gl;
  }
  const reason =
    `the canvas gave no ${names.join(' or ')} context; turn WebGL on in the browser, ` +
    `and use a canvas that has no other kind of context (in WebKit, an HTML canvas)`;
  throw new DrawlistError('backend-unavailable', reason, { place: PLACE });
}

/** A canvas gives the context that it has, which other code may have made. Such code leaves marks. */
function isMadeByOthers(gl: AnyContext, { keepContents = true }: WebGLBackendOptions): boolean {
  if (isKnown(gl)) return false;
  const attributes = gl.getContextAttributes();
  return (
    attributes?.preserveDrawingBuffer !== keepContents || !attributes.stencil || hasProgram(gl)
  );
}

function checkUsable(gl: AnyContext): void {
  if (gl.isContextLost()) {
    throw new DrawlistError(
      'context-lost',
      'the context is lost; wait for its "webglcontextrestored" event, or use a new canvas',
      { place: PLACE },
    );
  }
  if (gl.getShaderPrecisionFormat(gl.FRAGMENT_SHADER, gl.HIGH_FLOAT)?.precision === 0) {
    throw new DrawlistError(
      'backend-unavailable',
      'this GPU has no highp floats in fragment shaders, which drawlist needs',
      { place: PLACE },
    );
  }
}

/** A backend on WebGL 1 or 2, from a context or a canvas. */
export function createWebGLBackend(given: WebGLBackendOptions): Backend & BackendExtras {
  const checked = parse(schema, given, PLACE);
  if (!checked.gl === !checked.canvas)
    throw new DrawlistError('invalid-value', 'give either gl or canvas', { place: PLACE });
  const gl = (checked.gl ?? contextOn(checked)) as GL;
  const { shared = !checked.canvas, vertexArrayObjects = true } = checked;
  const released = reclaim(gl);
  if (!released) checkUsable(gl);
  if (checked.opaque && gl.getContextAttributes()?.alpha) {
    const reason =
      'opaque needs a context without alpha; make it with { alpha: false }, or give a new canvas';
    throw new DrawlistError('invalid-value', reason, { place: PLACE });
  }
  const isOurs = !checked.gl && !shared && !isMadeByOthers(gl, checked);

  const onDestroy = (): void => {
    removeBackend();
    checked.onDestroy?.();
  };
  const deviceFor = (host: GlContext['host']): Device<GlBuffer, GlTexture> => {
    const device = createDevice(gl, host, { shared, vertexArrayObjects, onDestroy });
    emulateAstcWrites(device, gl, host);
    return device;
  };
  const backend = backendOn<GlBuffer, GlTexture>(
    (host) =>
      released
        ? waitingDevice(gl, host, released, () => deviceFor(host), onDestroy)
        : deviceFor(host),
    // A backend that is still waiting to start has lost nothing.
    {
      ...checked,
      onLoss: (loss) => (loss.reason === WAITING ? undefined : checked.onLoss?.(loss)),
    },
  );
  const removeBackend = addBackend(gl, backend, isOurs);
  return backend;
}
