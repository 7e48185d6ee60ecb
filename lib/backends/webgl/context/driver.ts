/** Which driver is behind a context, for the choices that suit only some. */
import type { GL } from './versions.js';

/** Contexts that do not name their driver, and that their host knows to be on Mesa's software driver. */
export const softwareContexts = new WeakSet<object>();

export function rendererOf(gl: GL): string {
  const info = gl.getExtension('WEBGL_debug_renderer_info');
  return info ? String(gl.getParameter(info.UNMASKED_RENDERER_WEBGL)) : '';
}

/** These software drivers start their pipeline anew for each instance. A GPU does not. */
export function gainsByUnrolling(gl: GL): boolean {
  return softwareContexts.has(gl) || /llvmpipe|softpipe|SwiftShader/.test(rendererOf(gl));
}
