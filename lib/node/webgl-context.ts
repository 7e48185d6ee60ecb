/** WebGL 1 contexts in Node, from headless-gl (npm `gl`). */
import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { options, parse, whole } from '../schema.js';
import { tryDisplay } from './display.js';
import { processWide, withEnvironment } from './environment.js';
import { importPeer, installHint, unavailable } from './peers.js';
import { startXvfb, type XvfbVariables } from './xvfb.js';

const contextOptions = options({
  width: whole(1),
  height: whole(1),
  /** The Xvfb program to start when there is no X display. By default it is found on PATH. */
  xvfb: z.optional(z.string()),
});

/** The size of a context's own surface, and how to get a display for it. */
export type HeadlessContextOptions = z.input<typeof contextOptions>;

/** A context, and the way to free it. */
export interface HeadlessContext {
  readonly gl: WebGLRenderingContext;
  /** Frees the context and all that it holds. A second call does nothing. */
  destroy(): void;
}

type NativeContext = WebGLRenderingContext & { destroy?(): void };
type CreateGl = (width: number, height: number, attributes: object) => NativeContext | null;

const ATTRIBUTES = { depth: true, stencil: true, antialias: false, preserveDrawingBuffer: true };
const SURFACE_BYTES_PER_PIXEL = 8;
const MAX_BALLAST_BYTES = 2 ** 26;
const MESA = 'libgl1 libglx-mesa0 libgl1-mesa-dri';

interface Connection {
  /** Settles once headless-gl has its display, which it then keeps for the life of the process. */
  ready?: Promise<void>;
  /** Kept after a failed start too, since that can leave a connection which must not break. */
  privateDisplay?: XvfbVariables;
}

/**
 * A destroyed context leaves small native blocks until it is collected, and they keep the allocator
 * from reusing its surface's memory. V8 sees none of that, and would wait for gigabytes. Untouched
 * memory of the surface's size, tied to the context, tells it that collecting is worth while.
 */
const ballast = new WeakMap<NativeContext, Uint8Array>();

function free(gl: NativeContext): void {
  const surfaceBytes = gl.drawingBufferWidth * gl.drawingBufferHeight * SURFACE_BYTES_PER_PIXEL;
  ballast.set(gl, Buffer.allocUnsafeSlow(Math.min(surfaceBytes, MAX_BALLAST_BYTES)));
  gl.getExtension('STACKGL_destroy_context')?.destroy();
  // The object that `gl` hands out is a second native context, else freed only when collected.
  gl.destroy?.();
}

function canCreate(createGl: CreateGl): boolean {
  const gl = createGl(1, 1, ATTRIBUTES);
  if (gl) free(gl);
  return gl !== null;
}

async function connect(
  createGl: CreateGl,
  connection: Connection,
  program?: string,
): Promise<void> {
  if (process.platform === 'darwin' || process.platform === 'win32') return;
  const opens = (variables = {}): boolean => withEnvironment(variables, () => canCreate(createGl));
  // Asking headless-gl about a dead display would print an error of its own, or never end.
  if (await tryDisplay(process.env.DISPLAY, opens)) return;
  connection.privateDisplay ??= await startXvfb(program);
  if (opens(connection.privateDisplay)) return;
  throw unavailable(`headless-gl found no OpenGL driver; ${installHint(MESA)}`);
}

/**
 * Makes a WebGL 1 context with depth and stencil. Without a usable X display it starts a private
 * Xvfb, which all contexts share and which ends with the process. For the main thread only.
 */
export async function createHeadlessContext(
  settings: HeadlessContextOptions,
): Promise<HeadlessContext> {
  const { width, height, xvfb } = parse(contextOptions, settings, 'createHeadlessContext');
  const peer = await importPeer<{ default: CreateGl }>('gl', 'WebGL', '@9.0.0-rc.10');
  const connection = processWide<Connection>('gl-connection', {});
  connection.ready ??= connect(peer.default, connection, xvfb).catch((error: unknown) => {
    connection.ready = undefined;
    throw error;
  });
  await connection.ready;

  const gl = peer.default(1, 1, ATTRIBUTES);
  if (!gl) throw unavailable('headless-gl could not make a context; destroy unused backends');
  const most: number = gl.getParameter(gl.MAX_RENDERBUFFER_SIZE);
  if (width > most || height > most) {
    free(gl);
    const reason = `a surface of ${width}x${height} is too large; use at most ${most}x${most}`;
    throw new DrawlistError('limit', reason);
  }
  gl.getExtension('STACKGL_resize_drawingbuffer')?.resize(width, height);
  gl.viewport(0, 0, width, height);
  gl.scissor(0, 0, width, height);
  // gl 8 does not start depth at 1.
  gl.clear(gl.DEPTH_BUFFER_BIT);

  let live = true;
  const destroy = (): void => {
    if (live) free(gl);
    live = false;
  };
  return { gl, destroy };
}
