/** What every part of the WebGL device works with. A restored context gets a new one. */
import type { Capabilities } from '../../../plan/capabilities.js';
import type { Contents } from '../../../plan/contents.js';
import { INITIAL_STATE } from '../../../descriptors/parameters/fields.js';
import { DrawlistError } from '../../../errors.js';
import { LARGE_ALLOCATION, type Host } from '../../core/device.js';
import { Bindings } from './bindings.js';
import { capabilitiesOf } from './capabilities.js';
import { isWebGL2, optionalCalls, type GL, type OptionalCalls } from './versions.js';
import { glFormats, type GlFormat, type GlFormats } from '../storage/formats.js';
import { STORE_SETTERS } from '../state/setters.js';
import { stateOf, type StateCache } from '../state/cache.js';

/** WebGL keeps indices apart from all else, so a buffer has a GL object for each role that it takes. */
export interface GlBuffer {
  data?: WebGLBuffer;
  indices?: WebGLBuffer;
  /** The version that `indices` holds. */
  indexVersion?: number;
  /** The latest contents that the CPU knew. */
  known: Contents;
}

export interface GlTexture {
  /** `RENDERBUFFER` for what is only drawn to. */
  readonly target: number;
  readonly object: WebGLTexture | WebGLRenderbuffer;
  readonly format: GlFormat;
  /** For a renderbuffer that no pass has had yet. Not every context starts its depth at 1. */
  isNew?: boolean;
  /** On WebGL 1, the key of the sampler that its parameters are set to. */
  sampler?: string;
}

export interface GlContext {
  readonly gl: GL;
  readonly isWebGL2: boolean;
  readonly calls: OptionalCalls;
  /** Used on WebGL 2 only, where a shader can read integer rows. */
  readonly multiDraw: WEBGL_multi_draw | null;
  readonly host: Host<GlBuffer, GlTexture>;
  readonly capabilities: Capabilities;
  readonly formats: GlFormats;
  readonly state: StateCache;
  readonly bindings: Bindings;
  /** Once its context has been lost. Its objects are then errors to the context that comes back. */
  isStale: boolean;
}

function isRenderable(gl: GL, bindings: Bindings, format: number, type: number): boolean {
  const [texture, framebuffer] = [gl.createTexture(), gl.createFramebuffer()];
  bindings.select(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, format, 1, 1, 0, format, type, null);
  bindings.drawFramebuffer.set(framebuffer);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  const status = gl.checkFramebufferStatus(gl.FRAMEBUFFER);
  bindings.drawFramebuffer.set(null);
  gl.deleteFramebuffer(framebuffer);
  gl.deleteTexture(texture);
  return status === gl.FRAMEBUFFER_COMPLETE;
}

export function wrapContext(gl: GL, host: GlContext['host'], isShared: boolean): GlContext {
  const calls = optionalCalls(gl);
  const bindings = new Bindings(gl, calls, isShared);
  const has = (extension: string): boolean => Boolean(gl.getExtension(extension));
  const formats = glFormats(gl, has, (format, type) => isRenderable(gl, bindings, format, type));
  bindings.restore();
  const state = stateOf(gl);
  if (!state.isTracked) state.forget();
  return {
    gl,
    isWebGL2: isWebGL2(gl),
    calls,
    multiDraw: isWebGL2(gl) ? gl.getExtension('WEBGL_multi_draw') : null,
    host,
    formats,
    bindings,
    state,
    isStale: false,
    capabilities: capabilitiesOf(gl, has, formats),
  };
}

const TIGHT_ROWS = { ...INITIAL_STATE, packAlignment: 1, unpackAlignment: 1 } as const;

/** Makes uploads and reads take tightly packed rows from and to the CPU's memory. */
export function useTightRows({ state, bindings, isWebGL2: modern }: GlContext): void {
  state.apply(TIGHT_ROWS, STORE_SETTERS);
  if (modern) bindings.buffers.PIXEL_UNPACK_BUFFER.set(null);
}

/** Runs `allocate`, and if the GPU has no room for it, `free`. Drivers word that as several errors. */
export function allocating(
  { gl }: GlContext,
  bytes: number,
  allocate: () => void,
  free: () => void,
): void {
  if (bytes < LARGE_ALLOCATION) return allocate();
  takeErrors(gl);
  allocate();
  if (takeErrors(gl).length === 0 || gl.isContextLost()) return;
  free();
  throw new DrawlistError(
    'out-of-memory',
    `the GPU has no room for ${bytes} more bytes; release what is no longer needed, or use smaller resources`,
  );
}

const MAX_ERRORS = 8;

export function takeErrors(gl: GL): number[] {
  const errors: number[] = [];
  for (
    let error = gl.getError();
    error !== gl.NO_ERROR && errors.length < MAX_ERRORS;
    error = gl.getError()
  )
    errors.push(error);
  return errors;
}
